//! The pages of a collection that are loaded: neighbours, in the server's order. When there are too
//! many, those at the far end are dropped, and are fetched again if the user returns to them.

use std::{collections::VecDeque, ops::RangeInclusive};

use hydra_ld_client::{Members, Node, Page, Url, Visit};

use crate::wording;

const MOST_PAGES: usize = 50;
const MOST_BYTES: usize = 32 << 20;

/// How many dropped pages can be returned to on a server that links only forwards.
const MOST_DROPPED: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Before,
    After,
}

impl Side {
    /// The page that `page` links to on this side.
    pub fn beyond(self, page: &Page) -> Option<Visit> {
        let href = match self {
            Side::Before => page.collection()?.previous(),
            Side::After => page.collection()?.next(),
        };
        page.follow_page(href?).ok()
    }
}

#[derive(Clone)]
pub struct LoadedPage {
    pub page: Page,
    pub members: Members,
    /// `None` for the page that the table was opened on, whose visit is in the history.
    pub visit: Option<Visit>,
    /// Another page has been reloaded since this one was read.
    pub is_outdated: bool,
}

impl LoadedPage {
    /// `None` for a page that is not of a collection.
    pub fn new(page: Page, visit: Option<Visit>) -> Option<LoadedPage> {
        Some(LoadedPage {
            members: page.collection()?.members().clone(),
            page,
            visit,
            is_outdated: false,
        })
    }
}

/// Its members are numbered through all its pages, from 0.
#[derive(Clone)]
pub struct Window {
    pages: VecDeque<LoadedPage>,
    /// The URLs of the pages that were dropped before the first, the nearest last.
    dropped: VecDeque<String>,
}

impl Window {
    pub fn new(page: LoadedPage) -> Window {
        Window {
            pages: VecDeque::from([page]),
            dropped: VecDeque::new(),
        }
    }

    pub fn pages(&self) -> &VecDeque<LoadedPage> {
        &self.pages
    }

    pub fn len(&self) -> usize {
        self.pages.iter().map(|loaded| loaded.members.len()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn bytes(&self) -> usize {
        let size = |loaded: &LoadedPage| loaded.page.response().body().len();
        self.pages.iter().map(size).sum()
    }

    /// The position of the page that has a member, and the member's position on it.
    pub fn place(&self, mut index: usize) -> Option<(usize, usize)> {
        for (position, loaded) in self.pages.iter().enumerate() {
            if index < loaded.members.len() {
                return Some((position, index));
            }
            index -= loaded.members.len();
        }
        None
    }

    /// The page that has a member, and the member's position on it.
    pub fn locate(&self, index: usize) -> Option<(&LoadedPage, usize)> {
        let (position, on_page) = self.place(index)?;
        Some((self.pages.get(position)?, on_page))
    }

    /// The number of the first member of the page at `position`.
    pub fn start_of(&self, position: usize) -> usize {
        let earlier = self.pages.iter().take(position);
        earlier.map(|loaded| loaded.members.len()).sum()
    }

    pub fn get(&self, index: usize) -> Option<Node> {
        let (loaded, on_page) = self.locate(index)?;
        loaded.members.get(on_page)
    }

    pub fn position_of(&self, url: &str) -> Option<usize> {
        let is_it = |loaded: &LoadedPage| loaded.page.url().as_str() == url;
        self.pages.iter().position(is_it)
    }

    pub fn edge(&self, side: Side) -> Option<&Page> {
        let loaded = match side {
            Side::Before => self.pages.front(),
            Side::After => self.pages.back(),
        };
        loaded.map(|loaded| &loaded.page)
    }

    /// Where the next page on that side is.
    pub fn link(&self, side: Side) -> Option<&str> {
        let collection = self.edge(side)?.collection()?;
        match side {
            Side::Before => collection
                .previous()
                .or(self.dropped.back().map(String::as_str)),
            Side::After => collection.next(),
        }
    }

    /// Whether `url` is the next page of a loaded one.
    pub fn leads_on_to(&self, url: &Url) -> bool {
        let next = |loaded: &LoadedPage| Side::After.beyond(&loaded.page);
        let mut visits = self.pages.iter().filter_map(next);
        visits.any(|visit| visit.url() == url)
    }

    /// Adds a page. Its neighbour always stays, however large the two are.
    pub fn extend(&mut self, side: Side, loaded: LoadedPage) {
        match side {
            Side::Before => {
                self.dropped.pop_back();
                self.pages.push_front(loaded);
            }
            Side::After => self.pages.push_back(loaded),
        }
        while self.pages.len() > MOST_PAGES || (self.pages.len() > 2 && self.bytes() > MOST_BYTES) {
            match side {
                Side::Before => drop(self.pages.pop_back()),
                Side::After => self.drop_first(),
            }
        }
    }

    fn drop_first(&mut self) {
        if let Some(first) = self.pages.pop_front() {
            self.dropped.push_back(first.page.url().to_string());
        }
        if self.dropped.len() > MOST_DROPPED {
            self.dropped.pop_front();
        }
    }

    /// Drops the pages that are not at these positions.
    pub fn keep(&mut self, positions: RangeInclusive<usize>) {
        self.pages.truncate(positions.end() + 1);
        for _ in 0..*positions.start() {
            self.drop_first();
        }
    }

    /// Takes a newer state of the page at `position`.
    pub fn replace(&mut self, position: usize, newer: LoadedPage) {
        if let Some(old) = self.pages.get_mut(position) {
            let visit = old.visit.take();
            *old = LoadedPage { visit, ..newer };
        }
    }

    pub fn outdate(&mut self) {
        for loaded in &mut self.pages {
            loaded.is_outdated = true;
        }
    }

    /// Whether the collection has no other members than these.
    pub fn is_whole(&self) -> bool {
        match self.total() {
            Some(total) => total <= self.len() as u64,
            None => self.link(Side::Before).is_none() && self.link(Side::After).is_none(),
        }
    }

    fn total(&self) -> Option<u64> {
        self.edge(Side::After)?.collection()?.total()
    }

    /// "21–60 of 312".
    pub fn position(&self) -> Option<String> {
        let first = self.edge(Side::Before)?;
        if self.pages.len() == 1 {
            return wording::position(first);
        }
        let count = self.len() as u64;
        let shown = match first.collection()?.offset() {
            Some(offset) => format!(
                "{}–{}",
                offset.saturating_add(1),
                offset.saturating_add(count)
            ),
            None => format!("{count} members"),
        };
        Some(match self.total() {
            Some(total) => format!("{shown} of {total}"),
            None => shown,
        })
    }
}
