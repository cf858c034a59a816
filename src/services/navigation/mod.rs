//! Which page is on screen: following links, going back and reloading.
//!
//! A page is shown as soon as it has come. Its documentation is read afterwards, and the fuller
//! page then takes its place like a reload.

mod answer;
mod failure;

use std::{sync::Arc, time::Instant};

use hydra_ld_client::{Client, Error, Page, Progress, Response, Url, Visit};

use super::{
    history::{History, HistoryEntry},
    page_panes::PagePanes,
};
use crate::{
    message::{Intent, Outbox, Placement, SignIn},
    panes::{
        resource::{ResourceMessage, ResourcePane},
        status_bar::Loading,
    },
    task::{Slot, compute},
    ui::{Context, prose::Tone},
};

/// All that it takes to get a page, or to get it again.
#[derive(Clone)]
pub struct PageLoad {
    client: Client,
    visit: Visit,
    placement: Placement,
}

impl PageLoad {
    fn new(client: &Client, visit: Visit, placement: Placement) -> Box<PageLoad> {
        Box::new(PageLoad {
            client: client.clone(),
            visit,
            placement,
        })
    }

    fn placed(&self, placement: Placement) -> Box<PageLoad> {
        PageLoad::new(&self.client, self.visit.clone(), placement)
    }
}

type Loaded = Result<Box<PagePanes>, Error>;

pub enum NavigationMessage {
    Loaded(Box<PageLoad>, Loaded),
    Described(Loaded),
    Retry(Box<PageLoad>),
    Show(Box<PageLoad>, Box<PagePanes>),
    /// The cache was searched for a page that failed with `error`.
    CacheSearched {
        load: Box<PageLoad>,
        error: String,
        copy: Option<Box<PagePanes>>,
    },
    OpenUnreadable {
        load: Box<PageLoad>,
        error: String,
    },
    UnreadableDownloaded {
        error: String,
        response: Box<Result<Response, Error>>,
    },
    CopyAnswer(String),
    Reload,
}

#[derive(Default)]
pub struct Navigation {
    history: History,
    loading: Option<Loading>,
}

/// Making the panes reads a sample of the members, so it is kept off the loop too.
async fn panes_of(page: Result<Page, Error>) -> Loaded {
    let page = page?;
    Ok(compute(|_| PagePanes::new(page)).await)
}

impl Navigation {
    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn loading(&self) -> Option<&Loading> {
        self.loading.as_ref()
    }

    pub fn client(&self) -> Option<&Client> {
        self.history.current().map(|entry| &entry.client)
    }

    pub fn panes(&self) -> Option<&PagePanes> {
        self.history.current()?.panes.as_deref()
    }

    pub fn panes_mut(&mut self) -> Option<&mut PagePanes> {
        self.history.current_mut()?.panes.as_deref_mut()
    }

    pub fn page(&self) -> Option<&Page> {
        self.panes().map(PagePanes::page)
    }

    /// The page on screen, with the client that got it.
    pub fn client_and_page(&self) -> Option<(&Client, &Page)> {
        self.client().zip(self.page())
    }

    /// While a form is open, a failure is told of without a dialog that would take its keys.
    pub fn update(
        &mut self,
        message: NavigationMessage,
        is_form_open: bool,
        out: &mut Outbox<NavigationMessage>,
    ) {
        match message {
            NavigationMessage::Loaded(load, loaded) => {
                self.loading = None;
                out.warn(load.client.take_warnings());
                match loaded {
                    Ok(panes)
                        if load.placement == Placement::Reloaded
                            && let Some(earlier) =
                                self.earlier_page(load.visit.url(), panes.page()) =>
                    {
                        self.load_afresh(earlier, out)
                    }
                    Ok(panes) if panes.page().problem().is_none() => self.show(*load, panes, out),
                    Ok(panes) => self.show_problem(load, panes, is_form_open, out),
                    Err(error) if is_form_open => out.tell(Tone::Error, error.to_string()),
                    Err(error) => failure::report(load, &error, out),
                }
            }
            NavigationMessage::Described(Ok(panes)) => {
                if let Some(load) = self.history.current().map(reload_of) {
                    self.show(*load, panes, out);
                }
            }
            NavigationMessage::Described(Err(error)) => out.ask(Intent::GiveUp {
                slot: Slot::Description,
                cause: error.to_string(),
            }),
            NavigationMessage::Retry(load) => self.load_afresh(load, out),
            NavigationMessage::Show(load, panes) => self.show(*load, panes, out),
            NavigationMessage::CacheSearched { load, error, copy } => {
                out.open(failure::offer_copy(load, &error, copy))
            }
            NavigationMessage::OpenUnreadable { load, error } => {
                failure::download(*load, error, out)
            }
            NavigationMessage::UnreadableDownloaded { error, response } => match *response {
                Ok(response) => out.open(failure::unreadable_dialog(error, &response)),
                Err(error) => out.tell(Tone::Error, error.to_string()),
            },
            NavigationMessage::CopyAnswer(text) => out.ask(Intent::Copy {
                text,
                what: "the answer",
            }),
            NavigationMessage::Reload => self.reload(out),
        }
    }

