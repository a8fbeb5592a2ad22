//! The algorithmic reverb. It runs at one inner rate, so its echoes are the same at every other.

mod absorption;
mod colour;
mod diffuser;
mod early;
mod plan;
mod tank;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use self::colour::Colour;
use self::diffuser::Diffuser;
use self::plan::{Geometry, Plan};
use self::tank::{Aim, Tank};
use super::relay::Space;
use super::{Character, Settings};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring, Track};
use crate::resample::{Bridge, INNER_RATE_HZ, Inner};
use crate::simd::Level;
use crate::simd::math::ease;
use crate::smooth::{Smoothed, Smoother, Step};
use crate::units::db_to_gain;

const BLOCK_S: f32 = BLOCK_FRAMES as f32 / INNER_RATE_HZ;
/// A new size is a crossfade between two sets of delays, so no pitch bends.
const MOVE_BLOCKS: usize = 16;
const LOSS_LAG_S: f32 = 0.015;
/// At this decay the reverberation is as loud as its input. It gains 0.75 dB for each doubling.
const UNITY_DECAY_S: f32 = 2.0;
/// The diffuser's four lines a side, the matrix, and the two halves that make each side.
const TAIL_GAIN: f32 = 0.354;

/// The delays of one block.
struct Move<'a> {
    geometry: &'a Geometry,
    former: &'a Geometry,
    /// How much of the former is left on each frame, during a move.
    shares: Option<Block>,
}

impl Move<'_> {
    /// A block from each ring. `frames` gives the delay of each in a geometry.
    #[inline(always)]
    fn read<'a, S: Simd, const N: usize>(
        &self,
        simd: S,
        rings: &'a [Ring; N],
        frames: impl Fn(&Geometry, usize) -> usize,
        scratch: &'a mut [Block; N],
    ) -> [&'a [f32; BLOCK_FRAMES]; N] {
        let mut blocks = [&Block::SILENT.0; N];
        for (line, (ring, spare)) in rings.iter().zip(scratch).enumerate() {
            blocks[line] = ring.block_back(frames(self.geometry, line));
            if self.shares.is_some() {
                spare.0 = *blocks[line];
                self.blend(simd, ring.block_back(frames(self.former, line)), spare);
                blocks[line] = &spare.0;
            }
        }
        blocks
    }

    #[inline(always)]
    fn blend<S: Simd>(&self, simd: S, before: &[f32], block: &mut Block) {
        let Some(shares) = &self.shares else { return };
        for row in Extent::WHOLE.rows() {
            let now = block.get(simd, row);
            block.put(
                row,
                (Block::row_of(simd, before, row) - now).mul_add(shares.get(simd, row), now),
            );
        }
    }

    /// At the end of the block.
    fn line_frames(&self, line: usize) -> f32 {
        let [before, now] = [self.former, self.geometry].map(|it| it.lines[line] as f32);
        now + (before - now) * self.shares.as_ref().map_or(0.0, |shares| shares.0[BLOCK_FRAMES - 1])
    }
}

#[derive(Debug, Clone)]
struct Network {
    plan: &'static Plan,
    settings: Settings,
    is_changed: bool,
    geometry: Geometry,
    former: Geometry,
    move_blocks_left: usize,
    losses: [Smoothed; 5],
    are_losses_due: bool,
    modulation: Smoothed,
    input_gain: Track,
    feed_gain: Track,
    early_gain: Track,
    diffusion: Track,
    colour: Colour,
    sources: [Ring; 2],
    diffuser: Diffuser,
    tank: Tank,
}

impl Network {
    fn new() -> Self {
        let (plan, track) = (Plan::of(Character::Hall), Track::new(Smoother::new(INNER_RATE_HZ)));
        let (geometry, source) =
            (Geometry::new(plan, 1.0), Ring::new(Plan::most_of(early::most_frames)));
        Self {
            plan,
            settings: Settings::default(),
            is_changed: false,
            geometry,
            former: geometry,
            move_blocks_left: 0,
            losses: Default::default(),
            are_losses_due: true,
            modulation: Smoothed::default(),
            input_gain: track,
            feed_gain: track,
            early_gain: track,
            diffusion: track,
            colour: Colour::new(),
            sources: [source.clone(), source],
            diffuser: Diffuser::new(),
            tank: Tank::new(),
        }
    }

    fn restart(&mut self, settings: &Settings) {
        (self.plan, self.settings) = (Plan::of(settings.character), *settings);
        (self.geometry, self.move_blocks_left) =
            (Geometry::new(self.plan, self.plan.scale(settings)), 0);
        self.sources.iter_mut().for_each(Ring::clear);
        self.diffuser.restart(self.plan);
        self.tank.restart(self.plan);
        self.follow_settings(true);
    }

    fn follow_settings(&mut self, jump: bool) {
        let settings = &self.settings;
        let mut losses = absorption::losses(settings);
        // What the lines lose on one pass has to be fed in for a steady sound to keep its level.
        let lost = -(-0.23 * losses[1] * self.geometry.mean_line_s()).exp_m1();
        self.feed_gain
            .set(TAIL_GAIN * lost.sqrt() * (settings.decay_s / UNITY_DECAY_S).powf(0.125), jump);
        if settings.frozen {
            losses[..3].fill(0.0);
        }
        let targets = losses.into_iter().chain([settings.modulation]);
        for (value, target) in self.losses.iter_mut().chain([&mut self.modulation]).zip(targets) {
            value.set(target);
            if jump {
                value.advance(Step::ARRIVE);
            }
        }
        self.are_losses_due |= jump;
        self.input_gain.set(if settings.frozen { 0.0 } else { 1.0 }, jump);
        self.early_gain.set(db_to_gain(settings.early_db), jump);
        self.diffusion.set(settings.diffusion, jump);
        self.colour.set(settings, jump);
    }

