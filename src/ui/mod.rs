//! Drawing. It reads the state and changes nothing, except that [`fit`] scrolls cursors into view.

mod bars;
mod editor;
mod form;
mod layout;
mod lines;
mod list;
mod operations;
mod overlay;
mod preview;
mod raw;
mod table;
mod tree;

use layout::Layout;
use ratatui::{
    Frame,
    buffer::Buffer,
    layout::{Position, Rect},
    style::Style,
    text::{Line, Span},
    widgets::{Block, BorderType, Widget},
};
use regex::Regex;
use unicode_width::UnicodeWidthStr;

use crate::{
    app::{
        App, Pane, Target,
        action::Action,
        prose::{Para, Tone, type_names},
        view::{Showing, View, raw::RawForm},
    },
    config::Theme,
    text, wording,
};

/// Draws the border of a pane, with its title and a note at its foot.
fn frame(
    buffer: &mut Buffer,
    area: Rect,
    theme: &Theme,
    is_focused: bool,
    title: Vec<Span<'static>>,
    note: &str,
) {
    let room = usize::from(area.width).saturating_sub(4);
    let padded = |spans| {
        Line::from(
            [
                vec![Span::raw(" ")],
                lines::truncate(spans, room),
                vec![Span::raw(" ")],
            ]
            .concat(),
        )
    };
    let border = if is_focused {
        theme.border_focus
    } else {
        theme.border
    };
    // The title must not take on a dim border's style.
    let plain = Style::reset().patch(theme.background).patch(theme.text);
    let mut block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(border)
        .title_style(plain);
    if title.iter().any(|span| !span.content.is_empty()) {
        block = block.title(padded(title));
    }
    if !note.is_empty() {
        block = block.title_bottom(padded(vec![lines::span(note, theme.muted)]).right_aligned());
    }
    block.render(area, buffer);
}

/// Draws text from line `top` on, and says whether there is more below.
fn prose(buffer: &mut Buffer, area: Rect, theme: &Theme, paras: &[Para], top: usize) -> bool {
    let lines = lines::paragraphs(paras, theme, area.width.into());
    lines::put(buffer, area, lines.iter().skip(top));
    lines.len() > top + usize::from(area.height)
}

fn text_pane(
    buffer: &mut Buffer,
    area: Rect,
    theme: &Theme,
    is_focused: bool,
    (title, paras): &(String, Vec<Para>),
    top: usize,
) {
    let has_more = prose(buffer, layout::text_area(area), theme, paras, top);
    frame(
        buffer,
        area,
        theme,
        is_focused,
        vec![lines::span(title, theme.title)],
        if has_more { "↓" } else { "" },
    );
}

/// Scrolls each cursor into view, and notes the sizes that movements depend on.
pub fn fit(app: &mut App, theme: &Theme, area: Rect) {
    let layout = Layout::new(app, theme, area);
    let inner = layout::inner(layout.resource);
    app.geometry.rows = layout::inner(layout.body).height.into();
    app.geometry.has_side_panes = !layout.resource.is_empty() && !layout.operations.is_empty();
    overlay::fit(app, theme, area);
    if app.form.is_some() {
        return form::fit(app, theme, layout.resource);
    }
    if app.details_top > 0 {
        let area = layout::text_area(layout.details);
        let length = lines::paragraphs(&app.details().1, theme, area.width.into()).len();
        app.details_top = app
            .details_top
            .min(length.saturating_sub(area.height.into()));
    }
    if let Some(table) = app.view_mut().and_then(View::table_mut) {
        table.shown = table::columns_in_view(table, inner.width.into());
    }
    let Some(view) = app.view() else { return };
    let top = match view.showing() {
        Showing::Raw(shown) => list::top_for(&raw::Rows::new(shown, theme), shown.scroll, inner),
        Showing::Table(shown) => list::top_for(
            &table::Rows::new(app, view, shown, theme, inner),
            shown.scroll,
            table::body(inner),
        ),
        Showing::Tree(shown) => {
            list::top_for(&tree::Rows::new(app, view, theme), shown.scroll, inner)
        }
    };
    let operations_top = list::top_for(
        &operations::Rows::new(app, view, theme),
        view.operations.scroll,
        layout::inner(layout.operations),
    );
    if let Some(view) = app.view_mut() {
        (view.scroll_mut().top, view.operations.scroll.top) = (top, operations_top);
    }
}

