//! The operations pane: what can be done to the page, then to the selected member and link.

mod draw;
mod linked;

use hydra_ld_client::{Node, Operation, Page};

use self::linked::{LinkedChanges, changes_a_link};
use crate::{
    message::{Intent, Outbox},
    task::Slot,
    ui::{
        Context,
        actions::{CursorAction, Gesture, GlobalAction, actions},
        hint::Hint,
        prose::Tone,
        scroll::Scroll,
        selection::{SelectedLink, Selection},
        shared_operation::SharedOperation,
    },
    wording,
};

/// With more operations on its links than this, a page lists only those of the selected link.
const LINKED_SHOWN: usize = 6;
const TEMPLATES_SHOWN: usize = 20;

actions! {
    OperationsAction {
        Going {
            Run "run" ["1" "2" "3" "4" "5" "6" "7" "8" "9"] "run" "Run the operation with that number"
        }
    }
}

/// What the operations below it act on, if that is not the page.
#[derive(Clone)]
enum Heading {
    Member(Node),
    Marked,
    Link(SelectedLink),
}

#[derive(Clone)]
pub struct OperationsPane {
    page: Page,
    list: Vec<Operation>,
    /// Each with the position in the list of the first operation below it.
    headings: Vec<(usize, Heading)>,
    /// How many operations of links are not listed until their link is selected.
    hidden: usize,
    scroll: Scroll,
    /// What the list was made for.
    selection: Selection,
    page_link_changes: LinkedChanges,
    /// The selected member's operations, apart from those that change its links.
    of_member: Vec<Operation>,
    member_link_changes: LinkedChanges,
    /// The operations of the marked members. They end the list, in place of the selected member's.
    of_marked: Vec<SharedOperation>,
}

/// A GET without input does no more than Enter or a reload.
fn is_plain_get(operation: &Operation) -> bool {
    operation.method() == "GET" && !operation.has_form()
}

impl OperationsPane {
    pub fn new(page: Page, selection: &Selection) -> OperationsPane {
        let mut pane = OperationsPane {
            page_link_changes: LinkedChanges::among(page.operations(), page.root(), &page),
            page,
            list: Vec::new(),
            headings: Vec::new(),
            hidden: 0,
            scroll: Scroll::default(),
            selection: selection.clone(),
            of_member: Vec::new(),
            of_marked: SharedOperation::among(&selection.marks),
            member_link_changes: LinkedChanges::default(),
        };
        pane.read_member();
        pane.relist();
        pane
    }

    /// Brings the list in line with the cursor of the resource pane.
    pub fn follow(&mut self, selection: &Selection) {
        if self.selection == *selection {
            return;
        }
        let before = std::mem::replace(&mut self.selection, selection.clone());
        if before.member != selection.member {
            self.read_member();
        }
        if before.marks != selection.marks {
            self.of_marked = SharedOperation::among(&selection.marks);
        }
        self.relist();
    }

    fn read_member(&mut self) {
        let member = self.selection.member.as_ref();
        let mut all = member.map_or_else(Vec::new, |member| self.page.member_operations(member));
        self.member_link_changes = LinkedChanges::among(&all, member, &self.page);
        all.retain(|operation| !is_plain_get(operation) && !changes_a_link(operation));
        self.of_member = all;
    }

    /// Takes over the cursor of the pane for an earlier state of the page.
    pub fn inherit(&mut self, old: &OperationsPane) {
        self.scroll = old.scroll;
        self.clamp_scroll();
    }

    /// Lists the page's own operations, those of its links, its templates and the member's.
    /// What depends on the cursor comes last, so that the numbers of the others stay as the cursor moves.
    fn relist(&mut self) {
        let all = self.page.operations();
        let (own, linked) = all.split_at(
            all.iter()
                .take_while(|operation| operation.via().is_none())
                .count(),
        );
        let mut list = own.to_vec();
        list.retain(|operation| !wording::only_reloads(&self.page, operation));
        list.sort_by_key(is_plain_get);

        let linked: Vec<&Operation> = linked
            .iter()
            .filter(|operation| !is_plain_get(operation) || operation.retraction().is_some())
            .filter(|operation| !changes_a_link(operation))
            .collect();
        self.hidden = 0;
        for &operation in &linked {
            if linked.len() <= LINKED_SHOWN
                || Some(operation.target()) == self.selection.href.as_deref()
            {
                list.push(operation.clone());
            } else {
                self.hidden += 1;
            }
        }
        for template in self.page.templates().iter().take(TEMPLATES_SHOWN) {
            let search = template.operation();
            if !list
                .iter()
                .any(|known| known.is_safe() && known.target() == search.target())
            {
                list.push(search);
            }
        }
        self.list = list;
        self.headings.clear();
        // Marking moves the cursor on, so its member is the one that the user did not mean.
        if self.selection.marks.is_empty() {
            if let Some(member) = self.selection.member.clone() {
                self.add_section(Heading::Member(member), self.of_member.clone());
            }
            self.list_link_changes();
        } else {
            let examples = self.of_marked.iter().map(|shared| shared.example.clone());
            self.add_section(Heading::Marked, examples.collect());
        }
        self.clamp_scroll();
    }

