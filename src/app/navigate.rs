//! Loading pages: following links, going back, reloading, and what happens when that fails.

use std::time::Instant;

use hydra_ld_client::{Client, Error, Page, Progress, Url, Visit};

use super::{
    App, Pane,
    effect::{Slot, compute},
    history::name_of,
    overlay::Dialog,
    prose::{Para, Tone},
    view::View,
};
use crate::wording;

/// How a page takes its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    New,
    /// Another page of the same collection, shown the same way.
    Turned,
    /// In place of the present page, with its cursor.
    Reloaded,
}

pub struct Loading {
    pub url: Url,
    pub progress: Progress,
    pub since: Instant,
}

async fn view_of(page: Result<Page, Error>) -> Result<View, Error> {
    let page = page?;
    Ok(compute(|_| View::new(page)).await)
}

/// Loads a page again when called, asking the server even if there is a fresh copy.
fn retry(client: &Client, visit: &Visit, arrival: Arrival) -> impl FnOnce(&mut App) + Send + use<> {
    let (client, visit) = (client.clone(), visit.clone());
    move |app| app.load(client, visit.clone(), visit.revalidated(), arrival)
}

impl App {
    /// Follows a link with the present client.
    pub(super) fn follow(&mut self, visit: Result<Visit, Error>, arrival: Arrival) {
        match (visit, self.client()) {
            (Ok(visit), Some(client)) => self.load(client.clone(), visit.clone(), visit, arrival),
            (Err(error), _) => self.tell(Tone::Error, error.to_string()),
            (_, None) => {}
        }
    }

    /// Gets `request`, and keeps `visit` for getting the page again.
    pub(super) fn load(&mut self, client: Client, visit: Visit, request: Visit, arrival: Arrival) {
        let progress = Progress::default();
        self.loading = Some(Loading {
            url: visit.url().clone(),
            progress: progress.clone(),
            since: Instant::now(),
        });
        let getter = client.clone();
        let task = async move {
            // A reload must not take the operations off the screen while the documentation loads.
            let request = request.with_progress(progress);
            view_of(if arrival == Arrival::Reloaded {
                getter.open(request).await
            } else {
                getter.fetch(request).await
            })
            .await
        };
        self.spawn(Slot::Navigation, task, move |app, result| {
            app.loading = None;
            client
                .take_warnings()
                .into_iter()
                .for_each(|warning| app.warn(warning));
            match result {
                Ok(view) => app.arrived(client, visit, view, arrival),
                Err(error) => app.failed(client, visit, &error, arrival),
            }
        });
    }

    pub(super) fn arrived(&mut self, client: Client, visit: Visit, view: View, arrival: Arrival) {
        let page = view.page.clone();
        let Some(problem) = page.problem() else {
            return self.show(client, visit, view, arrival);
        };
        let asks_credentials = problem.status() == 401 && client.is_trusted(page.url());
        let keeps_page =
            self.view().is_some() && (arrival != Arrival::Reloaded || self.form.is_some());
        if !keeps_page {
            self.show(client.clone(), visit.clone(), view.clone(), arrival);
        }
        if asks_credentials {
            let arrival = if keeps_page {
                arrival
            } else {
                Arrival::Reloaded
            };
            self.ask_credentials(
                client.clone(),
                Some(&page),
                Box::new(retry(&client, &visit, arrival)),
            );
        } else if keeps_page && self.form.is_none() {
            let lines = [Para::new(Tone::Muted, page.url().as_str())]
                .into_iter()
                .chain(wording::problem(&page).into_iter().map(Para::text));
            let again = retry(&client, &visit, arrival);
            let dialog = Dialog::new(
                wording::status(page.response()),
                Tone::Error,
                lines.collect(),
            )
            .choice('o', "open the answer", move |app| {
                app.show(client, visit, view, Arrival::New)
            })
            .choice('r', "retry", again);
            self.open(dialog);
        }
    }

    pub(super) fn show(&mut self, client: Client, visit: Visit, mut view: View, arrival: Arrival) {
        self.cancel_page_tasks();
        if let Some(old) = self.view().filter(|_| arrival != Arrival::New) {
            view.inherit(old, arrival == Arrival::Reloaded);
        }
        let page = view.page.clone();
        self.titles.set(
            page.url().to_string(),
            page.title().filter(|_| page.problem().is_none()),
        );
        // An entry point often gets its name only from the documentation.
        let is_news = arrival != Arrival::Reloaded
            || self
                .history
                .current()
                .is_some_and(|entry| entry.name != name_of(&page));
        match self
            .history
            .current_mut()
            .filter(|_| arrival == Arrival::Reloaded)
        {
            Some(entry) => {
                if entry.view.is_none() {
                    view.return_to(entry.place);
                }
                (entry.name, entry.view, entry.is_outdated) = (name_of(&page), Some(view), false);
            }
            None => {
                self.history.push(client, visit, view);
                (self.focus, self.details_top) = (Pane::Resource, 0);
            }
        }
        if let Some(visit) = self
            .stored_visit()
            .filter(|_| is_news && page.problem().is_none())
        {
            self.with_store(|store| store.record(visit), |_, ()| {});
        }
    }

    /// Stops the work on the current page, whose results would land on the next one.
    fn cancel_page_tasks(&mut self) {
        [Slot::Description, Slot::Find, Slot::Arrangement, Slot::Raw]
            .into_iter()
            .for_each(|slot| self.cancel(slot));
    }

