//! Hands a form what pages know of its target, so that forms need know nothing of pages.

use std::sync::Arc;

use super::Page;
use crate::{
    description::Description,
    form::{Field, FieldBuilder, Form, FormInputs},
    graph::Node,
    model::Operation,
};

/// How many members show what a collection's values look like.
const SAMPLES: usize = 30;

impl Page {
    /// The fields of an operation's form, as far as this page knows them.
    pub fn fields(&self, operation: &Operation) -> Vec<Field> {
        if !operation.has_form() {
            return Vec::new();
        }
        let target = self.is_target_of(operation).then_some(self);
        self.form_inputs(Arc::new(self.api().clone()), target, operation).fields(operation, 0)
    }

    /// What the form for one of this page's operations is made from. `target` is the page of its target, if known.
    pub(crate) fn form_inputs(
        &self,
        description: Arc<dyn Description>,
        target: Option<&Page>,
        operation: &Operation,
    ) -> FormInputs {
        let target_root = target.and_then(Page::root);
        let (mut subject, mut etag) = (None, None);
        if operation.is_update() {
            subject = target_root.or(operation.subject.as_ref()).cloned();
            // A weak tag never matches in `If-Match`.
            etag = target.and_then(|target| target.response().header("etag")).filter(|etag| !etag.starts_with("W/"));
        }
        let samples: Vec<Node> = match (&subject, target.and_then(Page::collection)) {
            (Some(subject), _) => vec![subject.clone()],
            (None, Some(collection)) => collection.members().iter().take(SAMPLES).collect(),
            (None, None) => Vec::new(),
        };
        let nearest_first = [samples.first(), target_root, self.root()];
        let namings = nearest_first.into_iter().flatten().filter_map(Node::naming).cloned().collect();
        let patch_types = target.map(|target| target.response().header_list("accept-patch")).unwrap_or_default();
        FormInputs {
            builder: Arc::new(FieldBuilder { description, namings, url: self.url().to_string() }),
            subject,
            samples,
            patch_types: patch_types.into_iter().map(str::to_owned).collect(),
            etag: etag.map(str::to_owned),
            standing_headers: Vec::new(),
        }
    }
}

impl Form {
    /// Starts a search from the values that `page` was found with, but from its first page.
    pub fn continue_search(&mut self, page: &Page) {
        self.continue_search_at(page.url());
    }
}
