//! What keys do to the table of a collection: sorting, search terms, columns and marks.

use std::{collections::HashMap, sync::Arc};

use hydra_ld_client::Url;

use super::{ResourceMessage, ResourcePane, paging::PageLink, table::Sort};
use crate::{
    message::{ExportSource, Intent, Outbox, Pick, Picker, Placement},
    store::ColumnChoice,
    task::Slot,
    text,
    ui::{
        marks::{MOST_MARKS, Marked, Marks},
        prose::Tone,
        scroll::Movement,
    },
    wording,
};

const ROWS_WERE_CHANGING: &str = "Nothing was marked: the rows were changing.";

fn keep_choice(choice: ColumnChoice, out: &mut Outbox<ResourceMessage>) {
    out.ask(Intent::ChooseColumns(vec![choice.clone()]));
    out.store(|store| store.save_column_choice(choice));
}

fn refuse_more_marks(out: &mut Outbox<ResourceMessage>) {
    out.tell(
        Tone::Warning,
        format!("At most {MOST_MARKS} members can be marked."),
    );
}

impl ResourcePane {
    /// Sorts by the cursor's column: up, then down, then not at all. Only the server can sort the
    /// whole collection, so it is asked if it offers that.
    pub(super) fn sort(&mut self, out: &mut Outbox<ResourceMessage>) {
        out.cancel(Slot::Arrangement);
        // An old copy from the cache is shown only when the server is out of reach.
        let is_online = wording::staleness(self.page.response()).is_none();
        let Some(table) = self.shown_table_mut() else {
            return;
        };
        let Some(column) = table.columns.get(table.column) else {
            return;
        };
        let on_server = table
            .query
            .key_for(&column.name)
            .filter(|_| is_online)
            .and_then(|key| {
                let sort = Sort::after(table.query.sort().as_ref(), key);
                table.query.sorted(sort.as_ref())
            });
        match on_server {
            Some(url) => {
                if table.sort.is_some() {
                    table.set_sort(None);
                }
                self.ask_server(&url, out);
            }
            None => table.set_sort(Sort::after(table.sort.as_ref(), &column.name)),
        }
    }

    pub(super) fn ask_server(&self, url: &Url, out: &mut Outbox<ResourceMessage>) {
        let visit = self.page.follow_page(url.as_str());
        out.ask(Intent::follow(visit, Placement::Turned));
    }

    /// Takes the only term out of the search, or asks which of several.
    pub(super) fn clear_search(&self, out: &mut Outbox<ResourceMessage>) {
        let Some(table) = &self.table else { return };
        let (query, terms) = (&table.query, table.query.terms());
        let Some(unsearched) = query.without(None).filter(|_| !terms.is_empty()) else {
            return out.tell(Tone::Muted, "No search is in force.");
        };
        if terms.len() == 1 {
            return self.ask_server(&unsearched, out);
        }
        let all = Pick::new("All of them", text::count(terms.len(), "term"));
        let mut picks = vec![all.sending(ResourceMessage::QueryChosen(unsearched))];
        for term in terms {
            if let Some(url) = query.without(Some(term)) {
                let (name, value) = term;
                let pick = Pick::new(format!("{name}: {value}"), "");
                picks.push(pick.sending(ResourceMessage::QueryChosen(url)));
            }
        }
        out.open(Picker::new(
            "Clear the search",
            "Which term",
            "clear",
            picks,
        ));
    }

    pub(super) fn export(&self, out: &mut Outbox<ResourceMessage>) {
        let Some(table) = &self.table else {
            return out.tell(Tone::Muted, "Only a collection can be exported.");
        };
        let (pane, is_search) = (self.clone(), !table.query.terms().is_empty());
        let names_first_page = PageLink::First.href(&self.page).is_some();
        out.ask(Intent::Export(Box::new(ExportSource {
            page: if names_first_page {
                self.page.clone()
            } else {
                table.earliest.clone()
            },
            unsearched: table.query.without(None).filter(|_| is_search),
            is_filtered: !table.filter.is_empty(),
            marks: table.marks.len(),
            marked: Arc::new(move || pane.marked_now().0),
        })));
    }

    pub(super) fn ask_columns(&self, out: &mut Outbox<ResourceMessage>) {
        let Some(table) = &self.table else { return };
        let mut picks = Vec::new();
        for column in table.choosable() {
            let name = column.name.clone();
            let is_shown = !table.choice().hidden.contains(&name);
            let message = move |is_shown| ResourceMessage::ColumnTicked(name.clone(), is_shown);
            picks.push(Pick::new(column.heading(), "").ticking(is_shown, message));
        }
        if picks.is_empty() {
            return out.tell(Tone::Muted, "The members have no other columns.");
        }
        out.open(Picker::new("Columns", "Type a name", "show or hide", picks));
    }

