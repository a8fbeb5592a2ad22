//! Browsing and saving presets.

use egui_kittest::kittest::{NodeT, Queryable};
use rig::Screen;
use shared_plugin::Slot;
use shared_ui::egui::{Key, Modifiers, Role, vec2};

use super::{fm, press, type_text};

fn listed(screen: &Screen) -> Vec<String> {
    let names = screen
        .query_all_by_role(Role::ListBoxOption)
        .filter_map(|node| node.accesskit_node().label());
    names.filter(|name| !name.starts_with("Category ")).collect()
}

#[test]
fn presets_are_found_by_words_and_by_category() {
    let (mut screen, _folder) = fm("");
    screen.click("Presets");
    type_text(&mut screen, "PIANO bark");
    assert_eq!(listed(&screen), ["Tine Piano"]);
    press(&mut screen, &[Key::Enter]);
    assert_eq!(screen.value_of("Presets"), "Tine Piano");
    screen.click("Presets");
    screen.click("Category Organ");
    assert_eq!(listed(&screen), ["Drawbar Organ", "Pipe Organ"]);
    screen.click("Pipe Organ");
    screen.click("Next preset");
    assert_eq!(
        (screen.value_of("Presets"), screen.shown("op3_ratio")),
        ("Drawbar Organ".into(), "1.498 x".into())
    );
}

#[test]
fn stepping_keeps_the_players_settings_and_an_edit_is_marked() {
    let (mut screen, folder) = fm("tune=-32 mpe=lower bend_range=12");
    std::fs::write(folder.path().join("fifths.scl"), "fifths\n1\n3/2\n").unwrap();
    screen.state_mut().load(Slot::Scale, folder.path().join("fifths.scl"));
    screen.settle();
    assert_eq!(screen.value_of("Presets"), "Init");
    ["Next preset", "Next preset", "Previous preset"]
        .into_iter()
        .for_each(|name| screen.click(name));
    assert_eq!(screen.value_of("Presets"), "Finger Bass");
    assert_eq!(
        ["tune", "mpe", "bend_range"].map(|id| screen.shown(id)),
        ["-32 ct", "Lower", "12 st"]
    );
    assert_eq!(screen.instance.patch().file_name(Slot::Scale), Some("fifths.scl"));
    screen.drag("Brightness", &[vec2(10.0, 0.0), vec2(20.0, 0.0)], Modifiers::NONE);
    assert_eq!(screen.value_of("Presets"), "Finger Bass, edited");
}

#[test]
fn saving_never_overwrites_unasked_and_a_name_stays_text() {
    let (mut screen, folder) = fm("brightness=25");
    screen.click("Save");
    type_text(&mut screen, "../My: Sound");
    press(&mut screen, &[Key::Enter]);
    let files: Vec<_> =
        folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    let saved = || std::fs::read_to_string(&files[0]).unwrap();
    assert!(
        files.len() == 1 && saved().contains("brightness = \"25 %\"") && !saved().contains("op1")
    );

    screen.click("Op 1 Fixed");
    screen.click("Save");
    press(&mut screen, &[Key::Enter]);
    assert!(!saved().contains("op1_fixed"));
    screen.click("Replace");
    assert!(saved().contains("op1_fixed"));
    assert_eq!(screen.value_of("Presets"), "../My: Sound");
    ["Next preset", "Previous preset"].into_iter().for_each(|name| screen.click(name));
    assert_eq!([screen.value_of("Presets"), screen.shown("op1_fixed")], ["../My: Sound", "On"]);
}

#[test]
fn a_mistake_in_a_preset_gets_its_line_and_does_not_stop_the_browsing() {
    let (mut screen, folder) = fm("");
    let text = "format = 1\nplugin = \"fm\"\nname = \"Typo\"\n[values]\nbrightnes = 3\n";
    std::fs::write(folder.path().join("typo.toml"), text).unwrap();
    screen.click("Previous preset");
    let notice = screen.value_of("Notice");
    assert!(
        notice.contains("typo.toml: line 5") && notice.contains("did you mean \"brightness\""),
        "{notice}"
    );
    screen.click("Previous preset");
    assert_eq!(screen.value_of("Presets"), "Tenor Sax");
}

#[test]
fn an_exact_name_is_found_first_and_is_not_taken_for_a_preset_of_ones_own() {
    let (mut screen, folder) = fm("");
    screen.click("Presets");
    type_text(&mut screen, "harp");
    press(&mut screen, &[Key::Enter]);
    screen.click("Save");
    assert_eq!(screen.value_of("Name"), "My Harp");
    type_text(&mut screen, "harp");
    press(&mut screen, &[Key::Enter]);
    assert_eq!(
        (screen.value_of("Name").as_str(), folder.path().read_dir().unwrap().count()),
        ("harp", 0)
    );
}
