//! Puts each operation at its URL, and finds the operations and links that only OpenAPI knows.

use std::sync::Arc;

use super::{
    OpenApi,
    operation::{PathOperation, has_own_servers},
    paths::{Match, Path, has_variable, segments},
};
use crate::{
    base::iri,
    description::Description,
    model::{Declared, Effect, Link, Operation, Schema},
};

/// OpenAPI beside the description that it completes, for the pages of one origin.
pub(crate) struct Placement<'a> {
    pub api: &'a Arc<OpenApi>,
    pub description: &'a dyn Description,
    /// The document speaks for the origin of this page only.
    pub page_url: &'a str,
    /// That URL has answered a GET, whatever the document says.
    pub page_was_read: bool,
}

/// A path that is offered on a resource, with the URL that it has there.
#[derive(Clone)]
struct Child<'a> {
    path: &'a Path,
    /// It may still have variables.
    url: String,
    /// The last segment that is no variable.
    word: &'a str,
}

impl<'a> Child<'a> {
    /// `start` is the URL that stands for the first `length` segments of `path`.
    fn new(path: &'a Path, start: &str, length: usize) -> Option<Child<'a>> {
        Some(Child {
            path,
            word: path.word()?,
            url: path.url_below(start, length),
        })
    }
}

impl Placement<'_> {
    pub(super) fn path_of(&self, url: &str) -> Option<Match<'_>> {
        // A fragment is not the resource at its path.
        if !iri::same_origin(url, self.page_url) || url.contains('#') {
            return None;
        }
        self.api.paths.find(url)
    }

    /// The methods of the path that `url` is, in lower case.
    pub(crate) fn methods_at(&self, url: &str) -> Option<&[&'static str]> {
        Some(&self.path_of(url)?.path.methods)
    }

    /// The operations of the resource at `target`, each with the position in `declared` of the one that it is.
    ///
    /// Those at longer paths are added only `with_actions`. Of an unknown URL, `declared` stays as it is.
    pub(crate) fn operations(
        &self,
        target: &str,
        declared: &[Operation],
        with_actions: bool,
    ) -> Vec<(Option<usize>, Operation)> {
        let path = self.path_of(target).map(|found| found.path);
        let own = path
            .map(|path| self.operations_of(path))
            .unwrap_or_default();
        let actions = self.actions(target);
        let omits_urls = self.description.quirks().omits_operation_urls;

        let (mut placed, mut unplaced, mut moved) = (Vec::new(), Vec::new(), Vec::new());
        for (at, operation) in declared.iter().enumerate() {
            let is_documented_here =
                operation.target == target && !operation.declared.contains(&Declared::Inline);
            let is_it = |described: &PathOperation| self.is_same(operation, described);
            if is_documented_here
                && actions.iter().any(|(_, described)| is_it(described))
                && !own.iter().any(is_it)
            {
                moved.push((at, operation));
            } else if is_documented_here && omits_urls && path.is_some() {
                // Such documentation files an operation under its class, wherever it is, so only paths can be believed.
                unplaced.push((at, operation));
            } else {
                placed.push((Some(at), operation.clone()));
            }
        }

        let was_read = self.page_was_read && iri::same_resource(target, self.page_url);
        for described in &own {
            let is_declared = placed
                .iter()
                .any(|(_, known)| known.method == described.method && known.target == target);
            // The answer to an action may have the action's URL as its `@id`. But a document may also leave
            // out a GET, and an update that does not start from the resource has none of its guards.
            let is_update = match described.method.as_str() {
                "PUT" => was_read || !omits_urls,
                "PATCH" => was_read,
                _ => false,
            };
            let may_be_action = !is_declared && !is_update;
            match path.filter(|path| path.is_action()).and_then(Path::word) {
                Some(word) if may_be_action => {
                    placed.push(self.action(described, target, word, &unplaced))
                }
                _ => self.place_own(described, target, &unplaced, &mut placed),
            }
        }
        if with_actions {
            for (child, described) in &actions {
                let is_it = |known: &&mut Operation| {
                    known.method == described.method
                        && iri::same_resource(&known.target, &child.url)
                };
                match placed.iter_mut().map(|(_, known)| known).find(is_it) {
                    Some(known) => {
                        known.aliases.push(child.word.to_owned());
                        self.describe(described, known);
                    }
                    None => placed.push(self.action(described, &child.url, child.word, &moved)),
                }
            }
        }
        // The description's own order stays, and what it lacks comes last.
        placed.sort_by_key(|(at, operation)| {
            (operation.effect == Effect::Action, at.unwrap_or(usize::MAX))
        });
        placed
    }

    fn operations_of(&self, path: &Path) -> Vec<PathOperation> {
        path.methods
            .iter()
            .filter_map(|method| PathOperation::read(self.api, path, method))
            .collect()
    }

    /// The operations at the paths of the resource at `url` that cannot be read.
    fn actions(&self, url: &str) -> Vec<(Child<'_>, PathOperation)> {
        let mut actions = Vec::new();
        for child in self
            .children(url)
            .into_iter()
            .filter(|child| !child.path.can_be_read())
        {
            actions.extend(
                self.operations_of(child.path)
                    .into_iter()
                    .map(|described| (child.clone(), described)),
            );
        }
        actions
    }

    /// Joins an operation of the resource's own path with the one that is `placed` or `unplaced` there, or adds it.
    fn place_own(
        &self,
        described: &PathOperation,
        target: &str,
        unplaced: &[(usize, &Operation)],
        placed: &mut Vec<(Option<usize>, Operation)>,
    ) {
        let mut same: Vec<&mut Operation> = placed
            .iter_mut()
            .map(|(_, known)| known)
            .filter(|known| {
                known.method == described.method
                    && known.target == target
                    && known.template.is_none()
            })
            .collect();
        match &mut same[..] {
            [only] => return self.describe(described, only),
            // One method may stand for several operations with different bodies, which one schema cannot describe.
            [_, ..] => return,
            [] => {}
        }
        let mut candidates = unplaced
            .iter()
            .filter(|(_, candidate)| candidate.method == described.method);
        let twin = candidates
            .clone()
            .find(|(_, candidate)| !candidate.is_url_unknown())
            .or_else(|| candidates.find(|(_, candidate)| self.is_same(candidate, described)));
        let mut operation = twin.map_or_else(
            || self.new_operation(described, target),
            |(_, twin)| Operation {
                retraction: None,
                ..(*twin).clone()
            },
        );
        self.describe(described, &mut operation);
        placed.push((twin.map(|(at, _)| *at), operation));
    }

    /// An operation at a longer path than its resource's, such as `/books/1/publish`.
    fn action(
        &self,
        described: &PathOperation,
        url: &str,
        word: &str,
        candidates: &[(usize, &Operation)],
    ) -> (Option<usize>, Operation) {
        let twin = candidates
            .iter()
            .find(|(_, candidate)| self.is_same(candidate, described));
        let mut operation = self.new_operation(described, url);
        let words = iri::in_words(word);
        let by_path = if described.method == "DELETE" {
            format!("Remove {}", words.to_lowercase())
        } else {
            words
        };
        if let Some((_, twin)) = twin {
            operation.names.clone_from(&twin.names);
            // Only a stock title has a label, and it is the ordinary operation's title too.
            if twin.label.is_none() {
                operation.title.clone_from(&twin.title);
            }
        }
        // A sentence such as "Publishes a book." describes it, and does not name it.
        operation.label = Some(
            operation
                .title
                .clone()
                .filter(|title| !title.ends_with('.'))
                .unwrap_or(by_path),
        );
        operation.title = operation.title.take().or_else(|| operation.label.clone());
        if self.api.is_login(&described.method, url) {
            operation.label = Some("Sign in".to_owned());
        }
        operation.aliases.push(word.to_owned());
        operation.effect = Effect::Action;
        operation.template = described.template(url);
        self.describe(described, &mut operation);
        (twin.map(|(at, _)| *at), operation)
    }

    fn new_operation(&self, described: &PathOperation, target: &str) -> Operation {
        let is_own = |text: &&str| !self.is_stock_wording(text, described);
        let title = described.text("summary").filter(is_own).map(str::to_owned);
        let label = if title.is_none() {
            Operation::usual_label(&described.method)
        } else {
            None
        };
        Operation {
            description: described
                .text("description")
                .filter(is_own)
                .map(str::to_owned),
            declared: vec![Declared::Path(self.api.url.clone())],
            signature: described
                .text("operationId")
                .map(str::to_owned)
                .into_iter()
                .collect(),
            title,
            label,
            ..Operation::bare(&described.method, target)
        }
    }

    fn describe(&self, described: &PathOperation, operation: &mut Operation) {
        if operation.label().is_none() && operation.description.is_none() {
            operation.label = described.text("summary").map(str::to_owned);
        }
        let expected = operation.input.classes.first().cloned();
        let twin = || -> Schema {
            expected
                .or_else(|| self.description.class_titled(described.tag()?))
                .unwrap_or_default()
        };
        // An update must read its target first, which it cannot do through a template.
        if !operation.is_safe()
            && !operation.is_update()
            && operation.template.is_none()
            && !operation.target.contains('?')
        {
            operation.template = described.template(&operation.target);
        }
        described.describe(
            operation,
            twin,
            self.description.quirks().omits_operation_urls,
        );
    }

    fn is_stock_wording(&self, text: &str, described: &PathOperation) -> bool {
        self.description.is_stock_wording(
            text,
            &described.method,
            described.tag().unwrap_or_default(),
        )
    }

    /// Whether both descriptions have the same method and words for an operation. Stock words fit any, and so tell nothing.
    fn is_same(&self, operation: &Operation, described: &PathOperation) -> bool {
        let words = [described.text("summary"), described.text("operationId")];
        let mut own = [operation.title(), operation.description.as_deref()]
            .into_iter()
            .flatten();
        operation.method == described.method
            && own
                .any(|text| words.contains(&Some(text)) && !self.is_stock_wording(text, described))
    }

    /// The paths that belong to the resource at `url`. The entry point has those that belong to no other.
    fn children(&self, url: &str) -> Vec<Child<'_>> {
        let paths = &self.api.paths;
        if !iri::same_origin(url, self.page_url) {
            return Vec::new();
        }
        let here = iri::without_query(url).trim_end_matches('/');
        let mut children = Vec::new();
        if let Some(found) = self.path_of(url) {
            let length = segments(&found.path.template).count();
            let owned = paths.owned_by(Some(found.position));
            children.extend(owned.filter_map(|path| Child::new(path, here, length)));
        }
        let entrypoint = self
            .description
            .documentation()
            .and_then(|documentation| documentation.entrypoint());
        if let Some(root) = paths.root_for(url)
            && iri::same_resource(
                iri::without_query(url),
                entrypoint.as_deref().unwrap_or(&root),
            )
        {
            children.extend(
                paths
                    .owned_by(None)
                    .filter_map(|path| Child::new(path, &root, 0)),
            );
        } else if !url.contains('#') {
            let (below, length) = paths.below(url, entrypoint.is_none());
            // Another path may fit the URL more exactly, and the request would then be that one's.
            let leads_there = |child: &Child<'_>| {
                has_variable(&child.url)
                    || paths
                        .find(&child.url)
                        .is_some_and(|found| std::ptr::eq(found.path, child.path))
            };
            let below = below
                .into_iter()
                .filter_map(|path| Child::new(path, here, length));
            children.extend(below.filter(leads_there));
        }
        children
    }

    /// The resources below the one at `url` that can be read, such as the reviews of a book.
    pub(crate) fn links(&self, url: &str) -> Vec<Link> {
        let readable = self
            .children(url)
            .into_iter()
            .filter(|child| child.path.can_be_read() && !has_variable(&child.url))
            .filter(|child| !has_own_servers(self.api, child.path, "get"));
        readable
            .map(|child| Link {
                name: child.word.to_owned(),
                iri: None,
                href: child.url,
            })
            .collect()
    }
}
