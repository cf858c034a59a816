//! Find in the page. The search runs beside the event loop, so typing stays quick on any page.

use regex::RegexBuilder;

use super::{
    App, Pane,
    effect::{Slot, compute},
    overlay::Prompt,
    prose::{Namer, Tone},
    view::{Showing, View, raw, tree::Finder},
};

impl App {
    pub(super) fn ask_what_to_find(&mut self) {
        (self.focus, self.pattern) = (Pane::Resource, None);
        self.open(Prompt::live("Find", "", |app, text| {
            app.cancel(Slot::Find);
            let pattern = RegexBuilder::new(&regex::escape(text))
                .case_insensitive(!text.contains(char::is_uppercase))
                .build();
            app.pattern = pattern.ok().filter(|_| !text.is_empty());
            if app.pattern.is_some() {
                app.find(false, true);
            }
        }));
    }

    /// Goes to the next match. With `inclusive`, the row under the cursor counts.
    pub(super) fn find(&mut self, backward: bool, inclusive: bool) {
        let (Some(view), Some(pattern)) = (self.view(), self.pattern.clone()) else {
            return self.ask_what_to_find();
        };
        let (page, titles) = (view.page.clone(), self.titles.clone());
        match view.showing() {
            Showing::Raw(shown) => {
                let Some((outline, line)) = shown.outline.clone().zip(Some(shown.scroll.cursor))
                else {
                    return;
                };
                self.seek(
                    compute(move |_| raw::find(&outline, &pattern, line, backward, inclusive)),
                    |view, line| view.raw.reveal(line),
                );
            }
            Showing::Table(table) => {
                let table = table.clone();
                let search = compute(move |stop| {
                    table.find(
                        Namer {
                            page: &page,
                            titles: &titles,
                        },
                        &pattern,
                        backward,
                        inclusive,
                        stop,
                    )
                });
                self.seek(search, |view, (row, column)| {
                    view.table_mut().into_iter().for_each(|table| {
                        (table.scroll.cursor, table.column) =
                            (row.min(table.rows().saturating_sub(1)), column)
                    })
                });
            }
            Showing::Tree(tree) => {
                let start = tree.path();
                let search = compute(move |stop| {
                    Finder {
                        namer: Namer {
                            page: &page,
                            titles: &titles,
                        },
                        pattern: &pattern,
                        backward,
                        stop,
                    }
                    .find(&start, inclusive)
                });
                self.seek(search, |view, path| view.tree.reveal(&view.page, &path));
            }
        }
    }

    fn seek<T: Send + 'static>(
        &mut self,
        search: impl Future<Output = Option<T>> + Send + 'static,
        go: fn(&mut View, T),
    ) {
        self.spawn(Slot::Find, search, move |app, found| {
            match app.view_mut().zip(found) {
                Some((view, found)) => go(view, found),
                None => app.tell(Tone::Warning, "Nothing matches."),
            }
        });
    }
}
