//! Every parameter of every plugin has a control, which the Tab key reaches.

use std::collections::BTreeSet;

use egui_kittest::kittest::{NodeT, Queryable};
use rig::{Screen, Subject};
use shared_plugin::{Patch, Slot};
use shared_ui::egui::{Key, Rect, Role};

use super::press;

/// Goes once round with Tab, and returns the names of the controls that have a value.
fn tab_round(screen: &mut Screen) -> BTreeSet<String> {
    let (mut seen, mut names) = (BTreeSet::new(), BTreeSet::new());
    for _ in 0..400 {
        screen.key_press(Key::Tab);
        screen.step();
        let Some(node) = screen.query_by(|node| node.is_focused() && node.role() != Role::Window)
        else {
            continue;
        };
        let (name, role) =
            (node.accesskit_node().label().unwrap_or_default(), node.accesskit_node().role());
        if !seen.insert((name.clone(), role as u8)) {
            break;
        }
        assert!(!name.is_empty() && role != Role::Unknown, "{node:?}");
        names.extend(node.value().map(|_| name));
    }
    names
}

/// Points and the values on a graph may lie on top of something else. No other control may.
fn assert_apart(screen: &Screen, window: Rect) {
    let roles =
        [Role::Slider, Role::Switch, Role::ComboBox, Role::Button, Role::Tab, Role::RadioGroup];
    let nodes = screen.query_all_by(|node| roles.contains(&node.role()));
    let named = nodes.map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect()));
    let places: Vec<_> = named.filter(|(_, rect)| rect.height() > 20.0).collect();
    for (index, (name, rect)) in places.iter().enumerate() {
        assert!(window.contains_rect(*rect), "{name} is cut off");
        for (other, other_rect) in &places[..index] {
            assert!(!rect.shrink(0.5).intersects(*other_rect), "{name} lies on {other}");
        }
    }
}

/// The controls that Tab reaches on every page and in every dialog.
fn reached(patch: &Patch) -> BTreeSet<String> {
    let mut screen = Screen::new(patch, "none".as_ref());
    let least = screen.state().sizes()[0];
    screen.set_size(least).run_steps(2);
    let (mut reached, mut visited) = (tab_round(&mut screen), Vec::new());
    let enter = |screen: &mut Screen, name: &str| {
        screen.control(name).focus();
        screen.step();
        press(screen, &[Key::Enter]);
    };
    let open_dialogs = |screen: &mut Screen, reached: &mut BTreeSet<String>, all: Vec<String>| {
        for dialog in all {
            enter(screen, &dialog);
            reached.extend(tab_round(screen));
            press(screen, &[Key::Escape]);
        }
    };
    let usual = screen.dialogs();
    open_dialogs(&mut screen, &mut reached, usual.clone());
    // The last page first, so that the pages inside a page are seen before it is left.
    while let Some(page) = screen.pages().into_iter().rfind(|page| !visited.contains(page)) {
        enter(&mut screen, &page);
        assert_apart(&screen, Rect::from_min_size(Default::default(), least));
        reached.extend(tab_round(&mut screen));
        let own = screen.dialogs().into_iter().filter(|dialog| !usual.contains(dialog)).collect();
        open_dialogs(&mut screen, &mut reached, own);
        visited.push(page);
    }
    reached
}

#[test]
fn every_parameter_is_reached_from_the_keyboard_in_the_smallest_window() {
    for subject in Subject::all() {
        let mut missing: Vec<_> =
            subject.descriptor.params().map(|(_, param)| &param.name).collect();
        let (mut patch, mode) = (subject.patch(""), subject.mode());
        // A mode may bring controls of its own.
        for index in 0..=subject.descriptor.param(mode).limits().1 as u8 {
            patch.values.set(mode, index.into());
            if !missing.is_empty() {
                let reached = reached(&patch);
                missing.retain(|name| !reached.contains(*name));
            }
        }
        assert!(missing.is_empty(), "{}: {missing:?}", subject.descriptor.identity.id);
    }
}

#[test]
fn a_notice_lies_inside_the_window() {
    for subject in Subject::all() {
        let mut screen = Screen::new(&subject.patch(""), "none".as_ref());
        screen.state_mut().load(Slot::Main, "missing".into());
        screen.settle();
        let window = Rect::from_min_size(Default::default(), screen.state().sizes()[1]);
        assert!(
            window.contains_rect(screen.control("Close the notice").rect().expand(4.0)),
            "{}",
            subject.descriptor.identity.id
        );
    }
}
