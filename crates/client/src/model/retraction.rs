//! Why an operation may not be run now.

use super::Operation;
use crate::base::hash::distinct;

/// Why an operation may not be run now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Retraction {
    pub(crate) reasons: Vec<String>,
    /// The reasons in words.
    pub(crate) labels: Vec<String>,
    pub(crate) explanation: Option<String>,
    /// The operation's target is only where the documentation files it, and may be another resource.
    is_url_unknown: bool,
    /// Nothing but the `Allow` header says so.
    is_by_header: bool,
}

impl Retraction {
    /// The IRIs of the reasons, such as `hydra:Unavailable`.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    /// The server's explanation, or else the reasons in words.
    pub fn text(&self) -> String {
        match &self.explanation {
            Some(explanation) => explanation.clone(),
            None if self.labels.is_empty() => "Retracted by the server".to_owned(),
            None => self.labels.join(", "),
        }
    }

    /// The reasons in words and the explanation: "Unavailable: on loan".
    pub fn summary(&self) -> String {
        match &self.explanation {
            Some(explanation) if !self.labels.is_empty() => {
                format!("{}: {explanation}", self.labels.join(", "))
            }
            _ => self.text(),
        }
    }

    /// Whether credentials may bring the operation back.
    pub fn needs_credentials(&self) -> bool {
        self.reasons
            .iter()
            .any(|reason| reason == hydra!("Unauthorized"))
    }

    /// Whether the user may send the operation all the same.
    ///
    /// It is false for an operation whose URL is not known: the request would act on another resource.
    pub fn can_be_overridden(&self) -> bool {
        !self.is_url_unknown
    }

    pub(crate) fn new(explanation: Option<String>) -> Retraction {
        Retraction {
            reasons: Vec::new(),
            labels: Vec::new(),
            explanation,
            is_url_unknown: false,
            is_by_header: false,
        }
    }

    pub(crate) fn by_header(explanation: String) -> Retraction {
        Retraction {
            is_by_header: true,
            ..Retraction::new(Some(explanation))
        }
    }

    pub(crate) fn is_by_header(&self) -> bool {
        self.is_by_header
    }

    pub(crate) fn url_unknown() -> Retraction {
        let explanation =
            "Its URL is not known: the documentation lists it here, but it may act on another URL.";
        Retraction {
            is_url_unknown: true,
            ..Retraction::new(Some(explanation.to_owned()))
        }
    }

    pub(crate) fn add(&mut self, reason: Option<&str>, label: &str) {
        self.reasons.extend(reason.map(str::to_owned));
        if !label.is_empty() {
            self.labels.push(label.to_owned());
        }
    }

    /// Retracts `operation`, keeping the reasons for which it is retracted already.
    pub(crate) fn apply(self, operation: &mut Operation) {
        /// More than can be read. Joining without end would take quadratic time.
        const ENOUGH: usize = 64;
        let is_full = |known: &Retraction| {
            known.labels.len().max(known.reasons.len()) >= ENOUGH
                || known
                    .explanation
                    .as_ref()
                    .is_some_and(|text| text.len() >= ENOUGH * 80)
        };
        operation.retraction = Some(match operation.retraction.take() {
            None => self,
            // What a resource retracts at its own URL says nothing of an operation that is elsewhere.
            Some(first) if first.is_url_unknown || is_full(&first) => first,
            Some(first) => Retraction {
                is_url_unknown: self.is_url_unknown,
                is_by_header: false,
                reasons: distinct(first.reasons.into_iter().chain(self.reasons)),
                labels: distinct(first.labels.into_iter().chain(self.labels)),
                explanation: match (first.explanation, self.explanation) {
                    (Some(first), Some(second)) if !first.contains(&second) => {
                        Some(format!("{first} {second}"))
                    }
                    (first, second) => first.or(second),
                },
            },
        });
    }
}
