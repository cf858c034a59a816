//! Where to go after an operation has succeeded.

use hydra_ld_client::{Content, Node, Page, Visit, local_name};

use super::{Navigation, NavigationMessage, PageLoad};
use crate::{
    message::{Intent, Outbox, Placement, WriteAnswer},
    services::page_panes::PagePanes,
    ui::prose::Tone,
    wording,
};

enum NextStep {
    Reload,
    /// The page on screen was deleted.
    GoBack,
    /// Show the answer as it came. Reloading it will make this visit.
    ShowAnswer(Visit),
    Fetch(Visit),
}

impl Navigation {
    pub fn show_answer(&mut self, answer: WriteAnswer, out: &mut Outbox<NavigationMessage>) {
        // A reload that is still on its way would land on the page that the answer opens.
        self.stop_loading(out);
        if !answer.operation.is_safe() {
            self.history.outdate();
            out.ask(Intent::ForgetTitles);
            out.tell(Tone::Success, summary(&answer));
            out.warn(answer.client.take_warnings());
        }
        match self.next_step(&answer) {
            NextStep::Reload => self.reload(out),
            NextStep::GoBack => {
                self.history.abandon();
                self.reload(out);
            }
            NextStep::ShowAnswer(visit) => {
                let load = PageLoad::new(&answer.client, visit, Placement::New);
                self.show(*load, PagePanes::new(answer.page), out);
            }
            NextStep::Fetch(visit) => self.follow(Ok(visit.revalidated()), Placement::New, out),
        }
    }

    /// The user is taken to what was made or changed. `Location` says where that is, or else the
    /// resource in the answer does; with neither, it is the page on screen.
    fn next_step(&self, answer: &WriteAnswer) -> NextStep {
        let WriteAnswer {
            client,
            operation,
            is_update,
            page,
        } = answer;
        let as_it_came = Visit::new(page.url().clone());
        if operation.is_safe() {
            return NextStep::ShowAnswer(as_it_came);
        }
        if operation.method() == "DELETE" {
            return if self.is_on_screen(operation.target()) {
                NextStep::GoBack
            } else {
                NextStep::Reload
            };
        }
        let is_status = status_of(page).is_some();
        let returned = if is_status {
            None
        } else {
            page.root().and_then(Node::href)
        };
        let Some(href) = page.location().or(returned.map(str::to_owned)) else {
            let has_content = !is_status && !is_update && !matches!(page.content(), Content::Empty);
            return if has_content {
                NextStep::ShowAnswer(as_it_came)
            } else {
                NextStep::Reload
            };
        };
        // API Platform answers `PATCH /books/1/cancel` with the book, but under that URL, which has no GET.
        let is_misnamed =
            operation.is_action() && operation.method() != "POST" && href == operation.target();
        if is_misnamed || self.is_on_screen(&href) {
            return NextStep::Reload;
        }
        let Ok(visit) = Visit::link(&href) else {
            return NextStep::ShowAnswer(as_it_came);
        };
        if returned == Some(&href) && !is_update {
            // The answer may hold what a GET would not, such as a new key.
            NextStep::ShowAnswer(visit)
        } else if client.is_trusted(visit.url()) || visit.url().origin() == page.url().origin() {
            NextStep::Fetch(visit)
        } else {
            // Another origin is not fetched unasked. The answer shows the link.
            NextStep::ShowAnswer(as_it_came)
        }
    }

    fn is_on_screen(&self, href: &str) -> bool {
        let Some(page) = self.page() else {
            return false;
        };
        page.url().as_str() == href
            || (page.collection().is_none() && page.root().and_then(Node::href) == Some(href))
    }
}

/// The answer's root, if that is a remark on the request and not a resource.
fn status_of(page: &Page) -> Option<&Node> {
    page.root()
        .filter(|root| root.types().any(|class| local_name(class) == "Status"))
}

fn summary(answer: &WriteAnswer) -> String {
    let remark =
        status_of(&answer.page).and_then(|root| root.description().or_else(|| root.title()));
    let remark = remark.unwrap_or_else(|| wording::operation_heading(&answer.operation));
    format!("{} · {remark}", wording::status(answer.page.response()))
}
