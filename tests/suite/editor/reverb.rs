//! The reverb's own panel.

use rig::sounds::{dying_noise, wav};
use rig::{Screen, Subject};
use shared_plugin::Slot;
use shared_ui::egui::{Key, Modifiers};

#[test]
fn a_file_chooses_convolution_and_match_is_one_click_and_one_undo() {
    let folder = tempfile::tempdir().unwrap();
    let (mut screen, path) = (
        Screen::new(&Subject::named("reverb").patch(""), folder.path()),
        folder.path().join("cell.wav"),
    );
    std::fs::write(&path, wav(&[dying_noise(0.6, 1)], 48_000)).unwrap();
    screen.state_mut().load(Slot::Main, path);
    screen.settle();
    assert_eq!(
        [screen.shown("mode"), screen.value_of("room response")],
        ["Convolution", "cell.wav"]
    );
    screen.click("Match the algorithmic room to it");
    let decay = screen.instance.descriptor().find("decay").unwrap();
    assert!(
        screen.shown("mode") == "Algorithmic" && (screen.instance.value(decay) - 0.6).abs() < 0.06
    );
    screen.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    screen.settle();
    assert_eq!(["mode", "decay"].map(|id| screen.shown(id)), ["Convolution", "2.2 s"]);
}

#[test]
fn each_click_on_clear_turns_its_switch() {
    let mut screen = Screen::new(&Subject::named("reverb").patch(""), "none".as_ref());
    for shown in ["On", "Off"] {
        screen.click("Clear");
        assert_eq!(screen.shown("clear"), shown);
    }
}
