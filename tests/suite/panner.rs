//! The panner, against the formulas.

use std::f64::consts::{PI, TAU};

use rig::measure::*;
use rig::{Blocks, Cue, Host, Layout, RATE_HZ, Screen, Subject, Take};
use shared_dsp::engine::panner::{self, Point, Speakers};
use shared_plugin::{Processor, Slot};
use shared_ui::egui::{Modifiers, vec2};

fn host(words: &str, channels: usize) -> Host {
    let subject = Subject::named("panner");
    let mut host = Host::with(&subject, &subject.patch(words));
    assert!(host.set_layout(Layout::Surround(1, channels)));
    host
}

fn render(words: &str, channels: usize, take: &Take) -> Vec<Vec<f32>> {
    host(words, channels).play_surround(take)
}

fn gains(words: &str, channels: usize) -> Vec<f64> {
    render(words, channels, &Take::new(0.001).click(0.0))
        .iter()
        .map(|channel| channel[0].into())
        .collect()
}

fn power_db(gains: &[f64]) -> f64 {
    db(gains.iter().map(|gain| gain * gain).sum::<f64>().sqrt())
}

fn id(name: &str) -> shared_plugin::param::ParamId {
    Subject::named("panner").descriptor.find(name).unwrap()
}

fn degrees_between(a: Point, b: Point) -> f64 {
    (a.dot(b) / a.length() / b.length()).min(1.0).acos().to_degrees()
}

#[test]
fn the_laws_have_their_centre_gains_and_power_is_constant() {
    for (law, centre) in [("linear", 0.5), ("power", 0.5f64.sqrt()), ("compromise", 0.594_6)] {
        assert!(gains(&format!("law={law}"), 2).iter().all(|gain| (gain - centre).abs() < 1e-4));
        assert_eq!(gains(&format!("law={law} azimuth=90"), 2), [1.0, 0.0]);
    }
    for azimuth in (-180..=180).step_by(9) {
        assert!(power_db(&gains(&format!("azimuth={azimuth}"), 2)).abs() < 0.01);
    }
}

#[test]
fn a_stereo_input_is_two_sources() {
    let (subject, mut take) = (Subject::named("panner"), Take::new(0.001));
    take.input[0][0] = 1.0;
    let left_side =
        |words| subject.render(&subject.patch(words), &take).map(|side| f64::from(side[0]));
    assert_eq!(left_side("width=180")[1], 0.0);
    let ([left, right], alone) = (left_side("azimuth=-10 width=80"), gains("azimuth=30", 2));
    assert!((left / right - alone[0] / alone[1]).abs() < 1e-5);
}

#[test]
fn vbap_points_at_the_source_with_at_most_three_speakers() {
    use panner::Layout::*;
    let mut worst_deg = 0.0f64;
    for (name, layout) in [
        ("quad", Quad),
        ("5.1", FiveOne),
        ("7.1", SevenOne),
        ("7.1.4", SevenOneFour),
        ("ring", Ring),
    ] {
        let channels = Speakers::of(layout).channels();
        let at = |[azimuth, elevation]: [f64; 2]| {
            gains(
                &format!(
                    "mode=speakers layout={name} azimuth={azimuth:.2} elevation={elevation:.2}"
                ),
                channels.len(),
            )
        };
        for (channel, direction) in channels
            .iter()
            .enumerate()
            .filter_map(|(channel, &direction)| Some((channel, direction?)))
        {
            let gains = at(direction.angles_deg());
            assert!(
                (gains[channel] - 1.0).abs() < 1e-6
                    && gains.iter().filter(|&&gain| gain != 0.0).count() == 1,
                "{name}: {gains:?}"
            );
        }
        for (azimuth, elevation) in (-180..180)
            .step_by(23)
            .flat_map(|azimuth| [-90, -40, 0, 17, 50, 75, 90].map(|elevation| (azimuth, elevation)))
        {
            let angles = [azimuth, elevation].map(f64::from);
            let gains = at(angles);
            assert!(power_db(&gains).abs() < 0.01, "{name} {angles:?}");
            assert!(
                channels
                    .iter()
                    .zip(&gains)
                    .all(|(channel, &gain)| channel.is_some() || gain == 0.0)
            );
            if elevation == 0 || layout == SevenOneFour && elevation > 0 {
                let velocity =
                    channels.iter().zip(&gains).fold(Point::default(), |sum, (channel, &gain)| {
                        sum + channel.unwrap_or_default() * gain
                    });
                worst_deg =
                    worst_deg.max(degrees_between(velocity, Point::towards(angles[0], angles[1])));
                assert!(
                    gains.iter().filter(|&&gain| gain != 0.0).count() <= 3,
                    "{name} {angles:?}"
                );
            }
        }
    }
    println!("the velocity vector is within {worst_deg:.4} degrees");
    assert!(worst_deg < 1.0);
}

