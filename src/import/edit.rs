//! From a row to the words that fill a form, as `invoke` takes them: one for each cell that differs from the server's.

use std::borrow::Cow;

use hydra_ld_client::{Field, Kind, Url};
use serde_json::Value as Json;

use super::columns::{field_of, outer_field};
use super::compare::{drops_unlisted, is_gap, is_same, is_shortened, spreadsheet_damage};
use super::file::{Given, Row};
use super::prefixes::Prefixes;
use super::{Mistake, words};
use crate::export::cells::{self, Object, is_anonymous, lookup};

/// What a row is compared with, and the form that it is for.
pub struct Comparison<'a> {
    pub fields: &'a [Field],
    pub prefixes: &'a Prefixes,
    /// The form takes any field.
    pub is_open: bool,
    /// The resource at its own URL. `None` for one that is to be created.
    pub stored: Option<&'a Object>,
    /// The resource in its collection, which is what an export has. A list may shorten or leave out values.
    pub listed: Option<&'a Object>,
    /// The resource in the server's own text. `stored` is made from its graph, which spells some values otherwise.
    pub written: Option<&'a Object>,
    /// Other members, which show the shape of values.
    pub samples: &'a [Object],
    /// Keys that are documented as read-only, or are hypermedia.
    pub read_only: &'a [String],
    pub base: &'a Url,
    pub has_decimal_commas: bool,
}

#[derive(Debug, Default)]
pub struct Edit {
    pub words: Vec<String>,
    /// The columns that differ, each with what the server has.
    pub changes: Vec<(String, Json)>,
    /// The same for the columns that differ but cannot be written.
    pub unwritable: Vec<(String, Json)>,
    pub mistakes: Vec<Mistake>,
}

