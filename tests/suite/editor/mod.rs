//! The editors, driven with no display.

mod browser;
mod controls;
mod fm;
mod frame;
mod points;
mod reach;
mod reverb;

use rig::{Screen, Subject};
use shared_ui::egui::Key;
use tempfile::TempDir;

/// FM's editor, and the folder of the user's presets.
fn fm(words: &str) -> (Screen, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (Screen::new(&Subject::of::<catalog::Fm>().patch(words), folder.path()), folder)
}

fn press(screen: &mut Screen, keys: &[Key]) {
    for &key in keys {
        screen.key_press(key);
        screen.run_steps(2);
    }
    screen.settle();
}

fn type_text(screen: &mut Screen, text: &str) {
    screen.event(shared_ui::egui::Event::Text(text.into()));
    screen.run_steps(4);
}
