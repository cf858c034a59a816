//! The actions on a page, when no form is open.

use hydra_ld_client::{Collection, Visit};

use super::{
    App, Input, Pane, Target,
    action::{Action, Group},
    effect::Slot,
    navigate::Arrival,
    overlay::{Dialog, Prompt},
    prose::{Para, Tone},
    scroll::Movement,
    view::{Showing, View, item::Item, raw::Raw},
};

/// The dialog for a long value shows this much; copying takes all of it.
const READABLE_BYTES: usize = 100_000;

fn page_link(collection: &Collection, action: Action) -> Option<&str> {
    match action {
        Action::NextPage => collection.next(),
        Action::PreviousPage => collection.previous(),
        Action::FirstPage => collection.first(),
        _ => collection.last(),
    }
}

impl App {
    /// Whether an action would do something now. The hints and the palette list only those that would.
    pub fn can(&self, action: Action) -> bool {
        if action.definition().group == Group::Form {
            return self.form.as_ref().is_some_and(|form| form.can(action));
        }
        let Some(view) = self.view() else {
            return action.definition().group == Group::General
                || matches!(action, Action::GoTo | Action::Places);
        };
        let collection = view.page.collection();
        match action {
            Action::Back | Action::Forward => self.history.can_go(action == Action::Forward),
            Action::NextPage | Action::PreviousPage | Action::FirstPage | Action::LastPage => {
                collection
                    .and_then(|collection| page_link(collection, action))
                    .is_some()
            }
            Action::GoToPage => collection
                .is_some_and(|collection| collection.next().or(collection.previous()).is_some()),
            Action::Search => !view.page.templates().is_empty(),
            Action::Filter | Action::Sort => {
                matches!(view.showing(), Showing::Table(table) if !table.members.is_empty())
            }
            Action::Activate => {
                self.focus != Pane::Resource || view.shows_raw || view.selected().is_some()
            }
            Action::Table => view.table.is_some() && !view.shows_raw,
            Action::FoldAll | Action::UnfoldAll => !matches!(view.showing(), Showing::Table(_)),
            Action::Run => !view.operations.list.is_empty(),
            Action::FindNext | Action::FindPrevious => self.pattern.is_some(),
            _ => true,
        }
    }

    pub(super) fn browse(&mut self, action: Action, position: usize) {
        if let Some(movement) = Movement::of(action, self.geometry.rows) {
            return self.go(self.focus, movement);
        }
        match action {
            Action::GoTo => self.show_go_to(),
            Action::Places => self.show_places(),
            Action::Back | Action::Forward => self.travel(action == Action::Forward),
            Action::Notices => self.show_notices(),
            Action::NextPane | Action::PreviousPane => {
                let panes = [Pane::Resource, Pane::Operations, Pane::Details];
                self.focus = panes[(self.focus as usize
                    + if action == Action::NextPane { 1 } else { 2 })
                    % panes.len()];
                self.details_top = 0;
            }
            Action::Zoom => self.is_zoomed = !self.is_zoomed,
            Action::Activate if self.focus == Pane::Operations => {
                self.run_listed(self.view().map_or(0, |view| view.operations.scroll.cursor))
            }
            Action::Activate => self.activate(),
            Action::Run => self.run_listed(position),
            Action::Reload => {
                self.client()
                    .into_iter()
                    .for_each(hydra_ld_client::Client::refresh);
                self.titles.clear();
                self.reload();
            }
            Action::Entry => self.go_to_entry_point(),
            Action::Bookmark => self.toggle_bookmark(),
            Action::SignIn => self.sign_in(),
            Action::NextPage | Action::PreviousPage | Action::FirstPage | Action::LastPage => {
                self.turn(action)
            }
            Action::GoToPage if self.can(action) => {
                let label = self
                    .page_count()
                    .map_or("Page".to_owned(), |count| format!("Page (1–{count})"));
                self.open(Prompt::new(label, "", App::go_to_page));
            }
            Action::GoToPage => self.tell(Tone::Muted, "There are no other pages."),
            Action::Search => self.search(),
            Action::Filter | Action::Sort | Action::Table if !self.can(action) => {
                self.tell(Tone::Muted, "That is for the table of a collection.")
            }
            Action::Filter => {
                let filter = self
                    .view()
                    .and_then(|view| view.table.as_ref())
                    .map(|table| table.filter.clone());
                self.open(Prompt::live(
                    "Filter",
                    &filter.unwrap_or_default(),
                    App::filter,
                ));
            }
            Action::Find => self.ask_what_to_find(),
            Action::FindNext | Action::FindPrevious => {
                self.find(action == Action::FindPrevious, false)
            }
            Action::Documentation => self.show_documentation(),
            Action::Theme => self.show_themes(),
            Action::Log => self.show_log(),
            Action::CopyValue => self.copy_value(),
            Action::CopyIri => self.copy_iri(),
            Action::Save => self.ask_to_save(None),
            _ => self.change_view(action),
        }
    }

