//! What a check comes to.

use super::{Finding, Gap, GapReason, Severity};
use crate::text;

#[derive(Clone, Debug)]
pub struct Report {
    pub findings: Vec<Finding>,
    /// Those whose codes the user allows.
    pub allowed: Vec<Finding>,
    pub gaps: Vec<Gap>,
    pub pages: usize,
    pub requests: u64,
}

impl Report {
    pub fn count(&self, severity: Severity) -> usize {
        let all = self.findings.iter();
        all.filter(|finding| finding.severity == severity).count()
    }

    /// Whether it ended by the network or by the user, and so shows less than another run may.
    pub fn is_broken_off(&self) -> bool {
        let mut reasons = self.gaps.iter().map(|gap| gap.reason);
        reasons.any(|reason| matches!(reason, GapReason::NoAnswer | GapReason::Stopped))
    }

    /// "2 errors and 1 warning in 31 pages".
    pub fn summary(&self) -> String {
        let counts = [Severity::Error, Severity::Warning].map(|each| (self.count(each), each));
        let counts = counts.iter().filter(|(count, _)| *count > 0);
        let counts: Vec<String> = counts
            .map(|(count, each)| text::count(*count, &each.to_string()))
            .collect();
        let found = if counts.is_empty() {
            "No findings".to_owned()
        } else {
            counts.join(" and ")
        };
        let allowed = match self.allowed.len() {
            0 => String::new(),
            count => format!(", and {count} allowed"),
        };
        format!("{found} in {}{allowed}", text::count(self.pages, "page"))
    }
}
