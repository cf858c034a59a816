//! A table as people save one: finds its separator and its header.

use std::cmp::Reverse;

use super::Sheet;
use super::body::{self, is_digits};
use super::records::{Record, Records};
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
    let Some((separator, header)) = best else {
        return records(stated.unwrap_or(','))
            .try_fold(Sheet::default(), |sheet, record| record.map(|_| sheet));
    };

    if header.known == 0 && header.has_number {
        let message =
            "looks like a row, so the header is missing. Put the names of the columns above it";
        return Err(Mistake::on_line(header.line, message));
    }
    let records: Vec<Record> = records(separator).collect::<Result<_, _>>()?;
    let mut sheet = body::read(records, header.line, separator);
    let cells = sheet.rows.iter().flat_map(|row| &row.cells);
    sheet.has_decimal_commas = separator == ';'
        || cells
            .into_iter()
            .any(|(_, given)| shows_decimal_commas(&given.text()));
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
    has_number: bool,
}

/// The line with the most known names. Unless all its names are known, only a title may stand above it, which
/// has fewer cells: so a row of data that happens to hold a name is not taken for the header, with the rows above it lost.
fn find_header(records: Records<'_>, known: &Columns) -> Option<Header> {
    let records = records.map_while(Result::ok);
    let candidates = records.filter(|record| record.filled().next().is_some());
    let (mut best, mut widest) = (None::<Header>, 0);
    for record in candidates.take(HEADER_CANDIDATES) {
        let header = Header {
            line: record.line,
            known: record.filled().filter(|name| known.has(name)).count(),
            width: record.filled().count(),
            has_number: record.filled().any(is_digits),
        };
        let is_better = match &best {
            None => true,
            Some(best) if best.known == 0 && header.known == 0 => {
                widest == 1 && record.fields.len() > 1
            }
            Some(best) => {
                let is_all_names = header.known == header.width && header.width > 1;
                header.known > best.known
                    && (is_all_names || header.width > widest || (widest == 1 && best.known == 0))
            }
        };
        widest = widest.max(header.width);
        if is_better && (header.width > 1 || header.known > 0 || best.is_none()) {
            best = Some(header);
        }
    }
    best
}

/// Whether a number is written so that a point in it can only set thousands apart: `-2,5`, `1.250,50`, `1.250.000`.
fn shows_decimal_commas(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['-', '+', '−']);
    let (whole, fraction) = unsigned.split_once(',').unwrap_or((unsigned, ""));
    let groups: Vec<&str> = whole.split(['.', ' ', '\u{a0}', '\u{202f}']).collect();
    let is_number = groups.iter().all(|group| is_digits(group))
        && groups.iter().skip(1).all(|group| group.len() == 3);
    if fraction.is_empty() {
        return is_number && whole.matches('.').count() > 1;
    }
    let could_group = fraction.len() == 3 && whole.len() <= 3 && whole != "0";
    is_number && is_digits(fraction) && !could_group
}
