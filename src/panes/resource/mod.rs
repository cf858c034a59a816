//! The resource pane: one page as a tree, a table or raw text. A body that is prose, or a problem,
//! is a tree whose rows are its lines.
//!
//! There is one for each page in the history, so going back finds the folds and the cursor as
//! they were. Whatever reads the whole page (finding, sorting, the raw text) is a task.

mod actions;
mod collection;
mod copy;
mod draw;
mod find;
mod hints;
mod item;
mod landing;
mod live;
mod paging;
mod picture;
mod raw;
mod scrolling;
mod table;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use hydra_ld_client::{Node, Page, Url, Value, Visit};

pub use self::{actions::ResourceAction, hints::NeighbourHints, table::ChangedCells};
use self::{
    find::Match,
    item::Item,
    picture::{Fitted, Picture},
    raw::{Outline, Raw, RawForm},
    scrolling::Fetched,
    table::{Arrangement, Seat, Side, Table},
    tree::Tree,
};
use crate::{
    message::{Intent, Outbox},
    task::{Slot, compute},
    ui::{
        Context,
        marks::Marks,
        prose::Tone,
        scroll::{Movement, Scroll},
        selection::{SelectedLink, Selection},
    },
};

pub enum ResourceMessage {
    FilterTyped(String),
    FindTyped(String),
    PageNumberGiven(String),
    CopyValue(String),
    Found(Option<Match>),
    Arranged(Arrangement),
    PageAdded(Side, Fetched),
    /// The loaded page with this URL was read again.
    PageReread(String, Fetched),
    QueryChosen(Url),
    /// The column with this name is to be shown, or hidden.
    ColumnTicked(String, bool),
    Outlined(Arc<Outline>),
    PictureFitted(Arc<Fitted>),
}

