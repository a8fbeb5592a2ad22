//! Event scripts against a synthesizer that only keeps count.

use super::*;

struct Player {
    voices: Voices,
    /// The slots that have been started and neither released nor stopped.
    held: Vec<usize>,
    starts: usize,
}

impl Player {
    fn new(change: impl FnOnce(&mut Playing)) -> Self {
        let mut playing = Playing::default();
        change(&mut playing);
        let mut voices = Voices::new();
        voices.set(playing);
        Self { voices, held: Vec::new(), starts: 0 }
    }

    fn play(&mut self, event: Event) -> &mut Self {
        self.voices.play(event);
        while let Some((slot, action)) = self.voices.next_action() {
            self.held.retain(|&other| other != slot);
            if matches!(action, Action::Start | Action::Slur) {
                self.held.push(slot);
            }
            self.starts += usize::from(action == Action::Start);
        }
        self
    }

    fn midi(&mut self, messages: &[[u8; 3]]) -> &mut Self {
        messages.iter().for_each(|&message| _ = self.play(Event::Midi(message)));
        self
    }

    fn keys(&self) -> Vec<u8> {
        self.held.iter().map(|&slot| self.voices.controls(slot, 0.0).key).collect()
    }

    /// As MIDI note numbers, to the cent.
    fn pitches(&self) -> Vec<f32> {
        let controls = self.held.iter().map(|&slot| self.voices.controls(slot, 0.0));
        controls
            .map(|c| ((69.0 + c.pitch_semitones + c.bend_semitones) * 100.0).round() / 100.0)
            .collect()
    }
}

const fn on(key: u8) -> [u8; 3] {
    [0x90, key, 100]
}

const fn off(key: u8) -> [u8; 3] {
    [0x80, key, 0]
}

const fn cc(number: u8, value: u8) -> [u8; 3] {
    [0xb0, number, value]
}

fn poly() -> Player {
    Player::new(|_| {})
}

#[test]
fn lifting_the_pedal_releases_only_lifted_keys() {
    let mut player = poly();
    assert_eq!(player.midi(&[cc(64, 127), on(57), off(57), on(59)]).keys(), [57, 59]);
    assert_eq!(player.midi(&[cc(64, 0)]).keys(), [59]);
}

#[test]
fn sostenuto_holds_only_what_was_down() {
    let mut player = poly();
    player.midi(&[on(48), cc(66, 127), off(48), on(60), cc(66, 100), off(60)]);
    assert_eq!(player.keys(), [48]);
    assert_eq!(player.midi(&[cc(66, 0)]).keys(), []);
}

#[test]
fn resetting_controllers_clears_pressure_and_reaches_a_whole_zone() {
    let pressed = |channel: u8| {
        [
            [0x90 | channel, 60, 100],
            [0xa0 | channel, 60, 127],
            [0xb0 | channel, 74, 127],
            [0xe0 | channel, 127, 127],
        ]
    };
    for (mpe, channel, timbre) in [(Mpe::Off, 0, 1.0), (Mpe::Lower, 3, 0.0)] {
        let mut player = Player::new(|playing| playing.mpe = mpe);
        player.midi(&pressed(channel)).midi(&[cc(121, 0)]);
        let now = player.voices.controls(player.held[0], 0.0);
        assert_eq!((now.pressure, now.bend_semitones, now.timbre), (0.0, 0.0, timbre));
    }
}

#[test]
fn a_repeated_key_attacks_again_and_does_not_pile_up() {
    let mut player = poly();
    player.midi(&[cc(64, 127), on(60), off(60), on(60), on(60)]);
    assert_eq!((player.starts, player.keys()), (3, vec![60]));
}

#[test]
fn ids_tell_notes_on_one_key_apart() {
    let with_id = |id| Note { id: Some(id), ..Note::new(0, 60) };
    let mut player = poly();
    player.play(Event::NoteOn(with_id(1), 1.0)).play(Event::NoteOn(with_id(2), 1.0));
    player.play(Event::Expression(with_id(2), Expression::Tuning, 0.5));
    player.play(Event::NoteOff(Note { id: Some(1), ..Note::default() }));
    assert_eq!(player.pitches(), [60.5]);
    assert_eq!(player.play(Event::NoteOff(Note::default())).keys(), []);
}