    fn change_view(&mut self, action: Action) {
        match action {
            Action::Sort => self.cancel(Slot::Arrangement),
            Action::RawForm => self.cancel(Slot::Raw),
            Action::Left | Action::Right if self.focus != Pane::Resource => return,
            _ => {}
        }
        self.cancel(Slot::Find);
        self.focus = Pane::Resource;
        let Some(view) = self.view_mut() else { return };
        match action {
            Action::Raw => view.shows_raw = !view.shows_raw,
            Action::RawForm if view.shows_raw => view.raw = Raw::of(view.raw.form.next()),
            Action::RawForm => view.shows_raw = true,
            Action::Table => view.prefers_table = !view.prefers_table,
            Action::Sort => view
                .table_mut()
                .into_iter()
                .for_each(|table| table.cycle_sort()),
            Action::Left | Action::Right => sideways(view, action == Action::Right),
            Action::FoldAll | Action::UnfoldAll if view.shows_raw => {
                view.raw.set_all(action == Action::UnfoldAll)
            }
            Action::FoldAll | Action::UnfoldAll => {
                view.tree.set_all(&view.page, action == Action::UnfoldAll)
            }
            _ => {}
        }
    }

    /// Leaves the raw view, the filter or the zoom.
    pub(super) fn reset_view(&mut self) {
        match self.view_mut() {
            Some(view) if view.shows_raw => view.shows_raw = false,
            Some(view)
                if view
                    .table
                    .as_ref()
                    .is_some_and(|table| !table.filter.is_empty()) =>
            {
                self.filter("")
            }
            _ => (self.focus, self.is_zoomed) = (Pane::Resource, false),
        }
    }

    fn filter(&mut self, text: &str) {
        self.cancel(Slot::Arrangement);
        self.view_mut()
            .and_then(View::table_mut)
            .into_iter()
            .for_each(|table| table.set_filter(text));
    }

    fn go(&mut self, pane: Pane, movement: Movement) {
        self.details_top = if pane == Pane::Details {
            movement.apply(self.details_top, usize::MAX)
        } else {
            0
        };
        match (pane, self.view_mut()) {
            (Pane::Resource, Some(view)) => view.go(movement),
            (Pane::Operations, Some(view)) => view
                .operations
                .scroll
                .go(movement, view.operations.list.len()),
            _ => {}
        }
    }

    /// The mouse: a click selects, and a click on what is selected is Enter.
    pub(super) fn point(&mut self, input: &Input) {
        match *input {
            Input::Wheel(Target::Pane(pane, _), movement) => self.go(pane, movement),
            Input::Click(Target::Column(column)) => {
                self.view_mut()
                    .and_then(View::table_mut)
                    .into_iter()
                    .for_each(|table| table.column = column);
                self.change_view(Action::Sort);
            }
            Input::Click(Target::Pane(pane, row)) => {
                let had_focus = std::mem::replace(&mut self.focus, pane) == pane;
                let Some((view, row)) = self.view_mut().zip(row) else {
                    return;
                };
                let scroll = if pane == Pane::Operations {
                    &mut view.operations.scroll
                } else {
                    view.scroll_mut()
                };
                if std::mem::replace(&mut scroll.cursor, row) == row && had_focus {
                    self.browse(Action::Activate, 0);
                }
            }
            _ => {}
        }
    }

    fn activate(&mut self) {
        let Some(view) = self.view_mut() else { return };
        let page = view.page.clone();
        if view.shows_raw {
            if !view.raw.toggle() {
                let value = view
                    .raw
                    .outline
                    .as_ref()
                    .map(|outline| outline.value(view.raw.scroll.cursor))
                    .unwrap_or_default();
                let text = serde_json::from_str(value).unwrap_or_else(|_| value.to_owned());
                self.read_value("Value", text);
            }
            return;
        }
        let Some(item) = view.selected() else { return };
        let visit = item.href(&page).map(|href| match (&item, item.property()) {
            (Item::Member(..), _) => page.follow_member(&href),
            (_, Some((owner, property))) => page.follow(owner, property, &href),
            (Item::Fact(_), _) if page.collection().is_some() => page.follow_page(&href),
            _ => Visit::link(&href),
        });
        match (visit, item.full_text()) {
            (Some(visit), _) => self.follow(visit, Arrival::New),
            (None, Some(text)) => self.read_value(&item.label().0, text),
            (None, None) if view.table_mut().is_some() => self.focus = Pane::Details,
            (None, None) => view.tree.toggle(&page),
        }
    }

