//! Sorting, filtering and finding. Each reads every member, so each runs in a task and can stop.

use std::{cmp::Ordering, sync::Arc};

use hydra_ld_client::Node;
use regex::Regex;

use super::{Arrangement, Table};
use crate::{
    task::Stop,
    ui::{
        prose::{Namer, joined},
        titles::Titles,
    },
};

impl Table {
    fn text(&self, namer: Namer<'_>, member: &Node) -> String {
        let cells = self.columns.iter();
        cells
            .map(|column| joined(&column.cell(namer, member)) + "\n")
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
        let words: Vec<String> = self.filter.split_whitespace().map(folded).collect();
        let key = self.sort.as_ref().map(|sort| &sort.key);
        let sorted = self.offered.iter().find(|column| Some(&column.name) == key);
        let mut rows: Vec<(usize, SortKey)> = Vec::new();
        for index in (0..self.window.len()).take_while(|_| !stop.is_set()) {
            let Some((loaded, on_page)) = self.window.locate(index) else {
                break;
            };
            let Some(member) = loaded.members.read(on_page) else {
                continue;
            };
            let page = &loaded.page;
            let namer = Namer { page, titles };
            if !words.is_empty() {
                let text = folded(&self.text(namer, &member));
                if !words.iter().all(|word| text.contains(word)) {
                    continue;
                }
            }
            let cell = sorted.map(|column| joined(&column.cell(namer, &member)));
            rows.push((index, SortKey::new(&cell.unwrap_or_default())));
        }
        let descending = self.sort.as_ref().is_some_and(|sort| sort.descending);
        rows.sort_by(|(_, a), (_, b)| {
            // Empty cells go last in both directions.
            let empty_last = a.text.is_empty().cmp(&b.text.is_empty());
            empty_last.then_with(|| {
                if descending {
                    b.compare(a)
                } else {
                    a.compare(b)
                }
            })
        });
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
        for distance in skip..rows + skip {
            if stop.is_set() {
                break;
            }
            let ahead = if backward { rows - distance } else { distance };
            let row = (self.scroll.cursor + ahead) % rows;
            let (loaded, on_page) = self.window.locate(self.index(row)?)?;
            let Some(member) = loaded.members.read(on_page) else {
                continue;
            };
            let page = &loaded.page;
            for (position, column) in self.columns.iter().enumerate() {
                if pattern.is_match(&joined(&column.cell(Namer { page, titles }, &member))) {
                    return Some((row, position));
                }
            }
        }
        None
    }
}

/// Text without case or accents.
fn folded(text: &str) -> String {
    text.to_lowercase()
        .chars()
        .map(nucleo_matcher::chars::normalize)
        .collect()
}

struct SortKey {
    number: Option<f64>,
    /// In lower case, with numbers padded so that "Book 9" comes before "Book 10".
    text: String,
}

impl SortKey {
    fn new(cell: &str) -> SortKey {
        let characters: Vec<char> = folded(cell).chars().take(200).collect();
        let runs = characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let pad = |run: &[char]| {
            format!(
                "{:0>width$}",
                String::from_iter(run),
                width = if run[0].is_ascii_digit() { 12 } else { 0 }
            )
        };
        SortKey {
            number: cell.parse().ok().filter(|number: &f64| number.is_finite()),
            text: runs.map(pad).collect(),
        }
    }

    fn compare(&self, other: &SortKey) -> Ordering {
        match (self.number, other.number) {
            (Some(a), Some(b)) => a.total_cmp(&b),
            (a, b) => a
                .is_none()
                .cmp(&b.is_none())
                .then_with(|| self.text.cmp(&other.text)),
        }
    }
}