impl Comparison<'_> {
    pub fn edit(&self, row: &Row) -> Edit {
        let cells = self.spread(row);
        let mut edit = Edit::default();
        for (column, given) in &cells {
            if matches!(column.as_str(), "@id" | "@context") || self.is_unchanged(column, given) {
                continue;
            }
            let stored = self.stored.and_then(|stored| lookup(stored, column));
            let change = (
                column.clone(),
                stored.as_deref().map(cells::lasting).unwrap_or_default(),
            );
            if column.ends_with("@type") || self.describes_link(column, &cells) {
                // A new resource gets its types from the form, and a link needs nothing but its IRI.
                if self.stored.is_some() && !self.is_relinked(column, &cells) {
                    edit.unwritable.push(change);
                }
            } else if self.is_servers_own(column) {
                edit.unwritable.push(change);
            } else {
                match self.words(column, given, stored.as_deref()) {
                    Ok(words) => edit.words.extend(words),
                    Err(message) => edit
                        .mistakes
                        .push(Mistake::in_cell(row.line, column, message)),
                }
                edit.changes.push(change);
            }
        }
        edit
    }

    fn field(&self, column: &str) -> Option<Field> {
        field_of(self.fields, column, self.prefixes)
    }

    /// The row with its nested JSON objects as columns, as CSV has them, so that each value is checked by its own field.
    fn spread(&self, row: &Row) -> Vec<(String, Given)> {
        let mut cells = Vec::new();
        let mut waiting: Vec<(String, Given)> = row.cells.iter().rev().cloned().collect();
        for member in [self.stored, self.listed, self.written]
            .into_iter()
            .flatten()
        {
            waiting.retain(|(column, given)| !is_gap(row, column, given, member));
        }
        while let Some((column, given)) = waiting.pop() {
            let is_whole = |field: Field| field.kind() == Kind::Json || field.is_multiple();
            match &given {
                Given::Json(Json::Object(object))
                    if words::has_plain_keys(object)
                        && !self.field(&column).is_none_or(is_whole)
                        && !self.is_unchanged(&column, &given) =>
                {
                    for (key, value) in object.iter().rev() {
                        let name = match key.as_str() {
                            "@id" if value.as_str().is_none_or(is_anonymous) => continue,
                            "@context" => continue,
                            "@id" => column.clone(),
                            _ => format!("{column}.{key}"),
                        };
                        waiting.push((name, Given::Json(value.clone())));
                    }
                }
                // Keys such as `example.org` make no columns, and the object must change only those all the same.
                Given::Json(json @ Json::Object(_))
                    if !self.field(&column).is_some_and(is_whole)
                        && !self.is_unchanged(&column, &given) =>
                {
                    let mut members = [self.written, self.stored].into_iter().flatten();
                    let stored = members.find_map(|member| lookup(member, &column));
                    let whole = laid_over(stored.as_deref().unwrap_or(&Json::Null), json);
                    cells.push((column, Given::Json(whole)));
                }
                _ => cells.push((column, given)),
            }
        }
        cells
    }

    fn is_unchanged(&self, column: &str, given: &Given) -> bool {
        let Some(stored) = self.stored else {
            return given.is_nothing();
        };
        let field = self.field(column);
        let is_so = |value: Option<&Json>| is_same(column, given, value, field.as_ref(), self.base);
        let written = self.written.and_then(|written| lookup(written, column));
        is_so(lookup(stored, column).as_deref())
            || written.is_some_and(|written| is_so(Some(&written)))
            || self.listed.is_some_and(|listed| {
                is_as_listed(column, given, listed, field.as_ref(), self.base)
            })
    }

    /// Whether a column such as `author.name` tells of the resource that the row links to in `author`.
    fn describes_link(&self, column: &str, cells: &[(String, Given)]) -> bool {
        outer_columns(column).any(|outer| {
            let given = cells
                .iter()
                .find(|(name, _)| name == outer)
                .map(|(_, given)| given.text());
            let stored = self.stored.and_then(|stored| lookup(stored, outer));
            let stored = stored
                .as_deref()
                .and_then(|object| object.get("@id")?.as_str());
            // What has a fragment for its name is a part of this resource.
            let is_part =
                |link: &str| is_anonymous(link) || (self.stored.is_some() && link.contains('#'));
            let is_link = |link: &str| {
                (link.starts_with('/') || link.contains(':'))
                    && !link.starts_with('{')
                    && !is_part(link)
            };
            given.as_deref().is_some_and(is_link) || stored.is_some_and(is_link)
        })
    }

    /// Whether the link that a column belongs to is itself changed, so that what describes it no longer matters.
    fn is_relinked(&self, column: &str, cells: &[(String, Given)]) -> bool {
        let is_outer = |name: &str| outer_columns(column).any(|outer| outer == name);
        cells
            .iter()
            .any(|(name, given)| is_outer(name) && !self.is_unchanged(name, given))
    }

    /// Whether the server gives a column, but the form does not take it. One that neither knows is left for the form to refuse.
    fn is_servers_own(&self, column: &str) -> bool {
        if self.field(column).is_some() {
            return false;
        }
        if let Some((outer, _)) = outer_field(self.fields, column) {
            return !outer.fields().is_empty()
                && !outer.is_kind_guessed()
                && self.example(column).is_some();
        }
        let mut names = outer_columns(column).chain([column]);
        names.any(|name| self.read_only.iter().any(|known| known == name))
            || (!self.is_open && self.example(column).is_some())
    }

    /// A value that the server has in this column, if it can be one that is not null.
    fn example(&self, column: &str) -> Option<Cow<'_, Json>> {
        let members = self
            .stored
            .into_iter()
            .chain(self.listed)
            .chain(self.samples);
        members
            .filter_map(|member| lookup(member, column))
            .min_by_key(|value| value.is_null())
    }

    fn words(
        &self,
        column: &str,
        given: &Given,
        stored: Option<&Json>,
    ) -> Result<Vec<String>, String> {
        let field = self.field(column);
        let example = self.example(column);
        let place = words::Place {
            column,
            field: field.as_ref(),
            outer: outer_field(self.fields, column).map(|(outer, _)| outer),
            example: example.as_deref().filter(|value| !value.is_null()),
            stored,
            is_new: self.stored.is_none(),
        };
        if self.listed.is_none() && stored.is_some_and(|whole| is_shortened(&given.text(), whole)) {
            return Err(format!(
                "is the start of the server's text, as a list may show it. \
                 Give the URL of the search that was exported, or --skip-columns {column}"
            ));
        }
        let listed = self.listed.and_then(|listed| lookup(listed, column));
        if let (Some(listed), Some(stored)) = (listed, stored)
            && drops_unlisted(given, &listed, stored)
        {
            return Err(format!(
                "would lose what the collection does not list: the resource has {}. \
                 Change it with hydra-tui invoke, or give --skip-columns {column}",
                crate::text::clip(&cells::lasting(stored).to_string())
            ));
        }
        match given {
            Given::Json(json) => place.json_words(json),
            Given::Text { value, .. } => {
                if let Some(damage) = spreadsheet_damage(value, stored, field.as_ref()) {
                    let held = stored
                        .map(|held| format!(", and the server has {held}"))
                        .unwrap_or_default();
                    return Err(format!(
                        "is \"{value}\"{held}: a spreadsheet seems to have {damage}. \
                         Open the column as text there, or if you mean it, import it as JSON lines"
                    ));
                }
                place.text_words(value, self.has_decimal_commas)
            }
        }
    }
}

/// Whether a cell is what an export of `listed` has. A `null` in JSON is so only if the server wrote it.
pub fn is_as_listed(
    column: &str,
    given: &Given,
    listed: &Object,
    field: Option<&Field>,
    base: &Url,
) -> bool {
    let value = lookup(listed, column);
    (value.is_some() || matches!(given, Given::Text { .. }))
        && is_same(column, given, value.as_deref(), field, base)
}

/// `given` with the keys of `stored` that it lacks, where both are objects of data. A value, a list or a link is one piece.
fn laid_over(stored: &Json, given: &Json) -> Json {
    let is_data = |object: &Object| {
        let id = object.get("@id").and_then(Json::as_str);
        !object.is_empty()
            && !["@value", "@list", "@set"]
                .iter()
                .any(|key| object.contains_key(*key))
            && id.is_none_or(|id| is_anonymous(id) || id.contains('#'))
    };
    match (stored, given) {
        (Json::Object(stored), Json::Object(given)) if is_data(stored) && is_data(given) => {
            let mut whole = stored.clone();
            for (key, value) in given {
                let before = stored.get(key).unwrap_or(&Json::Null);
                whole.insert(key.clone(), laid_over(before, value));
            }
            whole.into()
        }
        _ => given.clone(),
    }
}

/// `a` and `a.b` for `a.b.c`.
fn outer_columns(column: &str) -> impl Iterator<Item = &str> {
    column
        .match_indices('.')
        .filter_map(|(at, _)| column.get(..at))
}
