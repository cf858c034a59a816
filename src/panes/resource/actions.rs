//! What keys and clicks do in the resource pane.

use hydra_ld_client::Visit;

use super::{
    ResourceMessage, ResourcePane, Showing,
    item::Item,
    paging::{self, PageLink},
    raw::{Raw, RawForm},
};
use crate::{
    message::{Dialog, Intent, Outbox, Placement, Prompt},
    task::Slot,
    ui::{
        Context,
        actions::{Gesture, PageAction, actions},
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
            ClearSearch "clear_search" ["x"] "clear" "Clear the search, or one of its terms"
            Filter "filter" ["f"] "filter" "Filter the loaded members"
            Sort "sort" ["o"] "sort" "Sort by the column, on the server if it can: up, down or as sent"
            Columns "columns" ["c"] "columns" "Choose the columns"
            ColumnLeft "column_left" ["<"] "move" "Move the column to the left"
            ColumnRight "column_right" [">"] "move" "Move the column to the right"
            Mark "mark" ["space"] "mark" "Mark the member, or take its mark off"
            MarkAll "mark_all" ["*"] "mark all" "Mark the loaded members that the filter lets through"
            UnmarkAll "unmark_all" ["u"] "unmark" "Take all marks off"
            Export "export" ["E"] "export" "Export the collection, the search or the marked members to a file"
            Table "table" ["t"] "tree" "Switch between the table and the tree"
        }
        Looking {
            Raw "raw" ["r"] "raw" "Show or hide the raw JSON or RDF"
            RawForm "raw_form" ["v"] "view" "Raw view: body, expanded form, context, headers or Turtle"
            Turtle "turtle" ["T"] "turtle" "Show the page as Turtle, or stop"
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
            ResourceAction::ClearSearch => {
                let table = self.table.as_ref();
                table.is_some_and(|table| !table.query.terms().is_empty())
            }
            ResourceAction::Filter
            | ResourceAction::Sort
            | ResourceAction::Columns
            | ResourceAction::ColumnLeft
            | ResourceAction::ColumnRight
            | ResourceAction::Mark
            | ResourceAction::MarkAll => {
                matches!(self.showing(), Showing::Table(table) if !table.window.is_empty())
            }
            ResourceAction::Export => self.table.is_some(),
            ResourceAction::UnmarkAll => {
                let table = self.table.as_ref();
                table.is_some_and(|table| !table.marks.is_empty())
            }
            ResourceAction::Table => self.table.is_some() && !self.shows_raw,
            ResourceAction::FindNext | ResourceAction::FindPrevious => cx.pattern.is_some(),
            ResourceAction::Raw | ResourceAction::RawForm | ResourceAction::Find => true,
            ResourceAction::Turtle => self.page.root().is_some(),
        }
    }

    pub fn act(&mut self, action: ResourceAction, cx: &Context, out: &mut Outbox<ResourceMessage>) {
        if action != ResourceAction::Mark
            && let Some(table) = &mut self.table
        {
            table.stay();
        }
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
            ResourceAction::ClearSearch => self.clear_search(out),
            ResourceAction::Filter
            | ResourceAction::Sort
            | ResourceAction::Columns
            | ResourceAction::ColumnLeft
            | ResourceAction::ColumnRight
            | ResourceAction::Mark
            | ResourceAction::MarkAll
            | ResourceAction::Table
                if !self.can(action, cx) =>
            {
                out.tell(Tone::Muted, "That is for the table of a collection.")
            }
            ResourceAction::Filter => {
                let filter = self.table.as_ref().map_or("", |table| &table.filter);
                out.open(Prompt::live("Filter", filter, ResourceMessage::FilterTyped));
            }
            ResourceAction::Sort => {
                begin_view_change(out);
                self.sort(out);
            }
            ResourceAction::Columns => self.ask_columns(out),
            ResourceAction::ColumnLeft => self.shift_column(false, out),
            ResourceAction::ColumnRight => self.shift_column(true, out),
            ResourceAction::Mark => self.toggle_mark(out),
            ResourceAction::MarkAll => self.mark_all(out),
            ResourceAction::Export => self.export(out),
            ResourceAction::UnmarkAll => self.unmark_all(),
            ResourceAction::Table => {
                begin_view_change(out);
                self.prefers_table = !self.prefers_table;
            }
            ResourceAction::Raw => {
                begin_view_change(out);
                // By the time that it is opened again, the table may be on another page.
                out.cancel(Slot::Raw);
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
            ResourceAction::Turtle => {
                begin_view_change(out);
                out.cancel(Slot::Raw);
                self.shows_raw = !self.shows_raw || self.raw.form != RawForm::Turtle;
                self.raw = Raw::of(if self.shows_raw {
                    RawForm::Turtle
                } else {
                    RawForm::Body
                });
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
        if let Some(table) = self.shown_table_mut() {
            return table.select(row);
        }
        std::mem::replace(&mut self.scroll_mut().cursor, row) == row
    }

    pub fn sort_by_column(&mut self, column: usize, out: &mut Outbox<ResourceMessage>) {
        if let Some(table) = self.shown_table_mut() {
            table.column = column;
        }
        begin_view_change(out);
        self.sort(out);
    }

    /// Leaves the raw view, or else stops waiting for a page, or else leaves the filter. Says
    /// whether there was one.
    pub fn back_out(&mut self, out: &mut Outbox<ResourceMessage>) -> bool {
        if self.shows_raw {
            out.cancel(Slot::Raw);
            self.shows_raw = false;
            return true;
        }
        if let Some(table) = &mut self.table
            && table.wanted.take().is_some()
        {
            out.cancel(Slot::Paging);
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

    fn set_all_folds(&mut self, open: bool, out: &mut Outbox<ResourceMessage>) {
        begin_view_change(out);
        if self.shows_raw {
            self.raw.set_all(open);
        } else {
            self.tree.set_all(&self.page, open);
        }
    }

    fn move_cursor(&mut self, movement: Movement) {
        if self.shows_raw {
            self.raw.go(movement);
        } else if let Some(table) = self.shown_table_mut() {
            table.go(movement);
        } else {
            self.tree.scroll.go(movement, self.tree.rows.len());
        }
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
        if let Some(table) = &mut self.table {
            table.stay();
        }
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
        let (find, everywhere) = (cx.key(ResourceAction::Find), cx.key(PageAction::SearchApi));
        out.tell(
            Tone::Muted,
            format!("The server offers no search here. {find} finds text in the page, and {everywhere} searches the whole API."),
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
