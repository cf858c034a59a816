//! The borders of panes and of the boxes that open over them.

use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::Style,
    text::{Line, Span},
    widgets::{Block, BorderType, Clear, Widget},
};
use unicode_width::UnicodeWidthStr;

use super::{
    area,
    hint::{self, Hint},
    lines,
    prose::{Para, Tone},
};
use crate::config::Theme;

/// The width of a box that holds a few sentences.
pub const NARROW_BOX: u16 = 60;

/// Draws the border of a pane, with its title and a note at its foot.
pub fn border(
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
pub fn prose(buffer: &mut Buffer, area: Rect, theme: &Theme, paras: &[Para], top: usize) -> bool {
    let lines = lines::paragraphs(paras, theme, area.width.into());
    lines::put(buffer, area, lines.iter().skip(top));
    lines.len() > top + usize::from(area.height)
}

/// A pane that holds only text, from line `top` on.
pub fn text_pane(
    buffer: &mut Buffer,
    pane: Rect,
    theme: &Theme,
    is_focused: bool,
    title: &str,
    paras: &[Para],
    top: usize,
) {
    let has_more = prose(buffer, area::text_area(pane), theme, paras, top);
    let title = vec![lines::span(title, theme.title)];
    border(
        buffer,
        pane,
        theme,
        is_focused,
        title,
        if has_more { "↓" } else { "" },
    );
}

/// Clears and frames a box with hints on its last line, and returns the area above them.
pub fn open_box(
    buffer: &mut Buffer,
    outer: Rect,
    theme: &Theme,
    (title, tone): (&str, Tone),
    note: &str,
    hints: &[Hint],
) -> Rect {
    // A wide character half under the box would push its border aside.
    for y in outer.top()..outer.bottom() {
        if let Some(x) = outer.x.checked_sub(1)
            && let Some(cell) = buffer.cell_mut((x, y))
            && cell.symbol().width() > 1
        {
            cell.set_char(' ');
        }
    }
    Clear.render(outer, buffer);
    buffer.set_style(outer, theme.background.patch(theme.text));
    let title = vec![lines::span(title, lines::style(theme, tone))];
    border(buffer, outer, theme, true, title, note);
    let (content, last) = area::split_bottom(area::text_area(outer), 1);
    lines::put(buffer, last, [&Line::from(hint::spans(hints, theme))]);
    content
}
