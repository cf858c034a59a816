//! A live page in the resource pane: taking its newer states, and marking what has changed.
//!
//! Marks are painted over what has been drawn, so no row moves when one ends. Each has a sign on the
//! pane's edge, for screens without colour.

use hydra_ld_client::{Collection, Node, Page, ResourceChangeKind};
use ratatui::{buffer::Buffer, layout::Rect, style::Style, text::Line};

use super::{
    ResourcePane, Showing,
    item::Item,
    table::{LoadedPage, Side, Table, TableRows},
    tree::{Tree, TreeRows},
};
use crate::{
    config::Theme,
    ui::{Context, area, lines, list},
    wording,
};

/// The resource that a row of the tree belongs to, and the keys that lead from it to the row.
fn place_of<'a>(tree: &'a Tree, row: usize, own_id: &'a str) -> Option<(&'a str, Vec<&'a str>)> {
    let path = &tree.rows.get(row)?.path;
    let upwards = tree.rows.iter().take(row + 1).rev();
    let around = upwards.filter(|outer| path.starts_with(&outer.path));
    let mut keys = Vec::new();
    for outer in around.take(path.len()) {
        match &outer.item {
            Item::Member(_, member) => return Some((member.id()?, keys)),
            Item::Other(node) => keys.insert(0, node.id()?),
            Item::Property(owner, at) => keys.insert(0, owner.property(*at)?.name()),
            Item::Value(..) | Item::Section(..) | Item::Range(..) | Item::Fact(_) => {}
        }
    }
    (!keys.is_empty()).then_some((own_id, keys))
}

fn sign(buffer: &mut Buffer, pane: Rect, y: u16, kind: ResourceChangeKind, theme: &Theme) {
    let is_new = kind == ResourceChangeKind::Created;
    if let Some(cell) = buffer.cell_mut((pane.x, y)) {
        cell.set_symbol(if is_new { "+" } else { "•" })
            .set_style(Style::new().not_dim().patch(theme.changed));
    }
}

/// Writes a note after the text of a line, if there is room.
fn append(buffer: &mut Buffer, line: Rect, note: &str, style: Style) {
    const LEAST_ROOM: u16 = 8;
    let is_text = |x: &u16| buffer.cell((*x, line.y)).is_some_and(|c| c.symbol() != " ");
    // The last character may be a wide one.
    let start = (line.left()..line.right()).rfind(is_text).unwrap_or(line.x) + 3;
    let room = line.right().saturating_sub(start + 1);
    if room >= LEAST_ROOM {
        let note = lines::truncate(vec![lines::span(note, style)], room.into());
        lines::put(
            buffer,
            Rect::new(start, line.y, room, 1),
            [&Line::from(note)],
        );
    }
}

impl ResourcePane {
    pub(super) fn mark_changes(
        &self,
        buffer: &mut Buffer,
        pane: Rect,
        cx: &Context,
        theme: &Theme,
    ) {
        if cx.recent_changes.is_empty() {
            return;
        }
        match self.showing() {
            Showing::Tree(tree) => self.mark_tree(tree, buffer, pane, cx, theme),
            Showing::Table(table) => self.mark_table(table, buffer, pane, cx, theme),
            _ => {}
        }
    }

    /// The table colours its own cells, as [`ResourcePane::set_changed_cells`] has told it.
    fn mark_table(
        &self,
        table: &Table,
        buffer: &mut Buffer,
        pane: Rect,
        cx: &Context,
        theme: &Theme,
    ) {
        let rows = TableRows::new(table, cx.namer(&self.page), theme, area::inner(pane));
        for (row, y, _) in list::placed(&rows, table.scroll.top, rows.body()) {
            if let Some(member) = table.member(row)
                && let Some(kind) = member.id().and_then(|id| cx.recent_changes.kind_of(id))
            {
                sign(buffer, pane, y as u16, kind, theme);
            }
        }
    }

