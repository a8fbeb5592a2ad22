//! The one error type of the crate.

use std::fmt::Display;

use shared_formats::text::suggest;

/// What went wrong, in words for the user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

impl Error {
    /// The cause, after the file, line or key that it is about.
    pub(crate) fn about(subject: impl Display, cause: impl Display) -> Self {
        Self(format!("{subject}: {cause}"))
    }

    /// Says that there is no `kind` of thing called `word`, and suggests the nearest.
    pub fn unknown<'a>(kind: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let hint = suggest(word, known).map(|nearest| format!("; did you mean \"{nearest}\"?"));
        Self(format!("there is no {kind} \"{word}\"{}", hint.unwrap_or_default()))
    }
}