    fn failed(&mut self, client: Client, visit: Visit, error: &Error, arrival: Arrival) {
        if self.form.is_some() {
            return self.tell(Tone::Error, error.to_string());
        }
        let is_network = matches!(error, Error::Network { .. } | Error::Timeout { .. });
        let dialog = Dialog::new(
            "Cannot open the page",
            Tone::Error,
            vec![Para::text(crate::wording::with_advice(&error))],
        )
        .choice('r', "retry", retry(&client, &visit, arrival));
        if let Error::Unreadable { .. } = error {
            let error = crate::wording::with_advice(&error);
            return self.open(dialog.choice('o', "open the answer", move |app| {
                app.show_unreadable(client, visit, error)
            }));
        } else if !is_network {
            return self.open(dialog);
        }
        let (getter, cached) = (client.clone(), visit.clone().cached());
        self.spawn(
            Slot::Navigation,
            async move { view_of(getter.fetch(cached).await).await },
            move |app, copy| match copy {
                Ok(view) => {
                    let label = format!(
                        "open the copy {}",
                        wording::staleness(view.page.response()).unwrap_or_default()
                    );
                    app.open(dialog.choice('c', label, move |app| {
                        app.show(client, visit, view, arrival)
                    }));
                }
                Err(_) => app.open(dialog),
            },
        );
    }

    /// Shows a body that cannot be parsed, with line numbers to find the fault by.
    fn show_unreadable(&mut self, client: Client, visit: Visit, error: String) {
        const SHOWN_BYTES: usize = 200_000;
        self.spawn(
            Slot::Navigation,
            async move { client.download(visit).await },
            |app, response| match response {
                Ok(response) => {
                    let text = String::from_utf8_lossy(
                        &response.body()[..response.body().len().min(SHOWN_BYTES)],
                    )
                    .into_owned();
                    let lines = (1..)
                        .zip(text.lines())
                        .map(|(number, line): (usize, _)| Para::labelled(number.to_string(), line));
                    let body = [Para::new(Tone::Error, error), Para::gap()]
                        .into_iter()
                        .chain(lines)
                        .collect();
                    app.open(
                        Dialog::reading("The answer", body)
                            .choice('y', "copy", move |app| app.copy(&text, "the answer")),
                    );
                }
                Err(error) => app.tell(Tone::Error, error.to_string()),
            },
        );
    }

    pub(super) fn reload(&mut self) {
        if let Some(entry) = self.history.current() {
            self.load(
                entry.client.clone(),
                entry.visit.clone(),
                entry.visit.clone().revalidated(),
                Arrival::Reloaded,
            );
        }
    }

    pub(super) fn travel(&mut self, forward: bool) {
        if !self.history.can_go(forward) {
            return self.tell(
                Tone::Muted,
                if forward {
                    "There is no page ahead."
                } else {
                    "There is nothing to go back to."
                },
            );
        }
        self.stop_loading();
        self.cancel_page_tasks();
        self.history.go(forward);
        (self.focus, self.details_top) = (Pane::Resource, 0);
        if self
            .history
            .current()
            .is_some_and(|entry| entry.is_outdated || entry.view.is_none())
        {
            self.reload();
        }
    }

    /// Says whether there was a load to stop.
    pub(super) fn stop_loading(&mut self) -> bool {
        self.cancel(Slot::Navigation);
        self.loading.take().is_some()
    }

    /// Starts what the present page still lacks: its documentation, its raw text, the order of its rows.
    pub(super) fn complete_page(&mut self) {
        let Some((client, view)) = self
            .history
            .current()
            .and_then(|entry| Some((entry.client.clone(), entry.view.as_ref()?)))
        else {
            return;
        };
        let page = view.page.clone();
        let raw = (view.shows_raw && view.raw.outline.is_none() && self.may_start(Slot::Raw))
            .then_some(view.raw.form);
        let table = view
            .table
            .as_ref()
            .filter(|table| table.is_stale && self.may_start(Slot::Arrangement))
            .cloned();
        if let Some(form) = raw {
            let page = page.clone();
            self.spawn(
                Slot::Raw,
                compute(move |_| form.outline(&page)),
                |app, outline| {
                    app.view_mut()
                        .into_iter()
                        .zip([outline])
                        .for_each(|(view, outline)| view.raw.outline = Some(outline.into()));
                },
            );
        }
        if let Some(table) = table {
            let (page, titles) = (page.clone(), self.titles.clone());
            self.spawn(
                Slot::Arrangement,
                compute(move |stop| {
                    table.arrange(
                        super::prose::Namer {
                            page: &page,
                            titles: &titles,
                        },
                        stop,
                    )
                }),
                |app, order| {
                    if let Some(table) = app.view_mut().and_then(|view| view.table.as_mut()) {
                        table.set_order(order);
                    }
                },
            );
        }
        let is_waiting = self
            .history
            .current()
            .is_some_and(|entry| entry.is_outdated)
            && self.is_running(Slot::Navigation);
        if !page.is_complete() && self.may_start(Slot::Description) && !is_waiting {
            self.spawn(
                Slot::Description,
                async move { view_of(client.describe(&page).await).await },
                |app, described| match (described, app.history.current()) {
                    (Ok(view), Some(entry)) => app.show(
                        entry.client.clone(),
                        entry.visit.clone(),
                        view,
                        Arrival::Reloaded,
                    ),
                    (Err(error), _) => app.give_up(Slot::Description, &error.to_string()),
                    (_, None) => {}
                },
            );
        }
    }
}
