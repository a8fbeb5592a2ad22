//! Finds voices that have no header, by how well the bytes fit a voice's ranges.

use super::Found;
use super::layout::{Form, NAME_BYTES};

/// Text breaks at least 14 bytes of a packed voice, noise about 35, a shift by one byte about 12.
const MOST_REPAIRED_BYTES: usize = 5;
/// How long a foreign header in front of the voices may be.
const LONGEST_HEADER_BYTES: usize = 1024;
/// Fewer voices than this count only where they fill the file exactly.
const FEWEST_VOICES_AMONG_OTHER_DATA: usize = 8;

/// Whether `stored`, of the form's size, is a voice and not other data.
pub fn is_plausible(form: Form, stored: &[u8]) -> bool {
    misfit(form, stored).is_some()
}

/// How many bytes are out of range, or `None` if this is no voice.
pub fn misfit(form: Form, stored: &[u8]) -> Option<usize> {
    let name = &stored[stored.len() - NAME_BYTES..];
    if name.iter().filter(|&byte| (1..32).contains(&(byte & 0x7f))).count() > 3 {
        return None;
    }
    let voice = form.read(stored);
    // Zeros are in range everywhere, and Yamaha's four-operator voices end in them.
    let has_envelopes = voice.pitch_levels != [0; 4]
        && voice.operators.iter().any(|operator| operator.levels.iter().any(|&level| level > 31));
    let repaired_bytes = form.repaired_bytes(stored, &voice, 0x7f);
    (has_envelopes && repaired_bytes <= MOST_REPAIRED_BYTES).then_some(repaired_bytes)
}

pub fn search(bytes: &[u8]) -> Found {
    let mut found = Found::default();
    let Some((form, start)) = best_alignment(bytes) else {
        return found;
    };
    let size_bytes = form.size_bytes();
    let mut slots: Vec<&[u8]> = bytes[start..].chunks_exact(size_bytes).collect();
    let is_voice = |stored: &&[u8]| is_plausible(form, stored);
    let voices = slots.iter().copied().filter(is_voice).count();
    slots.truncate(slots.iter().rposition(is_voice).map_or(0, |last| last + 1));

    let after = &bytes[start + slots.len() * size_bytes..];
    let is_blank = |stored: &[u8]| stored.iter().all(|&byte| byte == 0);
    let fills_file = start == 0 && is_blank(after);
    let used_slots = slots.iter().filter(|stored| !is_blank(stored)).count();
    if voices * 2 <= used_slots || (!fills_file && voices < FEWEST_VOICES_AMONG_OTHER_DATA) {
        return found;
    }
    for stored in slots {
        if is_plausible(form, stored) || is_blank(stored) {
            found.push(form, stored);
        } else {
            found.push_lost();
        }
    }
    if !fills_file {
        let other_bytes = start + after.len();
        found.warn(format!("{other_bytes} bytes do not make up a whole voice, and were left out"));
    }
    found
}

/// The form and the offset of the first voice under which the next few voices fit best.
fn best_alignment(bytes: &[u8]) -> Option<(Form, usize)> {
    let fit = |form: Form, start: usize| {
        let slots = bytes[start..].chunks_exact(form.size_bytes());
        let misfits = slots.take(32).filter_map(|stored| misfit(form, stored));
        misfits.map(|bytes| MOST_REPAIRED_BYTES + 1 - bytes).sum::<usize>()
    };
    let mut best: Option<(usize, Form, usize)> = None;
    for form in [Form::Packed, Form::Single] {
        let size_bytes = form.size_bytes();
        for phase in 0..size_bytes {
            let first_voice = (phase..=LONGEST_HEADER_BYTES).step_by(size_bytes).find(|&start| {
                let stored = bytes.get(start..start + size_bytes);
                stored.is_some_and(|stored| is_plausible(form, stored))
            });
            let Some(start) = first_voice else { continue };
            let fit = fit(form, start);
            // In whole banks an unusable first slot is a voice, not a header.
            let is_whole_banks = phase == 0 && bytes.len().is_multiple_of(32 * size_bytes);
            if best.is_none_or(|(best_fit, ..)| fit > best_fit) {
                best = Some((fit, form, if is_whole_banks { 0 } else { start }));
            }
        }
    }
    best.map(|(_, form, start)| (form, start))
}
