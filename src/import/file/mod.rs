//! Reads the rows of a CSV or JSON lines file. It knows nothing of the API but the names of its columns.

mod body;
mod code_page;
mod decode;
mod json;
mod records;
mod table;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use encoding_rs::Encoding;
use serde_json::Value as Json;

use super::{Mistake, columns::Columns};
use crate::export::cells;

/// What a file has for one column of one row.
#[derive(Clone, Debug, PartialEq)]
pub enum Given {
    /// A cell of CSV, as it stands and as it is meant: without the space around it and the `'` of an export.
    Text {
        raw: String,
        value: String,
    },
    Json(Json),
}

impl Given {
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Given::Text { value, .. } => value.into(),
            Given::Json(json) => cells::text(json),
        }
    }

    /// Whether it stands for no value. JSON can tell that from empty text; CSV cannot.
    pub fn is_nothing(&self) -> bool {
        match self {
            Given::Text { value, .. } => value.is_empty(),
            Given::Json(json) => json.is_null(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The line of the file on which it starts.
    pub line: usize,
    pub cells: Vec<(String, Given)>,
}

impl Row {
    pub fn get(&self, column: &str) -> Option<&Given> {
        let cell = self.cells.iter().find(|(name, _)| name == column);
        cell.map(|(_, given)| given)
    }
}

#[derive(Debug, Default)]
pub struct Sheet {
    pub rows: Vec<Row>,
    /// The lines that are no rows.
    pub mistakes: Vec<Mistake>,
    /// What was guessed or left out.
    pub notices: Vec<String>,
    /// In such a file a point may set thousands apart.
    pub has_decimal_commas: bool,
}

/// Reads a file by its content, whatever its name. The `known` columns tell a header from a title.
pub fn read(
    bytes: &[u8],
    encoding: Option<&'static Encoding>,
    known: &Columns,
) -> Result<Sheet, Mistake> {
    let decoded = decode::decode(bytes, encoding)?;
    // Old programs end a file with Ctrl-Z.
    let text = decoded
        .text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    let start = text.trim_start().trim_start_matches('\u{1e}');
    let is_array = start
        .strip_prefix('[')
        .is_some_and(|rest| rest.trim_start().starts_with(['{', ']']));
    // JSON below a comment is to be refused as JSON, and not for its quotes.
    let is_object = |line: &str| line.starts_with("{\"") && line.trim_end().ends_with('}');
    let has_preamble = start.starts_with(['#', '/', '`']) && start.lines().take(5).any(is_object);
    let mut sheet = if start.starts_with('{') || is_array || has_preamble {
        json::read(text)?
    } else {
        table::read(text, known)?
    };
    sheet.notices.splice(..0, decoded.notice);
    Ok(sheet)
}
