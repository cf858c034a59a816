//! Drawing the tree: a label and a value on each row, lined up among siblings.

use ratatui::{buffer::Buffer, layout::Rect, style::Style, text::Line};

use super::{Tree, is_unmapped};
use crate::{
    config::Theme,
    ui::{
        area, frame, lines,
        list::{self, List},
        prose::{Namer, Para, Tone},
    },
};

/// A value wraps to this many lines. Enter shows all of it.
const VALUE_LINES: usize = 6;

const TEXT_LINES: usize = 16;

pub struct TreeRows<'a> {
    tree: &'a Tree,
    namer: Namer<'a>,
    theme: &'a Theme,
}

impl List for TreeRows<'_> {
    fn rows(&self) -> usize {
        self.tree.rows.len()
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let Some(row) = self.tree.rows.get(row) else {
            return Vec::new();
        };
        let indent = (2 * (row.path.len() - 1)).min(width / 3);
        let fold = row
            .is_open
            .map_or("  ", |is_open| if is_open { "▾ " } else { "▸ " });
        let mut head = vec![
            lines::blank(indent),
            lines::span(fold, self.theme.punctuation),
        ];
        let (label, tone) = row.item.label();
        if !label.is_empty() {
            let is_marked = is_unmapped(self.namer.page, &row.item);
            let tone = if tone == Tone::Unmapped && !is_marked {
                Tone::Key
            } else {
                tone
            };
            let label = vec![
                lines::span(&label, lines::style(self.theme, tone)),
                lines::span(if is_marked { "?" } else { "" }, self.theme.muted),
            ];
            head.extend(lines::fit(
                label,
                row.label_width.min(width.saturating_sub(indent) * 2 / 5),
            ));
            head.push(lines::blank(2));
        }
        let pieces = row.item.pieces(self.namer, row.is_open == Some(true));
        let most = match row.is_open {
            None if row.item.is_prose() => TEXT_LINES,
            None => VALUE_LINES,
            Some(_) => {
                return vec![Line::from(lines::truncate(
                    [head, lines::flat(&pieces, self.theme)].concat(),
                    width,
                ))];
            }
        };
        lines::hanging(
            head,
            &lines::flowing(&pieces, self.theme),
            width.saturating_sub(1),
            most,
        )
    }
}

impl<'a> TreeRows<'a> {
    pub fn new(tree: &'a Tree, namer: Namer<'a>, theme: &'a Theme) -> Self {
        TreeRows { tree, namer, theme }
    }

    /// Returns the note for the foot of the pane.
    pub fn draw(&self, buffer: &mut Buffer, pane: Rect, selection: Style) -> String {
        let scroll = self.tree.scroll;
        let has_more = list::draw(buffer, self, scroll, area::inner(pane), Some(selection));
        if self.rows() == 0 {
            let nothing = [Para::new(Tone::Muted, "This resource has no properties.")];
            frame::prose(buffer, area::text_area(pane), self.theme, &nothing, 0);
        }
        if has_more || scroll.top > 0 {
            format!("{}/{}", scroll.cursor + 1, self.rows())
        } else {
            String::new()
        }
    }
}
