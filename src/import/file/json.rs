//! JSON lines, and what people take for them: objects over several lines, or one array of objects.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::{Value as Json, value::RawValue};

use super::decode::line_ends;
use super::{Given, Row, Sheet};
use crate::import::Mistake;

pub fn read(text: &str) -> Result<Sheet, Mistake> {
    let mut sheet = Sheet::default();
    let is_between_rows = |character: char| {
        character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1e}' | ',')
    };
    let (mut rest, mut line) = (text, 1);
    let mut is_in_array = false;
    loop {
        let start = rest.trim_start_matches(is_between_rows);
        line += line_ends(rest.strip_suffix(start).unwrap_or_default());
        let bracket = if is_in_array { ']' } else { '[' };
        if let Some(after) = start.strip_prefix(bracket) {
            (rest, is_in_array) = (after, !is_in_array);
            continue;
        }
        let mut values = serde_json::Deserializer::from_str(start).into_iter::<&RawValue>();
        let value = match values.next() {
            None if is_in_array => {
                return Err(Mistake::on_line(line, "ends before the ] of its array"));
            }
            None => return Ok(sheet),
            Some(value) => value.map_err(|error| syntax_mistake(line, &error))?.get(),
        };
        match row(line, value) {
            Ok(row) => sheet.rows.push(row),
            Err(mistake) => sheet.mistakes.push(mistake),
        }
        line += line_ends(value);
        rest = start.get(values.byte_offset()..).unwrap_or_default();
    }
}

fn row(line: usize, text: &str) -> Result<Row, Mistake> {
    if !text.starts_with('{') {
        return Err(Mistake::on_line(line, "is not a JSON object"));
    }
    let entries = serde_json::Deserializer::from_str(text).deserialize_map(Entries);
    let entries = entries.map_err(|error| syntax_mistake(line, &error))?;
    let cells = entries
        .into_iter()
        .map(|(key, value)| (key, Given::Json(value)));
    Ok(Row {
        line,
        cells: cells.collect(),
    })
}

/// `line` is where the text that was parsed begins.
fn syntax_mistake(line: usize, error: &serde_json::Error) -> Mistake {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    let message = format!("is not valid JSON: {cause}");
    if error.is_eof() {
        return Mistake::on_line(line, message);
    }
    Mistake::in_cell(
        line + error.line().saturating_sub(1),
        &error.column().to_string(),
        message,
    )
}

/// Keeps both entries of a key that is given twice, where a map would drop one unnoticed.
struct Entries;

impl<'a> Visitor<'a> for Entries {
    type Value = Vec<(String, Json)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| access.next_entry().transpose()).collect()
    }
}
