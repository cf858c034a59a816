//! Notices: what was wrong with an answer and what was done about it, one for each cause.

use std::fmt;

use super::Repair;
use super::secret::mask_secrets;

const EXAMPLES: usize = 6;
const EXAMPLE_LENGTH: usize = 240;

/// One thing that a server got wrong, however often it did so.
#[derive(Clone, PartialEq, Eq)]
pub struct Notice {
    repair: Repair,
    examples: Vec<String>,
    more: bool,
    in_documentation: bool,
    is_habit: bool,
}

impl Notice {
    /// The stable name of the cause, such as `unmapped-key`.
    pub fn code(&self) -> &'static str {
        self.repair.wording().code
    }

    /// What the server sent, with the first few instances.
    pub fn sent(&self) -> String {
        let place = if self.in_documentation {
            " in the documentation"
        } else {
            ""
        };
        let colon = if self.examples.is_empty() { "" } else { ": " };
        let more = if self.more { " and more" } else { "" };
        format!(
            "{}{place}{colon}{}{more}",
            self.repair.wording().sent,
            self.examples.join(", ")
        )
    }

    /// Whether the server is one that always does this, so that it is no news to its user.
    pub fn is_known_habit(&self) -> bool {
        self.is_habit
    }

    /// Whether it is about the API's documentation, and not about the page that has it.
    pub fn is_in_documentation(&self) -> bool {
        self.in_documentation
    }

    /// Adds the instances of another page's notice, if that has the same cause. Says whether it has.
    pub fn absorb(&mut self, other: &Notice) -> bool {
        if (self.repair, self.in_documentation) != (other.repair, other.in_documentation) {
            return false;
        }
        for example in &other.examples {
            self.add_example(example);
        }
        self.more |= other.more;
        true
    }

    fn add_example(&mut self, example: &str) {
        let example = &example[..example.floor_char_boundary(EXAMPLE_LENGTH)];
        if !example.is_empty() && !self.examples.iter().any(|known| known == example) {
            if self.examples.len() < EXAMPLES {
                self.examples.push(example.to_owned());
            } else {
                self.more = true;
            }
        }
    }

    /// Why that is wrong.
    pub fn why(&self) -> &'static str {
        self.repair.wording().why
    }

    /// What the client did about it.
    pub fn did(&self) -> &'static str {
        self.repair.wording().did
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}. {} {}", self.sent(), self.why(), self.did())
    }
}

/// Masks the secrets in URLs among the examples.
impl fmt::Debug for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Notice")
            .field("code", &self.code())
            .field("sent", &mask_secrets(&self.sent()))
            .finish()
    }
}

/// A document's notice as it is stored: its cause, its examples, and whether there were more.
pub(crate) type NoticeRecord = (Repair, Vec<String>, bool);

/// Collects notices, grouped by cause.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notices(Vec<Notice>);

impl Notices {
    pub(crate) fn add(&mut self, repair: Repair, example: &str) {
        self.record(repair, false, example);
    }

    fn record(
        &mut self,
        repair: Repair,
        in_documentation: bool,
        example: &str,
    ) -> Option<&mut Notice> {
        let is_it = |notice: &Notice| {
            notice.repair == repair && notice.in_documentation == in_documentation
        };
        if !self.0.iter().any(is_it) {
            self.0.push(Notice {
                repair,
                examples: Vec::new(),
                more: false,
                in_documentation,
                is_habit: false,
            });
        }
        let notice = self.0.iter_mut().find(|notice| is_it(notice))?;
        notice.add_example(example);
        Some(notice)
    }

    pub(crate) fn absorb(&mut self, other: &Notices) {
        self.merge(other, false);
    }

    pub(crate) fn absorb_documentation(&mut self, other: &Notices) {
        self.merge(other, true);
    }

    fn merge(&mut self, other: &Notices, in_documentation: bool) {
        for notice in &other.0 {
            let in_documentation = in_documentation || notice.in_documentation;
            for example in &notice.examples {
                self.record(notice.repair, in_documentation, example);
            }
            if let Some(merged) = self.record(notice.repair, in_documentation, "") {
                merged.more |= notice.more;
            }
        }
    }

    pub(crate) fn to_records(&self) -> Vec<NoticeRecord> {
        let record = |notice: &Notice| (notice.repair, notice.examples.clone(), notice.more);
        self.0.iter().map(record).collect()
    }

    pub(crate) fn from_records(records: Vec<NoticeRecord>) -> Notices {
        let notice = |(repair, examples, more)| Notice {
            repair,
            examples,
            more,
            in_documentation: false,
            is_habit: false,
        };
        Notices(records.into_iter().map(notice).collect())
    }

    pub(crate) fn mark_habits(&mut self, habits: &[Repair]) {
        for notice in &mut self.0 {
            notice.is_habit = habits.contains(&notice.repair);
        }
    }

    pub(crate) fn has(&self, repair: Repair) -> bool {
        self.0.iter().any(|notice| notice.repair == repair)
    }

    pub(crate) fn remove(&mut self, repair: Repair) {
        self.0.retain(|notice| notice.repair != repair);
    }

    pub(crate) fn as_slice(&self) -> &[Notice] {
        &self.0
    }
}
