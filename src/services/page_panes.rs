//! The panes that belong to one page, and go into the history with it.

use hydra_ld_client::Page;

use crate::{
    panes::{operations::OperationsPane, resource::ResourcePane},
    ui::{input::PaneId, selection::Selection},
};

#[derive(Clone)]
pub struct PagePanes {
    pub resource: ResourcePane,
    pub operations: OperationsPane,
    /// The resource pane's, as of the last [`PagePanes::follow_selection`].
    selection: Selection,
}

impl PagePanes {
    pub fn new(page: Page) -> Box<PagePanes> {
        let resource = ResourcePane::new(page.clone());
        let selection = resource.selection();
        Box::new(PagePanes {
            operations: OperationsPane::new(page, &selection),
            resource,
            selection,
        })
    }

    pub fn page(&self) -> &Page {
        self.resource.page()
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// The IRI of what is selected in the pane with the `focus`, or else of the page.
    pub fn selected_iri(&self, focus: PaneId) -> String {
        if focus == PaneId::Operations
            && let Some(operation) = self.operations.selected()
        {
            return operation.target().to_owned();
        }
        let selected = self.resource.selected_iri();
        selected.unwrap_or_else(|| self.own_url().to_owned())
    }

    /// The URL of what is selected in the pane with the `focus`, or else of the page.
    pub fn selected_url(&self, focus: PaneId) -> &str {
        let selected = match self.operations.selected() {
            Some(operation) if focus == PaneId::Operations => Some(operation.target()),
            Some(_) | None => self.selection.href.as_deref(),
        };
        selected.unwrap_or_else(|| self.own_url())
    }

    /// The URL of the page, with the fragment of its resource if that is only a part of the document.
    fn own_url(&self) -> &str {
        let url = self.page().url().as_str();
        let is_part = |href: &&str| {
            href.split_once('#')
                .is_some_and(|(document, _)| document == url)
        };
        self.page()
            .root()
            .and_then(|root| root.href())
            .filter(is_part)
            .unwrap_or(url)
    }

    /// Brings the other panes in line with the resource pane's cursor.
    pub fn follow_selection(&mut self) {
        self.resource.follow_cursor();
        self.selection = self.resource.selection();
        if self.resource.has_left(self.operations.page()) {
            self.list_operations_anew();
        }
        self.operations.follow(&self.selection);
    }

    fn list_operations_anew(&mut self) {
        let mut operations = OperationsPane::new(self.page().clone(), &self.selection);
        operations.inherit(&self.operations);
        self.operations = operations;
    }

    /// Takes newer states of [`ResourcePane::pages_in_view`]. The cursors stay on what they were on.
    pub fn refresh(&mut self, newer: &[Page]) {
        self.resource.refresh(newer);
        self.selection = self.resource.selection();
        self.list_operations_anew();
    }

    /// Takes over how `old` was looked at. With `is_same_page`, its folds and cursors too.
    pub fn inherit(&mut self, old: &PagePanes, is_same_page: bool) {
        self.resource.inherit(&old.resource, is_same_page);
        self.follow_selection();
        if is_same_page {
            self.operations.inherit(&old.operations);
        }
    }
}
