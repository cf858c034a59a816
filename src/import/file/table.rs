//! A table as people save one: finds its separator and its header, and makes rows of the rest.

use std::cmp::Reverse;

use super::records::{Field, Record, Records};
use super::{Given, Row, Sheet};
use crate::export::cells::unguard;
use crate::import::{Mistake, columns::Columns};

/// Of two that fit equally, the earlier is taken.
const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// How many lines that are not blank may be the header.
const HEADER_CANDIDATES: usize = 20;

pub fn read(text: &str, known: &Columns) -> Result<Sheet, Mistake> {
    let (text, stated, first_line) = match stated_separator(text) {
        Some((separator, rest)) => (rest, Some(separator), 2),
        None => (text, None, 1),
    };
    let records = |separator| Records::new(text, separator, first_line);
    let separators = SEPARATORS
        .into_iter()
        .filter(|_| stated.is_none())
        .chain(stated);
    let best = separators
        .filter_map(|separator| Some((separator, find_header(records(separator), known)?)))
        .min_by_key(|(_, header)| Reverse((header.known, header.width)));
    let Some((separator, Header { line, .. })) = best else {
        return records(stated.unwrap_or(','))
            .try_fold(Sheet::default(), |sheet, record| record.map(|_| sheet));
    };

    let mut sheet = Sheet {
        has_decimal_commas: separator == ';',
        ..Sheet::default()
    };
    let (mut names, mut after_blank) = (Vec::new(), false);
    let mut records = records(separator).peekable();
    while let Some(record) = records.next() {
        let record = record?;
        let Some(first) = record.filled().next() else {
            after_blank = true;
            continue;
        };
        if record.line < line {
            let start: String = first.chars().take(40).collect();
            sheet.notices.push(format!(
                "Line {} is above the header, and is left out: \"{start}\"",
                record.line
            ));
        } else if record.line == line {
            names = record.fields.iter().map(name).collect();
        } else if record.filled().count() > 1
            && record.fields.iter().map(name).eq(names.iter().cloned())
        {
            sheet.notices.push(format!(
                "Line {} repeats the header, and is left out.",
                record.line
            ));
        } else {
            let is_last = records.peek().is_none_or(|next| {
                next.as_ref()
                    .is_ok_and(|next| next.filled().next().is_none())
            });
            if is_last && is_sum(first) {
                let message =
                    "looks like a sum and not a row. Remove it, or if it is a row, move it up";
                sheet.mistakes.push(Mistake::on_line(record.line, message));
                continue;
            }
            match row(&record, &names, separator, after_blank && is_last) {
                Ok(row) => sheet.rows.push(row),
                Err(mistake) => sheet.mistakes.push(mistake),
            }
        }
        after_blank = false;
    }
    let cells = sheet.rows.iter().flat_map(|row| &row.cells);
    sheet.has_decimal_commas |= cells.into_iter().any(|(_, given)| has_decimal_comma(given));
    Ok(sheet)
}

/// Excel's `sep=;` on a first line of its own.
fn stated_separator(text: &str) -> Option<(char, &str)> {
    let (line, rest) = text.split_once('\n')?;
    let mut characters = line
        .trim_end_matches('\r')
        .trim_matches('"')
        .strip_prefix("sep=")?
        .chars();
    let separator = characters
        .next()
        .filter(|separator| !matches!(separator, '"' | ' ' | '\r'))?;
    Some((separator, rest))
}

struct Header {
    line: usize,
    /// How many of its names the API knows.
    known: usize,
    width: usize,
}

/// The line with the most known names. Only a title may stand above it, which has fewer cells: so a
/// row of data that happens to hold a name is not taken for the header, with the rows above it lost.
fn find_header(records: Records<'_>, known: &Columns) -> Option<Header> {
    let records = records.map_while(Result::ok);
    let candidates = records.filter(|record| record.filled().next().is_some());
    let (mut best, mut widest) = (None::<Header>, 0);
    for record in candidates.take(HEADER_CANDIDATES) {
        let header = Header {
            line: record.line,
            known: record.filled().filter(|name| known.has(name)).count(),
            width: record.filled().count(),
        };
        let is_better = match &best {
            None => true,
            Some(best) if best.known == 0 && header.known == 0 => {
                widest == 1 && record.fields.len() > 1
            }
            Some(best) => {
                header.known > best.known
                    && (header.width > widest || (widest == 1 && best.known == 0))
            }
        };
        widest = widest.max(header.width);
        if is_better && (header.width > 1 || header.known > 0 || best.is_none()) {
            best = Some(header);
        }
    }
    best
}

fn is_sum(label: &str) -> bool {
    let label = label.trim_end_matches(':').to_lowercase();
    ["total", "totals", "grand total", "subtotal", "sum"].contains(&label.as_str())
}

fn name(field: &Field) -> String {
    unguard(field.text.trim()).to_owned()
}

fn row(
    record: &Record,
    names: &[String],
    separator: char,
    stands_apart: bool,
) -> Result<Row, Mistake> {
    let line = record.line;
    if let [only] = &record.fields[..]
        && names.len() > 1
        && (stands_apart || only.text.starts_with('#'))
    {
        let message = "looks like a note and not a row. Remove it, or give it all its separators";
        return Err(Mistake::on_line(line, message));
    }
    let mut cells = Vec::new();
    for (position, field) in record.fields.iter().enumerate() {
        match names.get(position).filter(|name| !name.is_empty()) {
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
    Ok(Row { line, cells })
}

fn given(field: &Field) -> Given {
    let is_blank = field.text.trim().is_empty();
    let text = if field.is_quoted && !is_blank {
        &field.text
    } else {
        field.text.trim()
    };
    Given::Text {
        raw: field.text.clone(),
        value: unguard(text).replace("\r\n", "\n"),
    }
}

fn has_decimal_comma(given: &Given) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    given
        .text()
        .split_once(',')
        .is_some_and(|(whole, fraction)| {
            !whole.is_empty()
                && is_digits(whole)
                && (1..=2).contains(&fraction.len())
                && is_digits(fraction)
        })
}
