//! Holds an answer against what its API says of itself, for the API's author.
//!
//! A false alarm costs more than a missed fault. So each rule is silent where the description leaves
//! room, and says when a fault is only likely.

mod classes;
mod controls;
mod fit;
mod operations;
mod values;

use super::{Client, read::off_thread};
use crate::{base::error::Error, description::hydra::DocumentationIndex, page::Page};

/// How many members of a page are looked at.
const MAX_MEMBERS: usize = 200;

/// A contradiction between an answer and the API's description, or within that description.
///
/// What the client had to repair in order to read an answer is a [`Notice`](crate::Notice) instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    code: &'static str,
    cause: String,
    place: String,
    message: String,
    standing: Standing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    Certain,
    /// The description can also be read so that nothing is wrong.
    Likely,
    /// The server does this whatever its application says.
    Habit,
}

impl Standing {
    fn certain_if(is_certain: bool) -> Standing {
        if is_certain {
            Standing::Certain
        } else {
            Standing::Likely
        }
    }

    fn or_habit(self, is_habit: bool) -> Standing {
        if is_habit { Standing::Habit } else { self }
    }
}

impl Fault {
    /// The stable name of the kind of fault, such as `wrong-range`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// What faults with one code share if one change would mend them all, such as a class and a property.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What tells this occurrence from others with the same cause, also when several pages show it.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// What is wrong, as a sentence. It can quote the server.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether it is wrong on any reading of the description, and within the author's power.
    pub fn is_certain(&self) -> bool {
        self.standing == Standing::Certain
    }

    /// Whether the server is one that always does this.
    pub fn is_known_habit(&self) -> bool {
        self.standing == Standing::Habit
    }
}

impl Client {
    /// The faults of one page: its values, its controls, and its operations against `Allow` and OpenAPI.
    ///
    /// It may fetch a class that an operation names, from the page's own origin.
    pub async fn inspect(&self, page: &Page) -> Result<Vec<Fault>, Error> {
        let shown = page.clone();
        let (mut faults, offered) = off_thread(page.url(), move || {
            let mut faults = values::faults(&shown);
            faults.extend(operations::faults(&shown));
            faults.extend(controls::faults(&shown));
            faults.extend(classes::undescribed_type(&shown));
            (faults, controls::operations(&shown))
        })
        .await?;
        faults.extend(classes::undescribed(self, page, page.api(), &offered).await);
        Ok(faults)
    }

    /// The faults within the documentation of a page, or within the page if it describes classes itself.
    pub async fn inspect_documentation(&self, page: &Page) -> Result<Vec<Fault>, Error> {
        let (mut api, shown) = (page.api().clone(), page.clone());
        let (api, operations, mut faults) = off_thread(page.url(), move || {
            if let (None, Some(document)) = (&api.documentation, shown.parsed().document()) {
                let index = DocumentationIndex::new(shown.url().as_str(), document.clone());
                api.documentation = Some(index.into());
            }
            let operations = classes::documented_operations(&api);
            let faults = classes::without_method(&api);
            (api, operations, faults)
        })
        .await?;
        faults.extend(classes::undescribed(self, page, &api, &operations).await);
        Ok(faults)
    }
}
