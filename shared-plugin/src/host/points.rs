//! A block's automation and controllers. VST3 has a queue for each, so their order has to be made again.

use nice_plug::prelude::NoteEvent;

use super::events::SysEx;
use crate::param::ParamId;

/// MIDI's 128, then channel pressure and the bend.
pub(super) const CONTROLLERS: u32 = 130;
const PRESSURE: u8 = 128;
const BEND: u8 = 129;
const CAPACITY: usize = 1 << 15;
/// What chooses a registered or other parameter, and then its data, in the order that they are sent in.
const NUMBERED: [u8; 6] = [101, 100, 99, 98, 6, 38];
/// The last round on a frame.
const CLOSING: u16 = u16::MAX;
/// So many controllers at exactly one half, which no MIDI value is, are not from a player.
const LEAST_REPLAYED: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Target {
    Param(ParamId),
    Controller { channel: u8, number: u8 },
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    pub(super) target: Target,
    pub(super) frame: usize,
    /// From 0 to 1.
    pub(super) value: f32,
    /// Its place on its frame, and last in the list.
    rank: [u16; 3],
}

impl Point {
    pub(super) fn alone(target: Target, value: f32) -> Self {
        Self { target, frame: 0, value, rank: [0; 3] }
    }

    /// None for a parameter.
    pub(super) fn event(&self) -> Option<NoteEvent<SysEx>> {
        let (Target::Controller { channel, number }, timing, value) = (self.target, 0, self.value)
        else {
            return None;
        };
        Some(match number {
            PRESSURE => NoteEvent::MidiChannelPressure { timing, channel, pressure: value },
            BEND => NoteEvent::MidiPitchBend { timing, channel, value },
            cc => NoteEvent::MidiCC { timing, channel, cc, value },
        })
    }

    pub(super) fn is_half(&self) -> bool {
        self.frame == 0 && self.value == 0.5 && matches!(self.target, Target::Controller { .. })
    }
}

#[derive(Debug, Default)]
pub(super) struct Points {
    list: Vec<Point>,
    /// The round of the last point, among those of its queue and frame.
    round: u16,
}

impl Points {
    pub(super) fn new() -> Self {
        Self { list: Vec::with_capacity(CAPACITY), round: 0 }
    }

    pub(super) fn room(&self) -> usize {
        self.list.capacity() - self.list.len()
    }

    /// Queue after queue.
    pub(super) fn push(&mut self, target: Target, frame: usize, value: f32) {
        if self.list.last().is_none_or(|last| (last.target, last.frame) != (target, frame)) {
            self.round = 1;
        }
        let [round, place] = match target {
            Target::Param(_) => [0, 0],
            Target::Controller { channel, number } => {
                match NUMBERED.iter().position(|&listed| listed == number) {
                    None => [1, 0],
                    // The number that closes an entry would otherwise come before its data.
                    Some(..4) if value > 0.999 => [CLOSING, 0],
                    Some(place) => {
                        self.list.pop_if(|last| {
                            (last.target, last.frame, last.rank[0]) == (target, frame, CLOSING)
                        });
                        self.round += 1;
                        [self.round, 8 * u16::from(channel) + place as u16]
                    }
                }
            }
        };
        if self.room() > 0 {
            self.list.push(Point {
                target,
                frame,
                value,
                rank: [round, place, self.list.len() as u16],
            });
        }
    }

    /// In the order to play them in.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Point> {
        // The framework says that each controller is at one half. Ardour saves that, and sends it all
        // back when a session opens, which would turn the volume down by 8 dB.
        let is_bend =
            |point: &Point| matches!(point.target, Target::Controller { number: BEND, .. });
        if self.list.iter().filter(|point| point.is_half() && !is_bend(point)).count()
            >= LEAST_REPLAYED
        {
            self.list.retain(|point| !point.is_half());
        }
        self.list.sort_unstable_by_key(|point| (point.frame, point.rank));
        self.list.drain(..)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn played(sent: impl IntoIterator<Item = (u8, f32)>) -> Vec<(u8, f32)> {
        let mut points = Points::new();
        for (number, value) in sent {
            points.push(Target::Controller { channel: 0, number }, 0, value);
        }
        let pair = |point: Point| match point.target {
            Target::Controller { number, .. } => Some((number, point.value)),
            Target::Param(_) => None,
        };
        points.drain().filter_map(pair).collect()
    }

    #[test]
    fn only_many_halves_are_dropped() {
        let halves =
            |count| (0..=BEND).rev().take(count).map(|number| (number, 0.5)).chain([(7, 1.0)]);
        for (count, kept) in [(0, 0), (3, 3), (130, 0)] {
            assert_eq!(played(halves(count)), Vec::from_iter(halves(kept)));
        }
    }

    #[test]
    fn two_registered_parameters_on_one_frame_each_get_their_data() {
        let queues = [
            (6, 0.3),
            (6, 0.4),
            (99, 1.0),
            (100, 0.1),
            (100, 1.0),
            (100, 0.2),
            (101, 0.0),
            (101, 0.0),
        ];
        let entries =
            [(101, 0.0), (100, 0.1), (6, 0.3), (101, 0.0), (100, 0.2), (6, 0.4), (99, 1.0)];
        assert_eq!(played(queues), entries);
    }
}
