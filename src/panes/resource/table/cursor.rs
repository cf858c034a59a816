//! Keeping the cursor on its member while pages come, go and change.
//!
//! The next key acts on the member under the cursor, so another must never slip under it. If the
//! member is gone, nothing is selected until it turns up again or the user moves.

use hydra_ld_client::{Members, Node, Page};

use super::{
    Table,
    window::{LoadedPage, Side, Window},
};
use crate::ui::{
    prose::{Namer, identity},
    scroll::Movement,
    titles::Titles,
};

/// Up to this many members are sorted and filtered at once when pages change, so that no frame
/// shows them out of order.
const ARRANGED_AT_ONCE: usize = 1000;

/// What a member is known by on another state of its page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Anchor {
    Iri(String),
    /// For a member without one, which has no operations either: the words that name it.
    Words(String),
}

impl Anchor {
    pub fn of(page: &Page, member: &Node) -> Anchor {
        match identity(member) {
            Some(id) => Anchor::Iri(id.to_owned()),
            None => {
                let titles = &Titles::default();
                Anchor::Words(Namer { page, titles }.node(member).0)
            }
        }
    }

    /// Its position among `members`. The search spreads out from `near`, where it mostly still is.
    pub fn find(&self, page: &Page, members: &Members, near: usize) -> Option<usize> {
        let near = near.min(members.len());
        let mut skimmer = page.skimmer();
        let is_it = |index: &usize| {
            if let (Anchor::Iri(id), Some(skimmer)) = (self, &mut skimmer)
                && skimmer.go_to(*index)
            {
                return skimmer.id().as_ref() == Some(id);
            }
            let member = members.read(*index);
            member.is_some_and(|member| Anchor::of(page, &member) == *self)
        };
        (0..members.len())
            .flat_map(|distance| [Some(near + distance), near.checked_sub(distance + 1)])
            .flatten()
            .filter(|index| *index < members.len())
            .find(is_it)
    }
}

/// Where the cursor was.
#[derive(Clone, Debug)]
pub struct Seat {
    anchor: Anchor,
    page_url: String,
    on_page: usize,
}

impl Seat {
    /// The number of its member. Its own page is tried first, since pages may overlap.
    fn find(&self, window: &Window) -> Option<usize> {
        let own = window.position_of(&self.page_url);
        let others = (0..window.pages().len()).filter(|position| Some(*position) != own);
        own.into_iter().chain(others).find_map(|position| {
            let LoadedPage { page, members, .. } = window.pages().get(position)?;
            Some(window.start_of(position) + self.anchor.find(page, members, self.on_page)?)
        })
    }
}

/// A page that the user has moved towards.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    pub side: Side,
    /// How many rows the cursor has yet to go once it is there.
    pub steps: usize,
}

impl Table {
    /// The member that keys act on.
    pub fn selected(&self) -> Option<Node> {
        if self.is_adrift() {
            return None;
        }
        self.member(self.scroll.cursor)
    }

    /// Whether the member that was selected is gone.
    pub fn is_adrift(&self) -> bool {
        self.lost.is_some()
    }

    /// The page of the cursor's row.
    pub fn page_at_cursor(&self) -> Option<&Page> {
        let (loaded, _) = self.window.locate(self.index(self.scroll.cursor)?)?;
        Some(&loaded.page)
    }

    pub fn seat(&self) -> Option<Seat> {
        if self.is_adrift() {
            return self.lost.clone();
        }
        let (loaded, on_page) = self.window.locate(self.index(self.scroll.cursor)?)?;
        Some(Seat {
            anchor: Anchor::of(&loaded.page, &loaded.members.get(on_page)?),
            page_url: loaded.page.url().to_string(),
            on_page,
        })
    }

    /// Puts the cursor on the member of `seat`, on the line of the screen where it is now.
    pub fn return_to(&mut self, seat: Option<Seat>) {
        let index = seat.as_ref().and_then(|seat| seat.find(&self.window));
        let row = index.and_then(|index| self.row_of(index));
        self.lost = if row.is_some() { None } else { seat };
        let line = self.scroll.cursor.saturating_sub(self.scroll.top);
        let last = self.rows().saturating_sub(1);
        self.scroll.cursor = row.unwrap_or(self.scroll.cursor).min(last);
        self.scroll.top = self.scroll.cursor.saturating_sub(line);
    }

