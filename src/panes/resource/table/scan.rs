//! Sorting, filtering and finding. Each goes through every member, so each runs in a task and can stop.

use std::{cmp::Ordering, slice, sync::Arc};

use regex::Regex;

use super::{Arrangement, Table, cells::CellReader};
use crate::{task::Stop, ui::titles::Titles};

/// Only the start of a long text decides its place.
const SORTED_BYTES: usize = 256;

/// A number inside a text is padded to this many digits.
const DIGITS: usize = 12;

impl Table {
    /// One for each loaded page.
    fn readers<'a>(&'a self, titles: &'a Titles) -> Vec<CellReader<'a>> {
        let pages = self.window.pages().iter();
        pages
            .map(|loaded| CellReader::new(loaded, titles))
            .collect()
    }

    /// Works out the rows for the present pages, sort and filter.
    pub fn arrangement(&self, titles: Titles, stop: &Stop) -> Arrangement {
        Arrangement {
            order: self.arrange(&titles, stop),
            revision: self.revision,
            titles: Arc::new(titles),
        }
    }

    pub(super) fn arrange(&self, titles: &Titles, stop: &Stop) -> Option<Arc<[usize]>> {
        if !self.is_arranged() {
            return None;
        }
        let mut filter = self.filter.clone();
        fold(&mut filter);
        let words: Vec<&str> = filter.split_whitespace().collect();
        let key = self.sort.as_ref().map(|sort| &sort.key);
        let sorted = self.offered.iter().find(|column| Some(&column.name) == key);
        let (mut readers, mut text) = (self.readers(titles), String::new());
        let mut rows: Vec<(usize, SortKey)> = Vec::new();
        for index in (0..self.window.len()).take_while(|_| !stop.is_set()) {
            let (position, on_page) = self.window.place(index)?;
            let reader = readers.get_mut(position)?;
            if !words.is_empty() {
                reader.read(on_page, &self.columns, &mut text);
                fold(&mut text);
                if !words.iter().all(|word| text.contains(word)) {
                    continue;
                }
            }
            text.clear();
            if let Some(column) = sorted {
                reader.read(on_page, slice::from_ref(column), &mut text);
            }
            rows.push((index, SortKey::new(&mut text)));
        }
        let descending = self.sort.as_ref().is_some_and(|sort| sort.descending);
        rows.sort_by(|(_, a), (_, b)| a.compare(b, descending));
        Some(rows.into_iter().map(|(index, _)| index).collect())
    }

    /// The next row and column that match, going round at the end.
    pub fn find(
        &self,
        titles: &Titles,
        pattern: &Regex,
        backward: bool,
        inclusive: bool,
        stop: &Stop,
    ) -> Option<(usize, usize)> {
        let (rows, skip) = (self.rows(), usize::from(!inclusive));
        let (mut readers, mut text) = (self.readers(titles), String::new());
        for distance in (skip..rows + skip).take_while(|_| !stop.is_set()) {
            let ahead = if backward { rows - distance } else { distance };
            let row = (self.scroll.cursor + ahead) % rows;
            let (position, on_page) = self.window.place(self.index(row)?)?;
            let reader = readers.get_mut(position)?;
            let mut matches = |columns| {
                reader.read(on_page, columns, &mut text);
                pattern.is_match(&text)
            };
            if matches(&self.columns)
                && let Some(column) = self.columns.chunks(1).position(matches)
            {
                return Some((row, column));
            }
        }
        None
    }
}

/// Takes case and accents out of a text.
fn fold(text: &mut String) {
    if text.is_ascii() {
        return text.make_ascii_lowercase();
    }
    let mut folded = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_ascii() {
            folded.push(character.to_ascii_lowercase());
        } else {
            folded.extend(
                character
                    .to_lowercase()
                    .map(nucleo_matcher::chars::normalize),
            );
        }
    }
    *text = folded;
}

enum SortKey {
    Number(f64),
    /// Folded, and with numbers padded so that "Book 9" comes before "Book 10".
    Text(Vec<u8>),
    Empty,
}

impl SortKey {
    /// It uses `cell` up.
    fn new(cell: &mut String) -> SortKey {
        if cell.is_empty() {
            return SortKey::Empty;
        }
        if let Some(number) = cell.parse().ok().filter(|number: &f64| number.is_finite()) {
            return SortKey::Number(number);
        }
        cell.truncate(cell.floor_char_boundary(SORTED_BYTES));
        fold(cell);
        let mut key = Vec::with_capacity(cell.len() + DIGITS);
        for run in cell
            .as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
        {
            if run.first().is_some_and(u8::is_ascii_digit) {
                key.resize(key.len() + DIGITS.saturating_sub(run.len()), b'0');
            }
            key.extend_from_slice(run);
        }
        SortKey::Text(key)
    }

    /// Numbers come before text, and empty cells go last in both directions.
    fn compare(&self, other: &SortKey, descending: bool) -> Ordering {
        let ascending = match (self, other) {
            (SortKey::Empty, SortKey::Empty) => return Ordering::Equal,
            (SortKey::Empty, _) => return Ordering::Greater,
            (_, SortKey::Empty) => return Ordering::Less,
            (SortKey::Number(a), SortKey::Number(b)) => a.total_cmp(b),
            (SortKey::Number(_), SortKey::Text(_)) => Ordering::Less,
            (SortKey::Text(_), SortKey::Number(_)) => Ordering::Greater,
            (SortKey::Text(a), SortKey::Text(b)) => a.cmp(b),
        };
        if descending {
            ascending.reverse()
        } else {
            ascending
        }
    }
}
