//! FM's own panel.

use shared_formats::dx7::{Voice, write_bank};
use shared_plugin::Slot;
use shared_ui::egui::{Key, Modifiers, vec2};

use super::fm;

#[test]
fn operators_are_connected_and_disconnected_by_dragging() {
    let (mut screen, _folder) = fm("");
    let connect = |screen: &mut rig::Screen, from: &str, to: &str| {
        let offset = screen.control(to).rect().center() - screen.control(from).rect().center();
        screen.drag(from, &[vec2(0.0, -20.0), vec2(0.0, -60.0), offset], Modifiers::NONE);
    };
    connect(&mut screen, "Operator 4 box", "Operator 1 box");
    connect(&mut screen, "Operator 4 box", "Operator 4 box");
    assert_eq!([screen.shown("pm_4_1"), screen.value_of("PM 4 to 4")], ["1.5 rad", "0.5 rad"]);
    assert!(
        screen.control("Operator 4 box").rect().bottom()
            < screen.control("Operator 1 box").rect().top()
    );
    screen.drag(
        "PM 4 to 1",
        &[vec2(0.0, 20.0), vec2(0.0, 300.0), vec2(0.0, 80.0)],
        Modifiers::NONE,
    );
    assert_eq!(screen.shown("pm_4_1"), "32 rad");
    connect(&mut screen, "Operator 4 box", "Operator 1 box");
    assert_eq!(screen.shown("pm_4_1"), "0 rad");
    screen.drag("Operator 2 box", &[vec2(0.0, 20.0), vec2(0.0, 52.0)], Modifiers::NONE);
    assert_eq!(screen.shown("op2_out"), "100 %");
    screen.click("Operator 5 box");
    assert_eq!(screen.value_of("Op 5 Ratio"), "1 x");
}

#[test]
fn an_algorithm_is_one_click_and_one_undo() {
    let (mut screen, _folder) = fm("");
    screen.click("Choose an algorithm");
    screen.click("Algorithm 4");
    assert_eq!(
        ["pm_4_6", "pm_6_5", "op4_out"].map(|id| screen.shown(id)),
        ["0.5 rad", "1.5 rad", "100 %"]
    );
    screen.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    screen.settle();
    assert_eq!(screen.value_of("Presets"), "Init");
}

#[test]
fn a_repaired_bank_warns_and_its_voices_are_auditioned_by_name() {
    let (mut screen, folder) = fm("");
    let mut voices = [Voice::default(); 32];
    voices[2].transpose = 36;
    let (mut bytes, path) = (write_bank(&voices), folder.path().join("bank.syx"));
    bytes[4102] ^= 1;
    std::fs::write(&path, bytes).unwrap();
    screen.state_mut().load(Slot::Main, path);
    screen.settle();
    assert!(screen.value_of("Notice").contains("checksum"));
    ["Close the notice", "DX7 Bank", "3 INIT VOICE"]
        .into_iter()
        .for_each(|name| screen.click(name));
    assert_eq!(screen.shown("transpose"), "12 st");
    screen.run_steps(60);
    assert_eq!(
        [(); 3].map(|()| screen.instance.take_played()),
        [Some([0x90, 60, 96]), Some([0x80, 60, 0]), None]
    );
    screen.click("Next preset");
    assert_eq!(screen.instance.patch().entry(), Some(3));
    screen.click("4 INIT VOICE");
    super::press(&mut screen, &[Key::ArrowDown, Key::ArrowRight]);
    assert_eq!(screen.instance.patch().entry(), Some(12));
}
