//! The keys worth showing for each view, the most useful first.

use super::{ResourceAction, ResourcePane, Showing, raw::Raw, tree::Tree};
use crate::ui::{
    Context,
    actions::{CursorAction, GlobalAction, PageAction},
    hint::Hint,
};

/// Hints for what others do, which belong among this pane's. `None` where there is nothing to do.
pub struct NeighbourHints {
    pub run: Option<Hint>,
    pub back: Option<Hint>,
}

impl ResourcePane {
    pub fn hints(&self, neighbours: NeighbourHints, cx: &Context) -> Vec<Hint> {
        let hints = match self.showing() {
            Showing::Raw(raw) => self.raw_hints(raw, neighbours, cx),
            Showing::Table(_) => self.table_hints(neighbours, cx),
            Showing::Tree(tree) => self.tree_hints(tree, neighbours, cx),
        };
        hints.into_iter().flatten().collect()
    }

    /// The hint for an action, if it would do something now.
    fn hint(&self, action: ResourceAction, cx: &Context) -> Option<Hint> {
        if self.can(action, cx) {
            cx.hint(action)
        } else {
            None
        }
    }

    fn raw_hints(&self, raw: &Raw, neighbours: NeighbourHints, cx: &Context) -> Vec<Option<Hint>> {
        vec![
            cx.hint_as(ResourceAction::Raw, "close"),
            cx.hint_as(ResourceAction::RawForm, raw.form.next().name()),
            cx.hint_as(CursorAction::Activate, "fold"),
            self.hint(ResourceAction::FindNext, cx),
            cx.hint(ResourceAction::Find),
            cx.hint(PageAction::CopyValue),
            cx.hint(ResourceAction::FoldAll),
            cx.hint(PageAction::Save),
            neighbours.back,
        ]
    }

    fn table_hints(&self, neighbours: NeighbourHints, cx: &Context) -> Vec<Option<Hint>> {
        let mut hints = Vec::new();
        if self.selected().is_some() {
            hints.push(cx.hint(CursorAction::Activate));
        }
        hints.extend([hidden_panes_hint(cx), neighbours.run]);
        let mark = self.hint(ResourceAction::Mark, cx);
        let has_marks = self.can(ResourceAction::UnmarkAll, cx);
        if has_marks {
            hints.extend([mark.clone(), self.hint(ResourceAction::UnmarkAll, cx)]);
        }
        let (previous, next) = (ResourceAction::PreviousPage, ResourceAction::NextPage);
        if self.hint(previous, cx).is_some() || self.hint(next, cx).is_some() {
            hints.push(Hint::new(
                format!("{} {}", cx.key(previous), cx.key(next)),
                "page",
            ));
        }
        hints.extend([
            self.hint(ResourceAction::Search, cx),
            self.hint(ResourceAction::ClearSearch, cx),
            self.hint(ResourceAction::Sort, cx),
            self.hint(ResourceAction::Filter, cx),
            if has_marks { None } else { mark },
            self.hint(ResourceAction::Columns, cx),
            self.hint(ResourceAction::Export, cx),
            neighbours.back,
            self.hint(ResourceAction::Table, cx),
        ]);
        hints
    }

    fn tree_hints(
        &self,
        tree: &Tree,
        neighbours: NeighbourHints,
        cx: &Context,
    ) -> Vec<Option<Hint>> {
        let mut hints = Vec::new();
        if let Some(row) = tree.row() {
            let what = if row.item.href(&self.page).is_some() {
                "follow"
            } else if row.is_open.is_some() {
                "fold"
            } else {
                "view"
            };
            hints.push(cx.hint_as(CursorAction::Activate, what));
        }
        hints.push(hidden_panes_hint(cx));
        if self.page.root().is_none() {
            hints.push(cx.hint(PageAction::Save));
        }
        hints.push(neighbours.run);
        if self.can(ResourceAction::Table, cx) {
            hints.push(cx.hint_as(ResourceAction::Table, "table"));
        }
        hints.push(self.hint(ResourceAction::NextPage, cx));
        hints.push(self.hint(ResourceAction::Search, cx));
        hints
    }
}

/// The way to the other panes, when they are not on screen.
fn hidden_panes_hint(cx: &Context) -> Option<Hint> {
    if cx.geometry.has_side_panes {
        None
    } else {
        cx.hint(GlobalAction::NextPane)
    }
}
