//! The points of the panels' pictures follow the pointer, and move what they stand for.

use rig::{Screen, Subject};
use shared_ui::egui::{Modifiers, Vec2, vec2};

const RIGHT: Vec2 = vec2(30.0, 0.0);
const UP: Vec2 = vec2(0.0, -30.0);

/// A plugin and its words; a point and a drag; the parameter, and whether it then rises.
const DRAGS: &[(&str, &str, &str, Vec2, &str, bool)] = &[
    ("compressor", "", "Threshold point", RIGHT, "threshold", true),
    ("compressor", "ratio=10", "Ratio point", UP, "ratio", false),
    ("compressor", "mode=expand", "Ratio point", UP, "ratio", false),
    ("compressor", "mode=upward ratio=1.2", "Ratio point", UP, "ratio", true),
    ("compressor", "mode=limit drive=12", "Drive and ceiling point", RIGHT, "drive", false),
    ("compressor", "mode=level", "Target point", UP, "target", true),
    ("compressor", "mode=level", "Floor point", RIGHT, "floor", true),
    ("chorus", "", "Delay point", UP, "delay", true),
    ("chorus", "", "Depth point", UP, "depth", true),
    ("chorus", "crossover=100", "Crossover point", RIGHT, "crossover", true),
    ("chorus", "tone=3k", "Tone point", RIGHT, "tone", true),
    ("granular", "source=file position=40", "Position point", RIGHT, "position", true),
    ("granular", "position=40", "Position point", RIGHT, "position", false),
    ("granular", "source=file", "Scatter point", RIGHT, "position_scatter", true),
    ("granular", "", "Pitch High 3", UP, "pitch_high3", true),
    ("reverb", "", "Decay point", UP, "decay", true),
    ("reverb", "", "Bass point", UP, "low_decay", true),
    ("reverb", "", "Treble point", RIGHT, "high_crossover", true),
    ("reverb", "early=-12", "Early point", UP, "early", true),
    ("reverb", "", "Predelay point", RIGHT, "predelay", true),
    ("reverb", "mode=convolution", "Start point", RIGHT, "start", true),
    ("reverb", "mode=convolution end=50", "End point", RIGHT, "end", true),
];

#[test]
fn each_point_moves_its_parameter_and_goes_the_way_of_the_pointer() {
    for &(plugin, words, point, drag, id, rises) in DRAGS {
        let patch = Subject::named(plugin).patch(words);
        let (mut screen, id) =
            (Screen::new(&patch, "none".as_ref()), patch.descriptor().find(id).unwrap());
        let start = screen.control(point).rect().center();
        screen.drag(point, &[drag / 3.0, drag], Modifiers::NONE);
        let (change, moved) = (
            screen.instance.value(id) - patch.values[id],
            screen.control(point).rect().center() - start,
        );
        assert!(change != 0.0 && (change > 0.0) == rises, "{plugin} {words}: {point} by {change}");
        assert!(moved.dot(drag) > 0.0, "{plugin} {words}: {point} went {moved:?}");
    }
}