#[test]
fn a_layout_with_a_gap_keeps_its_power_and_the_lfe_gets_only_its_send() {
    let subject = Subject::named("panner");
    for text in ["30\n-30", "90\n-90", "0 0\n0 60\nLFE", "45 30\n-45 30\n135 30\n-135 30"] {
        let mut patch = subject.patch("motion=orbit tilt=40 rate=1 width=0");
        patch.load_bytes(Slot::Main, "layout", text.into()).unwrap();
        let (mut host, mut take) = (Host::with(&subject, &patch), Take::new(1.0));
        take.input.iter_mut().for_each(|side| side.fill(1.0));
        host.set_layout(Layout::Surround(2, 4));
        let sound = host.play_surround(&take);
        let level_db = |frame: usize| {
            power_db(&sound.iter().map(|channel| channel[frame].into()).collect::<Vec<_>>())
        };
        assert!((0..take.frames).all(|frame| level_db(frame).abs() < 0.3), "{text}");
    }
    let sound = render(
        "mode=speakers lfe=-6",
        6,
        &Take::new(0.5).tone(0.0, 0.5, 40.0, 1.0).tone(0.0, 0.5, 1000.0, 1.0),
    );
    let [low_db, high_db] = [40.0, 1000.0].map(|hz| partial_db(between(&sound[3], 0.1, 0.5), hz));
    assert!((low_db + 6.0).abs() < 0.2 && high_db < -70.0);
}

/// From the associated Legendre functions, by their recurrence.
fn harmonic(degree: i32, order: i32, [azimuth, elevation]: [f64; 2]) -> f64 {
    let (m, (z, level)) = (order.abs(), elevation.to_radians().sin_cos());
    let (mut before, mut legendre) =
        (0.0, (1..=m).map(|n| f64::from(2 * n - 1) * level).product::<f64>());
    for l in m + 1..=degree {
        (before, legendre) = (
            legendre,
            (f64::from(2 * l - 1) * z * legendre - f64::from(l + m - 1) * before)
                / f64::from(l - m),
        );
    }
    let scale = (if m == 0 { 1.0 } else { 2.0 }
        / (degree - m + 1..=degree + m).map(f64::from).product::<f64>())
    .sqrt();
    let (sin, cos) = (f64::from(m) * azimuth.to_radians()).sin_cos();
    scale * legendre * if order < 0 { sin } else { cos }
}

#[test]
fn ambisonic_gains_are_the_spherical_harmonics() {
    for angles in [[90.0, 0.0], [33.0, 21.0], [-140.0, -67.0], [10.0, 90.0]] {
        for (order, channels) in [(1, 4), (2, 9), (3, 16)] {
            let found = gains(
                &format!(
                    "mode=ambisonic order={order} azimuth={} elevation={}",
                    angles[0], angles[1]
                ),
                channels,
            );
            let wanted = (0..=order).flat_map(|degree| {
                (-degree..=degree).map(move |order| harmonic(degree, order, angles))
            });
            assert!(
                found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 1e-5),
                "{angles:?}"
            );
        }
    }
}

/// How much later the right ear has 400 Hz, and how much softer it has 4 kHz.
fn between_the_ears(words: &str) -> (f64, f64) {
    let sound = render(&format!("mode=binaural {words}"), 2, &Take::new(0.05).click(0.0));
    let [low, high] = [400.0, 4000.0].map(|hz| [0, 1].map(|ear| response(&sound[ear], hz)));
    let lag_rad = (low[0].1.atan2(low[0].0) - low[1].1.atan2(low[1].0) + PI).rem_euclid(TAU) - PI;
    (lag_rad / TAU / 400.0, db(high[0].0.hypot(high[0].1) / high[1].0.hypot(high[1].1)))
}

fn response(impulse: &[f32], hz: f64) -> (f64, f64) {
    (0..).zip(impulse).fold((0.0, 0.0), |(re, im), (frame, &sample)| {
        let (sin, cos) = (TAU * hz * f64::from(frame) / RATE_HZ).sin_cos();
        (re + f64::from(sample) * cos, im - f64::from(sample) * sin)
    })
}