/// The view that is on screen.
enum Showing<'a> {
    Raw(&'a Raw),
    Table(&'a Table),
    Tree(&'a Tree),
}

#[derive(Clone)]
pub struct ResourcePane {
    /// Of the pages that a table has loaded, the one that its cursor is on.
    page: Page,
    tree: Tree,
    table: Option<Table>,
    /// The table that the page was until it answered with an error. Its marks and its cursor are
    /// back once the page is.
    shelved: Option<Box<Table>>,
    prefers_table: bool,
    raw: Raw,
    shows_raw: bool,
    picture: Option<Picture>,
}

/// What is kept of the pane when its page is dropped to save memory.
#[derive(Clone, Default)]
pub struct CursorRows {
    tree: usize,
    table: Option<Seat>,
}

impl ResourcePane {
    pub fn new(page: Page) -> ResourcePane {
        let table = Table::new(&page);
        // Without members a table would hide the data that there is.
        let data = page.root().map_or(0, |root| {
            root.properties()
                .filter(|property| !property.is_control())
                .count()
        });
        let has_little_else = page.others().is_empty() && data <= 1;
        let prefers_table = table
            .as_ref()
            .is_some_and(|table| table.rows() > 0 || has_little_else);
        ResourcePane {
            tree: Tree::new(&page),
            table,
            shelved: None,
            prefers_table,
            raw: Raw::default(),
            shows_raw: false,
            picture: Picture::of(&page),
            page,
        }
    }

    /// Takes over how `old` was looked at. With `is_same_page`, its folds and cursors too.
    pub fn inherit(&mut self, old: &ResourcePane, is_same_page: bool) {
        self.shows_raw = old.shows_raw;
        self.raw = Raw::of(old.raw.form);
        if let Some(before) = old.latest_table() {
            match &mut self.table {
                Some(table) if is_same_page => table.continue_from(before),
                Some(table) => table.inherit(before),
                None if is_same_page && self.page.problem().is_some() => {
                    self.shelved = Some(Box::new(before.clone()))
                }
                None => {}
            }
            if !before.window.is_empty() {
                self.prefers_table = old.prefers_table;
            }
        }
        if is_same_page {
            self.tree = old.tree.carried_to(&old.page, &self.page);
            if old.raw.form == RawForm::Body && old.page.source() == self.page.source() {
                self.raw = old.raw.clone();
            }
        }
    }

    fn latest_table(&self) -> Option<&Table> {
        self.table.as_ref().or(self.shelved.as_deref())
    }

    /// The pages whose members are in the table, or else the only one.
    pub fn loaded_pages(&self) -> Vec<&Page> {
        match &self.table {
            Some(table) => table.window.pages().iter().map(|each| &each.page).collect(),
            None => vec![&self.page],
        }
    }

    pub fn loaded_bytes(&self) -> usize {
        match self.latest_table() {
            Some(table) => table.window.bytes(),
            None => self.page.response().body().len(),
        }
    }

    /// Marks these cells as changed, in place of those that were.
    pub fn set_changed_cells(&mut self, changed: Arc<ChangedCells>) {
        if let Some(table) = &mut self.table {
            table.changed = changed;
        }
    }

    /// Makes the page under the table's cursor the pane's own, for the other views and panes.
    pub fn follow_cursor(&mut self) {
        let Some(table) = &self.table else { return };
        let pages = table.window.pages();
        let own = table.window.position_of(self.page.url().as_str());
        let as_before = pages.get(own.unwrap_or(0)).map(|loaded| &loaded.page);
        // Only in the table can the user see where its cursor goes.
        let at_cursor = table.page_at_cursor().filter(|_| self.prefers_table);
        if let Some(page) = at_cursor.or(as_before)
            && self.has_left(page)
        {
            self.show_page(page.clone());
        }
    }

    /// Whether the pane shows another page of its collection than this, or another state of it.
    pub fn has_left(&self, page: &Page) -> bool {
        let address = |page: &Page| page.collection().map(std::ptr::from_ref);
        address(page) != address(&self.page)
    }

    fn show_page(&mut self, page: Page) {
        self.tree = if page.url() == self.page.url() {
            self.tree.carried_to(&self.page, &page)
        } else {
            Tree::new(&page)
        };
        self.raw = Raw::of(self.raw.form);
        self.page = page;
    }

    /// What gets the pane's page again, if the table was scrolled on to it.
    pub fn visit(&self) -> Option<&Visit> {
        let window = &self.table.as_ref()?.window;
        let position = window.position_of(self.page.url().as_str())?;
        window.pages().get(position)?.visit.as_ref()
    }

    pub fn cursor_rows(&self) -> CursorRows {
        CursorRows {
            tree: self.tree.scroll.cursor,
            table: self.table.as_ref().and_then(Table::seat),
        }
    }

    pub fn return_to(&mut self, rows: &CursorRows) {
        self.tree
            .scroll
            .go(Movement::Down(rows.tree), self.tree.rows.len());
        if let Some(table) = &mut self.table {
            table.return_to(rows.table.clone());
        }
    }

    pub fn page(&self) -> &Page {
        &self.page
    }

    pub fn shows_raw(&self) -> bool {
        self.shows_raw
    }

    /// Whether a table with rows is on screen.
    pub fn shows_members(&self) -> bool {
        matches!(self.showing(), Showing::Table(table) if table.rows() > 0)
    }

    fn showing(&self) -> Showing<'_> {
        match &self.table {
            _ if self.shows_raw => Showing::Raw(&self.raw),
            Some(table) if self.prefers_table => Showing::Table(table),
            _ => Showing::Tree(&self.tree),
        }
    }

    fn scroll_mut(&mut self) -> &mut Scroll {
        match &mut self.table {
            _ if self.shows_raw => &mut self.raw.scroll,
            Some(table) if self.prefers_table => &mut table.scroll,
            _ => &mut self.tree.scroll,
        }
    }

    /// The row under the cursor of the table or the tree.
    fn selected(&self) -> Option<Item> {
        match &self.table {
            Some(table) if self.prefers_table => {
                Some(Item::Member(table.scroll.cursor, table.selected()?))
            }
            _ => Some(self.tree.row()?.item.clone()),
        }
    }

    /// The table, if that is what is shown.
    fn shown_table_mut(&mut self) -> Option<&mut Table> {
        if self.prefers_table && !self.shows_raw {
            self.table.as_mut()
        } else {
            None
        }
    }

    pub fn selection(&self) -> Selection {
        let marks = match self.showing() {
            Showing::Tree(_) => Marks::default(),
            Showing::Table(_) | Showing::Raw(_) => self.marks(),
        };
        let Some(item) = self.selected() else {
            return Selection {
                marks,
                ..Selection::default()
            };
        };
        let datatype = match item.value() {
            Some(Value::Literal(literal)) => literal.datatype().map(str::to_owned),
            Some(Value::Node(_)) | None => None,
        };
        let property = match &item {
            Item::Property(owner, at) | Item::Value(owner, at, _) => Some((owner.clone(), *at)),
            _ => None,
        };
        let around = || self.tree.items_around_cursor();
        let mut selection = Selection {
            member: item.member().or_else(|| around().find_map(Item::member)),
            node: item.node(),
            property,
            href: item.href(&self.page),
            datatype,
            marks,
            ..Selection::default()
        };
        // In the other views the tree's cursor cannot be seen.
        if matches!(self.showing(), Showing::Tree(_)) {
            for item in around().take_while(|item| item.member().is_none()) {
                let Some((_, property)) = item.property() else {
                    continue;
                };
                let key = property.name().to_owned();
                selection.key = Some(key.clone());
                if let Some(href) = item.href(&self.page) {
                    selection.links.push(SelectedLink {
                        href,
                        node: item.node(),
                        key,
                    });
                }
            }
        }
        selection
    }

    /// The links on screen of which the page says no more than their IRI.
    pub fn untitled_links(&self, rows: usize) -> Vec<String> {
        let nodes: Vec<Node> = match self.showing() {
            Showing::Raw(_) => Vec::new(),
            Showing::Table(table) => table.nodes_in_view(rows),
            Showing::Tree(tree) => {
                let in_view = tree.rows.iter().skip(tree.scroll.top).take(rows);
                in_view.filter_map(|row| row.item.node()).collect()
            }
        };
        let bare = nodes.iter().filter(|node| node.properties().len() == 0);
        bare.filter_map(|node| node.href().map(str::to_owned))
            .collect()
    }

    pub fn update(
        &mut self,
        message: ResourceMessage,
        cx: &Context,
        out: &mut Outbox<ResourceMessage>,
    ) {
        match message {
            ResourceMessage::FilterTyped(text) => self.filter(&text, out),
            ResourceMessage::FindTyped(text) => self.find_as_typed(&text, cx, out),
            ResourceMessage::PageNumberGiven(text) => {
                paging::go_to_number(&self.page, &text, cx, out)
            }
            ResourceMessage::CopyValue(text) => out.ask(Intent::Copy {
                text,
                what: "the value",
            }),
            ResourceMessage::Found(Some(found)) => self.reveal(found),
            ResourceMessage::Found(None) => out.tell(Tone::Warning, "Nothing matches."),
            ResourceMessage::Arranged(arrangement) => {
                if let Some(table) = &mut self.table {
                    table.take_arrangement(arrangement);
                }
            }
            ResourceMessage::PageAdded(side, fetched) => self.add_page(side, *fetched, out),
            ResourceMessage::PageReread(url, fetched) => self.take_reread_page(&url, *fetched),
            ResourceMessage::QueryChosen(url) => self.ask_server(&url, out),
            ResourceMessage::ColumnTicked(name, is_shown) => self.tick_column(&name, is_shown, out),
            ResourceMessage::PictureFitted(fitted) => {
                if let Some(picture) = &mut self.picture {
                    picture.show(fitted);
                }
            }
            ResourceMessage::Outlined(outline) => {
                let last_line = outline.lines().saturating_sub(1);
                self.raw.scroll.cursor = self.raw.scroll.cursor.min(last_line);
                self.raw.is_stale = false;
                self.raw.outline = Some(outline);
                // The `json-ld` crate may have written a warning over the screen.
                if self.raw.form == RawForm::Expanded {
                    out.ask(Intent::Repaint);
                }
            }
        }
    }

    /// Starts what the view still lacks: its raw text, or the order of its rows.
    pub fn settle(&self, cx: &Context, out: &mut Outbox<ResourceMessage>) {
        if let Some(picture) = &self.picture
            && cx.slots.may_start(Slot::Picture)
            && let Some(work) = picture.work(&self.page)
        {
            out.spawn(
                Slot::Picture,
                compute(|_| ResourceMessage::PictureFitted(work())),
            );
        }
        let lacks_outline = self.raw.outline.is_none() || self.raw.is_stale;
        if self.shows_raw && lacks_outline && cx.slots.may_start(Slot::Raw) {
            let (form, page) = (self.raw.form, self.page.clone());
            out.spawn(
                Slot::Raw,
                compute(move |_| ResourceMessage::Outlined(Arc::new(form.outline(&page)))),
            );
        }
        if let Some(table) = &self.table
            && table.is_stale
            && cx.slots.may_start(Slot::Arrangement)
        {
            let (table, titles) = (table.clone(), cx.titles.clone());
            let arrange =
                compute(move |stop| ResourceMessage::Arranged(table.arrangement(titles, stop)));
            out.spawn(Slot::Arrangement, arrange);
        }
    }

    /// Stops the tasks of the pane on screen, whose results would land on the next one.
    pub fn cancel_tasks<M: Send + 'static>(out: &mut Outbox<M>) {
        for slot in [
            Slot::Find,
            Slot::Arrangement,
            Slot::Paging,
            Slot::Raw,
            Slot::Picture,
        ] {
            out.cancel(slot);
        }
    }
}