    pub fn open(&mut self, client: &Client, visit: Visit, out: &mut Outbox<NavigationMessage>) {
        self.load(
            PageLoad::new(client, visit.clone(), Placement::New),
            visit,
            out,
        );
    }

    /// Follows a link with the present client.
    pub fn follow(
        &mut self,
        visit: Result<Visit, Error>,
        placement: Placement,
        out: &mut Outbox<NavigationMessage>,
    ) {
        match (visit, self.client()) {
            (Ok(visit), Some(client)) => {
                self.load(PageLoad::new(client, visit.clone(), placement), visit, out)
            }
            (Ok(_), None) => {}
            (Err(error), _) => out.tell(Tone::Error, error.to_string()),
        }
    }

    pub fn go_to_entry_point(&mut self, out: &mut Outbox<NavigationMessage>) {
        let Some(client) = self.client() else { return };
        let visit = match self
            .page()
            .and_then(|page| page.documentation()?.entrypoint())
        {
            Some(href) => Visit::link(&href),
            None => Ok(Visit::new(client.home().clone())),
        };
        self.follow(visit, Placement::New, out);
    }

    pub fn reload(&mut self, out: &mut Outbox<NavigationMessage>) {
        if let Some(load) = self.history.current().map(reload_of) {
            self.load_afresh(load, out);
        }
    }

    /// Reloads the page, and with it the contexts, the documentation and the titles.
    pub fn reload_everything(&mut self, out: &mut Outbox<NavigationMessage>) {
        if let Some(client) = self.client() {
            client.refresh();
        }
        out.ask(Intent::ForgetTitles);
        self.reload(out);
    }

    pub fn sign_in(&self, out: &mut Outbox<NavigationMessage>) {
        if let Some(client) = self.client() {
            out.open(SignIn {
                client: client.clone(),
                refusal: None,
                then: NavigationMessage::Reload,
            });
        }
    }

    pub fn travel(&mut self, forward: bool, out: &mut Outbox<NavigationMessage>) {
        if !self.history.can_go(forward) {
            let why = if forward {
                "There is no page ahead."
            } else {
                "There is nothing to go back to."
            };
            return out.tell(Tone::Muted, why);
        }
        self.stop_loading(out);
        cancel_page_tasks(out);
        let left = self.panes().map(|panes| panes.resource.clone());
        self.history.go(forward);
        if let (Some(panes), Some(left)) = (self.panes_mut(), left) {
            panes.resource.take_marks_of(&left);
        }
        out.ask(Intent::PageChanged);
        if let Some(entry) = self.history.current()
            && (entry.is_outdated || entry.panes.is_none())
        {
            self.reload(out);
        }
    }

    pub fn stop_loading(&mut self, out: &mut Outbox<NavigationMessage>) {
        out.cancel(Slot::Navigation);
        self.loading = None;
    }

    pub fn outdate(&mut self) {
        self.history.outdate();
    }

    /// Every page in the history has marks of its own, and none must lead to a second write.
    pub fn unmark(&mut self, ids: &[Arc<str>]) {
        for panes in self.history.all_panes_mut() {
            panes.resource.unmark(ids);
        }
    }

    /// What to load if `answer` says that the collection on screen no longer has the page at `url`.
    fn earlier_page(&self, url: &Url, answer: &Page) -> Option<Box<PageLoad>> {
        let visit = self.panes()?.resource.page_in_place_of(url, answer)?;
        Some(PageLoad::new(self.client()?, visit, Placement::Reloaded))
    }

    /// Shows a newer state of the page on screen, which nobody asked for, without disturbing the user.
    pub fn refresh(&mut self, newer: &[Page], out: &mut Outbox<NavigationMessage>) {
        if let Some(first) = newer.first()
            && let Some(earlier) = self.earlier_page(first.url(), first)
        {
            return self.load_afresh(earlier, out);
        }
        let Some(entry) = self.history.current_mut() else {
            return;
        };
        entry.refresh_in_place(newer);
        if let Some(page) = self.page().filter(|page| page.problem().is_none()) {
            out.ask(Intent::RememberTitle {
                href: page.url().to_string(),
                title: page.title(),
            });
        }
    }

