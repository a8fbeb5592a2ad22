//! `antinode render`, on FM and on the fixture effect, which has latency, notes and a sidechain.

use std::path::PathBuf;

use antinode::render::{self, Request};
use clap::{Args, Command, FromArgMatches};
use rig::fixtures::{Fault, effect};
use rig::measure::*;
use rig::{Cue, RATE_HZ, Stereo, Subject, Take};
use shared_formats::audio::{Depth, Reader, Writer};
use tempfile::TempDir;

struct Desk(TempDir);

impl Desk {
    /// With `song.mid`, which plays A4 on channel 1 and A5 on channel 10 from 0.25 s to 0.5 s.
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        let track = [
            48, 0x90, 69, 100, 0, 0x99, 81, 100, 48, 0x80, 69, 0, 0, 0x89, 81, 0, 0, 0xff, 0x2f, 0,
        ];
        desk.write(
            "song.mid",
            &[&b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x14"[..], &track].concat(),
        );
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn write_mono(&self, name: &str, rate_hz: u32, samples: &[f32]) {
        let mut writer = Writer::create(self.path(name), rate_hz, 1, 0, Depth::Float32).unwrap();
        writer.write(samples).unwrap();
        writer.finish().unwrap();
    }

    /// `@` stands for the folder. Returns the report, or the error.
    fn run(&self, input: &str, words: &str) -> Result<String, String> {
        self.run_to(input, "@out.wav", words)
    }

    fn run_to(&self, input: &str, output: &str, words: &str) -> Result<String, String> {
        let folder = format!("{}/", self.0.path().display());
        let words = ["render", input, output]
            .into_iter()
            .chain(words.split(' '))
            .map(|word| word.replace('@', &folder));
        let matches = Request::augment_args(Command::new("render"))
            .try_get_matches_from(words)
            .map_err(|error| error.to_string())?;
        let plugins = [catalog::all(), vec![effect(Fault::None).descriptor]].concat();
        let mut report = Vec::new();
        render::run(&Request::from_arg_matches(&matches).unwrap(), plugins, &mut report)
            .map_err(|error| format!("{error:#}"))?;
        Ok(String::from_utf8(report).unwrap())
    }

    fn render(&self, input: &str, words: &str) -> Stereo {
        self.run(input, words).unwrap();
        let mut samples = vec![0.0; 1 << 20];
        let frames = Reader::open(self.path("out.wav")).unwrap().read(&mut samples).unwrap();
        [0, 1].map(|side| samples[..2 * frames].iter().skip(side).step_by(2).copied().collect())
    }
}

#[test]
fn it_gives_the_samples_that_a_host_gets() {
    let (desk, fm) = (Desk::new(), Subject::of::<catalog::Fm>());
    desk.write("moves.csv", b"time;id;value\r\n0,25;brightness;30 %\r\n0,4;output;-6dB\r\n");
    let id = |id| fm.descriptor.find(id).unwrap();
    let take = Take::new(1.0)
        .cue(0.25, Cue::Value(id("brightness"), 30.0))
        .note(0.25, 0.5, 69)
        .cue(0.4, Cue::Value(id("output"), -6.0));
    let hosted = fm.render(&fm.patch("algorithm=5"), &take);
    for block in [1, 100, 100_000] {
        let words =
            format!("--block {block} --tail 0.5 fm algorithm=5 channel=1-9 automation=@moves.csv");
        assert!(desk.render("@song.mid", &words) == hosted, "block {block}");
    }
}

#[test]
fn the_tail_runs_until_silence_whatever_the_block() {
    let desk = Desk::new();
    let sound = desk.render("@song.mid", "fm op1_time4=1s");
    // The two notes pass -120 dBFS when their envelopes have fallen 88.5 dB.
    assert!((sound[0].len() as f64 / RATE_HZ - 0.5 - 88.5 / 60.0).abs() < 0.005);
    assert!(sound == desk.render("@song.mid", "--block 7777 fm op1_time4=1s"));
    assert_eq!(desk.render("@song.mid", "--rate 44.1k --tail 250ms --bits 16 fm")[0].len(), 33_075);
}

#[test]
fn keys_apply_from_left_to_right_and_choose_channels_and_scales() {
    let desk = Desk::new();
    desk.write(
        "up.toml",
        b"\xef\xbb\xbfformat = 1\r\nplugin = \"fm\"\r\n[values]\r\ntranspose = 7\r\n",
    );
    desk.write("quarter.scl", b"quarter tones\n1\n50.0\n");
    for (words, key) in [
        ("channel=10", 81.0),
        ("channel=1 transpose=3 preset=@up.toml", 76.0),
        ("channel=1 preset=@up.toml Transpose=3", 72.0),
        ("channel=1 scale=@quarter.scl", 64.5),
    ] {
        let sound = desk.render("@song.mid", &format!("fm {words}"));
        assert!(
            cents(pitch_hz(between(&sound[0], 0.3, 0.5), RATE_HZ), key_hz(key)).abs() < 0.1,
            "{words}"
        );
    }
}

#[test]
fn a_chain_is_aligned_with_its_input_and_its_other_files() {
    let desk = Desk::new();
    let impulse =
        |frame: usize| (0..20_000).map(|n| if n == frame { 0.5 } else { 0.0 }).collect::<Vec<_>>();
    desk.write_mono("in.wav", 48_000, &impulse(100));
    desk.write_mono("key.wav", 48_000, &impulse(200));
    desk.write("none.txt", b"0");
    let sound = desk.render(
        "@in.wav",
        "effect file=@none.txt effect file=@none.txt sidechain=@key.wav notes=@song.mid",
    );
    let heard: Vec<_> = sound[1]
        .iter()
        .enumerate()
        .filter(|(_, sample)| **sample != 0.0)
        .map(|(frame, _)| frame)
        .collect();
    assert_eq!((heard, sound[0].len()), (vec![100, 200, 12_000], 20_000));

    // An echo after a silence is part of the tail.
    desk.write_mono("in.wav", 44_100, &[0.5]);
    assert_eq!(desk.render("@in.wav", "effect")[0].len(), 2206);
}

#[test]
fn it_reports_peak_and_loudness() {
    let desk = Desk::new();
    desk.write_mono("in.wav", 48_000, &Take::new(3.0).tone(0.0, 3.0, 997.0, 0.1).input[0]);
    let report = desk.run("@in.wav", "effect bypass=on").unwrap();
    assert!(report.contains("peak -20.0 dBFS, loudness -20.0 LUFS"), "{report}");
}

#[test]
fn an_error_names_its_cause_and_leaves_the_output() {
    let desk = Desk::new();
    desk.write("out.wav", b"precious");
    desk.write("bad.csv", b"0,output,-6\n1,outptu,-3\n");
    desk.write("typo.toml", b"format = 1\nplugin = \"fm\"\n[values]\nop1_ration = 2\n");
    desk.write_mono("in.wav", 48_000, &[0.0]);
    for (input, words, message) in [
        ("@song.mid", "fn", "did you mean \"fm\""),
        ("@song.mid", "fm brightnes=3", "did you mean \"brightness\""),
        ("@song.mid", "fm op1_attack=2", "did you mean \"op1_time1\""),
        ("@song.mid", "fm preset=Innit", "did you mean \"Init\""),
        (
            "@song.mid",
            "fm preset=@typo.toml",
            "line 4: there is no parameter \"op1_ration\"; did you mean \"op1_ratio\"",
        ),
        (
            "@song.mid",
            "fm output=loud",
            "output: \"loud\" cannot be read; it takes -inf dB to 24 dB",
        ),
        ("@song.mid", "fm unison=9", "out of range"),
        ("@song.mid", "fm automation=@bad.csv", "bad.csv: line 2: there is no parameter"),
        ("@song.mid", "fm file=@bad.csv", "bad.csv: "),
        ("@song.mid", "fm entry=2", "needs a file="),
        ("@song.mid", "fm channel=17", "from 1 to 16"),
        ("@song.mid", "fm sidechain=@in.wav", "has no sidechain"),
        ("@song.mid", "fm fm", "first stage"),
        ("@in.wav", "fm", "needs MIDI"),
        ("@gone.mid", "fm", "gone.mid: there is no such file"),
    ] {
        let error = desk.run(input, words).unwrap_err();
        assert!(error.contains(message), "{words}: {error}");
    }
    for output in ["@bad.csv", "@new.mp3"] {
        assert!(desk.run_to("@song.mid", output, "fm").unwrap_err().contains("ends in .wav"));
    }
    assert_eq!(std::fs::read(desk.path("out.wav")).unwrap(), b"precious");
    assert_eq!(desk.0.path().read_dir().unwrap().count(), 5);
}
