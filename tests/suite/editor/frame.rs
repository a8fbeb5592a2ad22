//! Undo, A/B, the meters, files, the keyboard, and what is left to the host.

use rig::{RATE_HZ, Take};
use shared_plugin::host::Remote;
use shared_plugin::{Processor, Readings, Slot};
use shared_ui::Keys;
use shared_ui::egui::{Key, Modifiers, vec2};

use super::{fm, press, type_text};

#[test]
fn a_whole_drag_is_one_step_of_the_undo_which_spares_automation() {
    let (mut screen, _folder) = fm("");
    screen.drag("Brightness", &[-11.0, -22.0, -33.0].map(|y| vec2(0.0, y)), Modifiers::NONE);
    screen.click("Op 1 Fixed");
    Remote::new(screen.instance.clone(), None).set(screen.instance.descriptor().output(), -9.0);
    let shown =
        |screen: &rig::Screen| ["brightness", "op1_fixed", "output"].map(|id| screen.shown(id));
    screen.click("Undo");
    assert_eq!(shown(&screen), ["30 %", "Off", "-9 dB"]);
    screen.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    screen.settle();
    assert_eq!(shown(&screen), ["0 %", "Off", "-9 dB"]);
    screen.click("Redo");
    screen.click("Next preset");
    screen.click("Undo");
    assert_eq!(
        (shown(&screen), screen.value_of("Presets")),
        (["30 %", "Off", "-9 dB"].map(String::from), "Init, edited".into())
    );
}

#[test]
fn a_and_b_each_keep_a_sound_and_share_the_players_settings() {
    let (mut screen, folder) = fm("brightness=10");
    screen.click("B");
    assert_eq!(screen.shown("brightness"), "10 %");
    screen.click("Next preset");
    screen.drag("Output", &[vec2(-10.0, 0.0), vec2(-20.0, 0.0)], Modifiers::NONE);
    std::fs::write(folder.path().join("fifths.scl"), "fifths\n1\n3/2\n").unwrap();
    screen.state_mut().load(Slot::Scale, folder.path().join("fifths.scl"));
    screen.settle();
    let (b, output) = (screen.instance.patch(), screen.shown("output"));
    screen.click("A");
    assert_eq!((screen.shown("brightness"), screen.shown("output")), ("10 %".into(), output));
    assert_eq!(screen.instance.patch().file_name(Slot::Scale), Some("fifths.scl"));
    screen.click("B");
    assert_eq!(screen.instance.patch(), b);
}

#[test]
fn the_meter_spectrum_and_clip_light_read_true_and_then_come_to_rest() {
    let (mut screen, _folder) = fm("");
    assert!(screen.run() <= 2, "an idle editor redraws");
    let record = |screen: &mut rig::Screen, amplitude| {
        let [left, right] = Take::new(0.2).tone(0.0, 0.2, 1000.0, amplitude).input;
        screen.instance.monitor().record(&left, &right, &Readings::default());
        screen.step();
    };
    record(&mut screen, 0.25);
    assert_eq!(
        [screen.value_of("Output meter"), screen.value_of("Clip light")],
        ["-12 dB", "clear"]
    );
    let spectrum = screen.value_of("Spectrum");
    let numbers: Vec<f64> = spectrum.split(' ').filter_map(|word| word.parse().ok()).collect();
    // Between two bins the window reads up to 1.1 dB low.
    assert!(
        (-13.0..=-12.0).contains(&numbers[0]) && (numbers[1] - 1000.0).abs() < 10.0,
        "{spectrum}"
    );
    record(&mut screen, 1.1);
    record(&mut screen, 0.0);
    assert!(screen.run() > 60, "the meter does not fall");
    assert_eq!([screen.value_of("Spectrum"), screen.value_of("Clip light")], ["silent", "clipped"]);
    screen.click("Clip light");
    assert_eq!(screen.value_of("Clip light"), "clear");
}

#[test]
fn a_bad_file_is_explained_and_changes_nothing() {
    let (mut screen, folder) = fm("brightness=10");
    let (before, path) = (screen.instance.patch(), folder.path().join("letter.syx"));
    std::fs::write(&path, "Dear reader").unwrap();
    screen.state_mut().load(Slot::Main, path);
    screen.settle();
    assert!(screen.value_of("Notice").starts_with("letter.syx: "));
    assert_eq!(screen.instance.patch(), before);
    screen.click("Close the notice");
    assert!(screen.run() <= 2);
}

#[test]
fn the_keyboard_plays_and_lets_go_when_the_window_closes() {
    let (mut screen, _folder) = fm("");
    let at = screen.control("Keyboard").rect().left_bottom() + vec2(5.0, -1.0);
    screen.hover_at(at);
    screen.press_button(at, true, Modifiers::NONE);
    screen.step();
    let [status, key, velocity] = screen.instance.take_played().unwrap();
    assert!((status, key) == (0x90, 24) && velocity > 120);
    let mut processor = Processor::new(&screen.instance.patch(), RATE_HZ as f32);
    processor.play(shared_dsp::voice::Event::Midi([status, key, velocity]));
    screen.listen(&mut processor, &[0.0; 256]);
    screen.step();
    assert_eq!(screen.value_of("Voices"), "1");
    screen.state_mut().close();
    assert_eq!(screen.instance.take_played(), Some([0x80, 24, 0]));
}

#[test]
fn midi_learn_waits_for_a_controller_and_forgets_one() {
    let (mut screen, _folder) = fm("");
    let id = screen.instance.descriptor().find("op1_fixed").unwrap();
    screen.click("MIDI learn");
    screen.click("Op 1 Fixed");
    assert_eq!(
        (screen.instance.learn().listening(), screen.shown("op1_fixed").as_str()),
        (Some(id), "Off")
    );
    screen.click("MIDI learn");
    assert_eq!(screen.instance.learn().listening(), None);
    screen.instance.learn().assign(21, Some(id));
    screen.click("Next preset");
    screen.control("Op 1 Fixed").click_secondary();
    screen.settle();
    screen.click("Forget controller 21");
    assert_eq!(screen.instance.learn().assigned().count(), 0);
}

#[test]
fn space_is_for_the_host_unless_text_is_being_typed() {
    let (mut screen, _folder) = fm("");
    assert_eq!(screen.state().keys(), Keys::None);
    screen.click("Op 1 Fixed");
    press(&mut screen, &[Key::Space]);
    assert_eq!((screen.state().keys(), screen.shown("op1_fixed").as_str()), (Keys::Moving, "On"));
    screen.click("Presets");
    type_text(&mut screen, "a b");
    assert_eq!((screen.state().keys(), screen.value_of("Search").as_str()), (Keys::All, "a b"));
}