/// What is at a place on the screen.
pub fn target(app: &App, theme: &Theme, area: Rect, at: Position) -> Target {
    let layout = Layout::new(app, theme, area);
    let inner = layout::inner(layout.resource);
    match (&app.overlay, &app.form, app.view()) {
        (Some(open), ..) => Target::Overlay(overlay::row_at(open, theme, area, at)),
        (_, Some(state), _) if layout.resource.contains(at) => Target::Pane(
            Pane::Resource,
            form::row_at(app, state, theme, layout.resource, at),
        ),
        (_, None, Some(view)) if layout.resource.contains(at) => Target::Pane(
            Pane::Resource,
            match view.showing() {
                Showing::Table(shown) if at.y == inner.y => {
                    return table::column_at(shown, inner, at.x)
                        .map_or(Target::Nothing, Target::Column);
                }
                Showing::Table(shown) => list::row_at(
                    &table::Rows::new(app, view, shown, theme, inner),
                    shown.scroll,
                    table::body(inner),
                    at,
                ),
                Showing::Raw(shown) => {
                    list::row_at(&raw::Rows::new(shown, theme), shown.scroll, inner, at)
                }
                Showing::Tree(shown) => {
                    list::row_at(&tree::Rows::new(app, view, theme), shown.scroll, inner, at)
                }
            },
        ),
        (_, None, Some(view)) if layout.operations.contains(at) => {
            let rows = operations::Rows::new(app, view, theme);
            Target::Pane(
                Pane::Operations,
                list::row_at(
                    &rows,
                    view.operations.scroll,
                    layout::inner(layout.operations),
                    at,
                ),
            )
        }
        (_, None, Some(_)) if layout.details.contains(at) => Target::Pane(Pane::Details, None),
        _ => Target::Nothing,
    }
}

/// `tick` turns the spinner.
pub fn draw(screen: &mut Frame<'_>, app: &App, theme: &Theme, tick: usize) {
    let area = screen.area();
    let layout = Layout::new(app, theme, area);
    let buffer = screen.buffer_mut();
    buffer.set_style(area, theme.background.patch(theme.text));
    let mut cursor = None;
    match (&app.form, app.view()) {
        (Some(state), _) => cursor = form::draw(buffer, &layout, app, state, theme),
        (None, Some(view)) => {
            resource(buffer, layout.resource, app, view, theme);
            operations::draw(buffer, layout.operations, app, view, theme);
            if !layout.details.is_empty() {
                text_pane(
                    buffer,
                    layout.details,
                    theme,
                    app.focus == Pane::Details,
                    &app.details(),
                    app.details_top,
                );
            }
        }
        (None, None) => text_pane(
            buffer,
            layout.body,
            theme,
            false,
            &(String::new(), nothing_open(app)),
            0,
        ),
    }
    bars::top(buffer, layout.top, app, theme, tick);
    if let Some(open) = &app.overlay {
        if !matches!(open, crate::app::overlay::Overlay::Prompt(_)) {
            buffer.set_style(layout.body, Style::new().dim().not_bold());
        }
        cursor = overlay::draw(buffer, area, app, open, theme);
    }
    bars::bottom(buffer, area, app, theme);
    // The last guard: whatever a pane forgot to escape must not reach the terminal.
    for cell in buffer
        .content
        .iter_mut()
        .filter(|cell| cell.symbol().contains(text::is_hidden))
    {
        cell.set_char('�');
    }
    if let Some(cursor) = cursor.filter(|cursor| area.contains(*cursor)) {
        screen.set_cursor_position(cursor);
    }
}

