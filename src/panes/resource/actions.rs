//! What keys and clicks do in the resource pane.

use hydra_ld_client::Visit;

use super::{
    ResourceMessage, ResourcePane, Showing,
    item::Item,
    paging::{self, PageLink},
    raw::Raw,
};
use crate::{
    message::{Dialog, Intent, Outbox, Placement, Prompt},
    task::Slot,
    ui::{
        Context,
        actions::{Gesture, actions},
        input::PaneId,
        prose::{Para, Tone},
        scroll::Movement,
    },
};

/// The dialog for a long value shows this much; copying takes all of it.
const READABLE_BYTES: usize = 100_000;

actions! {
    ResourceAction {
        Moving {
            FoldAll "fold_all" ["-"] "fold all" "Fold everything"
            UnfoldAll "unfold_all" ["+" "="] "unfold all" "Unfold everything"
        }
        Collections {
            NextPage "next_page" ["]"] "next" "Go to the next page"
            PreviousPage "previous_page" ["["] "previous" "Go to the previous page"
            FirstPage "first_page" ["{"] "first" "Go to the first page"
            LastPage "last_page" ["}"] "last" "Go to the last page"
            GoToPage "go_to_page" ["p"] "page" "Go to a page by its number"
            Search "search" ["s"] "search" "Open the server's search form"
            Filter "filter" ["f"] "filter" "Filter the loaded members"
            Sort "sort" ["o"] "sort" "Sort the loaded members by the column: up, down or as sent"
            Table "table" ["t"] "tree" "Switch between the table and the tree"
        }
        Looking {
            Raw "raw" ["r"] "raw" "Show or hide the raw JSON-LD"
            RawForm "raw_form" ["v"] "view" "Raw view: body, expanded form, context or headers"
            Find "find" ["/"] "find" "Find in the page"
            FindNext "find_next" ["n"] "next" "Go to the next match"
            FindPrevious "find_previous" ["N"] "previous" "Go to the previous match"
        }
    }
}

impl ResourcePane {
    /// Whether an action would do something now. Hints and the palette list only those that would.
    pub fn can(&self, action: ResourceAction, cx: &Context) -> bool {
        let has = |link: PageLink| link.href(&self.page).is_some();
        match action {
            ResourceAction::FoldAll | ResourceAction::UnfoldAll => {
                !matches!(self.showing(), Showing::Table(_))
            }
            ResourceAction::NextPage => has(PageLink::Next),
            ResourceAction::PreviousPage => has(PageLink::Previous),
            ResourceAction::FirstPage => has(PageLink::First),
            ResourceAction::LastPage => has(PageLink::Last),
            ResourceAction::GoToPage => has(PageLink::Next) || has(PageLink::Previous),
            ResourceAction::Search => !self.page.templates().is_empty(),
            ResourceAction::Filter | ResourceAction::Sort => {
                matches!(self.showing(), Showing::Table(table) if !table.members.is_empty())
            }
            ResourceAction::Table => self.table.is_some() && !self.shows_raw,
            ResourceAction::FindNext | ResourceAction::FindPrevious => cx.pattern.is_some(),
            ResourceAction::Raw | ResourceAction::RawForm | ResourceAction::Find => true,
        }
    }

    pub fn act(&mut self, action: ResourceAction, cx: &Context, out: &mut Outbox<ResourceMessage>) {
        match action {
            ResourceAction::FoldAll => self.set_all_folds(false, out),
            ResourceAction::UnfoldAll => self.set_all_folds(true, out),
            ResourceAction::NextPage => paging::turn(&self.page, PageLink::Next, out),
            ResourceAction::PreviousPage => paging::turn(&self.page, PageLink::Previous, out),
            ResourceAction::FirstPage => paging::turn(&self.page, PageLink::First, out),
            ResourceAction::LastPage => paging::turn(&self.page, PageLink::Last, out),
            ResourceAction::GoToPage if self.can(action, cx) => paging::ask_number(&self.page, out),
            ResourceAction::GoToPage => out.tell(Tone::Muted, "There are no other pages."),
            ResourceAction::Search => self.search(cx, out),
            ResourceAction::Filter | ResourceAction::Sort | ResourceAction::Table
                if !self.can(action, cx) =>
            {
                out.tell(Tone::Muted, "That is for the table of a collection.")
            }
            ResourceAction::Filter => {
                let filter = self.table.as_ref().map_or("", |table| &table.filter);
                out.open(Prompt::live("Filter", filter, ResourceMessage::FilterTyped));
            }
            ResourceAction::Sort => self.sort(out),
            ResourceAction::Table => {
                begin_view_change(out);
                self.prefers_table = !self.prefers_table;
            }
            ResourceAction::Raw => {
                begin_view_change(out);
                self.shows_raw = !self.shows_raw;
            }
            ResourceAction::RawForm => {
                begin_view_change(out);
                out.cancel(Slot::Raw);
                if self.shows_raw {
                    self.raw = Raw::of(self.raw.form.next());
                }
                self.shows_raw = true;
            }
            ResourceAction::Find => self.ask_what_to_find(out),
            ResourceAction::FindNext => self.find_again(false, cx, out),
            ResourceAction::FindPrevious => self.find_again(true, cx, out),
        }
    }

