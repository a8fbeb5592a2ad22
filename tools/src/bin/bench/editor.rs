//! The processor time of an editor's frame, up to the triangles that the graphics driver gets.

use std::time::Instant;

use rig::{RATE_HZ, Subject, Take};
use shared_dsp::voice::Event;
use shared_plugin::Processor;
use shared_plugin::host::{Instance, Remote};
use shared_ui::egui::{Context, Pos2, RawInput, Rect};

use crate::timing::{keys, row};

const FRAMES_A_SECOND: f64 = 60.0;
/// The first frames draw the letters, once.
const WARMING_FRAMES: usize = 10;

pub fn run(subject: &Subject) {
    let (patch, instance, context) =
        (subject.busy(), Instance::new(subject.descriptor), Context::default());
    let (remote, mut processor) =
        (Remote::new(instance.clone(), None), Processor::new(&patch, RATE_HZ as f32));
    remote.load(patch.clone(), &patch.values);
    let Some(mut editor) = catalog::editor(remote) else { return };
    editor.opening()(&context);
    context.set_zoom_factor(2.0);
    keys(16).for_each(|key| _ = processor.play(Event::note_on(0, key, 0.8)));
    let ([mut left, mut right], block) =
        (Take::new(5.0).phrase(5.0).input, (RATE_HZ / FRAMES_A_SECOND) as usize);
    let mut times_ms = Vec::new();
    for (left, right) in left.chunks_mut(block).zip(right.chunks_mut(block)) {
        processor.watch(true);
        processor.process(left, right, None);
        instance.monitor().record(left, right, &processor.readings());
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, editor.sizes()[1])),
            ..RawInput::default()
        };
        let start = Instant::now();
        let mut output = context.run_ui(input, |ui| editor.show(ui));
        std::hint::black_box(
            context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point),
        );
        times_ms.push(start.elapsed().as_secs_f64() * 1e3);
        output.drop_without_applying_deltas();
    }
    let times_ms = &mut times_ms[WARMING_FRAMES..];
    times_ms.sort_by(f64::total_cmp);
    let [median_ms, slow_ms] = [50, 99].map(|percent| times_ms[times_ms.len() * percent / 100]);
    row(
        "a frame of the editor, playing, at 200 %",
        &format!("{median_ms:7.2} ms; 99 % within {slow_ms:.2} ms"),
    );
}
