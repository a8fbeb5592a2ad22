//! A short piece. The command renders each part, and the parts are added up.

use std::fs;
use std::process::Command;

use anyhow::Result;
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::shell::{run, target};
use crate::{bundle, score};

const TEMPO_BPM: u32 = 92;

struct Part {
    name: &'static str,
    stages: &'static [&'static str],
    score: String,
}

/// In D major: four bars of piano, eight with the band and a flute, eight with strings, and a last chord.
#[rustfmt::skip]
fn parts() -> Vec<Part> {
    let chords = "G2+F#3+B3+D4:6@74 F#3+B3+D4+A4:10@88 | F#2+E3+A3+C#4:6@72 E3+A3+C#4+F#4:10@84 | \
                  E2+D3+G3+B3:6@76 G3+B3+D4+F#4:10@96 | A2+G3+B3+D4:8@80 A2+G3+C#4+E4:8@104 | ";
    let bass = "G1:5@104 -:1 G1:2@84 -:2 D2:4@96 G1:2 | F#1:5@104 -:1 F#1:2@84 -:2 C#2:4@96 F#1:2 | \
                E1:5@104 -:1 E1:2@84 -:2 B1:4@96 E2:2@112 | A1:5@104 -:1 A1:2@84 E2:2@96 G2:2@116 A1:4@100 | ";
    let tune = "-:2 B4:2@84 D5:2 F#5:6@100 E5:2@86 D5:2 | C#5:6@92 A4:8@80 -:2 | \
                -:2 G4:2@80 B4:2 D5:4@94 E5:2 F#5:4@104 | E5:12@96 -:4 | \
                -:2 B4:2@88 D5:2 A5:6@112 G5:2@92 F#5:2 | E5:4@98 F#5:2 C#5:8@86 -:2 | \
                -:2 B4:2@84 D5:2 F#5:4@100 G5:2 F#5:2 D5:2@88 | E5:8@94 C#5:6@82 -:2 | ";
    let answer = "D4:8@84 B3:4 D4:4@92 | E4:6@98 C#4:2@84 A3:8 | B3:6@86 D4:2 G4:4@100 F#4:4 | E4:14@94 -:2 | ";
    let pad = "B3+D4+F#4:16@70 | A3+C#4+F#4:16 | B3+D4+G4:16@80 | A3+E4+G4:16@90 | ";
    let harp = ["G3:1@84 D4:1@66 F#4:1 B4:1 D5:1@78 B4:1@62 F#4:1 D4:1 ", "F#3:1@84 C#4:1@66 E4:1 A4:1 C#5:1@78 A4:1@62 E4:1 C#4:1 ",
                "E3:1@84 B3:1@66 D4:1 G4:1 B4:1@78 G4:1@62 D4:1 B3:1 ", "A3:1@84 E4:1@66 G4:1 A4:1 E5:1@78 A4:1@62 G4:1 E4:1 "]
        .map(|half| half.repeat(2)).concat();
    let part = |name, stages, score| Part { name, stages, score };
    vec![
        part("piano", &["fm", "preset=Tine Piano", "output=-3dB", "chorus", "mix=25%", "reverb", "preset=Small Hall"], format!("{} D2+A2+F#3+C#4+E4:24@82", chords.repeat(5))),
        part("bass", &["fm", "preset=Finger Bass", "compressor", "output=-3dB"], format!("-:64 {} D2:20@96", bass.repeat(4))),
        part("flute", &["waveguide", "preset=Concert Flute", "output=-3dB", "reverb", "preset=Vocal Hall"], format!("-:64 {tune} -:64 -:2 B5:2@80 A5:2 F#5:10@92 | E5:4@86 F#5:2 A5:10@96 | G5:6@92 F#5:2 D5:8@84 | E5:8@92 C#5:6@80 -:2 | D5:20@86")),
        part("cello", &["waveguide", "preset=Cello", "output=-4dB", "panner", "azimuth=-25", "reverb", "preset=Vocal Hall"], format!("-:192 {} F#4:20@84", answer.repeat(2))),
        part("harp", &["waveguide", "preset=Concert Harp", "output=-9dB", "panner", "motion=swing", "sync=2/1", "reverb", "preset=Small Hall"], format!("-:192 {} D4:1@80 A4:1 E5:1 F#5:13", harp.repeat(2))),
        part("pad", &["wavetable", "preset=Warm Pad", "output=-11dB"], format!("-:128 {} A3+D4+F#4:24@70", pad.repeat(3))),
        // The notes that play the cloud also give the vocoder its chords.
        part("choir", &["granular", "preset=Vowel Choir", "vocoder", "preset=Seventies Choir", "idle=silent", "output=-13dB", "reverb", "preset=Vocal Hall"], format!("-:256 {pad} A3+D4+F#4:24@70")),
        part("bells", &["fm", "preset=Music Box", "output=-10dB", "reverb", "preset=Slow Bloom"], "-:24 A5:2@70 C#6:2 E6:4 -:24 A5:2 B5:2 E6:4 -:256 A5:2@80 D6:2 F#6:2 A6:16".into()),
        part("kick", &["fm", "preset=Kick", "output=-8dB"], format!("-:64 {} C2:4@104", "C2:6@112 C2:4@84 C2:6@100 ".repeat(16))),
        part("snare", &["fm", "preset=Snare", "output=-12dB"], format!("-:64 {}", "-:4 D3:8@92 D3:3@100 D3:1@48 ".repeat(16))),
        part("hat", &["fm", "preset=Hi-Hat", "output=-16dB"], format!("-:64 {}", "F#3:1@96 -:1 F#3:1@66 -:1 ".repeat(64))),
    ]
}

pub fn render() -> Result<()> {
    bundle::build(&bundle::choose(&[])?)?;
    let (folder, mut mix) = (target().join("demo"), Vec::new());
    fs::create_dir_all(&folder)?;
    for part in parts() {
        let [midi, wav] =
            ["mid", "wav"].map(|extension| folder.join(part.name).with_extension(extension));
        score::write_midi(&part.score, TEMPO_BPM, &midi)?;
        run(Command::new(target().join("release/antinode"))
            .arg("render")
            .args([&midi, &wav])
            .args(["--tail", "6"])
            .args(part.stages))?;
        let samples = WavReader::open(&wav)?.into_samples().collect::<Result<Vec<f32>, _>>()?;
        mix.resize(mix.len().max(samples.len()), 0.0f32);
        mix.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
    }

    // The peak goes to -1 dBFS.
    let gain = 0.891 / mix.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    let path = target().join("demo.wav");
    let spec = WavSpec {
        channels: 2,
        sample_rate: 48_000,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    let mut writer = WavWriter::create(&path, spec)?;
    mix.iter().try_for_each(|sample| writer.write_sample(sample * gain))?;
    writer.finalize()?;
    println!(
        "The piece is {}, and the plugins are in {}",
        path.display(),
        target().join("bundled").display()
    );
    Ok(())
}