    fn read_value(&mut self, title: &str, text: String) {
        let end = text.floor_char_boundary(READABLE_BYTES);
        let rest = (end < text.len()).then(|| {
            Para::new(
                Tone::Muted,
                "The rest is too long to show, but is copied too.",
            )
        });
        let body = [Para::text(&text[..end])].into_iter().chain(rest).collect();
        let dialog = Dialog {
            is_wide: text.len() > 400,
            ..Dialog::new(title, Tone::Title, body)
        };
        self.open(dialog.choice('y', "copy", move |app| app.copy(&text, "the value")));
    }

    fn go_to_entry_point(&mut self) {
        let documented = self
            .view()
            .and_then(|view| view.page.documentation()?.entrypoint());
        let visit = documented.map(|href| Visit::link(&href)).or_else(|| {
            self.client()
                .map(|client| Ok(Visit::new(client.home().clone())))
        });
        visit
            .into_iter()
            .for_each(|visit| self.follow(visit, Arrival::New));
    }

    fn turn(&mut self, action: Action) {
        match self.view().and_then(|view| {
            Some(
                view.page
                    .follow_page(page_link(view.page.collection()?, action)?),
            )
        }) {
            Some(visit) => self.follow(visit, Arrival::Turned),
            None => self.tell(
                Tone::Muted,
                format!("The server names no {} page.", action.definition().hint),
            ),
        }
    }

    /// How many pages there are, which only a page that is not the last can show.
    fn page_count(&self) -> Option<u64> {
        let collection =
            self.view()?.page.collection().filter(|collection| {
                collection.next().is_some() && !collection.members().is_empty()
            })?;
        Some(
            collection
                .total()?
                .div_ceil(collection.members().len() as u64),
        )
    }

    fn go_to_page(&mut self, text: &str) {
        let Some((page, collection)) = self
            .view()
            .and_then(|view| Some((&view.page, view.page.collection()?)))
        else {
            return;
        };
        let Some(number) = text
            .parse::<u64>()
            .ok()
            .filter(|number| (1..=self.page_count().unwrap_or(u64::MAX)).contains(number))
        else {
            return self.tell(Tone::Error, format!("There is no page \"{text}\"."));
        };
        // Without a page variable, a link that the server gives may still be that page.
        let is_it = |href: &&str| {
            Visit::link(href).is_ok_and(|visit| {
                visit.url().query_pairs().any(|(name, value)| {
                    name.to_lowercase().contains("page")
                        && !name.to_lowercase().contains("per")
                        && value == text
                })
            })
        };
        let linked = || {
            [collection.next(), collection.previous(), collection.last()]
                .into_iter()
                .flatten()
                .find(is_it)
                .or(collection.first().filter(|_| number == 1))
        };
        match collection
            .page(number)
            .map(String::from)
            .or_else(|| linked().map(str::to_owned))
            .map(|href| page.follow_page(&href))
        {
            Some(visit) => self.follow(visit, Arrival::Turned),
            None => self.tell(
                Tone::Warning,
                format!(
                    "This server does not say how to reach a page by its number. {} goes to any URL.",
                    self.key(Action::GoTo)
                ),
            ),
        }
    }

    fn search(&mut self) {
        let templates = self.view().map_or(&[][..], |view| view.page.templates());
        match templates
            .iter()
            .find(|template| template.is_search())
            .or(templates.first())
        {
            Some(template) => self.run_operation(template.operation(), false),
            None => self.tell(
                Tone::Muted,
                format!(
                    "The server offers no search here. {} finds text in the page.",
                    self.key(Action::Find)
                ),
            ),
        }
    }

    pub(super) fn sign_in(&mut self) {
        self.client()
            .cloned()
            .into_iter()
            .for_each(|client| self.ask_credentials(client, None, Box::new(App::reload)));
    }
}

fn sideways(view: &mut View, right: bool) {
    match view.table_mut() {
        Some(table) => {
            table.column = if right {
                Movement::Down(1)
            } else {
                Movement::Up(1)
            }
            .apply(table.column, table.columns.len())
        }
        None => match (view.shows_raw, right) {
            (true, true) => view.raw.unfold(),
            (true, false) => view.raw.fold(),
            (false, true) => view.tree.unfold(&view.page),
            (false, false) => view.tree.fold(&view.page),
        },
    }
}