    /// Lists what changes the selected links, each under the name of the resource that it acts on.
    fn list_link_changes(&mut self) {
        let changes = match self.selection.member {
            Some(_) => &self.member_link_changes,
            None => &self.page_link_changes,
        };
        let mut sections: Vec<(SelectedLink, Vec<Operation>)> = Vec::new();
        for link in &self.selection.links {
            // In a cycle the cursor is inside the same link twice.
            if sections.iter().all(|(known, _)| known.href != link.href) {
                sections.push((link.clone(), changes.of_link(&link.href).cloned().collect()));
            }
        }
        for operation in changes.without_link(&self.selection) {
            let href = operation.target().to_owned();
            match sections.iter_mut().find(|(link, _)| link.href == href) {
                Some((_, operations)) => operations.push(operation.clone()),
                None => {
                    let key = operation.via().unwrap_or_default().to_owned();
                    sections.push((
                        SelectedLink {
                            href,
                            node: None,
                            key,
                        },
                        vec![operation.clone()],
                    ));
                }
            }
        }
        let listed: usize = sections
            .iter()
            .map(|(_, operations)| operations.len())
            .sum();
        let all = self.page_link_changes.count() + self.member_link_changes.count();
        self.hidden += all.saturating_sub(listed);
        for (link, operations) in sections {
            self.add_section(Heading::Link(link), operations);
        }
    }

    fn add_section(&mut self, heading: Heading, operations: Vec<Operation>) {
        if !operations.is_empty() {
            self.headings.push((self.list.len(), heading));
            self.list.extend(operations);
        }
    }

    fn heading_at(&self, row: usize) -> Option<&Heading> {
        let (_, heading) = self.headings.iter().find(|(first, _)| *first == row)?;
        Some(heading)
    }

    fn clamp_scroll(&mut self) {
        let last = self.list.len().saturating_sub(1);
        self.scroll.cursor = self.scroll.cursor.min(last);
        self.scroll.top = self.scroll.top.min(last);
    }

    pub fn page(&self) -> &Page {
        &self.page
    }

    /// Those that act on one target.
    pub fn listed(&self) -> &[Operation] {
        let count = self.list.len().saturating_sub(self.of_marked.len());
        self.list.get(..count).unwrap_or_default()
    }

    pub fn selected(&self) -> Option<&Operation> {
        self.listed().get(self.scroll.cursor)
    }

    pub fn can(&self, action: OperationsAction) -> bool {
        match action {
            OperationsAction::Run => !self.list.is_empty(),
        }
    }

    /// `position` says which of the action's keys was pressed.
    pub fn act(
        &self,
        action: OperationsAction,
        position: usize,
        cx: &Context,
        out: &mut Outbox<Intent>,
    ) {
        match action {
            OperationsAction::Run => self.run(position, cx, out),
        }
    }

    pub fn gesture(&mut self, gesture: Gesture, cx: &Context, out: &mut Outbox<Intent>) {
        match gesture {
            Gesture::Move(movement) => self.scroll.go(movement, self.list.len()),
            Gesture::Activate => self.run(self.scroll.cursor, cx, out),
            Gesture::Left | Gesture::Right => {}
        }
    }

    /// Moves the cursor to `row`, and says whether it was there already.
    pub fn select(&mut self, row: usize) -> bool {
        std::mem::replace(&mut self.scroll.cursor, row) == row
    }

    fn run(&self, position: usize, cx: &Context, out: &mut Outbox<Intent>) {
        let among_marked = position.checked_sub(self.listed().len());
        if let Some(shared) = among_marked.and_then(|at| self.of_marked.get(at)) {
            return out.ask(Intent::RunOnMarked(Box::new(shared.clone())));
        }
        match self.listed().get(position) {
            Some(operation) => out.ask(Intent::run(operation.clone())),
            None if cx.slots.is_running(Slot::Description) => {
                out.tell(Tone::Muted, "The documentation is still loading.")
            }
            None => out.tell(
                Tone::Muted,
                format!("There is no operation {}.", position + 1),
            ),
        }
    }

    pub fn hints(&self, cx: &Context) -> Vec<Hint> {
        [
            cx.hint_as(CursorAction::Activate, "run"),
            cx.hint(GlobalAction::NextPane),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        message::Outputs,
        ui::testing::{context, demo_page},
    };

    #[tokio::test]
    async fn a_selected_member_adds_its_operations_after_those_of_the_page() {
        let (_demo, _, page) = demo_page("books").await;
        let mut pane = OperationsPane::new(page.clone(), &Selection::default());
        let own = pane.listed().len();
        let member = page.collection().unwrap().members().get(0);
        pane.follow(&Selection {
            member,
            ..Selection::default()
        });

        let mut outputs = Outputs::<Intent>::default();
        for position in [0, own, 99] {
            pane.act(
                OperationsAction::Run,
                position,
                &context(),
                &mut outputs.outbox(),
            );
        }
        let [
            Intent::RunOperation {
                operation: of_page,
                forced: false,
            },
            Intent::RunOperation {
                operation: of_member,
                forced: false,
            },
            Intent::Tell(_, refusal),
        ] = &outputs.intents()[..]
        else {
            panic!("two are run, and the last is not");
        };
        assert!(of_page.target().ends_with("/books"));
        assert!(of_member.target().contains("/books/"));
        assert_eq!(refusal, "There is no operation 100.");
    }
}