    /// Takes up what has changed, and returns what the tank is to do in this block.
    fn advance(&mut self) -> Aim {
        // A crossfade loses a little energy, which a frozen tail would never get back.
        if self.is_changed && self.move_blocks_left == 0 && !self.settings.frozen {
            let scale = self.plan.scale(&self.settings);
            if scale != self.geometry.scale {
                self.former =
                    std::mem::replace(&mut self.geometry, Geometry::new(self.plan, scale));
                self.move_blocks_left = MOVE_BLOCKS;
            }
        }
        if self.is_changed {
            self.follow_settings(false);
            self.is_changed = self.move_blocks_left > 0;
        }
        let is_moving = std::mem::take(&mut self.are_losses_due)
            || self.move_blocks_left > 0
            || !self.losses.iter().all(Smoothed::is_resting);
        let step = Step::new(BLOCK_S, LOSS_LAG_S);
        self.losses.iter_mut().chain([&mut self.modulation]).for_each(|value| value.advance(step));
        for track in
            [&mut self.input_gain, &mut self.feed_gain, &mut self.early_gain, &mut self.diffusion]
        {
            track.advance(Extent::WHOLE);
        }
        Aim {
            losses: is_moving.then(|| self.losses.map(|loss| loss.value().max(0.0))),
            coupling: self.plan.coupling,
            modulation: self.modulation.value(),
            modulation_hz: self.settings.modulation_hz,
        }
    }
}

impl Inner for Network {
    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, audio: &mut [Block; 2], _: Extent) {
        let aim = self.advance();
        let mut at = Move { geometry: &self.geometry, former: &self.former, shares: None };
        if self.move_blocks_left > 0 {
            let left = |n: usize| {
                (self.move_blocks_left * BLOCK_FRAMES - n - 1) as f32
                    / (MOVE_BLOCKS * BLOCK_FRAMES) as f32
            };
            let shares = at.shares.insert(Block(std::array::from_fn(left)));
            for row in Extent::WHOLE.rows() {
                shares.put(row, ease(shares.get(simd, row)));
            }
            self.move_blocks_left -= 1;
        }
        self.colour.process(simd, audio, &self.input_gain.values, self.plan.is_dispersive);
        let mut reflected = [Block::SILENT; 2];
        if self.plan.walls_m.is_some() {
            for (ring, side) in self.sources.iter_mut().zip(&*audio) {
                ring.write(&side.0);
            }
            early::render(simd, &self.sources, &at.geometry.reflections, &mut reflected);
            if at.shares.is_some() {
                let mut before = [Block::SILENT; 2];
                early::render(simd, &self.sources, &at.former.reflections, &mut before);
                at.blend(simd, &before[0].0, &mut reflected[0]);
                at.blend(simd, &before[1].0, &mut reflected[1]);
            }
        }
        let (direct, onward) =
            ((1.0 - self.plan.early_feed.powi(2)).sqrt(), 2.0 * self.plan.early_feed);
        for (side, reflected) in audio.iter_mut().zip(&reflected) {
            for row in Extent::WHOLE.rows() {
                let fed = side.get(simd, row).mul_add(direct, reflected.get(simd, row) * onward);
                side.put(row, fed * self.feed_gain.values.get(simd, row));
            }
        }
        self.diffuser.process(simd, audio, &at, &self.diffusion.values);
        self.tank.process(simd, &self.diffuser.blocks, &at, &aim, audio);
        for (side, reflected) in audio.iter_mut().zip(&reflected) {
            for row in Extent::WHOLE.rows() {
                side.put(
                    row,
                    reflected
                        .get(simd, row)
                        .mul_add(self.early_gain.values.get(simd, row), side.get(simd, row)),
                );
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Room {
    bridge: Bridge,
    network: Box<Network>,
}

impl Room {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        Self { bridge: Bridge::new(sample_rate_hz), network: Box::new(Network::new()) }
    }

    /// Both sides' answer to a click in the middle, for a room that was built for the inner rate.
    pub(super) fn impulse_response(&mut self, frames: usize) -> Vec<Vec<f32>> {
        let (mut sides, level) = (vec![Vec::new(); 2], Level::best());
        for block in 0..frames.div_ceil(BLOCK_FRAMES) {
            let mut audio = [Block::SILENT; 2];
            audio.iter_mut().for_each(|side| side.0[0] = (block == 0).into());
            dispatch!(level.token, simd => self.process(simd, &mut audio, Extent::WHOLE));
            sides.iter_mut().zip(&audio).for_each(|(side, block)| side.extend(block.0));
        }
        sides
    }

    /// Until 130 dB are gone.
    pub(super) fn tail_s(settings: &Settings) -> f32 {
        let ([low, middle, high, ..], plan) =
            (absorption::losses(settings), Plan::of(settings.character));
        // Short decays wait for the longest line too, and low rates for the bridge.
        0.2 + 3.0 * plan.scale(settings) * plan.stages_ms.iter().sum::<f32>() / 1000.0
            + 130.0 / low.min(middle).min(high)
    }
}

impl Space for Room {
    fn can_follow(&self, settings: &Settings) -> bool {
        // A new room would have nothing to hold.
        settings.character == self.network.settings.character || settings.frozen
    }

    fn follow(&mut self, settings: &Settings) {
        self.network.settings =
            Settings { character: self.network.settings.character, ..*settings };
        self.network.is_changed = true;
    }

    fn restart(&mut self, settings: &Settings) {
        self.bridge.clear();
        self.network.restart(settings);
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, audio: &mut [Block; 2], extent: Extent) {
        self.bridge.process(simd, &mut *self.network, audio, extent);
    }
}
