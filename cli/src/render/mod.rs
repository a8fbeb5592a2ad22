//! `render`: MIDI or audio through a chain of plugins into a WAV file.

mod meter;
mod sink;
mod source;
mod stage;
mod words;

use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use indicatif::{ProgressBar, ProgressStyle};
pub(crate) use meter::Meter;
use shared_dsp::units::gain_to_db;
use shared_formats::audio::Depth;
use shared_formats::midi::{self, Song};
use shared_plugin::param::{Param, Range, Unit};
use shared_plugin::{Channels, Descriptor};

use self::sink::Sink;
use self::source::Source;
use self::stage::Stage;
use self::words::Plan;
use crate::{is_midi, read, warn};

const MIDI_RATE_HZ: u32 = 48_000;
const LONGEST_TAIL_S: f64 = 60.0;
/// One damaged delta time can make a MIDI file last for weeks, and fill the disk.
const LONGEST_SONG_S: f64 = 24.0 * 3600.0;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Makes a render give up, and remove what it has written.
pub fn interrupt() {
    IS_INTERRUPTED.store(true, Ordering::Relaxed);
}

#[derive(clap::Args)]
pub struct Request {
    /// A MIDI or audio file
    input: PathBuf,
    /// The WAV file to write
    output: PathBuf,
    /// The sample rate [default: the input's, or 48000 for MIDI]
    #[arg(long, value_name = "HZ", value_parser = rate_hz)]
    rate: Option<u32>,
    /// The frames in a block, which does not change the sound
    #[arg(long, value_name = "N", default_value_t = 512, value_parser = value_parser!(u32).range(1..=1 << 20))]
    block: u32,
    /// How long to go on after the input [default: until silence, at most 60]
    #[arg(long, value_name = "SECONDS", value_parser = tail_s, allow_negative_numbers = true)]
    tail: Option<f64>,
    /// Dithered 16 or 24-bit integers, or 32-bit float
    #[arg(long, default_value = "32", value_parser = PossibleValuesParser::new(["16", "24", "32"]).map(depth))]
    bits: Depth,
    /// Plugins and their settings
    #[arg(value_name = "STAGE", required = true)]
    stages: Vec<String>,
}

fn rate_hz(text: &str) -> Result<u32> {
    Ok(Param::number(Unit::Hertz, Range::linear(1000.0, 768_000.0, 0), 0.0).parse(text)? as u32)
}

fn tail_s(text: &str) -> Result<f64> {
    Ok(Param::number(Unit::Seconds, Range::linear(0.0, 86_400.0, 6), 0.0).parse(text)?.into())
}

fn depth(bits: String) -> Depth {
    match bits.as_str() {
        "16" => Depth::Int16,
        "24" => Depth::Int24,
        _ => Depth::Float32,
    }
}

fn check_chain(request: &Request, plans: &[Plan], has_song: bool) -> Result<()> {
    let input = request.input.display();
    for (index, plan) in plans.iter().enumerate() {
        let identity = plan.patch.descriptor().identity;
        match (index, identity.kind.is_effect()) {
            (1.., false) => {
                bail!("{} is an instrument, so it has to be the first stage", identity.id)
            }
            (0, false) if !has_song => {
                bail!("{input} is audio, but {} is an instrument and needs MIDI", identity.id)
            }
            (0, true) if has_song && !identity.kind.takes_notes() => bail!(
                "{input} is MIDI, but {} is an effect: put an instrument before it",
                identity.id
            ),
            _ => {}
        }
    }
    Ok(())
}

/// A slip, such as `*.mid` with two songs in the folder, must not cost the user a file.
fn check_output(request: &Request, plans: &[Plan]) -> Result<()> {
    let (path, name) = (&request.output, request.output.display());
    let is_output = |other: &PathBuf| {
        path.canonicalize().is_ok_and(|path| other.canonicalize().is_ok_and(|other| other == path))
    };
    let mut inputs = plans.iter().flat_map(|plan| &plan.sidechain).chain([&request.input]);
    ensure!(
        !inputs.any(is_output),
        "{name} is both an input and the output; choose another name for the output"
    );
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_other_kind = crate::inspect::is_known_extension(&extension)
        || path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    ensure!(
        extension == "wav" || !is_other_kind,
        "{name}: the output is a WAV file, so give it a name that ends in .wav"
    );
    Ok(())
}