    pub(super) fn tick_column(
        &mut self,
        name: &str,
        is_shown: bool,
        out: &mut Outbox<ResourceMessage>,
    ) {
        if let Some(table) = &mut self.table {
            let choice = table.choice_with(name, is_shown);
            table.choose(&choice);
            keep_choice(choice, out);
        }
    }

    pub(super) fn shift_column(&mut self, right: bool, out: &mut Outbox<ResourceMessage>) {
        if let Some(table) = &mut self.table
            && let Some(choice) = table.choice_after_shift(right)
        {
            table.choose(&choice);
            keep_choice(choice, out);
        }
    }

    /// Marks the selected member or takes its mark off, and goes down.
    pub(super) fn toggle_mark(&mut self, out: &mut Outbox<ResourceMessage>) {
        let Some(table) = &mut self.table else { return };
        // A key that is held down must not flip the last row while the next page comes.
        if table.wanted.is_some_and(|wanted| wanted.steps > 0) || table.selected().is_none() {
            return;
        }
        // The cursor would go on to a row that the filter is about to hide.
        if table.is_stale {
            return out.tell(Tone::Warning, ROWS_WERE_CHANGING);
        }
        match table.mark_for(table.scroll.cursor) {
            None => out.tell(
                Tone::Warning,
                "That member has no IRI, so it cannot be marked.",
            ),
            Some(marked) if table.marks.has(&marked.id) => table.marks.remove(&[marked.id]),
            Some(_) if table.marks.len() >= MOST_MARKS => return refuse_more_marks(out),
            Some(marked) => table.marks.add(marked),
        }
        table.go(Movement::Down(1));
    }

    /// Marks the loaded members that the filter lets through.
    pub(super) fn mark_all(&mut self, out: &mut Outbox<ResourceMessage>) {
        let Some(table) = &mut self.table else { return };
        if table.is_stale {
            return out.tell(Tone::Warning, ROWS_WERE_CHANGING);
        }
        if table.rows() > MOST_MARKS {
            return refuse_more_marks(out);
        }
        let (mut marks, mut nameless) = (table.marks.clone(), 0);
        for row in 0..table.rows() {
            match table.mark_for(row) {
                Some(marked) => marks.add(marked),
                None => nameless += 1,
            }
        }
        if marks.len() > MOST_MARKS {
            return refuse_more_marks(out);
        }
        table.marks = marks;
        if nameless > 0 {
            let count = text::count(nameless, "member");
            out.tell(
                Tone::Warning,
                format!("{count} without an IRI cannot be marked."),
            );
        } else if !table.window.is_whole() {
            out.tell(Tone::Muted, "Only the loaded members are marked.");
        }
    }

    pub(super) fn unmark_all(&mut self) {
        if let Some(table) = &mut self.table {
            table.marks = Marks::default();
        }
    }

    pub fn unmark(&mut self, ids: &[Arc<str>]) {
        if let Some(table) = self.table.as_mut().or(self.shelved.as_deref_mut()) {
            table.marks.remove(ids);
        }
    }

    pub(super) fn marks(&self) -> Marks {
        let table = self.table.as_ref();
        table.map(|table| table.marks.clone()).unwrap_or_default()
    }

    /// The marked members, each as the table has it now if it does, and how many of them it does not
    /// show. It may read every loaded member, so it blocks.
    pub fn marked_now(&self) -> (Vec<Marked>, usize) {
        let Some(table) = &self.table else {
            return (Vec::new(), 0);
        };
        let mut shown: HashMap<Arc<str>, Marked> = HashMap::new();
        for row in (0..table.rows()).filter_map(|row| table.mark_for(row)) {
            if table.marks.has(&row.id) {
                shown.insert(row.id.clone(), row);
            }
            if shown.len() == table.marks.len() {
                break;
            }
        }
        let newest = |marked: &Marked| shown.get(&marked.id).unwrap_or(marked).clone();
        let all = table.marks.all().iter().map(newest).collect();
        (all, table.marks.len() - shown.len())
    }

    /// Takes the marks of the pane that was on screen before, if that showed the same collection.
    pub fn take_marks_of(&mut self, old: &ResourcePane) {
        if let (Some(table), Some(before)) = (&mut self.table, old.latest_table())
            && table.collection == before.collection
        {
            table.marks = before.marks.clone();
        }
    }
}
