//! Editors in real windows, under a CLAP host whose audio runs. They need an X11 display of their own.

mod frame;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use frame::Frame;
use rig::measure::peak;
use rig::{Host, Player, RATE_HZ, Screen, Subject, Take};
use shared_ui::egui::{Pos2, vec2};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt as _, PropMode};
use x11rb::wrapper::ConnectionExt;

/// There is one pointer.
static POINTER: Mutex<()> = Mutex::new(());

/// Where a control is in an editor of this size.
fn place(subject: &Subject, [width, height]: [u32; 2], name: &str) -> Pos2 {
    let mut screen = Screen::new(&subject.patch(""), "none".as_ref());
    screen.set_size(vec2(width as f32, height as f32)).run_steps(2);
    screen.control(name).rect().center()
}

#[derive(Default)]
struct Audio {
    is_over: AtomicBool,
    blocks: AtomicUsize,
    gestures: Mutex<String>,
}

impl Audio {
    fn run(&self, mut player: Player) -> Player {
        let (first, held) =
            (Take::new(0.1).phrase(1.0), Take::new(0.01).tone(0.0, 0.01, 400.0, 0.2));
        // A string dies away, and a slow machine plays on for longer.
        let (mut output, struck) = (first.input.clone(), held.clone().press(0.0, 60));
        player.play(&first, &mut output, &mut |process| process());
        while !self.is_over.load(Relaxed) {
            let is_due = self.blocks.load(Relaxed) % 50 == 49;
            player
                .play(if is_due { &struck } else { &held }, &mut output, &mut |process| process());
            assert!((1e-4..8.0).contains(&peak(&output[0][..held.frames])), "the sound broke off");
            *self.gestures.lock().unwrap() += &player.take_gestures();
            self.blocks.fetch_add(1, Relaxed);
            std::thread::sleep(Duration::from_millis(40));
        }
        player
    }
}

/// Ends the audio threads, also when a check fails.
struct Ending<'a>(&'a [Audio]);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.iter().for_each(|audio| audio.is_over.store(true, Relaxed));
    }
}

fn drag_the_output(frame: &mut Frame, audio: &Audio, at: Pos2, distance: f32) {
    let has = |sign| audio.gestures.lock().unwrap().contains(sign);
    frame.point(at, "");
    frame.wait_until("the control lights up", |frame| {
        frame.pixel(at - vec2(0.0, 11.0)) == shared_ui::theme::RAISED
    });
    frame.point(at, "mousedown 1");
    let mut step = 0.0;
    frame.wait_until("the drag reaches the host", |frame| {
        step = (step + 1.0) % 8.0;
        frame.point(at + vec2(distance + distance.signum() * step, 0.0), "");
        has('=')
    });
    frame.point(at + vec2(distance, 0.0), "mouseup 1");
    frame.wait_until("the gesture ends", |_| has(')'));
    assert_eq!(std::mem::take(&mut *audio.gestures.lock().unwrap()).replace('=', ""), "()");
}

#[test]
fn two_editors_open_take_a_drag_resize_and_close_fifty_times_while_audio_runs() {
    let (_pointer, (display, _)) = (POINTER.lock(), x11rb::connect(None).unwrap());
    let all = Subject::all();
    // Each plugin has its share of the rounds, beside the next in the list.
    for (index, first) in all.iter().enumerate() {
        let subjects = [first, &all[(index + 1) % all.len()]];
        let (mut hosts, audio) = (subjects.map(Host::new), [Audio::default(), Audio::default()]);
        let least = subjects
            .map(|subject| Screen::new(&subject.patch(""), "none".as_ref()).state().sizes()[0]);
        let size = |side: usize, round: usize| {
            [least[side].x, least[side].y].map(|points| points as u32 + 60 * (round % 2) as u32)
        };
        let outputs = [0, 1]
            .map(|side| [0, 1].map(|round| place(subjects[side], size(side, round), "Output")));
        let players = std::thread::scope(|scope| {
            let threads = [0, 1].map(|side| {
                let (player, audio) = (hosts[side].lend(RATE_HZ), &audio[side]);
                scope.spawn(move || audio.run(player))
            });
            let ending = Ending(&audio);
            for round in 0..50usize.div_ceil(all.len()) {
                let [left, right] = &mut hosts;
                let mut frames =
                    vec![Frame::open(&display, left, 0), Frame::open(&display, right, 1500)];
                for (side, frame) in frames.iter_mut().enumerate() {
                    assert!(
                        round == 0 || frame.size() == size(side, round - 1),
                        "the size is forgotten"
                    );
                    frame.resize(size(side, round));
                    drag_the_output(
                        frame,
                        &audio[side],
                        outputs[side][round % 2],
                        if round % 2 == 0 { -12.0 } else { 12.0 },
                    );
                }
                frames.swap_remove(round % 2);
            }
            drop(ending);
            threads.map(|thread| thread.join().unwrap())
        });
        hosts.iter_mut().zip(players).for_each(|(host, player)| host.take_back(player));
        assert!(audio.iter().all(|audio| audio.blocks.load(Relaxed) > 10));
    }
}

