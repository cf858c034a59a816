//! What a check did not reach, so that its silence is not taken for more than it is.

use std::collections::{BTreeMap, HashSet};

use hydra_ld_client::{Url, mask_secrets};

/// Why a URL was not checked, the weightiest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GapReason {
    NoAnswer,
    Stopped,
    RequestLimit,
    NeedsCredentials,
    NotCached,
    TooLarge,
    NotReadable,
    UnseenClass,
    LaterPages,
    NotSampled,
    OtherOrigin,
}

impl GapReason {
    /// Its stable name, for scripts.
    pub fn code(self) -> &'static str {
        self.wording().0
    }

    /// The code, what is counted, and why it was left out.
    fn wording(self) -> (&'static str, &'static str, &'static str) {
        match self {
            GapReason::NoAnswer => ("no-answer", "URL", "for which the server was not available"),
            GapReason::Stopped => ("stopped", "URL", "left when the check was stopped"),
            GapReason::RequestLimit => (
                "request-limit",
                "URL",
                "beyond the limit of requests (--max-requests)",
            ),
            GapReason::NeedsCredentials => ("needs-credentials", "URL", "refused with 401 or 403"),
            GapReason::NotCached => ("not-cached", "URL", "not in the cache (--offline)"),
            GapReason::TooLarge => ("too-large", "URL", "over a limit of size or depth"),
            GapReason::NotReadable => (
                "not-readable",
                "URL",
                "refused with 405 or 406, so not meant for reading as data",
            ),
            GapReason::UnseenClass => (
                "unseen-class",
                "documented type",
                "of which no resource was seen",
            ),
            GapReason::LaterPages => (
                "later-pages",
                "collection",
                "with more pages than were read, so the total is unchecked",
            ),
            GapReason::NotSampled => ("not-sampled", "URL", "left out of the sample"),
            GapReason::OtherOrigin => ("other-origin", "URL", "on other origins"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Gap {
    pub reason: GapReason,
    pub count: usize,
    /// The first few URLs, or names of classes.
    pub examples: Vec<String>,
}

impl Gap {
    /// "12 URLs left out of the sample".
    pub fn summary(&self) -> String {
        let (_, noun, why) = self.reason.wording();
        format!("{} {why}", crate::text::count(self.count, noun))
    }

    pub fn with_example(&self) -> String {
        let shown = if self.reason == GapReason::UnseenClass {
            EXAMPLES
        } else {
            1
        };
        let examples: Vec<&str> = self
            .examples
            .iter()
            .take(shown)
            .map(String::as_str)
            .collect();
        let more = if self.count > examples.len() {
            ", …"
        } else {
            ""
        };
        format!("{}: {}{more}", self.summary(), examples.join(", "))
    }
}

const EXAMPLES: usize = 5;

#[derive(Clone, Default)]
pub(super) struct Gaps(BTreeMap<GapReason, (Vec<String>, HashSet<String>)>);

impl Gaps {
    pub fn add(&mut self, reason: GapReason, what: &str) {
        let (in_order, known) = self.0.entry(reason).or_default();
        if known.insert(what.to_owned()) {
            in_order.push(what.to_owned());
        }
    }

    /// A URL that one page's sample left out may have been in another's, which `was_followed` tells.
    pub fn list(self, was_followed: impl Fn(&Url) -> bool) -> Vec<Gap> {
        let mut gaps = Vec::new();
        for (reason, (mut all, _)) in self.0 {
            if reason == GapReason::NotSampled {
                all.retain(|url| !Url::parse(url).is_ok_and(|url| was_followed(&url)));
            }
            if !all.is_empty() {
                gaps.push(Gap {
                    reason,
                    count: all.len(),
                    examples: all
                        .iter()
                        .take(EXAMPLES)
                        .map(|each| mask_secrets(each))
                        .collect(),
                });
            }
        }
        gaps
    }
}