#[test]
fn stealing_takes_released_voices_first_and_the_bass_last() {
    let mut player = Player::new(|playing| playing.polyphony = 3);
    assert_eq!(player.midi(&[on(36), on(60), on(64), off(64), on(67)]).keys(), [36, 60, 67]);
    assert_eq!(player.midi(&[on(72)]).keys(), [36, 67, 72]);
}

#[test]
fn a_flood_of_notes_neither_sticks_nor_grows_the_queue() {
    let mut player = poly();
    for status in 0x90..0xa0 {
        (0..128).for_each(|key| _ = player.midi(&[[status, key, 1]]));
    }
    assert_eq!(player.keys().len(), MAX_VOICES);
    (0xb0..0xc0).for_each(|status| _ = player.midi(&[[status, 123, 0]]));
    assert_eq!(player.keys(), []);
}

#[test]
fn mono_plays_the_latest_key_and_returns() {
    for (mode, starts) in [(Mode::Mono, 3), (Mode::Legato, 1)] {
        let mut player = Player::new(|playing| playing.mode = mode);
        assert_eq!(player.midi(&[on(60), on(55)]).keys(), [55]);
        assert_eq!(player.midi(&[off(55)]).keys(), [60]);
        assert_eq!(player.midi(&[off(60)]).keys(), []);
        assert_eq!(player.starts, starts);
    }
}

#[test]
fn a_glide_is_straight_and_turns_round_where_it_is() {
    let mut player = Player::new(|playing| (playing.mode, playing.glide_s) = (Mode::Legato, 1.0));
    player.midi(&[on(60), on(72)]).voices.advance(0.5);
    assert_eq!(player.pitches(), [66.0]);
    player.midi(&[off(72)]).voices.advance(0.5);
    assert_eq!(player.pitches(), [63.0]);
}

#[test]
fn registered_parameters_set_bend_range_and_tuning() {
    let mut player = poly();
    player.midi(&[on(60), cc(101, 0), cc(100, 0), cc(6, 12), cc(38, 50), [0xe0, 127, 127]]);
    assert_eq!(player.pitches(), [72.5]);
    player.midi(&[cc(99, 1), cc(98, 1), cc(6, 3), [0xe0, 0, 0]]);
    assert_eq!(player.pitches(), [47.5]);
    player.midi(&[cc(121, 0), cc(101, 0), cc(100, 1), cc(6, 96), cc(100, 2), cc(6, 66)]);
    assert_eq!(player.pitches(), [62.5]);
}

#[test]
fn mpe_adds_the_managers_bend_once() {
    let mut player = poly();
    player.midi(&[cc(101, 0), cc(100, 6), cc(6, 15), on(48), [0x91, 60, 99], [0x92, 60, 99]]);
    player.midi(&[[0xe0, 127, 127], [0xe2, 0, 80]]);
    assert_eq!(player.pitches(), [50.0, 62.0, 74.0]);
}

#[test]
fn a_lifted_mpe_note_leaves_its_channel_and_obeys_the_managers_pedal() {
    let mut player = Player::new(|playing| playing.mpe = Mpe::Upper);
    player.midi(&[[0xbf, 64, 127], [0xe3, 0, 80], [0x93, 60, 99], [0x83, 60, 0], [0xe3, 0, 64]]);
    assert_eq!(player.pitches(), [72.0]);
    assert_eq!(player.midi(&[[0xbf, 64, 0]]).keys(), []);
}

#[test]
fn scale_tuning_messages_retune_their_channels() {
    let mut message = vec![0xf0, 0x7f, 0x7f, 8, 8, 0, 0, 1, 64 + 25];
    message.extend([64; 11]);
    message.push(0xf7);
    let mut player = poly();
    player.play(Event::SysEx(&message)).midi(&[on(60), on(61), [0x91, 60, 99]]);
    assert_eq!(player.pitches(), [60.25, 61.0, 60.0]);
}