/// Writes what one stage exports. A file that is there already stays.
pub fn export(
    path: &std::path::Path,
    words: &[String],
    plugins: &[&'static Descriptor],
) -> Result<()> {
    let [plan] = &words::parse(words, plugins)?[..] else { bail!("export takes one stage") };
    let descriptor = plan.patch.descriptor();
    let Some(export) = descriptor.export else {
        bail!("{} has nothing to export", descriptor.identity.name)
    };
    shared_formats::file::write_atomic(path, &export(&plan.patch), false)
        .map_err(|cause| anyhow::anyhow!("{}: {cause}", path.display()))
}

fn read_song(request: &Request) -> Result<Song> {
    let song = read(&request.input, midi::read)?;
    warn(request.input.display(), &song.warnings);
    ensure!(
        song.duration_s <= LONGEST_SONG_S,
        "{}: it lasts {:.0} hours, and the limit is 24",
        request.input.display(),
        song.duration_s / 3600.0
    );
    Ok(song)
}

pub fn run(
    request: &Request,
    plugins: Vec<&'static Descriptor>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut plans = words::parse(&request.stages, &plugins)?;
    check_output(request, &plans)?;
    let song = is_midi(&request.input).then(|| read_song(request)).transpose()?;
    let mut source =
        song.is_none().then(|| Source::open(&request.input, request.rate)).transpose()?;
    check_chain(request, &plans, song.is_some())?;
    if let (Some(_), Some(first)) = (&song, plans.first_mut()) {
        first.patch.descriptor().as_instrument.inspect(|set_up| set_up(&mut first.patch.values));
    }
    let rate_hz = source.as_ref().map(Source::rate_hz).or(request.rate).unwrap_or(MIDI_RATE_HZ);

    let (mut stages, mut latency_frames, mut channels) = (Vec::new(), 0, Channels::STEREO);
    for plan in &plans {
        let mut stage = Stage::new(plan, song.as_ref(), rate_hz, latency_frames)?;
        if stages.is_empty() && source.as_ref().is_some_and(Source::is_mono) {
            stage.processor.set_mono_input();
        }
        ensure!(
            channels.count == 2,
            "a stage with {} channels has to be the last, because the others are stereo",
            channels.count
        );
        channels = stage.processor.channels();
        latency_frames += stage.processor.latency_frames();
        stages.push(stage);
    }
    let mut sink =
        Sink::create(&request.output, rate_hz, (request.bits, channels), latency_frames)?;
    let song_frames = song.map(|song| (song.duration_s * f64::from(rate_hz)).round() as u64);
    stream(request, rate_hz, song_frames, source.as_mut(), &mut stages, &mut sink)?;

    source
        .iter()
        .chain(stages.iter().flat_map(|stage| &stage.sidechain))
        .for_each(Source::report_warnings);
    let (output, seconds) =
        (request.output.display(), sink.written_frames as f64 / f64::from(rate_hz));
    let meter = sink.finish()?;
    if meter.peak == 0.0 {
        warn(&output, &["it is silent; a stage may lack its notes= or its sidechain=".into()]);
    } else if meter.peak > 1.0 {
        let result = if request.bits == Depth::Float32 {
            "will clip when it is played"
        } else {
            "has clipped"
        };
        warn(
            &output,
            &[format!(
                "it is over full scale and {result}; the last stage's output has to be {:.1} dB lower",
                gain_to_db(meter.peak) + 0.05
            )],
        );
    }
    let width =
        if channels.count > 2 { format!(" in {} channels", channels.count) } else { String::new() };
    Ok(writeln!(out, "{output}: {seconds:.3} s at {rate_hz} Hz{width}, {meter}")?)
}

fn stream(
    request: &Request,
    rate_hz: u32,
    mut input_frames: Option<u64>,
    mut source: Option<&mut Source>,
    stages: &mut [Stage],
    sink: &mut Sink,
) -> Result<()> {
    let tail_frames = (request.tail.unwrap_or(LONGEST_TAIL_S) * f64::from(rate_hz)).round() as u64;
    let progress = ProgressBar::new(
        input_frames.or(source.as_ref().and_then(|source| source.frames())).unwrap_or(0),
    );
    progress.set_style(ProgressStyle::with_template("{wide_bar} {percent:>3} %, {eta} left")?);
    let block = request.block as usize;
    let (mut channels, mut done) = (vec![vec![0.0; block]; sink.channels], 0);
    loop {
        ensure!(!IS_INTERRUPTED.load(Ordering::Relaxed), "interrupted; nothing was written");
        channels.iter_mut().for_each(|channel| channel.fill(0.0));
        let [left, right, more @ ..] = &mut channels[..] else {
            bail!("the output has no channels")
        };
        if let (Some(source), None) = (&mut source, input_frames) {
            let frames = source.read(left, right)?;
            input_frames = (frames < block).then_some(done + frames as u64);
        }
        for (later, stage) in (0..stages.len()).rev().zip(&mut *stages) {
            stage.process([left, right], if later == 0 { more } else { &mut [] })?;
        }
        done += block as u64;
        progress.set_position(done);

        let most_frames = input_frames.map_or(u64::MAX, |frames| frames + tail_frames);
        let least_frames = input_frames.filter(|_| request.tail.is_none()).unwrap_or(most_frames);
        sink.write(&channels, least_frames, most_frames)?;
        // An echo can follow a silence, but not one that is longer than the plugins' tails.
        let longest_gap = || {
            stages
                .iter()
                .fold(0usize, |sum, stage| sum.saturating_add(stage.processor.tail_frames()))
        };
        let has_died = sink.silent_frames() > 0
            && sink.silent_frames() > longest_gap()
            && !stages.iter().any(Stage::has_notes_left);
        if has_died || sink.written_frames + sink.silent_frames() as u64 >= most_frames {
            progress.finish_and_clear();
            return Ok(());
        }
    }
}
