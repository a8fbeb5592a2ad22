//! Editors as PNG files, while they play.

use std::path::Path;

use anyhow::{Result, anyhow};
use egui_kittest::Harness;
use rig::phrases::plucks;
use rig::{RATE_HZ, Screen, Subject};
use shared_dsp::voice::Event;
use shared_plugin::{Patch, Processor, Slot};
use shared_ui::egui::Key;

fn showpiece(subject: &Subject) -> Result<Patch> {
    let mut patch = subject.patch("");
    let name = match subject.descriptor.identity.id {
        "fm" => "Slap Bass",
        "chorus" => "Lush Pad",
        "compressor" => "Drum Punch",
        "reverb" => "Concert Hall",
        "vocoder" => "Funk Keys",
        "panner" => "Dome Orbit",
        "granular" => "Widening Wedge",
        "wavetable" => "Talking Wobble",
        "waveguide" => "Solo Violin",
        _ => "Init",
    };
    patch.apply("preset", name)?;
    Ok(patch)
}

fn playing(patch: &Patch, scale: f32) -> Screen {
    let mut screen = Screen::built(
        Harness::builder().with_pixels_per_point(scale).with_render_cursor(false).wgpu(),
        patch,
        "presets/none".as_ref(),
    );
    let mut processor = Processor::new(patch, RATE_HZ as f32);
    for key in [45, 57] {
        processor.play(Event::note_on(0, key, 0.8));
    }
    let seconds = if patch.descriptor().identity.kind.is_effect() { 6.1 } else { 0.25 };
    for block in plucks(seconds).input[0].chunks(1600) {
        screen.listen(&mut processor, block);
        screen.step();
    }
    screen
}

fn save(screen: &mut Screen, path: &Path) -> Result<()> {
    std::fs::create_dir_all(path.parent().unwrap_or(path))?;
    screen.render().map_err(|cause| anyhow!(cause))?.save(path)?;
    println!("Wrote {}", path.display());
    Ok(())
}

pub fn portrait(subject: &Subject, path: &Path) -> Result<()> {
    save(&mut playing(&showpiece(subject)?, 1.5), path)
}

pub fn every_page(subject: &Subject, folder: &Path) -> Result<()> {
    let path = |name: &str| {
        folder.join(format!(
            "{}-{}.png",
            subject.descriptor.identity.id,
            name.to_lowercase().replace(' ', "-")
        ))
    };
    let mut patch = subject.patch("");
    save(&mut playing(&patch, 2.0), &path("init"))?;
    let mode = subject.mode();
    for index in (1..=subject.descriptor.param(mode).limits().1 as u8)
        .filter(|_| subject.descriptor.param(mode).group != "Keyboard")
    {
        let mut other = subject.busy();
        other.values.set(mode, index.into());
        save(&mut playing(&other, 1.0), &path(&subject.descriptor.param(mode).show(index.into())))?;
    }
    if let Some(bytes) = subject.ordinary_file() {
        patch.load_bytes(Slot::Main, "file", bytes)?;
    }
    patch.values = subject.busy().values;
    let mut screen = playing(&patch, 1.0);
    let least = screen.state().sizes()[0];
    screen.set_size(least).run_steps(2);
    save(&mut screen, &path("least"))?;
    for name in
        screen.pages().into_iter().chain(screen.dialogs()).chain(["Presets".into(), "Save".into()])
    {
        screen.click(&name);
        save(&mut screen, &path(&name))?;
        screen.key_press(Key::Escape);
        screen.settle();
    }
    Ok(())
}
