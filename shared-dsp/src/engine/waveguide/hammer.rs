//! A mass that is thrown at something that yields, through felt whose force goes as its squeeze to the
//! power of 2.5 (Hall and Askenfelt 1988). Its force has one shape, which a softer blow stretches.

use std::sync::LazyLock;

/// The longest contact.
pub(super) const PULSE_FRAMES: usize = 384;
/// The steps of the shape in its contact with something rigid, and that contact's length in the equation's time.
const STEPS: f64 = 1200.0;
const CONTACT: f64 = 3.2;

/// The impulse that it has given after each step.
#[derive(Debug)]
pub(super) struct Hammer(Vec<f64>);

pub(super) static ON_STRING: LazyLock<Hammer> = LazyLock::new(|| Hammer::new(1.0));
pub(super) static ON_SOLID: LazyLock<Hammer> = LazyLock::new(|| Hammer::new(0.1));

impl Hammer {
    fn new(yielding: f64) -> Self {
        let (mut impulses, mut speed, mut squeeze) = (vec![0.0], 1.0, 0.0f64);
        while squeeze >= 0.0 {
            let force = squeeze.powf(2.5);
            speed -= force * CONTACT / STEPS;
            squeeze += (speed - yielding * force) * CONTACT / STEPS;
            impulses.push(1.0 - speed);
        }
        Self(impulses)
    }

    /// Leaves a force that adds up to one, and returns its length.
    pub(super) fn strike(&self, contact_frames: f32, pulse: &mut [f32; PULSE_FRAMES]) -> usize {
        let (stride, last) = (STEPS / f64::from(contact_frames), self.0.len() - 1);
        let frames = ((last as f64 / stride).ceil() as usize).min(PULSE_FRAMES);
        let after = |frames: usize| {
            let place = (frames as f64 * stride).min(last as f64);
            let step = (place as usize).min(last - 1);
            self.0[step] + (self.0[step + 1] - self.0[step]) * (place - step as f64)
        };
        let (scale, mut before) = (after(frames).recip(), 0.0);
        for (frame, force) in pulse.iter_mut().enumerate().take(frames) {
            let given = after(frame + 1);
            *force = ((given - std::mem::replace(&mut before, given)) * scale) as f32;
        }
        frames
    }
}
