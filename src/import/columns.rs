//! Which key of the API a heading means. People write `Publication date` for `publicationDate`.

use std::collections::{HashMap, HashSet};

use hydra_ld_client::Field;
use serde_json::Value as Json;

use super::{
    Mistake,
    file::{Given, Row},
    prefixes::Prefixes,
};
use crate::export::cells::{Object, beside_data, cells};

/// Classes can refer to each other, so nested fields have no end.
const FIELD_DEPTH: usize = 3;

/// The columns that the API is known to have.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    by_plain_name: HashMap<String, Vec<String>>,
    /// The key under which the server writes a member's values, and so does an export as JSON lines.
    data_key: Option<String>,
}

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
        let alike = self.by_plain_name.entry(plain(&name)).or_default();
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
        let name = self.inside_data(heading).unwrap_or(heading);
        self.by_plain_name.contains_key(&plain(name))
    }

    pub fn unwrap_from(&mut self, data_key: &str) {
        self.data_key = Some(data_key.to_owned());
    }

    fn inside_data<'a>(&self, column: &'a str) -> Option<&'a str> {
        column
            .strip_prefix(self.data_key.as_ref()?)?
            .strip_prefix('.')
    }

    /// `row` with the columns of a table, if it has a member as the server writes it.
    fn unwrapped(&self, row: &Row) -> Row {
        let data = match self.data_key.as_ref().and_then(|key| row.get(key)) {
            Some(Given::Json(Json::Object(data))) => Some(data),
            _ => None,
        };
        let values = data.into_iter().flatten();
        let mut cells: Vec<(String, Given)> = values
            .map(|(key, value)| (key.clone(), Given::Json(value.clone())))
            .collect();
        for (column, given) in &row.cells {
            let name = match (self.inside_data(column), data) {
                (Some(inside), _) => inside.to_owned(),
                (None, None) => column.clone(),
                (None, Some(_)) if self.data_key.as_ref() == Some(column) => continue,
                (None, Some(_)) => beside_data(column),
            };
            cells.push((name, given.clone()));
        }
        Row {
            line: row.line,
            cells,
        }
    }

    /// Removes the `skipped` columns, and those inside them. Beside `title`, a column `_title` is another one.
    pub fn skip(&self, rows: &mut [Row], skipped: &[String]) {
        if skipped.is_empty() {
            return;
        }
        let is_within = |column: &str, name: &str| {
            let rest = column.strip_prefix(name);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        for row in rows {
            *row = self.unwrapped(row);
            for name in skipped {
                let name = self.inside_data(name).unwrap_or(name);
                let is_exact = row.cells.iter().any(|(column, _)| is_within(column, name));
                row.cells.retain(|(column, _)| {
                    if is_exact {
                        !is_within(column, name)
                    } else {
                        !is_within(&plain(column), &plain(name))
                    }
                });
            }
        }
    }

    /// `row` with each column as the API spells it, where it has one such.
    pub fn spell(&self, row: &Row) -> Result<Row, Mistake> {
        let row = self.unwrapped(row);
        let mut spelled = row.clone();
        let mut seen = HashSet::new();
        for (column, _) in &mut spelled.cells {
            let alike = self
                .by_plain_name
                .get(&plain(column))
                .map_or(&[][..], Vec::as_slice);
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
pub fn field_of(fields: &[Field], column: &str, prefixes: &Prefixes) -> Option<Field> {
    // A page and its export say `schema:name` where the form says `name`.
    let iri = prefixes.expand(column).unwrap_or_else(|| column.to_owned());
    let named = fields.iter().find(|field| field.name() == column);
    named
        .or_else(|| fields.iter().find(|field| field.iri() == Some(&iri)))
        .cloned()
        .or_else(|| {
            let (outer, rest) = outer_field(fields, column).or_else(|| {
                let (outer, rest) = column.split_once('.')?;
                let iri = prefixes.expand(outer)?;
                Some((fields.iter().find(|field| field.iri() == Some(&iri))?, rest))
            })?;
            field_of(&outer.fields(), rest, prefixes)
        })
}

/// The field that a column such as `size.width` goes into, and the rest of its name.
pub fn outer_field<'a>(fields: &'a [Field], column: &'a str) -> Option<(&'a Field, &'a str)> {
    fields.iter().find_map(|field| {
        let rest = column.strip_prefix(field.name())?.strip_prefix('.')?;
        Some((field, rest))
    })
}
