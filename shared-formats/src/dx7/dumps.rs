//! Finds voice and bank dumps anywhere in a file, by their headers.

use super::bare::{is_plausible, misfit};
use super::layout::{Form, PACKED_BYTES};
use super::{BANK_VOICES, END, Found, START, YAMAHA, checksum, foreign};

const HEADER_BYTES: usize = 6;
/// Noise puts about 21 values of a voice over their range, a real voice rarely one.
const NOISE_VALUES_OVER_RANGE: usize = 10;
/// How many bytes a transfer may have lost or gained for the voices after to be found again.
const SLIP_BYTES: isize = 8;

pub fn scan(bytes: &[u8]) -> Found {
    let mut found = Found::default();
    let mut rest = bytes;
    while let Some(start) = rest.windows(2).position(|pair| pair == [START, YAMAHA]) {
        rest = &rest[start..];
        // The byte count is not checked: many files have 10 00 for 20 00.
        let (form, voices) = match rest {
            [_, _, 0..16, 9, 0..128, 0..128, ..] => (Form::Packed, BANK_VOICES),
            [_, _, 0..16, 0, 0..2, 0..128, ..] => (Form::Single, 1),
            _ => {
                if let Some(kind) = foreign::describe_message(rest) {
                    found.warn(format!("the file also holds {kind}, which is not used"));
                }
                rest = &rest[2..];
                continue;
            }
        };
        found.saw_dump = true;
        rest = &rest[HEADER_BYTES..];
        rest = &rest[read_dump(rest, form, voices, &mut found)..];
    }
    found
}

/// Reads what follows a header and returns how many bytes belong to it.
fn read_dump(rest: &[u8], form: Form, voices: usize, found: &mut Found) -> usize {
    let data_bytes = form.size_bytes() * voices;
    let body = &rest[..body_bytes(rest, data_bytes)];
    let data = &body[..body.len().min(data_bytes)];
    let stored = data.chunks_exact(form.size_bytes());
    let has_right_sum = body.get(data_bytes) == Some(&checksum(data));
    let has_right_length = body.len() == data_bytes + 1;
    let over_range: usize = stored.clone().map(|voice| form.values_over_range(voice)).sum();
    let is_noise = over_range > NOISE_VALUES_OVER_RANGE * stored.len();

    let voices_before = found.bank.voices.len();
    if has_right_length && (has_right_sum || !is_noise) {
        stored.for_each(|voice| found.push(form, voice));
        if !has_right_sum {
            found.warn("the checksum is wrong, so some voices may be damaged");
        }
        if rest.get(body.len()) != Some(&END) {
            found.warn("the dump lacks its last byte; every voice is there");
        }
        return body.len();
    }
    if has_right_sum && stored.clone().all(|voice| is_plausible(form, voice)) {
        stored.for_each(|voice| found.push(form, voice));
        found.warn("the dump does not end as it should; every voice is there");
        return data_bytes;
    }
    match form {
        _ if is_noise => {}
        Form::Packed => read_slipped_bank(body, found),
        Form::Single if data.len() == data_bytes && is_plausible(form, data) => {
            found.push(form, data);
        }
        Form::Single => {}
    }
    let loaded = found.bank.voices.len() - voices_before;
    found.warn(if loaded == 0 {
        "a damaged dump was left out".to_owned()
    } else if loaded < voices {
        format!("the bank is cut short: {loaded} of its {voices} voices are there")
    } else {
        "the dump has the wrong length, so some voices may be damaged".to_owned()
    });
    body.len()
}

/// The length of the data and checksum. Data bytes may have bit 7 set, so an F7 alone does not
/// end a dump early: only the start of the next message, or the end of the file, does.
fn body_bytes(rest: &[u8], data_bytes: usize) -> usize {
    let whole_bytes = data_bytes + 1;
    let longest_bytes = rest.len().min(whole_bytes + SLIP_BYTES.unsigned_abs());
    let is_end = |&at: &usize| match rest[at..] {
        [END] | [END, START, ..] | [START, YAMAHA, 0..32, ..] => true,
        [END, ..] => at >= whole_bytes,
        _ => false,
    };
    let end = (0..longest_bytes).find(is_end);
    end.unwrap_or(longest_bytes)
}

/// Reads a bank of the wrong length. A byte lost or gained shifts all that follows, so each voice
/// must look like one, and the reader steps back into line after the one that was hit.
fn read_slipped_bank(body: &[u8], found: &mut Found) {
    let voice_at = |at: usize| body.get(at..at + PACKED_BYTES);
    let is_voice_at = |at: usize| voice_at(at).is_some_and(|v| is_plausible(Form::Packed, v));
    let is_blank_at = |at: usize| voice_at(at).is_some_and(|v| v.iter().all(|&byte| byte == 0));
    let misfit_at = |at: usize| voice_at(at).and_then(|v| misfit(Form::Packed, v));
    let mut at = 0;
    for _ in 0..BANK_VOICES {
        let Some(stored) = voice_at(at) else { break };
        let in_line = at + PACKED_BYTES;
        let next = (0..=SLIP_BYTES)
            .flat_map(|slip| [-slip, slip])
            .map(|slip| in_line.saturating_add_signed(slip))
            .find(|&next| is_voice_at(next) || is_blank_at(next))
            // A voice hit near its start still fits when shifted, but worse than a whole one.
            .filter(|&next| misfit_at(at).is_none_or(|own| misfit_at(next).unwrap_or(0) <= own))
            .unwrap_or(in_line);
        if next == in_line && (is_voice_at(at) || is_blank_at(at)) {
            found.push(Form::Packed, stored);
        } else {
            found.push_lost();
        }
        at = next;
    }
}