#[test]
fn both_heads_put_a_source_on_its_side_and_follow_the_heads_turns() {
    for head in ["head=measured", "head=sphere"] {
        let (lag_s, shadow_db) = between_the_ears(&format!("{head} azimuth=90"));
        println!("{head}: {:.0} us and {shadow_db:.1} dB", lag_s * 1e6);
        assert!((0.6e-3..0.9e-3).contains(&lag_s) && shadow_db > 5.0);
        for words in ["yaw=-90", "elevation=90 roll=90", "azimuth=90 pitch=40"] {
            let (turned_s, _) = between_the_ears(&format!("{head} {words}"));
            assert!((turned_s - lag_s).abs() < 1e-6, "{words}");
        }
        assert!(between_the_ears(&format!("{head} azimuth=90 distance=0.25")).1 > shadow_db + 4.0);
    }
    let [small, large] = [12, 24]
        .map(|size| between_the_ears(&format!("head=sphere azimuth=60 head_size={size}cm")).0);
    assert!((large / small - 2.0).abs() < 0.1);
    let [raised, lower] = ["pitch=30", "elevation=-30"]
        .map(|words| render(&format!("mode=binaural {words}"), 2, &Take::new(0.01).click(0.0)));
    assert!(correlation(&raised[0], &lower[0]) > 0.9999);
}

#[test]
fn a_moving_source_leaves_nothing_above_2_khz() {
    let sine = || Take::new(2.2).tone(0.0, 2.2, 500.0, 0.25);
    // In a straight line, as a host automates it: once a block.
    let line = |from: Point, to: Point| {
        (0..200).fold(sine(), |take, step| {
            let point = from + (to - from) * (f64::from(step) / 200.0);
            let [azimuth, elevation] = point.angles_deg();
            [("azimuth", azimuth), ("elevation", elevation), ("distance", point.length())]
                .into_iter()
                .fold(take, |take, (name, value)| {
                    take.cue_at_frame(512 * step as usize, Cue::Value(id(name), value as f32))
                })
        })
    };
    let at = |x, y, z| Point { x, y, z };
    let paths = [
        ("an orbit", "motion=orbit rate=1", sine()),
        ("an orbit overhead", "motion=orbit rate=1 tilt=90", sine()),
        ("flying through", "motion=fly-by distance=0 speed=30 rate=0.5", sine()),
        ("across 180 degrees", "", line(at(-1.0, 1.0, 0.0), at(-1.0, -1.0, 0.0))),
        ("overhead", "", line(at(1.0, 0.5, 1.0), at(-1.0, -0.5, 1.0))),
        ("through the centre", "", line(at(1.0, 1.0, 0.0), at(-1.0, -1.0, 0.0))),
    ];
    let modes = [
        ("", 2),
        ("time_difference=1", 2),
        ("mode=binaural", 2),
        ("mode=binaural head=sphere room=50 doppler=on", 2),
        ("mode=speakers", 6),
        ("mode=speakers layout=7.1.4", 12),
        ("mode=ambisonic order=3", 16),
        ("mode=wfs", 16),
    ];
    let mut worst_db = f64::MIN;
    for ((mode, channels), (name, words, take)) in
        modes.into_iter().flat_map(|mode| paths.iter().map(move |path| (mode, path)))
    {
        let sound = render(&format!("{mode} {words}"), channels, take);
        let level = |signal: &[f32]| peak(between(signal, 0.2, 2.1));
        let treble =
            sound.iter().map(|channel| level(&high_passed(channel, 2000.0))).fold(0.0, f64::max);
        let left_db = db(treble / sound.iter().map(|channel| level(channel)).fold(0.0, f64::max));
        assert!(left_db < -70.0, "{mode}, {name}: {left_db:.0} dB");
        worst_db = worst_db.max(left_db);
    }
    println!("at most {worst_db:.0} dB");
}

#[test]
fn a_fly_by_bends_pitch_as_doppler_says_and_twice_the_distance_is_6_db() {
    let take = Take::new(4.0).tone(0.0, 4.0, 1000.0, 0.5);
    let sound =
        render("motion=fly-by speed=30 rate=0.25 distance=1 doppler=on rolloff=0 air=0", 2, &take);
    let both: Vec<_> = sound[0].iter().zip(&sound[1]).map(|(left, right)| left + right).collect();
    for (start_s, speed) in [(0.9, -30.0), (2.9, 30.0)] {
        let error = cents(
            pitch_hz(between(&both, start_s, start_s + 0.4), RATE_HZ),
            1000.0 * 343.0 / (343.0 + speed),
        );
        println!("at {speed} m/s the pitch is off by {error:.2} cents");
        assert!(error.abs() < 2.0);
    }
    let level_db = |distance_m: f64, hz| {
        let sound =
            render(&format!("distance={distance_m}"), 2, &Take::new(0.2).tone(0.0, 0.2, hz, 0.1));
        partial_db(between(&sound[0], 0.05, 0.2), hz)
    };
    for distance_m in [0.5, 1.0, 7.0, 50.0] {
        assert!(
            (level_db(distance_m, 250.0) - level_db(2.0 * distance_m, 250.0) - 6.02).abs() < 0.02
        );
    }
    // ISO 9613-1 has 0.105 dB a metre at 8 kHz.
    assert!((level_db(21.0, 250.0) - level_db(21.0, 8000.0) - 2.1).abs() < 0.5);
}

