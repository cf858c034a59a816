//! The resource as a tree.

use ratatui::text::Line;

use super::{lines, list::List};
use crate::{
    app::{
        App,
        prose::Namer,
        view::{
            View,
            item::Item,
            tree::{Tree, is_unmapped},
        },
    },
    config::Theme,
};

/// A value wraps to this many lines. Enter shows all of it.
const VALUE_LINES: usize = 6;
const TEXT_LINES: usize = 16;

pub struct Rows<'a> {
    tree: &'a Tree,
    namer: Namer<'a>,
    theme: &'a Theme,
}

impl<'a> Rows<'a> {
    pub fn new(app: &'a App, view: &'a View, theme: &'a Theme) -> Self {
        Rows {
            tree: &view.tree,
            namer: app.namer(view),
            theme,
        }
    }
}

impl List for Rows<'_> {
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
        let is_prose = label.is_empty() && matches!(row.item, Item::Fact(_));
        if !label.is_empty() {
            let is_marked = is_unmapped(self.namer.page, &row.item);
            let tone = if tone == crate::app::prose::Tone::Unmapped && !is_marked {
                crate::app::prose::Tone::Key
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
            None if is_prose => TEXT_LINES,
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