    pub fn gesture(&mut self, gesture: Gesture, out: &mut Outbox<ResourceMessage>) {
        match gesture {
            Gesture::Move(movement) => self.move_cursor(movement),
            Gesture::Left => self.move_sideways(false, out),
            Gesture::Right => self.move_sideways(true, out),
            Gesture::Activate if self.shows_raw => self.activate_raw_line(out),
            Gesture::Activate => self.activate_item(out),
        }
    }

    /// Moves the cursor to `row`, and says whether it was there already.
    pub fn select(&mut self, row: usize) -> bool {
        std::mem::replace(&mut self.scroll_mut().cursor, row) == row
    }

    pub fn sort_by_column(&mut self, column: usize, out: &mut Outbox<ResourceMessage>) {
        if let Some(table) = self.shown_table_mut() {
            table.column = column;
        }
        self.sort(out);
    }

    /// Leaves the raw view, or else the filter. Says whether there was one to leave.
    pub fn back_out(&mut self, out: &mut Outbox<ResourceMessage>) -> bool {
        if self.shows_raw {
            self.shows_raw = false;
            return true;
        }
        let is_filtered = self
            .table
            .as_ref()
            .is_some_and(|table| !table.filter.is_empty());
        if is_filtered {
            self.filter("", out);
        }
        is_filtered
    }

    pub(super) fn filter(&mut self, text: &str, out: &mut Outbox<ResourceMessage>) {
        out.cancel(Slot::Arrangement);
        if let Some(table) = self.shown_table_mut() {
            table.set_filter(text);
        }
    }

    fn sort(&mut self, out: &mut Outbox<ResourceMessage>) {
        begin_view_change(out);
        out.cancel(Slot::Arrangement);
        if let Some(table) = self.shown_table_mut() {
            table.cycle_sort();
        }
    }

    fn set_all_folds(&mut self, open: bool, out: &mut Outbox<ResourceMessage>) {
        begin_view_change(out);
        if self.shows_raw {
            self.raw.set_all(open);
        } else {
            self.tree.set_all(&self.page, open);
        }
    }

    fn move_cursor(&mut self, movement: Movement) {
        let length = match self.showing() {
            Showing::Raw(_) => return self.raw.go(movement),
            Showing::Table(table) => table.rows(),
            Showing::Tree(tree) => tree.rows.len(),
        };
        self.scroll_mut().go(movement, length);
    }

    fn move_sideways(&mut self, right: bool, out: &mut Outbox<ResourceMessage>) {
        begin_view_change(out);
        if let Some(table) = self.shown_table_mut() {
            table.column = Movement::step(right).apply(table.column, table.columns.len());
            return;
        }
        match (self.shows_raw, right) {
            (true, true) => self.raw.unfold(),
            (true, false) => self.raw.fold(),
            (false, true) => self.tree.unfold(&self.page),
            (false, false) => self.tree.fold(&self.page),
        }
    }

    fn activate_raw_line(&mut self, out: &mut Outbox<ResourceMessage>) {
        if !self.raw.toggle() {
            out.open(value_dialog(
                "Value",
                self.raw.selected_value().unwrap_or_default(),
            ));
        }
    }

    /// Follows the row's link, or else shows its whole text, or else opens or closes it.
    fn activate_item(&mut self, out: &mut Outbox<ResourceMessage>) {
        let Some(item) = self.selected() else { return };
        let page = &self.page;
        if let Some(href) = item.href(page) {
            // The link that leads to a page can add to what is known of it.
            let visit = match (&item, item.property()) {
                (Item::Member(..), _) => page.follow_member(&href),
                (_, Some((owner, property))) => page.follow(owner, property, &href),
                (Item::Fact(_), _) if page.collection().is_some() => page.follow_page(&href),
                _ => Visit::link(&href),
            };
            out.ask(Intent::follow(visit, Placement::New));
        } else if let Some(text) = item.full_text() {
            out.open(value_dialog(&item.label().0, text));
        } else if matches!(self.showing(), Showing::Table(_)) {
            out.ask(Intent::Focus(PaneId::Details));
        } else {
            self.tree.toggle(page);
        }
    }

    fn search(&self, cx: &Context, out: &mut Outbox<ResourceMessage>) {
        let templates = self.page.templates();
        let search = templates.iter().find(|template| template.is_search());
        if let Some(template) = search.or(templates.first()) {
            return out.ask(Intent::run(template.operation()));
        }
        let find = cx.key(ResourceAction::Find);
        out.tell(
            Tone::Muted,
            format!("The server offers no search here. {find} finds text in the page."),
        );
    }
}

/// A match that is still being looked for would land in a view that is no longer there.
fn begin_view_change(out: &mut Outbox<ResourceMessage>) {
    out.cancel(Slot::Find);
    out.ask(Intent::Focus(PaneId::Resource));
}

fn value_dialog(title: &str, text: String) -> Dialog<ResourceMessage> {
    let end = text.floor_char_boundary(READABLE_BYTES);
    let mut body = vec![Para::text(&text[..end])];
    if end < text.len() {
        body.push(Para::new(
            Tone::Muted,
            "The rest is too long to show, but is copied too.",
        ));
    }
    let mut dialog = Dialog::new(title, Tone::Title, body);
    dialog.is_wide = text.len() > 400;
    dialog.choice('y', "copy", ResourceMessage::CopyValue(text))
}