fn nothing_open(app: &App) -> Vec<Para> {
    match &app.loading {
        Some(loading) => vec![Para::new(Tone::Muted, format!("Loading {}", loading.url))],
        None if app.overlay.is_some() => Vec::new(),
        None => {
            let offer =
                |action: Action| Para::labelled(app.key(action), action.definition().description);
            vec![
                Para::new(Tone::Muted, "No page is open."),
                Para::gap(),
                offer(Action::GoTo),
                offer(Action::Places),
                offer(Action::Quit),
            ]
        }
    }
}

fn resource(buffer: &mut Buffer, area: Rect, app: &App, view: &View, theme: &Theme) {
    let (inner, is_focused, page) = (layout::inner(area), app.focus == Pane::Resource, &view.page);
    let selection = Some(if is_focused {
        theme.selection
    } else {
        theme.selection_blur
    });
    let kind = page
        .root()
        .filter(|_| page.problem().is_none())
        .map(type_names)
        .filter(|names| !names.is_empty());
    let mut title = kind
        .map(|kind| vec![lines::span(&kind, theme.title), Span::raw("  ")])
        .unwrap_or_default();
    // A page of a collection is told by its URL; the answer to a write, by the resource in it.
    let own = page
        .root()
        .filter(|_| page.collection().is_none() && page.problem().is_none())
        .and_then(|root| root.href());
    title.push(lines::span(
        &percent_encoding::percent_decode_str(&wording::short(
            page,
            own.unwrap_or(page.url().as_str()),
        ))
        .decode_utf8_lossy(),
        theme.muted,
    ));
    let note = match view.showing() {
        Showing::Raw(shown) => {
            list::draw(
                buffer,
                &raw::Rows::new(shown, theme),
                shown.scroll,
                inner,
                selection,
            );
            let tab = |form: RawForm| {
                if form == shown.form {
                    lines::span(&format!("[{}]", form.name()), theme.accent)
                } else {
                    lines::span(&format!(" {} ", form.name()), theme.muted)
                }
            };
            title = RawForm::ALL.into_iter().map(tab).collect();
            shown
                .outline
                .as_ref()
                .map(|outline| {
                    format!(
                        "line {} of {}",
                        (shown.scroll.cursor + 1).min(outline.lines()),
                        outline.lines()
                    )
                })
                .unwrap_or_default()
        }
        Showing::Table(shown) => table::draw(buffer, inner, app, view, shown, theme, selection),
        Showing::Tree(shown) => {
            let has_more = list::draw(
                buffer,
                &tree::Rows::new(app, view, theme),
                shown.scroll,
                inner,
                selection,
            );
            if shown.rows.is_empty() {
                prose(
                    buffer,
                    layout::text_area(area),
                    theme,
                    &[Para::new(Tone::Muted, "This resource has no properties.")],
                    0,
                );
            }
            if has_more || shown.scroll.top > 0 {
                format!("{}/{}", shown.scroll.cursor + 1, shown.rows.len())
            } else {
                String::new()
            }
        }
    };
    app.pattern
        .iter()
        .for_each(|pattern| highlight(buffer, inner, pattern, theme.found));
    frame(buffer, area, theme, is_focused, title, &note);
}

/// Marks the matches in what has been drawn, which works alike in every view.
fn highlight(buffer: &mut Buffer, area: Rect, pattern: &Regex, style: Style) {
    let style = style.remove_modifier(ratatui::style::Modifier::REVERSED - style.add_modifier);
    for y in area.top()..area.bottom() {
        let (mut line, mut starts, mut x) = (String::new(), Vec::new(), area.left());
        while let Some(cell) = buffer.cell((x, y)).filter(|_| x < area.right()) {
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