    /// Moves the cursor to `row`, and says whether that was selected already.
    pub fn select(&mut self, row: usize) -> bool {
        self.stay();
        let was_adrift = self.lost.take().is_some();
        let row = row.min(self.rows().saturating_sub(1));
        std::mem::replace(&mut self.scroll.cursor, row) == row && !was_adrift
    }

    /// The user has gone on to something else, so a page that is on its way must not move the cursor.
    pub fn stay(&mut self) {
        if let Some(wanted) = &mut self.wanted {
            wanted.steps = 0;
        }
    }

    /// Moves the cursor. Moving past either end asks for the page there.
    pub fn go(&mut self, mut movement: Movement) {
        self.stay();
        // The row that took the place of a lost member is already the one below it.
        if self.lost.take().is_some() && movement == Movement::Down(1) && self.rows() > 0 {
            movement = Movement::Down(0);
        }
        let (from, last) = (self.scroll.cursor, self.rows().saturating_sub(1));
        self.scroll.go(movement, self.rows());
        let (side, steps) = match movement {
            Movement::Up(rows) => (Side::Before, rows.saturating_sub(from)),
            Movement::Down(rows) => (Side::After, rows.saturating_sub(last.saturating_sub(from))),
            Movement::Top => (Side::Before, usize::from(from == 0)),
            Movement::Bottom => (Side::After, usize::from(from == last)),
        };
        if steps > 0 && self.window.link(side).is_some() {
            self.wanted = Some(Wanted { side, steps });
        }
    }

    /// Adds the page that was wanted, and lets the cursor go on into it.
    pub fn extend(&mut self, side: Side, loaded: LoadedPage) {
        self.sample(&loaded);
        self.change_pages(|window| window.extend(side, loaded));
        let Some(wanted) = self.wanted.take_if(|wanted| wanted.side == side) else {
            return;
        };
        // Under a sort of our own, the new rows are anywhere among the old.
        if self.sort.is_none() && !self.is_stale && !self.is_adrift() {
            let movement = match side {
                Side::Before => Movement::Up(wanted.steps),
                Side::After => Movement::Down(wanted.steps),
            };
            self.scroll.go(movement, self.rows());
        }
    }

    /// Takes a newer state of one of its pages. Says whether that page is loaded.
    pub fn replace(&mut self, newer: LoadedPage) -> bool {
        let Some(position) = self.window.position_of(newer.page.url().as_str()) else {
            return false;
        };
        self.sample(&newer);
        self.change_pages(|window| window.replace(position, newer));
        true
    }

    /// Takes over all of `old`, the same table before its one page here was read again. Of the other
    /// pages, those in view stay until they have been read again too.
    pub fn continue_from(&mut self, old: &Table) {
        let Some(newer) = self.window.pages().front().cloned() else {
            return;
        };
        let fresh = std::mem::replace(self, old.clone());
        self.query = fresh.query;
        let position = self.window.position_of(newer.page.url().as_str());
        // The documentation, which may have come since, has a say in the columns.
        let before = position.and_then(|position| self.window.pages().get(position));
        if before.is_none_or(|before| !before.page.is_complete()) {
            self.offered = fresh.offered;
        }
        self.sample(&newer);
        let Some(position) = position else {
            return self.change_pages(|window| *window = Window::new(newer));
        };
        let is_only_described = self.window.pages().get(position).is_some_and(|before| {
            !before.page.is_complete() && before.page.source() == newer.page.source()
        });
        let (mut first, mut last) = (position, position);
        for row in (self.scroll.top..).take(self.height) {
            if let Some((in_view, _)) = self.index(row).and_then(|index| self.window.place(index)) {
                (first, last) = (first.min(in_view), last.max(in_view));
            }
        }
        self.change_pages(|window| {
            if !is_only_described {
                window.outdate();
            }
            window.replace(position, newer);
            if !is_only_described {
                window.keep(first..=last);
            }
        });
    }

    /// Every change to the pages goes through here, since it renumbers the members.
    pub fn change_pages(&mut self, change: impl FnOnce(&mut Window)) {
        let seat = self.seat();
        change(&mut self.window);
        self.order = None;
        self.outdate_order();
        if self.window.len() <= ARRANGED_AT_ONCE || !self.is_arranged() {
            self.order = self.arrange(&self.arranged_with, &Default::default());
            self.is_stale = false;
        }
        self.return_to(seat);
    }
}
