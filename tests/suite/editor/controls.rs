//! Each kind of control.

use shared_plugin::host::Remote;
use shared_ui::egui::{
    Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, TouchPhase, Vec2, vec2,
};

use super::{fm, press, type_text};

/// The first move only starts the drag.
fn upwards(points: f32) -> [Vec2; 2] {
    [vec2(0.0, -points / 2.0), vec2(0.0, -points)]
}

#[test]
fn a_knob_is_dragged_finely_with_shift_and_reset_by_a_double_click() {
    let (mut screen, _folder) = fm("");
    screen.drag("Brightness", &upwards(55.0), Modifiers::NONE);
    assert_eq!(screen.shown("brightness"), "50 %");
    screen.drag("Brightness", &upwards(-55.0), Modifiers::SHIFT);
    assert_eq!(screen.value_of("Brightness"), "45 %");
    let at = screen.control("Brightness").rect().center();
    [true, false, true, false]
        .into_iter()
        .for_each(|pressed| screen.press_button(at, pressed, Modifiers::NONE));
    screen.settle();
    assert_eq!(screen.shown("brightness"), "0 %");
}

#[test]
fn the_wheel_and_keys_move_in_steps() {
    let (mut screen, _folder) = fm("");
    screen.control("Op 1 Ratio").hover();
    let (unit, phase, source) = (MouseWheelUnit::Line, TouchPhase::Move, MouseWheelSource::Unknown);
    screen.event(Event::MouseWheel {
        unit,
        delta: vec2(0.0, 3.0),
        modifiers: Modifiers::NONE,
        phase,
        source,
    });
    screen.settle();
    assert_eq!(screen.shown("op1_ratio"), "2.5 x");
    screen.click("Op 1 Velocity");
    for (key, expected) in [
        (Key::ArrowUp, "51 %"),
        (Key::PageDown, "41 %"),
        (Key::End, "100 %"),
        (Key::Delete, "50 %"),
    ] {
        press(&mut screen, &[key]);
        assert_eq!(screen.shown("op1_velocity"), expected);
    }
    screen.control("Op 1 Velocity").set_value_accesskit(12.0);
    screen.settle();
    assert_eq!(screen.shown("op1_velocity"), "12 %");
}

#[test]
fn values_are_typed_with_their_units() {
    let (mut screen, _folder) = fm("");
    screen.click("Op 1 Release");
    type_text(&mut screen, "2");
    type_text(&mut screen, ",5 s");
    press(&mut screen, &[Key::Enter]);
    assert_eq!(screen.shown("op1_time4"), "2.5 s");
    for (text, last, expected) in
        [("40ms", Key::Enter, "40 ms"), ("9", Key::Escape, "40 ms"), ("soon", Key::Enter, "40 ms")]
    {
        press(&mut screen, &[Key::Enter]);
        type_text(&mut screen, text);
        press(&mut screen, &[last]);
        assert_eq!(screen.shown("op1_time4"), expected);
    }
    assert_eq!(
        screen.value_of("Notice"),
        "Op 1 Release: \"soon\" cannot be read; it takes 0.5 ms to 300 s"
    );
    screen.control("Op 1 Pan").click_secondary();
    screen.settle();
    screen.click("Type a value");
    type_text(&mut screen, "-30");
    press(&mut screen, &[Key::Enter]);
    assert_eq!(screen.shown("op1_pan"), "-30 %");
}

#[test]
fn switches_menus_and_segments_are_clicked() {
    let (mut screen, _folder) = fm("");
    screen.click("Op 1 Fixed");
    screen.click("Op 1 Wave");
    screen.click("Half Sine");
    let curved = screen.control("Op 1 Low Curve").rect().right_center() - vec2(10.0, 0.0);
    screen.hover_at(curved);
    [true, false]
        .into_iter()
        .for_each(|pressed| screen.press_button(curved, pressed, Modifiers::NONE));
    screen.settle();
    assert_eq!(
        ["op1_fixed", "op1_wave", "op1_low_curve"].map(|id| screen.shown(id)),
        ["On", "Half Sine", "Curved"]
    );
}

#[test]
fn the_pad_and_the_points_of_plots_follow_the_pointer() {
    let (mut screen, _folder) = fm("op1_level2=-12");
    screen.drag("Sound pad", &[vec2(20.0, -20.0), vec2(500.0, -500.0)], Modifiers::NONE);
    assert_eq!(["envelope_time", "brightness"].map(|id| screen.shown(id)), ["10 x", "100 %"]);
    for (name, offset) in [
        ("Op 1 Decay 1 point", vec2(14.0, 20.0)),
        ("Op 1 High Slope point", vec2(0.0, 30.0)),
        ("Op 1 Split Key point", vec2(-40.0, 0.0)),
    ] {
        let before = screen.control(name).rect().center();
        screen.drag(name, &[offset / 2.0, offset], Modifiers::NONE);
        assert!((screen.control(name).rect().center() - before - offset).length() < 1.5, "{name}");
    }
    assert!(screen.shown("op1_high_slope").starts_with('-') && screen.shown("op1_time2") != "1 s");
}

#[test]
fn a_change_from_the_host_moves_the_control_and_a_tooltip_explains_it() {
    let (mut screen, _folder) = fm("");
    let descriptor = screen.instance.descriptor();
    let id = descriptor.find("brightness").unwrap();
    Remote::new(screen.instance.clone(), None).set(id, -20.0);
    screen.control("Brightness").hover();
    screen.run_steps(90);
    assert_eq!(screen.value_of("Brightness"), "-20 %");
    egui_kittest::kittest::Queryable::get_by_label_contains(&*screen, &descriptor.param(id).help);
}
