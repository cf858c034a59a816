//! The operations pane: what can be done to the page, then to the selected member.

mod draw;

use hydra_ld_client::{Node, Operation, Page};

use crate::{
    message::{Intent, Outbox},
    task::Slot,
    ui::{
        Context,
        actions::{CursorAction, Gesture, GlobalAction, actions},
        hint::Hint,
        prose::Tone,
        scroll::Scroll,
        selection::Selection,
    },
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

#[derive(Clone)]
pub struct OperationsPane {
    page: Page,
    list: Vec<Operation>,
    /// Where the selected member's operations start.
    first_of_member: usize,
    /// How many operations of links are not listed until their link is selected.
    hidden: usize,
    scroll: Scroll,
    /// The member and the link that the list was made for.
    member: Option<Node>,
    href: Option<String>,
}

/// A GET without input does no more than Enter or a reload.
fn is_plain_get(operation: &Operation) -> bool {
    operation.method() == "GET" && !operation.has_form()
}

impl OperationsPane {
    pub fn new(page: Page, selection: &Selection) -> OperationsPane {
        let mut pane = OperationsPane {
            page,
            list: Vec::new(),
            first_of_member: 0,
            hidden: 0,
            scroll: Scroll::default(),
            member: selection.member.clone(),
            href: selection.href.clone(),
        };
        pane.relist();
        pane
    }

    /// Brings the list in line with the cursor of the resource pane.
    pub fn follow(&mut self, selection: &Selection) {
        if self.member != selection.member || self.href != selection.href {
            self.member.clone_from(&selection.member);
            self.href.clone_from(&selection.href);
            self.relist();
        }
    }

    /// Takes over the cursor of the pane for an earlier state of the page.
    pub fn inherit(&mut self, old: &OperationsPane) {
        self.scroll = old.scroll;
        self.clamp_scroll();
    }

    /// Lists the page's own operations, those of its links, its templates and the member's.
    /// The member's come last, so that the numbers of the others stay as the cursor moves.
    fn relist(&mut self) {
        let all = self.page.operations();
        let (own, linked) = all.split_at(
            all.iter()
                .take_while(|operation| operation.via().is_none())
                .count(),
        );
        let mut list = own.to_vec();
        list.sort_by_key(is_plain_get);

        let linked: Vec<&Operation> = linked
            .iter()
            .filter(|operation| !is_plain_get(operation) || operation.retraction().is_some())
            .collect();
        self.hidden = 0;
        for &operation in &linked {
            if linked.len() <= LINKED_SHOWN || Some(operation.target()) == self.href.as_deref() {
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
        self.first_of_member = list.len();
        if let Some(member) = &self.member {
            let operations = self.page.member_operations(member).into_iter();
            list.extend(operations.filter(|operation| !is_plain_get(operation)));
        }
        self.list = list;
        self.clamp_scroll();
    }

    fn clamp_scroll(&mut self) {
        let last = self.list.len().saturating_sub(1);
        self.scroll.cursor = self.scroll.cursor.min(last);
        self.scroll.top = self.scroll.top.min(last);
    }

    pub fn listed(&self) -> &[Operation] {
        &self.list
    }

    pub fn selected(&self) -> Option<&Operation> {
        self.list.get(self.scroll.cursor)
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
        match self.list.get(position) {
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
