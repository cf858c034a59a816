//! A key and what it does, as the bottom line and the foot of a box show it.

use super::lines::{self, Spans};
use crate::config::Theme;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    key: String,
    what: String,
}

impl Hint {
    /// `None` without a key, since there is then nothing to press.
    pub fn new(key: impl Into<String>, what: &str) -> Option<Hint> {
        let key = key.into();
        (!key.is_empty()).then(|| Hint {
            key,
            what: what.to_owned(),
        })
    }
}

pub fn spans(hints: &[Hint], theme: &Theme) -> Spans {
    let mut spans = Vec::new();
    for hint in hints {
        spans.push(lines::span(&hint.key, theme.accent));
        spans.push(lines::span(&format!(" {}  ", hint.what), theme.muted));
    }
    spans
}