    /// Starts reading the documentation of the page on screen, if it still lacks that.
    pub fn settle(&self, cx: &Context, out: &mut Outbox<NavigationMessage>) {
        let (Some(entry), Some(page)) = (self.history.current(), self.page()) else {
            return;
        };
        let is_being_replaced = entry.is_outdated && cx.slots.is_running(Slot::Navigation);
        if page.is_complete() || is_being_replaced || !cx.slots.may_start(Slot::Description) {
            return;
        }
        let (client, page) = (entry.client.clone(), page.clone());
        out.spawn(Slot::Description, async move {
            NavigationMessage::Described(panes_of(client.describe(&page).await).await)
        });
    }

    /// Starts fetching a page that the table on screen lacks.
    pub fn load_pages(&mut self, cx: &Context, out: &mut Outbox<ResourceMessage>) {
        if let Some(entry) = self.history.current_mut()
            && let Some(panes) = &mut entry.panes
        {
            panes.resource.load_pages(&entry.client, cx, out);
        }
    }

    /// Asks the server even if there is a fresh copy.
    fn load_afresh(&mut self, load: Box<PageLoad>, out: &mut Outbox<NavigationMessage>) {
        let request = load.visit.clone().revalidated();
        self.load(load, request, out);
    }

    /// Gets `request`. It is the visit in `load` that the history keeps for getting the page again.
    fn load(&mut self, load: Box<PageLoad>, request: Visit, out: &mut Outbox<NavigationMessage>) {
        let progress = Progress::default();
        self.loading = Some(Loading {
            url: load.visit.url().clone(),
            progress: progress.clone(),
            since: Instant::now(),
        });
        let request = request.with_progress(progress);
        out.spawn(Slot::Navigation, async move {
            // A reload must not take the operations off the screen while the documentation loads.
            let page = if load.placement == Placement::Reloaded {
                load.client.open(request).await
            } else {
                load.client.fetch(request).await
            };
            NavigationMessage::Loaded(load, panes_of(page).await)
        });
    }

    fn show(
        &mut self,
        load: PageLoad,
        mut panes: Box<PagePanes>,
        out: &mut Outbox<NavigationMessage>,
    ) {
        cancel_page_tasks(out);
        let is_reloaded = load.placement == Placement::Reloaded;
        let loaded_url = panes.page().url().clone();
        if load.placement != Placement::New
            && let Some(old) = self.panes()
        {
            panes.inherit(old, is_reloaded);
        }
        if let Some(old) = self.panes() {
            panes.resource.take_marks_of(&old.resource);
        }
        let page = panes.page();
        let is_problem = page.problem().is_some();
        out.ask(Intent::RememberTitle {
            href: page.url().to_string(),
            title: if is_problem { None } else { page.title() },
        });
        let is_news = if is_reloaded && let Some(entry) = self.history.current_mut() {
            // A table that was scrolled or has shrunk may begin anew at this page.
            if *panes.page().url() == loaded_url && panes.resource.visit().is_none() {
                entry.visit = load.visit;
            }
            entry.refresh(panes)
        } else {
            self.history.push(load.client, load.visit, panes);
            out.ask(Intent::PageChanged);
            true
        };
        if is_news && !is_problem {
            out.ask(Intent::RecordVisit);
        }
    }

    /// A link that leads to an error leaves the user where they were, with a dialog. The error
    /// becomes the page only when there is no other, when it is what that page now is, or when the
    /// URL only refuses GET, since that one may have operations.
    fn show_problem(
        &mut self,
        mut load: Box<PageLoad>,
        panes: Box<PagePanes>,
        is_form_open: bool,
        out: &mut Outbox<NavigationMessage>,
    ) {
        let page = panes.page().clone();
        let is_reloaded = load.placement == Placement::Reloaded;
        let takes_other_methods = page.response().status() == 405;
        let keeps_page =
            self.panes().is_some() && (is_form_open || !(is_reloaded || takes_other_methods));
        if !keeps_page {
            self.show((*load).clone(), panes.clone(), out);
            load.placement = Placement::Reloaded;
        }
        let is_unauthorised = page
            .problem()
            .is_some_and(|problem| problem.status() == 401);
        if is_unauthorised && load.client.is_trusted(page.url()) {
            out.open(SignIn {
                client: load.client.clone(),
                refusal: Some(page),
                then: NavigationMessage::Retry(load),
            });
        } else if keeps_page && !is_form_open {
            out.open(failure::problem_dialog(load, panes));
        }
    }
}

fn reload_of(entry: &HistoryEntry) -> Box<PageLoad> {
    PageLoad::new(&entry.client, entry.present_visit(), Placement::Reloaded)
}

/// Stops the work on the present page, whose results would land on the next one.
fn cancel_page_tasks(out: &mut Outbox<NavigationMessage>) {
    out.cancel(Slot::Description);
    ResourcePane::cancel_tasks(out);
}
