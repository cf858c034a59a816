//! Sorting, filtering and finding. Each reads every member, so each runs in a task and can stop.

use std::{cmp::Ordering, sync::Arc};

use hydra_ld_client::Node;
use regex::Regex;

use super::Table;
use crate::{
    task::Stop,
    ui::prose::{Namer, joined},
};

impl Table {
    fn text(&self, namer: Namer<'_>, member: &Node) -> String {
        (0..self.columns.len())
            .map(|column| joined(&self.cell(namer, member, column)) + "\n")
            .collect()
    }

    /// Works out the order for the present sort and filter.
    pub fn arrange(&self, namer: Namer<'_>, stop: &Stop) -> Option<Arc<[usize]>> {
        if self.sort.is_none() && self.filter.is_empty() {
            return None;
        }
        let words: Vec<String> = self.filter.split_whitespace().map(folded).collect();
        let mut rows: Vec<(usize, SortKey)> = Vec::new();
        for (index, member) in self.members.iter().enumerate() {
            if stop.is_set() {
                break;
            }
            if !words.is_empty() {
                let text = folded(&self.text(namer, &member));
                if !words.iter().all(|word| text.contains(word)) {
                    continue;
                }
            }
            let cell = self
                .sort
                .map(|sort| joined(&self.cell(namer, &member, sort.column)));
            rows.push((index, SortKey::new(&cell.unwrap_or_default())));
        }
        let descending = self.sort.is_some_and(|sort| sort.descending);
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
        namer: Namer<'_>,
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
            let Some(member) = self.index(row).and_then(|index| self.members.read(index)) else {
                continue;
            };
            for column in 0..self.columns.len() {
                if pattern.is_match(&joined(&self.cell(namer, &member, column))) {
                    return Some((row, column));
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