#[test]
fn the_wave_field_comes_from_the_virtual_source() {
    // Of sources behind the line, and of those that are focused before it.
    let mut worst_deg = [0.0f64; 2];
    for (azimuth, distance_m) in
        [(0.0, 3.0), (10.0, 1.5), (-20.0, 2.0), (25.0, 10.0), (-15.0, 0.7), (10.0, 0.5)]
    {
        let sound = render(
            &format!("mode=wfs azimuth={azimuth} distance={distance_m}"),
            16,
            &Take::new(0.1).click(0.0),
        );
        for hz in [400.0, 550.0, 700.0, 900.0, 1100.0] {
            // The sum of sixteen monopoles. The sound flows down the slope of its phase.
            let phase_at = |x: f64, y: f64| {
                let (re, im) =
                    sound.iter().enumerate().fold((0.0, 0.0), |sum, (speaker, impulse)| {
                        let ((re, im), reach_m) = (
                            response(impulse, hz),
                            (1.0 - x).hypot(0.15 * (7.5 - speaker as f64) - y),
                        );
                        let (sin, cos) = (-TAU * hz * reach_m / 343.0).sin_cos();
                        (
                            sum.0 + (re * cos - im * sin) / reach_m,
                            sum.1 + (re * sin + im * cos) / reach_m,
                        )
                    });
                im.atan2(re)
            };
            let [x, y] = [phase_at(0.001, 0.0), phase_at(0.0, 0.001)]
                .map(|phase| (phase - phase_at(0.0, 0.0) + PI).rem_euclid(TAU) - PI);
            let error_deg = degrees_between(Point { x, y, z: 0.0 }, Point::towards(azimuth, 0.0));
            let worst_deg = &mut worst_deg[usize::from(distance_m < 1.0)];
            *worst_deg = worst_deg.max(error_deg);
        }
    }
    // A focus is no smaller than the wave, so it misses the aim: see docs/panner.md.
    println!("within {worst_deg:.1?} degrees");
    assert!(worst_deg[0] < 3.0);
}

#[test]
fn wide_tracks_are_free_of_block_size_and_narrow_ones_fold_down() {
    let take = Take::new(0.3)
        .phrase(0.3)
        .cue(0.1, Cue::Value(id("mode"), 3.0))
        .cue(0.2, Cue::Value(id("output"), -6.0));
    let words = "mode=wfs order=3 motion=orbit rate=3 room=40 doppler=on";
    let [usual, single] = [Blocks::Usual, Blocks::Of(1)]
        .map(|blocks| render(words, 16, &take.clone().in_blocks(blocks)));
    assert_eq!(usual, single);
    assert_eq!(
        gains("mode=speakers layout=7.1.4 azimuth=50", 6),
        gains("mode=speakers azimuth=50", 6)
    );
    assert_eq!(gains("mode=ambisonic order=3 azimuth=50", 2), gains("azimuth=50", 2));
    assert_eq!(gains("mode=speakers bypass=on", 6), [1.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn the_editor_moves_the_source_and_says_when_it_folds_down() {
    let patch = Subject::named("panner").patch("mode=speakers");
    let (mut screen, mut processor) =
        (Screen::new(&patch, "none".as_ref()), Processor::new(&patch, RATE_HZ as f32));
    processor.process(&mut [0.1], &mut [0.1], None);
    screen.instance.monitor().record(&[0.1], &[0.1], &processor.readings());
    screen.settle();
    assert!(screen.value_of("Hint").contains("needs 6 channels and the track has 2"));
    screen.drag("Source from above", &[vec2(-20.0, 20.0), vec2(-60.0, 60.0)], Modifiers::NONE);
    assert!((screen.instance.value(id("azimuth")) - 135.0).abs() <= 1.0);
    screen.drag("Source from the side", &[vec2(0.0, -20.0), vec2(0.0, -90.0)], Modifiers::NONE);
    assert!(screen.instance.value(id("elevation")) > 45.0);
}
