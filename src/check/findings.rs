//! Gathers what is wrong, so that each cause is told once, however often it occurs.

use std::{
    collections::{HashMap, HashSet},
    fmt,
};

use hydra_ld_client::{Fault, Notice, Page, Url, mask_secrets};

use super::rules::rule;
use crate::{text, wording::with_advice};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub code: &'static str,
    pub severity: Severity,
    pub is_known_habit: bool,
    /// In how many places it was seen.
    pub count: usize,
    /// The first page that showed it.
    pub url: Url,
    /// It can quote the server, but has no secret of a URL.
    pub message: String,
    pub why: &'static str,
    pub fix: &'static str,
}

impl Finding {
    /// "wrong-range (3 places, a known habit of this server)".
    pub fn heading(&self) -> String {
        let habit = if self.is_known_habit {
            ", a known habit of this server"
        } else {
            ""
        };
        format!(
            "{} ({}{habit})",
            self.code,
            text::count(self.count, "place")
        )
    }

    /// With the severity of its code if it `is_certain`, and else a warning.
    pub(super) fn new(code: &'static str, is_certain: bool, url: &Url, message: &str) -> Finding {
        let rule = rule(code);
        Finding {
            code,
            severity: if is_certain {
                rule.severity
            } else {
                Severity::Warning
            },
            is_known_habit: false,
            count: 1,
            url: url.clone(),
            message: mask_secrets(message),
            why: rule.why.unwrap_or_default(),
            fix: rule.fix,
        }
    }
}

struct Cause {
    example: Finding,
    places: HashSet<String>,
}

struct RepeatedNotice {
    notice: Notice,
    url: Url,
    pages: usize,
    is_certain: bool,
    /// It is from a page that is the documentation.
    is_documentation_itself: bool,
}

#[derive(Default)]
pub(super) struct Findings {
    causes: Vec<Cause>,
    positions: HashMap<(&'static str, String), usize>,
    notices: Vec<RepeatedNotice>,
}

impl Findings {
    /// Findings with one code and `cause` become one, which counts their distinct `place`s.
    pub fn add(&mut self, finding: Finding, cause: &str, place: &str) {
        let key = (finding.code, cause.to_owned());
        let position = *self.positions.entry(key).or_insert(self.causes.len());
        match self.causes.get_mut(position) {
            Some(known) => {
                known.places.insert(place.to_owned());
                if finding.severity < known.example.severity {
                    known.example = finding;
                }
            }
            None => self.causes.push(Cause {
                example: finding,
                places: HashSet::from([place.to_owned()]),
            }),
        }
    }

    pub fn add_faults(&mut self, faults: Vec<Fault>, url: &Url) {
        for fault in faults {
            let finding = Finding {
                is_known_habit: fault.is_known_habit(),
                ..Finding::new(fault.code(), fault.is_certain(), url, fault.message())
            };
            self.add(finding, fault.cause(), fault.place());
        }
    }

    pub fn add_notices(&mut self, page: &Page) {
        let documentation = super::documentation_url(page);
        let lacks_context = super::lacks_context(page);
        for notice in page.notices() {
            let is_certain = if is_failed_load(notice) {
                is_own_failure(notice, page.url())
            } else {
                // Without its context a document may look wrong in many ways.
                !lacks_context && !notice.is_known_habit()
            };
            let is_documentation_itself = documentation.as_ref() == Some(page.url());
            let mut alike = self
                .notices
                .iter_mut()
                .filter(|known| known.is_documentation_itself == is_documentation_itself);
            if let Some(known) =
                alike.find_map(|known| known.notice.absorb(notice).then_some(known))
            {
                known.pages += usize::from(!notice.is_in_documentation());
                known.is_certain |= is_certain;
                continue;
            }
            let place = documentation
                .as_ref()
                .filter(|_| notice.is_in_documentation());
            self.notices.push(RepeatedNotice {
                notice: notice.clone(),
                url: place.unwrap_or(page.url()).clone(),
                pages: 1,
                is_certain,
                is_documentation_itself,
            });
        }
    }

    /// Errors first, known habits last, and else in the order of their codes.
    pub fn sorted(&self) -> Vec<Finding> {
        let counted = |cause: &Cause| Finding {
            count: cause.places.len(),
            ..cause.example.clone()
        };
        // Every other page repeats what was wrong with the documentation.
        let is_told_by_others = |own: &RepeatedNotice| {
            own.is_documentation_itself
                && self.notices.iter().any(|other| {
                    other.notice.is_in_documentation() && other.notice.code() == own.notice.code()
                })
        };
        let notices = self.notices.iter().filter(|each| !is_told_by_others(each));
        let mut all: Vec<Finding> = self.causes.iter().map(counted).collect();
        all.extend(notices.map(RepeatedNotice::finding));
        all.sort_by_key(|finding| (finding.severity, finding.is_known_habit, finding.code));
        all
    }
}

impl RepeatedNotice {
    fn finding(&self) -> Finding {
        let notice = &self.notice;
        let message = with_advice(notice.sent()) + ".";
        Finding {
            is_known_habit: notice.is_known_habit(),
            count: self.pages,
            why: notice.why(),
            ..Finding::new(notice.code(), self.is_certain, &self.url, &message)
        }
    }
}

pub(super) fn is_failed_load(notice: &Notice) -> bool {
    notice.code().ends_with("-unavailable")
}

/// Whether a document failed by the fault of the API, and not of the network, the credentials or another host.
fn is_own_failure(notice: &Notice, page: &Url) -> bool {
    let sent = notice.sent();
    let is_missing = ["(404", "(410"].iter().any(|cause| sent.contains(cause));
    let is_broken = ["(500", "(it is not", "(cannot read"]
        .iter()
        .any(|cause| sent.contains(cause));
    let is_own = sent.contains(&format!(": {}/", page.origin().ascii_serialization()));
    is_own && (is_missing || is_broken)
}