#[test]
fn the_size_is_true_at_every_scale_and_is_saved() {
    let (_pointer, (display, _)) = (POINTER.lock(), x11rb::connect(None).unwrap());
    let subject = Subject::all()[0];
    let points = Screen::new(&subject.patch(""), "none".as_ref()).state().sizes()[1];
    for dpi in [192, 144, 96] {
        let (root, text) = (display.setup().roots[0].root, format!("Xft.dpi:\t{dpi}\n"));
        let change = display.change_property8(
            PropMode::REPLACE,
            root,
            AtomEnum::RESOURCE_MANAGER,
            AtomEnum::STRING,
            text.as_bytes(),
        );
        change.unwrap().check().unwrap();
        let (scale, mut host, mut restored) =
            (dpi as f32 / 96.0, Host::new(&subject), Host::new(&subject));
        let mut frame = Frame::open(&display, &mut host, 0);
        assert_eq!(frame.size(), [points.x, points.y].map(|points| (points * scale) as u32));

        let corner = (points * scale - vec2(6.0, 6.0)).to_pos2();
        let (before, mut step) = (frame.size(), 0.0);
        frame.point(corner, "mousedown 1");
        frame.wait_until("the corner has made the window larger", |frame| {
            step = 1.0 - step;
            frame.point(corner + vec2(60.0 + step, 60.0), "");
            frame.size()[1] > before[1] + 40
        });
        frame.point(corner + vec2(60.0, 60.0), "mouseup 1 sleep 0.5");
        frame.wait_until("the editor fills its window", Frame::is_drawn);
        let (size, state) = (frame.size(), frame.host.save());
        drop(frame);
        restored.load(&state);
        assert_eq!(Frame::open(&display, &mut restored, 0).size(), size);
    }
}

#[test]
fn space_reaches_the_host_while_a_control_has_the_focus_and_an_arrow_does_not() {
    let (_pointer, (display, _)) = (POINTER.lock(), x11rb::connect(None).unwrap());
    let (subject, mut codes) = (Subject::all()[0], Vec::new());
    let mut host = Host::new(&subject);
    let mut frame = Frame::open(&display, &mut host, 0);
    frame.point(
        place(&subject, frame.size(), "Output"),
        "sleep 1 mousedown 1 sleep 1 mouseup 1 sleep 1 key Up key space",
    );
    frame.wait_until("a key arrives", |_| {
        if let Some(x11rb::protocol::Event::KeyPress(key)) = display.poll_for_event().unwrap() {
            codes.push(key.detail);
        }
        !codes.is_empty()
    });
    let symbols = display.get_keyboard_mapping(codes[0], 1).unwrap().reply().unwrap().keysyms;
    assert_eq!(symbols[0], u32::from(b' '));
    assert_ne!(frame.host.show(subject.descriptor.output(), None), "0 dB");
}

#[test]
fn an_editor_that_is_shown_late_is_drawn() {
    let (_pointer, (display, _)) = (POINTER.lock(), x11rb::connect(None).unwrap());
    for pause_ms in [20, 100, 1500] {
        let mut host = Host::new(&Subject::all()[0]);
        assert!(
            Frame::open_after(Duration::from_millis(pause_ms), &display, &mut host, 0).is_drawn()
        );
    }
}

#[test]
fn opengl_stays_loaded_for_the_thread_of_a_window_that_has_closed() {
    let (_pointer, (display, _)) = (POINTER.lock(), x11rb::connect(None).unwrap());
    let loaded = || {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        ["libEGL.so", "libGL.so", "libGLdispatch.so"].map(|name| maps.contains(name))
    };
    let mut host = Host::new(&Subject::all()[0]);
    let frame = Frame::open(&display, &mut host, 0);
    let while_open = loaded();
    drop(frame);
    assert!(while_open.contains(&true) && loaded() == while_open);
}
