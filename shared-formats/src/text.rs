//! The one place where bytes become text, and suggestions for mistyped words.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, signature};

/// Decodes UTF-8, UTF-16 (with or without a byte-order mark) or Windows-1252, which contains
/// Latin-1. Every line end becomes `\n`. Binary data is refused.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::new("the text is in UTF-32; save it as UTF-8"));
    }
    let (encoding, mark_bytes) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let body = &bytes[mark_bytes..];
    let text = match encoding.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) => text,
        None if encoding == UTF_8 => decode_eight_bit(body).into(),
        None if mark_bytes > 0 => {
            return Err(Error::new("the UTF-16 text is damaged or cut short"));
        }
        None => return Err(signature::wrong_kind(bytes, "a text file")),
    };
    // DOS ends a file with Ctrl-Z, and old transfer programs pad it with that or with zeros.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']);
    let is_only_padding = text.is_empty() && !body.is_empty();
    if is_only_padding || is_binary(text) || signature::describe(bytes).is_some() {
        return Err(signature::wrong_kind(bytes, "a plain text file"));
    }
    // CR CR LF is a Windows line end that was converted a second time.
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    match text.lines().position(|line| line.contains('\0')) {
        Some(index) => Err(Error::at_line(index + 1, "there is a zero byte, which is not text")),
        None => Ok(text),
    }
}

/// As [`decode`], for a format in which an empty file means nothing.
pub(crate) fn decode_filled(bytes: &[u8]) -> Result<String, Error> {
    let text = decode(bytes)?;
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    Ok(text)
}

/// Text that is not valid UTF-8 is Windows-1252, or UTF-8 with a few bytes pasted in from that.
fn decode_eight_bit(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let (mut mixed, mut wide_chars, mut stray_bytes) = (String::new(), 0, 0);
    for chunk in bytes.utf8_chunks() {
        wide_chars += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray_bytes += chunk.invalid().len();
        mixed += chunk.valid();
        mixed += &legacy(chunk.invalid());
    }
    if wide_chars >= stray_bytes { mixed } else { legacy(bytes).into_owned() }
}

/// The formats read here are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes.as_chunks::<2>().0;
    let is_mostly_zero = |side: usize| {
        let is_half_zero = |pair: &&[u8; 2]| pair[side] == 0 && pair[1 - side] != 0;
        pairs.iter().filter(is_half_zero).count() * 3 > pairs.len()
    };
    if is_mostly_zero(1) {
        UTF_16LE
    } else if is_mostly_zero(0) {
        UTF_16BE
    } else {
        UTF_8
    }
}

fn is_binary(text: &str) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    text.bytes().filter(is_control).count() > 1 + text.len() / 50
}

/// The candidate that `word` most likely means, ignoring letter case, if any is near enough.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LEAST_LIKENESS: f64 = 0.5;
    let word = folded(word);
    candidates
        .into_iter()
        .map(|candidate| (likeness(&word, &folded(candidate)), candidate))
        .filter(|&(likeness, _)| likeness >= LEAST_LIKENESS)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, candidate)| candidate)
}

fn folded(word: &str) -> String {
    let letters = word.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).take(64).collect()
}

/// From 0 to 1. A part of a name ("thresh", "hall") ranks below a slip of one letter.
fn likeness(word: &str, candidate: &str) -> f64 {
    let (shorter, longer) =
        if word.len() < candidate.len() { (word, candidate) } else { (candidate, word) };
    let by_edits = strsim::normalized_damerau_levenshtein(word, candidate);
    if shorter.len() >= 3 && longer.contains(shorter) {
        by_edits.max(0.55 + 0.2 * shorter.len() as f64 / longer.len() as f64)
    } else {
        by_edits
    }
}
