//! Find in the page. The search runs beside the event loop, so typing stays quick on any page.

use regex::{Regex, RegexBuilder};

use super::{
    ResourceMessage, ResourcePane, Showing, raw,
    tree::{Finder, Path},
};
use crate::{
    message::{Intent, Outbox, Prompt},
    task::{Slot, Stop, compute},
    ui::{Context, input::PaneId, prose::Namer},
};

/// Where a match is, in the view that was searched.
pub enum Match {
    Line(usize),
    Cell { row: usize, column: usize },
    Row(Path),
}

impl ResourcePane {
    pub(super) fn ask_what_to_find(&self, out: &mut Outbox<ResourceMessage>) {
        out.ask(Intent::Focus(PaneId::Resource));
        out.ask(Intent::SetPattern(None));
        out.open(Prompt::live("Find", "", ResourceMessage::FindTyped));
    }

    /// Case matters only once the user has typed a capital.
    pub(super) fn find_as_typed(
        &self,
        text: &str,
        cx: &Context,
        out: &mut Outbox<ResourceMessage>,
    ) {
        out.cancel(Slot::Find);
        let mut pattern = None;
        if !text.is_empty() {
            pattern = RegexBuilder::new(&regex::escape(text))
                .case_insensitive(!text.contains(char::is_uppercase))
                .build()
                .ok();
        }
        out.ask(Intent::SetPattern(pattern.clone()));
        if let Some(pattern) = pattern {
            self.find(pattern, false, true, cx, out);
        }
    }

    pub(super) fn find_again(
        &self,
        backward: bool,
        cx: &Context,
        out: &mut Outbox<ResourceMessage>,
    ) {
        match &cx.pattern {
            Some(pattern) => self.find(pattern.clone(), backward, false, cx, out),
            None => self.ask_what_to_find(out),
        }
    }

    /// Looks for the next match. With `inclusive`, the row under the cursor counts.
    fn find(
        &self,
        pattern: Regex,
        backward: bool,
        inclusive: bool,
        cx: &Context,
        out: &mut Outbox<ResourceMessage>,
    ) {
        let (page, titles) = (self.page.clone(), cx.titles.clone());
        match self.showing() {
            Showing::Raw(shown) => {
                let Some(outline) = shown.outline.clone() else {
                    return;
                };
                let line = shown.scroll.cursor;
                spawn_search(out, move |_| {
                    raw::find(&outline, &pattern, line, backward, inclusive).map(Match::Line)
                });
            }
            Showing::Table(table) => {
                let table = table.clone();
                spawn_search(out, move |stop| {
                    let (row, column) = table.find(&titles, &pattern, backward, inclusive, stop)?;
                    Some(Match::Cell { row, column })
                });
            }
            Showing::Tree(tree) => {
                let start = tree.path();
                spawn_search(out, move |stop| {
                    let namer = Namer {
                        page: &page,
                        titles: &titles,
                    };
                    let finder = Finder {
                        namer,
                        pattern: &pattern,
                        backward,
                        stop,
                    };
                    finder.find(&start, inclusive).map(Match::Row)
                });
            }
        }
    }

    pub(super) fn reveal(&mut self, found: Match) {
        match found {
            Match::Line(line) => self.raw.reveal(line),
            Match::Row(path) => self.tree.reveal(&self.page, &path),
            Match::Cell { row, column } => {
                if let Some(table) = self.shown_table_mut() {
                    table.select(row);
                    table.column = column.min(table.columns.len().saturating_sub(1));
                }
            }
        }
    }
}

fn spawn_search(
    out: &mut Outbox<ResourceMessage>,
    search: impl FnOnce(&Stop) -> Option<Match> + Send + 'static,
) {
    out.spawn(
        Slot::Find,
        compute(|stop| ResourceMessage::Found(search(stop))),
    );
}
