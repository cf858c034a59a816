//! Which key of the API a heading means. People write `Publication date` for `publicationDate`.

use std::collections::{HashMap, HashSet};

use hydra_ld_client::{Field, local_name};

use super::{Mistake, file::Row};
use crate::export::cells::{Object, cells};

/// Classes can refer to each other, so nested fields have no end.
const FIELD_DEPTH: usize = 3;

/// The columns that the API is known to have.
#[derive(Clone, Debug, Default)]
pub struct Columns(HashMap<String, Vec<String>>);

impl FromIterator<String> for Columns {
    fn from_iter<T: IntoIterator<Item = String>>(names: T) -> Columns {
        let mut columns = Columns::default();
        for name in names.into_iter().chain(["@id", "@type"].map(String::from)) {
            columns.add(name);
        }
        columns
    }
}

impl Columns {
    fn add(&mut self, name: String) {
        let alike = self.0.entry(plain(&name)).or_default();
        if !alike.contains(&name) {
            alike.push(name);
        }
    }

    pub fn add_fields(&mut self, fields: &[Field]) {
        self.add_fields_under("", fields, FIELD_DEPTH);
    }

    fn add_fields_under(&mut self, outer: &str, fields: &[Field], depth: usize) {
        for field in fields {
            let name = format!("{outer}{}", field.name());
            if depth > 1 {
                self.add_fields_under(&format!("{name}."), &field.fields(), depth - 1);
            }
            self.add(name);
        }
    }

    pub fn add_member(&mut self, member: &Object) {
        for name in member
            .keys()
            .cloned()
            .chain(cells(member).iter().map(|cell| cell.column()))
        {
            self.add(name);
        }
    }

    pub fn has(&self, heading: &str) -> bool {
        self.0.contains_key(&plain(heading))
    }

    /// `row` with each column as the API spells it, where it has one such.
    pub fn spell(&self, row: &Row) -> Result<Row, Mistake> {
        let mut spelled = row.clone();
        let mut seen = HashSet::new();
        for (column, _) in &mut spelled.cells {
            let alike = self.0.get(&plain(column)).map_or(&[][..], Vec::as_slice);
            match alike {
                _ if alike.contains(column) => {}
                // Beside `code`, a column `Code` is another one.
                [only] if row.get(only).is_none() => column.clone_from(only),
                [] | [_] => {}
                several => {
                    let message = format!("could be {}: spell it exactly", several.join(" or "));
                    return Err(Mistake::in_cell(row.line, column, message));
                }
            }
            if !seen.insert(column.clone()) {
                return Err(Mistake::in_cell(row.line, column, "is given twice"));
            }
        }
        Ok(spelled)
    }
}

/// A name without its case and without what people put between words.
pub fn plain(name: &str) -> String {
    let is_kept = |character: &char| character.is_alphanumeric() || matches!(character, '@' | '.');
    name.chars()
        .filter(is_kept)
        .flat_map(char::to_lowercase)
        .collect()
}

/// The field of a column, which may be inside others.
pub fn field_of(fields: &[Field], column: &str) -> Option<Field> {
    let is_named = |field: &&Field| field.name() == column || field.iri() == Some(column);
    // A page and its export say `schema:name` where the form says `name`.
    let word = column.split_once(':').map(|(_, word)| word);
    let ends_with_word = |field: &&Field| word.is_some() && field.iri().map(local_name) == word;
    let named = fields.iter().find(is_named);
    named
        .or_else(|| fields.iter().find(ends_with_word))
        .cloned()
        .or_else(|| {
            let (outer, rest) = outer_field(fields, column)?;
            field_of(&outer.fields(), rest)
        })
}

/// The field that a column such as `size.width` goes into, and the rest of its name.
pub fn outer_field<'a>(fields: &'a [Field], column: &'a str) -> Option<(&'a Field, &'a str)> {
    fields.iter().find_map(|field| {
        let rest = column.strip_prefix(field.name())?.strip_prefix('.')?;
        Some((field, rest))
    })
}
