//! How a write differs, or would differ, from what the user asked for.

use std::fmt;

use crate::base::secret::is_secret_name;

/// In what way a [`Difference`] is not what was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DifferenceKind {
    /// The request would change or lose something that the user did not edit.
    SideEffect,
    /// The server answered with success, and did not store an edit.
    Ignored,
    /// The server stored another value than the one that was sent.
    Altered,
    /// A value that the user did not edit is gone or changed.
    Lost,
}

/// One field that a write does not treat as asked. It displays as a sentence without a full stop.
///
/// Its text can quote a server, so escape it before showing it on a terminal. Secrets are masked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    kind: DifferenceKind,
    /// The keys that lead to the field.
    pub(crate) keys: Vec<String>,
    expected: String,
    found: String,
}

impl Difference {
    pub(crate) fn new(
        kind: DifferenceKind,
        keys: Vec<String>,
        expected: &[String],
        found: &[String],
    ) -> Difference {
        let is_secret = keys.iter().any(|key| is_secret_name(key));
        Difference {
            kind,
            keys,
            expected: summary(expected, is_secret),
            found: summary(found, is_secret),
        }
    }

    /// In what way it differs.
    pub fn kind(&self) -> DifferenceKind {
        self.kind
    }

    /// The field, such as `size.width`.
    pub fn path(&self) -> String {
        self.keys.join(".")
    }

    /// The values that the field should have, shortened. Empty for none.
    pub fn expected(&self) -> &str {
        &self.expected
    }

    /// The values that it has or would have instead, shortened. Empty for none.
    pub fn found(&self) -> &str {
        &self.found
    }
}

fn summary(values: &[String], is_secret: bool) -> String {
    const SHOWN: usize = 3;
    const LENGTH: usize = 60;
    if is_secret && !values.is_empty() {
        return "a secret".to_owned();
    }
    let shorten = |value: &String| match value.char_indices().nth(LENGTH) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None => value.clone(),
    };
    let shown = values
        .iter()
        .take(SHOWN)
        .map(shorten)
        .collect::<Vec<_>>()
        .join(", ");
    match values.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use DifferenceKind::{Altered, Ignored, Lost, SideEffect};
        let (path, expected, found) = (self.path(), self.expected(), self.found());
        match (self.kind, expected, found) {
            (SideEffect, _, "") => write!(f, "{path} would lose {expected}"),
            (SideEffect, "", _) => write!(f, "{path} would gain {found}"),
            (SideEffect, ..) => write!(f, "{path} would change from {expected} to {found}"),
            (Ignored, _, "") => write!(f, "the server ignored {path}: it has no value"),
            (Ignored, ..) => write!(f, "the server ignored {path}: it is still {found}"),
            (Altered, "", _) => write!(f, "{path} was cleared, and the server made it {found}"),
            (Altered, _, "") => write!(
                f,
                "{path} was sent as {expected}, and the server emptied it"
            ),
            (Altered, ..) => write!(
                f,
                "{path} was sent as {expected}, and the server made it {found}"
            ),
            (Lost, _, "") => write!(f, "{path} was not edited, and has lost {expected}"),
            (Lost, ..) => write!(
                f,
                "{path} was not edited, and has changed from {expected} to {found}"
            ),
        }
    }
}