    fn mark_tree(&self, tree: &Tree, buffer: &mut Buffer, pane: Rect, cx: &Context, theme: &Theme) {
        let (inner, changes) = (area::inner(pane), &cx.recent_changes);
        let own_id = self.page.root().and_then(Node::href);
        let own_id = own_id.unwrap_or(self.page.url().as_str());
        let rows = TreeRows::new(tree, cx.namer(&self.page), theme);
        for (row, y, height) in list::placed(&rows, tree.scroll.top, inner) {
            let Some((resource, keys)) = place_of(tree, row, own_id) else {
                continue;
            };
            let change = changes.at(resource, &keys);
            let kind = match changes.kind_of(resource) {
                Some(kind) if keys.is_empty() => kind,
                _ if change.is_some() => ResourceChangeKind::Changed,
                _ => continue,
            };
            let own = Rect::new(inner.x, y as u16, inner.width, height as u16).intersection(inner);
            sign(buffer, pane, own.y, kind, theme);
            let is_selected = row == tree.scroll.cursor;
            if !is_selected {
                buffer.set_style(own, theme.changed);
            }
            if let Some(change) = change
                && change.keys() == keys
                && !change.before().is_null()
                && matches!(tree.rows.get(row), Some(row) if matches!(row.item, Item::Property(..)))
            {
                let note = format!("was {}", wording::live::value(&self.page, change.before()));
                let style = if is_selected {
                    Style::new()
                } else {
                    Style::new().not_bold().patch(theme.muted)
                };
                append(buffer, area::split_bottom(own, 1).1, &note, style);
            }
        }
    }

    /// The loaded pages that have rows on screen, and `margin` more on each side.
    pub fn pages_in_view(&self, margin: usize) -> Vec<&Page> {
        let pages = self.loaded_pages();
        let Some(table) = &self.table else {
            return pages;
        };
        // Under a sort or a filter of our own, a change on any page can bring a row into view.
        if table.sort.is_some() || !table.filter.is_empty() {
            return pages;
        }
        let position_of = |row: usize| {
            let place = table.window.place(row);
            place.map_or(pages.len(), |(position, _)| position)
        };
        let (first, last) = match self.showing() {
            Showing::Table(_) if table.rows() > 0 => {
                // The rows have yet to be scrolled to where the cursor has gone.
                let highest = (table.scroll.cursor + 1).saturating_sub(table.height);
                let top = table.scroll.top.max(highest).min(table.scroll.cursor);
                (position_of(top), position_of(top + table.height))
            }
            _ => {
                let own = table.window.position_of(self.page.url().as_str());
                (own.unwrap_or(0), own.unwrap_or(0))
            }
        };
        let up_to_last = pages.into_iter().take(last + margin + 1);
        up_to_last.skip(first.saturating_sub(margin)).collect()
    }

    /// Takes newer states of some neighbouring pages, and keeps the user's place in every view.
    pub fn refresh(&mut self, newer: &[Page]) {
        let Some(first) = newer.first() else { return };
        let (old_page, old_raw) = (self.page.clone(), self.raw.clone());
        let is_loaded = |table: &Table| table.window.position_of(first.url().as_str()).is_some();
        let is_plain_data =
            first.collection().is_none() && first.root().is_some() && self.picture.is_none();
        match &mut self.table {
            Some(table) if first.collection().is_some() && is_loaded(table) => {
                replace_pages(table, newer);
                self.follow_cursor();
            }
            None if is_plain_data => self.show_page(first.clone()),
            // A picture, or what has become another kind of page, as a collection that was deleted does.
            _ => {
                let old = std::mem::replace(self, ResourcePane::new(first.clone()));
                self.inherit(&old, true);
            }
        }
        if self.page.url() != old_page.url() {
            return;
        }
        if self.shows_raw && self.raw.outline.is_none() {
            self.raw = old_raw;
            self.raw.is_stale = true;
        }
    }
}

/// Puts pages in the place of those with their URLs. Where the links now lead to other pages, or
/// to none, those that followed are dropped.
fn replace_pages(table: &mut Table, newer: &[Page]) {
    let mut pages = newer.iter().filter_map(|page| {
        let visit = page.follow_page(page.url().as_str()).ok();
        LoadedPage::new(page.clone(), visit)
    });
    let Some(first) = pages.next() else { return };
    let mut last = table.window.position_of(first.page.url().as_str());
    // This one also tells the columns of new keys and wider values.
    table.replace(first);
    let ends_here = newer
        .last()
        .and_then(Page::collection)
        .map(Collection::next)
        == Some(None);
    let has_pages_after = last.is_some_and(|last| last + 1 < table.window.pages().len());
    if newer.len() == 1 && !(ends_here && has_pages_after) {
        return;
    }
    table.change_pages(|window| {
        for loaded in pages {
            let url = loaded.page.url().to_string();
            match window.position_of(&url) {
                Some(position) => window.replace(position, loaded),
                None => {
                    window.keep(0..=last.unwrap_or(0));
                    window.extend(Side::After, loaded);
                }
            }
            last = window.position_of(&url);
        }
        if ends_here {
            window.keep(0..=last.unwrap_or(0));
        }
    });
}
