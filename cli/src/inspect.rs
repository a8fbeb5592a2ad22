//! `inspect`: what a file holds, going by its content.

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use shared_formats::file::read_limited;
use shared_formats::midi::{self, Message};
use shared_formats::scala::{self, Keymap, Scale};
use shared_formats::{audio, automation, dx7, preset, sofa, speakers};
use shared_plugin::Patch;

use crate::render::Meter;
use crate::{is_midi, read, warn};

type Describe = fn(&Path) -> Result<String>;

/// Each kind with its usual extensions, the stricter formats first.
const KINDS: [(Describe, &[&str]); 10] = [
    (song, &["mid", "midi", "kar", "rmi"]),
    (recording, &["wav", "aif", "aiff", "aifc", "flac", "ogg", "mp3"]),
    (bank, &["syx", "dx7"]),
    (preset, &["toml"]),
    (keymap, &["kbm"]),
    (scale, &["scl"]),
    (points, &["csv", "tsv"]),
    (head, &["sofa"]),
    (wavetable, &["wt"]),
    (layout, &[]),
];

pub(crate) fn is_known_extension(extension: &str) -> bool {
    KINDS.iter().any(|(_, extensions)| extensions.contains(&extension))
}

pub fn run(path: &Path, out: &mut dyn Write) -> Result<()> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    // The extension only says what to try first, and whose complaint to pass on.
    let likely = KINDS.iter().find(|(_, extensions)| extensions.contains(&extension.as_str()));
    let mut complaint = None;
    for (describe, _) in likely.into_iter().chain(&KINDS) {
        match describe(path) {
            Ok(text) => return Ok(writeln!(out, "{}: {}", path.display(), text.trim_end())?),
            Err(error) => _ = complaint.get_or_insert(error),
        }
    }
    let unknown = anyhow!(
        "{}: this is not audio, MIDI, a DX7 bank, a Scala file, automation, a SOFA file, a speaker layout or a preset",
        path.display()
    );
    Err(complaint
        .filter(|_| likely.is_some() || is_midi(path) || !path.is_file())
        .unwrap_or(unknown))
}

fn song(path: &Path) -> Result<String> {
    let song = read(path, midi::read)?;
    warn(path.display(), &song.warnings);
    let mut notes = [0; 16];
    for event in &song.events {
        if let Message::Channel([status @ 0x90..=0x9f, _, 1..=127]) = event.message {
            notes[usize::from(status & 15)] += 1;
        }
    }
    let mut text = format!("MIDI, {:.3} s, {} notes\n", song.duration_s, notes.iter().sum::<u32>());
    for (channel, count) in (1..).zip(notes).filter(|&(_, count)| count > 0) {
        writeln!(text, "  channel {channel}: {count} notes")?;
    }
    Ok(text + &bank(path).unwrap_or_default())
}

fn recording(path: &Path) -> Result<String> {
    let name = || path.display().to_string();
    let mut reader = audio::Reader::open(path).with_context(name)?;
    let (rate_hz, channels) = (reader.sample_rate_hz(), reader.channels());
    let (mut meter, mut samples, mut frames) =
        (Meter::new(channels, 0, rate_hz), vec![0.0; 4096 * channels], 0);
    while let count @ 1.. = reader.read(&mut samples).with_context(name)? {
        meter.add(&samples[..count * channels]);
        frames += count;
    }
    warn(path.display(), reader.warnings());
    let (seconds, plural) =
        (frames as f64 / f64::from(rate_hz), if channels == 1 { "" } else { "s" });
    Ok(format!(
        "audio, {rate_hz} Hz, {channels} channel{plural}, {frames} frames, {seconds:.3} s, {meter}"
    ))
}

fn bank(path: &Path) -> Result<String> {
    let bank = read(path, dx7::read)?;
    warn(path.display(), &bank.warnings);
    let mut text = format!(
        "DX7, {} voice{}\n",
        bank.voices.len(),
        if bank.voices.len() == 1 { "" } else { "s" }
    );
    for (number, voice) in (1..).zip(&bank.voices) {
        writeln!(text, "{number:4}  {:10}  algorithm {}", voice.name(), voice.algorithm + 1)?;
    }
    Ok(text)
}

fn preset(path: &Path) -> Result<String> {
    let preset = read(path, preset::read)?;
    let mut patch =
        Patch::new(catalog::find(&preset.plugin).with_context(|| path.display().to_string())?);
    patch.load_preset(&preset).with_context(|| path.display().to_string())?;
    let mut text = format!(
        "preset \"{}\" for {}\n  {}: {}\n",
        preset.name, preset.plugin, preset.category, preset.description
    );
    let init = Patch::new(patch.descriptor());
    for id in patch.values.differences(&init.values) {
        let param = patch.descriptor().param(id);
        writeln!(text, "  {} = {}", param.id, param.show(patch.values[id]))?;
    }
    Ok(text)
}

fn pitches(mut text: String, frequencies_hz: [Option<f64>; 128]) -> Result<String> {
    for (key, hz) in frequencies_hz.iter().enumerate() {
        writeln!(
            text,
            "  key {key:3}: {}",
            hz.map_or("silent".into(), |hz| format!("{hz:.4} Hz"))
        )?;
    }
    Ok(text)
}

fn scale(path: &Path) -> Result<String> {
    let scale = read(path, Scale::parse)?;
    pitches(
        format!("Scala scale \"{}\"\n", scale.description()),
        scala::frequencies_hz(Some(&scale), None)?,
    )
}

fn keymap(path: &Path) -> Result<String> {
    let frequencies_hz =
        read(path, |bytes| scala::frequencies_hz(None, Some(&Keymap::parse(bytes)?)))?;
    pitches("Scala keyboard map, here on equal temperament\n".into(), frequencies_hz)
}

fn points(path: &Path) -> Result<String> {
    let points = read(path, automation::read)?;
    let mut text = format!("automation, {} points\n", points.len());
    for point in points {
        writeln!(text, "  {} s: {} = {}", point.time_s, point.id, point.value)?;
    }
    Ok(text)
}

fn head(path: &Path) -> Result<String> {
    let set = sofa::read(
        &read_limited(path, sofa::LIMIT_BYTES).with_context(|| path.display().to_string())?,
    )
    .with_context(|| path.display().to_string())?;
    warn(path.display(), &set.warnings);
    Ok(format!(
        "SOFA, {} directions of {} frames at {} Hz",
        set.directions.len(),
        set.frames,
        set.rate_hz
    ))
}

fn layout(path: &Path) -> Result<String> {
    let mut text = String::from("speaker layout\n");
    for (number, channel) in (1..).zip(read(path, speakers::read)?) {
        let place = channel.map_or("LFE".into(), |[azimuth, elevation]| {
            format!("azimuth {azimuth}, elevation {elevation}")
        });
        writeln!(text, "{number:4}  {place}")?;
    }
    Ok(text)
}

fn wavetable(path: &Path) -> Result<String> {
    let table = read(path, audio::table::read)?;
    let length = table.length.unwrap_or(table.samples.len());
    Ok(format!("wavetable, {} frames of {length} samples", table.samples.len().div_ceil(length)))
}
