//! The columns that the user has chosen for each collection.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::Store;

const KEPT: usize = 500;

/// Both lists hold keys. A key that is in neither, such as one that the API gains later, is shown last.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ColumnChoice {
    /// The collection's URL without its query, and with `*` for each number in its path.
    pub collection: String,
    #[serde(default)]
    pub order: Vec<String>,
    #[serde(default)]
    pub hidden: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
struct Tables {
    /// The one that was changed last comes first.
    tables: Vec<ColumnChoice>,
}

impl Store {
    pub fn column_choices(&self) -> Result<Vec<ColumnChoice>> {
        Ok(self.columns.read::<Tables>()?.tables)
    }

    pub fn save_column_choice(&self, choice: ColumnChoice) -> Result<()> {
        self.columns.update(|Tables { tables }| {
            tables.retain(|earlier| earlier.collection != choice.collection);
            if !choice.order.is_empty() || !choice.hidden.is_empty() {
                tables.insert(0, choice);
            }
            tables.truncate(KEPT);
        })
    }
}
