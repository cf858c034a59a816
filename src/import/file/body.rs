//! Makes rows of the records below a header, and keeps out the lines that only look like rows.

use super::records::{Field, Record};
use super::{Given, Row, Sheet};
use crate::export::cells::unguard;
use crate::import::{Mistake, columns::plain};

const SUMS: [&str; 14] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "somme",
    "totale",
    "totaal",
    "suma",
    "razem",
    "итого",
    "合計",
];

/// What the lines down to the header say about those below it.
struct Head {
    titles: Vec<String>,
    names: Vec<String>,
    /// The names that are not empty, in the spelling by which they are compared.
    plain_names: Vec<String>,
    separator: char,
    /// Whether every row has more cells than the header, as where a program ends each cell with the separator.
    are_all_longer: bool,
}

/// Where a record stands.
#[derive(Clone, Copy)]
struct Position {
    /// A blank line or the end follows.
    ends_block: bool,
    /// It is among lines without a separator that blank lines set apart.
    is_set_apart: bool,
}

/// The header is the record on `header_line`.
pub fn read(mut above: Vec<Record>, header_line: usize, separator: char) -> Sheet {
    let mut sheet = Sheet::default();
    let below = above.split_off(above.partition_point(|record| record.line <= header_line));
    let Some(header) = above.pop() else {
        return sheet;
    };
    let mut head = Head::new(&header, &below, separator);
    for record in &above {
        if let Some(title) = record.filled().next() {
            let (line, start) = (record.line, title.chars().take(40).collect::<String>());
            let notice = format!("Line {line} is above the header, and is left out: \"{start}\"");
            sheet.notices.push(notice);
            head.titles.push(title.to_owned());
        }
    }
    for (number, block) in below.split(is_blank).enumerate() {
        let is_set_apart = number > 0 && block.iter().all(|record| record.fields.len() == 1);
        for (index, record) in block.iter().enumerate() {
            if let Some(reason) = head.reason_to_skip(record) {
                let notice = format!("Line {} {reason}, and is left out.", record.line);
                sheet.notices.push(notice);
                continue;
            }
            let position = Position {
                ends_block: index + 1 == block.len(),
                is_set_apart,
            };
            match head
                .check_is_row(record, position)
                .and_then(|()| head.row(record))
            {
                Ok(row) => sheet.rows.push(row),
                Err(mistake) => sheet.mistakes.push(mistake),
            }
        }
    }
    sheet
}

impl Head {
    fn new(header: &Record, below: &[Record], separator: char) -> Head {
        let name = |field: &Field| unguard(field.text.trim()).to_owned();
        let rows: Vec<&Record> = below.iter().filter(|record| !is_blank(record)).collect();
        let is_longer = |record: &&Record| record.fields.len() > header.fields.len();
        Head {
            titles: Vec::new(),
            names: header.fields.iter().map(name).collect(),
            plain_names: header.filled().map(plain).collect(),
            separator,
            are_all_longer: rows.iter().all(is_longer),
        }
    }

    /// Files that were joined repeat their heads, and a table in Markdown has rules and a fence.
    fn reason_to_skip(&self, record: &Record) -> Option<&'static str> {
        let is_rule = |text: &str| text.contains("---") && text.chars().all(|c| "-+: ".contains(c));
        let is_title = |text: &str| {
            let is_fence = |title: &String| text == "```" && title.starts_with(text);
            self.titles
                .iter()
                .any(|title| is_fence(title) || (self.names.len() > 1 && title == text))
        };
        let is_header = record
            .filled()
            .map(plain)
            .eq(self.plain_names.iter().cloned());
        if is_header && self.plain_names.len() > 1 {
            Some("repeats the header")
        } else if record.fields.len() == 1 && record.filled().all(is_title) {
            Some("repeats a line above the header")
        } else if self.names.len() > 1 && record.filled().all(is_rule) {
            Some("is only a rule")
        } else {
            None
        }
    }

    fn check_is_row(&self, record: &Record, position: Position) -> Result<(), Mistake> {
        let first = record.filled().next().unwrap_or_default();
        let is_name = |text: &str| self.plain_names.contains(&plain(text));
        let is_note = position.is_set_apart || first.starts_with('#') || is_count_of_rows(first);
        let label = || first.trim_end_matches(':').to_lowercase();
        let message = if position.ends_block && SUMS.contains(&label().as_str()) {
            "looks like a sum and not a row. Remove it, or if it is a row, move it up"
        } else if record.fields.len() == 1 && self.names.len() > 1 && is_note {
            "looks like a note and not a row. Remove it, or give it all its separators"
        } else if record.filled().count() > 1 && record.filled().all(is_name) {
            "looks like a second header, with its columns in another order. Import each table by itself"
        } else {
            return Ok(());
        };
        Err(Mistake::on_line(record.line, message))
    }

    fn row(&self, record: &Record) -> Result<Row, Mistake> {
        let (line, separator) = (record.line, self.separator);
        let mut cells = Vec::new();
        for (position, field) in record.fields.iter().enumerate() {
            match self.names.get(position).filter(|name| !name.is_empty()) {
                Some(name) => cells.push((name.clone(), given(field))),
                None if field.text.trim().is_empty() => {}
                None => {
                    let message = format!(
                        "has a value, but the header has no name for it. A cell with {separator:?} in it needs quotes"
                    );
                    return Err(Mistake::in_cell(line, &(position + 1).to_string(), message));
                }
            }
        }
        // The cell too many is empty if the last column is, and then only the count gives a split away.
        if record.fields.len() > self.names.len() && !self.are_all_longer {
            for (name, [before, after]) in self.names.iter().zip(record.fields.array_windows()) {
                if may_be_one_cell(before, after, separator) {
                    let message = format!(
                        "may have been split, since the row has more cells than the header. \
                         Put \"{}{separator}{}\" in quotes, or remove the {separator:?} at the end",
                        before.text, after.text
                    );
                    return Err(Mistake::in_cell(line, name, message));
                }
            }
        }
        Ok(Row { line, cells })
    }
}

/// Such as `5,50`, `1,250` and `Bolt, long`.
fn may_be_one_cell(before: &Field, after: &Field, separator: char) -> bool {
    let whole = before.text.trim_start().trim_start_matches('-');
    let decimals = after.text.split('.').next().unwrap_or_default();
    let is_number = separator == ','
        && is_digits(whole)
        && is_digits(decimals)
        && (decimals.len() < 3 || (decimals.len() == 3 && whole.len() <= 3));
    let is_phrase = after.text.starts_with(' ') && !after.text.trim().is_empty();
    !before.is_quoted && !after.is_quoted && (is_number || is_phrase)
}

fn is_blank(record: &Record) -> bool {
    record.filled().next().is_none()
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The `(3 rows)` with which a database's shell ends a table.
fn is_count_of_rows(text: &str) -> bool {
    let inside = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let words = inside.and_then(|inside| inside.split_once(' '));
    words.is_some_and(|(count, _)| is_digits(count))
}

fn given(field: &Field) -> Given {
    let is_blank = field.text.trim().is_empty();
    let text = if field.is_quoted && !is_blank {
        &field.text
    } else {
        field.text.trim()
    };
    // Programs write `="007"` so that a spreadsheet keeps the zeros.
    let in_formula = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'));
    let meant = in_formula.filter(|inner| !inner.contains('"'));
    Given::Text {
        raw: field.text.clone(),
        value: meant.unwrap_or(unguard(text)).replace("\r\n", "\n"),
    }
}
