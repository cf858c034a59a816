//! The pages behind and ahead of the present one. Old ones give up their content, so memory stays
//! bounded, and are fetched again when the user returns to them.

use hydra_ld_client::{Client, Page, Visit, local_name};

use super::page_panes::PagePanes;
use crate::panes::resource::CursorRows;

const MAX_ENTRIES: usize = 200;
const KEPT_PAGES: usize = 30;
const KEPT_BYTES: usize = 96 << 20;

pub struct HistoryEntry {
    pub client: Client,
    pub visit: Visit,
    pub name: String,
    /// `None` once the page has been dropped.
    pub panes: Option<Box<PagePanes>>,
    /// Where the cursors were when it was dropped.
    cursor_rows: CursorRows,
    /// Something was written or the user changed since it was read.
    pub is_outdated: bool,
}

impl HistoryEntry {
    /// What gets the page on screen again. A table may have been scrolled on to another than its first.
    pub fn present_visit(&self) -> Visit {
        let scrolled_to = self.panes.as_ref().and_then(|panes| panes.resource.visit());
        scrolled_to.unwrap_or(&self.visit).clone()
    }

    /// Takes newer states of the pages that are on screen into the panes that it has.
    pub fn refresh_in_place(&mut self, newer: &[Page]) {
        if let Some(panes) = &mut self.panes {
            panes.refresh(newer);
            self.name = name_of(panes.page());
        }
    }

    /// Takes a newer state of its page. Says whether that has another name, as an entry point
    /// often does once the documentation is read.
    pub fn refresh(&mut self, mut panes: Box<PagePanes>) -> bool {
        if self.panes.is_none() {
            panes.resource.return_to(&self.cursor_rows);
        }
        let old_name = std::mem::replace(&mut self.name, name_of(panes.page()));
        self.panes = Some(panes);
        self.is_outdated = false;
        old_name != self.name
    }
}

/// A page's name in the breadcrumbs: its title, the API's, or the end of its URL.
fn name_of(page: &Page) -> String {
    if page.problem().is_none()
        && let Some(title) = page.title()
    {
        return title;
    }
    let url = page.url();
    if let Some(documentation) = page.documentation()
        && let Some(entry_point) = documentation.entrypoint()
        && entry_point.trim_end_matches('/') == url.as_str().trim_end_matches('/')
        && let Some(title) = documentation.title()
    {
        return title;
    }
    let segment = url
        .path_segments()
        .and_then(|mut segments| segments.rfind(|segment| !segment.is_empty()));
    segment
        .or(url.host_str())
        .unwrap_or(local_name(url.as_str()))
        .to_owned()
}

#[derive(Default)]
pub struct History {
    entries: Vec<HistoryEntry>,
    position: usize,
}

impl History {
    pub fn current(&self) -> Option<&HistoryEntry> {
        self.entries.get(self.position)
    }

    pub fn current_mut(&mut self) -> Option<&mut HistoryEntry> {
        self.entries.get_mut(self.position)
    }

    /// The entries up to the present one.
    pub fn trail(&self) -> &[HistoryEntry] {
        &self.entries[..self.entries.len().min(self.position + 1)]
    }

    pub fn can_go(&self, forward: bool) -> bool {
        if forward {
            self.position + 1 < self.entries.len()
        } else {
            self.position > 0
        }
    }

    pub fn go(&mut self, forward: bool) {
        if self.can_go(forward) {
            self.position = if forward {
                self.position + 1
            } else {
                self.position - 1
            };
            self.shed();
        }
    }

    /// Goes back, and forgets the page that is left.
    pub fn abandon(&mut self) {
        self.go(false);
        self.entries.truncate(self.position + 1);
    }

    pub fn push(&mut self, client: Client, visit: Visit, panes: Box<PagePanes>) {
        self.entries.truncate(self.position + 1);
        self.entries.push(HistoryEntry {
            client,
            visit,
            name: name_of(panes.page()),
            panes: Some(panes),
            cursor_rows: CursorRows::default(),
            is_outdated: false,
        });
        self.entries
            .drain(..self.entries.len().saturating_sub(MAX_ENTRIES));
        self.position = self.entries.len() - 1;
        self.shed();
    }

    pub fn all_panes_mut(&mut self) -> impl Iterator<Item = &mut PagePanes> {
        let entries = self.entries.iter_mut();
        entries.filter_map(|entry| entry.panes.as_deref_mut())
    }

    pub fn outdate(&mut self) {
        for entry in &mut self.entries {
            entry.is_outdated = true;
        }
    }

    /// Drops the pages furthest from the present one, until the rest are few and small enough.
    fn shed(&mut self) {
        let mut nearest: Vec<usize> = (0..self.entries.len()).collect();
        nearest.sort_by_key(|index| index.abs_diff(self.position));
        let mut bytes = 0;
        for (rank, index) in nearest.into_iter().enumerate().skip(1) {
            let entry = &mut self.entries[index];
            let Some(panes) = &entry.panes else { continue };
            bytes += panes.resource.loaded_bytes();
            // The page next door always stays, so that going back is instant.
            if rank > KEPT_PAGES || (rank > 1 && bytes > KEPT_BYTES) {
                entry.cursor_rows = panes.resource.cursor_rows();
                entry.visit = entry.present_visit();
                entry.panes = None;
            }
        }
    }
}
