//! The pane around the three views: its title, its note, and the marks on what is being found.

use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    style::{Modifier, Style},
    text::Span,
};
use regex::Regex;
use unicode_width::UnicodeWidthStr;

use super::{
    ResourceAction, ResourcePane, Showing,
    picture::Picture,
    raw::RawRows,
    table::{self, Side, Table, TableRows},
    tree::TreeRows,
};
use crate::{
    config::Theme,
    ui::{
        Context, area, frame,
        input::{MouseTarget, PaneId},
        lines::{self, Spans},
        list,
        prose::{Para, Tone, type_names},
    },
    wording,
};

impl ResourcePane {
    /// Scrolls the cursor into view.
    pub fn fit(&mut self, pane: Rect, cx: &Context, theme: &Theme) {
        let inner = area::inner(pane);
        if let Some(table) = self.shown_table_mut() {
            if let Some(choice) = cx.column_choices.get(&table.choice().collection) {
                table.choose(choice);
            }
            table.shown = table::columns_in_view(table, inner.width.into());
            table.height = inner.height.into();
        }
        if let Some(picture) = &mut self.picture {
            picture.fit(Picture::area(inner, self.tree.rows.len()));
        }
        let namer = cx.namer(&self.page);
        self.scroll_mut().top = match self.showing() {
            Showing::Raw(raw) => list::top_for(&RawRows::new(raw, theme), raw.scroll, inner),
            Showing::Table(table) => {
                let rows = TableRows::new(table, namer, theme, inner);
                list::top_for(&rows, table.scroll, rows.body())
            }
            Showing::Tree(tree) => {
                list::top_for(&TreeRows::new(tree, namer, theme), tree.scroll, inner)
            }
        };
    }

    pub fn target_at(&self, pane: Rect, at: Position, cx: &Context, theme: &Theme) -> MouseTarget {
        let (inner, namer) = (area::inner(pane), cx.namer(&self.page));
        let row = match self.showing() {
            Showing::Raw(raw) => list::row_at(&RawRows::new(raw, theme), raw.scroll, inner, at),
            Showing::Table(table) => {
                let rows = TableRows::new(table, namer, theme, inner);
                if at.y + 1 == rows.body().y {
                    return table::column_at(table, inner, at.x)
                        .map_or(MouseTarget::Nothing, MouseTarget::Column);
                }
                list::row_at(&rows, table.scroll, rows.body(), at)
            }
            Showing::Tree(tree) => {
                list::row_at(&TreeRows::new(tree, namer, theme), tree.scroll, inner, at)
            }
        };
        MouseTarget::Pane(PaneId::Resource, row)
    }

    pub fn draw(
        &self,
        buffer: &mut Buffer,
        pane: Rect,
        is_focused: bool,
        cx: &Context,
        theme: &Theme,
    ) {
        let (inner, namer) = (area::inner(pane), cx.namer(&self.page));
        let selection = if is_focused {
            theme.selection
        } else {
            theme.selection_blur
        };
        let (title, note) = match self.showing() {
            Showing::Raw(raw) => {
                let rows = RawRows::new(raw, theme);
                (rows.tabs(), rows.draw(buffer, inner, selection))
            }
            Showing::Table(table) => {
                let rows = TableRows::new(table, namer, theme, inner);
                let note = rows.draw(buffer, selection);
                if table.rows() == 0 {
                    self.explain_empty_table(buffer, rows.body(), table, cx, theme);
                }
                (self.title(theme), note)
            }
            Showing::Tree(tree) if let Some(picture) = &self.picture => {
                TreeRows::new(tree, namer, theme).draw(buffer, pane, selection);
                let area = Picture::area(inner, tree.rows.len());
                (self.title(theme), picture.draw(buffer, area, theme))
            }
            Showing::Tree(tree) => (
                self.title(theme),
                TreeRows::new(tree, namer, theme).draw(buffer, pane, selection),
            ),
        };
        if let Some(pattern) = &cx.pattern {
            highlight(buffer, inner, pattern, theme.found);
        }
        frame::border(buffer, pane, theme, is_focused, title, &note);
        self.mark_changes(buffer, pane, cx, theme);
    }

    /// The resource's types and where it is.
    fn title(&self, theme: &Theme) -> Spans {
        let page = &self.page;
        let mut title = Vec::new();
        let mut href = page.url().as_str();
        if let Some(root) = page.root()
            && page.problem().is_none()
        {
            let types = type_names(root);
            if !types.is_empty() {
                title.extend([lines::span(&types, theme.title), Span::raw("  ")]);
            }
            // A page of a collection is told by its URL; the answer to a write, by its resource.
            if page.collection().is_none() {
                href = root.href().unwrap_or(href);
            }
        }
        let short = wording::short(page, href);
        let decoded = percent_encoding::percent_decode_str(&short).decode_utf8_lossy();
        title.push(lines::span(&decoded, theme.muted));
        title
    }

    fn explain_empty_table(
        &self,
        buffer: &mut Buffer,
        place: Rect,
        table: &Table,
        cx: &Context,
        theme: &Theme,
    ) {
        let search = ResourceAction::Search;
        let why = if !table.window.is_empty() && table.window.link(Side::After).is_some() {
            " No loaded member matches the filter. ↓ loads more.".to_owned()
        } else if !table.window.is_empty() {
            " No loaded member matches the filter.".to_owned()
        } else if self.page.url().query().is_some() && self.can(search, cx) {
            format!(" Nothing was found. {} changes the search.", cx.key(search))
        } else {
            " No members.".to_owned()
        };
        frame::prose(buffer, place, theme, &[Para::new(Tone::Muted, why)], 0);
    }
}

/// Marks the matches in what has been drawn, which works alike in every view.
fn highlight(buffer: &mut Buffer, area: Rect, pattern: &Regex, style: Style) {
    let style = style.remove_modifier(Modifier::REVERSED - style.add_modifier);
    for y in area.top()..area.bottom() {
        let (mut line, mut starts, mut x) = (String::new(), Vec::new(), area.left());
        while x < area.right()
            && let Some(cell) = buffer.cell((x, y))
        {
            starts.push((line.len(), x));
            line += cell.symbol();
            x += cell.symbol().width().max(1) as u16;
        }
        for found in pattern.find_iter(&line) {
            for (_, x) in starts
                .iter()
                .filter(|(start, _)| found.range().contains(start))
            {
                buffer.set_style(Rect::new(*x, y, 1, 1), style);
            }
        }
    }
}
