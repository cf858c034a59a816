//! Hands a form what pages know of its target, so that forms need know nothing of pages.

use std::{collections::HashSet, sync::Arc};

use serde_json::Value as Json;

use super::{Body, Page};
use crate::{
    base::{error::Error, iri, json},
    description::{Description, hydra::is_operation},
    form::{Field, FieldBuilder, Form, FormInputs},
    graph::{Node, Property},
    hypermedia::json::{enveloped_state, unsent_relations},
    model::{Effect, Operation, Schema},
    syntax::{Editor, Syntax, json::PlainJson, jsonld::is_control},
};

/// How many members show what a collection's values look like.
const SAMPLES: usize = 30;

/// What reading the target of an operation gave.
pub(crate) enum Target {
    /// The answer to a GET of its own URL.
    Read(Page),
    /// There is nothing at that URL yet.
    Absent,
    /// It was not asked for, or cannot be read.
    Unread,
}

/// A node in a reading of its page that knows where each value was written.
struct Editable {
    root: Node,
    node: Node,
    editor: Arc<dyn Editor>,
}

impl Page {
    /// The fields of an operation's form, as far as this page knows them.
    pub fn fields(&self, operation: &Operation) -> Vec<Field> {
        if !operation.has_form() {
            return Vec::new();
        }
        let inputs = self.inputs_at_hand(operation);
        inputs.fields(operation, inputs.class_of_subject(operation))
    }

    /// The name and the fields of each class that an operation takes, if it takes one of several.
    pub fn alternatives(&self, operation: &Operation) -> Vec<(String, Vec<Field>)> {
        let classes = &operation.input.classes;
        if classes.len() < 2 {
            return Vec::new();
        }
        let inputs = self.inputs_at_hand(operation);
        let alternative =
            |(at, class): (usize, &Schema)| (class.name(), inputs.fields(operation, at));
        classes.iter().enumerate().map(alternative).collect()
    }

    fn inputs_at_hand(&self, operation: &Operation) -> FormInputs {
        let target = (self.is_target_of(operation) && self.problem().is_none()).then_some(self);
        let subject = if operation.is_update() {
            target.and_then(Page::root).or(operation.subject.as_ref())
        } else {
            None
        };
        self.inputs_without_source(
            Arc::new(self.api().clone()),
            target,
            subject.cloned(),
            operation,
        )
    }

    /// The node that describes `target`, on a page that was read from its URL.
    pub(crate) fn node_of(&self, target: &str) -> Option<Node> {
        let document = self.parsed().document()?;
        let Some(root) = document.root.href() else {
            // A resource need not name itself, but a fragment must.
            return if target.contains('#') {
                document.graph.node(target).filter(Node::is_described)
            } else {
                Some(document.root.clone())
            };
        };
        if iri::same_resource(root, target) {
            return Some(document.root.clone());
        }
        let named = document.graph.node(target).filter(Node::is_described);
        // A document is often about one thing, such as `#this`. Of several, none stands for it.
        named.or_else(|| {
            let stands_for_it =
                iri::same_resource(iri::without_fragment(root), target) && !self.root_has_rival();
            stands_for_it.then(|| document.root.clone())
        })
    }

    /// Whether the document could as well be about another of its own nodes.
    ///
    /// One that only the root leads to, as `#this` does to `#address`, is a part of it and no rival.
    fn root_has_rival(&self) -> bool {
        let Some(root) = self.root() else {
            return false;
        };
        let is_data = |node: &&Node| node.is_described() && !is_operation(node);
        let Some(name) = root.href() else {
            let mut others = self.others().iter().filter(is_data);
            return others.any(|other| other.href().is_none() && !is_control(other));
        };
        let is_sibling =
            |node: &Node| node != root && node.href().is_some_and(|own| iri::is_part_of(own, name));
        let is_its_like = |node: &Node| {
            let keys = || node.properties().map(|property| property.name());
            node.types().eq(root.types())
                && keys().all(|key| root.properties().any(|own| own.name() == key))
        };
        let apart: HashSet<&Node> = self.others().iter().collect();
        root.graph.all().any(|node| {
            is_sibling(&node)
                && is_data(&&node)
                && (apart.contains(&node)
                    || is_its_like(&node)
                    || node.neighbours().any(|next| next == *root))
        })
    }

    /// Whether this document describes nothing else under its own URL, as when it is all about `#this`.
    fn is_only_about(&self, part: &str) -> bool {
        let is_sibling = |name: &str| {
            iri::is_followable(name)
                && iri::is_part_of(name, part)
                && !iri::same_resource(name, part)
        };
        let is_data = |node: &Node| node.is_described() && !is_operation(node);
        self.parsed().document().is_some_and(|document| {
            !document
                .graph
                .all()
                .filter(is_data)
                .any(|node| node.name().is_some_and(is_sibling))
        })
    }

    /// The key of the resource's members, if anything says that there are more of them than this page shows.
    fn paged_key(&self) -> Option<String> {
        let root = self.root()?;
        let Some(collection) = self.collection() else {
            let list = root.properties().find(Property::is_one_page)?;
            return Some(list.name().to_owned());
        };
        let links = self.response().links();
        let has_other_pages = collection.is_partial()
            || root.properties().any(|property| property.is_one_page())
            || links.iter().any(|link| {
                ["next", "prev", "previous"]
                    .iter()
                    .any(|rel| link.has_rel(rel))
            });
        // A collection may leave all its members to its pages.
        let unshown = || root.is_a(hydra!("Collection")).then(|| "member".to_owned());
        collection
            .members_key
            .clone()
            .or_else(unshown)
            .filter(|_| has_other_pages)
    }

    /// The other resources and the controls that this document describes although nothing in it leads to them.
    fn left_behind(&self, target: &str) -> Vec<String> {
        let unsent = |node: &Node| {
            let name = node.name()?;
            let is_unsent = !iri::is_part_of(name, target) || is_control(node);
            // A retraction is the server's word on its present state, and nobody's data.
            (is_unsent && !node.has(hydra!("retractedOperation")))
                .then(|| iri::shorten(name, target).into_owned())
        };
        self.others().iter().filter_map(unsent).collect()
    }

    /// What the form for one of this page's operations is made from. It reads the source again, so it blocks.
    pub(crate) fn form_inputs(
        &self,
        description: Arc<dyn Description>,
        target: &Target,
        operation: &Operation,
    ) -> Result<FormInputs, Error> {
        let target_page = match target {
            Target::Read(page) => Some(page),
            Target::Absent | Target::Unread => None,
        };
        let is_resource = |page: &&Page| page.problem().is_none();
        let on_own_page = target_page
            .filter(is_resource)
            .and_then(|page| Some((page, page.node_of(operation.target())?)));
        let is_from_own_page =
            on_own_page.is_some() || target_page.is_some_and(|page| std::ptr::eq(page, self));
        // Where the target's own URL does not describe it, what this page says of it has to do.
        let (source, stored) = on_own_page
            .map_or((self, operation.subject.clone()), |(page, node)| {
                (page, Some(node))
            });
        let shown = target_page
            .or_else(|| self.is_target_of(operation).then_some(self))
            .filter(is_resource);

        // Only an operation that the document declares can say which of its nameless nodes is meant.
        if is_from_own_page
            && operation.is_update()
            && operation.declared.is_empty()
            && stored.as_ref().is_some_and(|node| node.href().is_none())
            && source.root_has_rival()
        {
            return Err(Error::Unreadable {
                url: operation.target().to_owned(),
                cause: "it describes several things without a URL, and nothing says which of them to edit"
                    .to_owned(),
            });
        }

        let mut edited = None;
        if let Some(stored) = &stored
            && operation.is_update()
            && edits_source(description.as_ref(), stored, operation)
        {
            edited = source.read_for_editing(stored, operation)?;
        }
        let subject = match &edited {
            Some(edited) => Some(edited.node.clone()),
            None if operation.is_update() => stored.clone(),
            None => None,
        };
        let mut inputs = self.inputs_without_source(description, shown, subject, operation);
        if let Some(Editable { root, editor, .. }) = edited {
            if is_from_own_page && !editor.edits_rdf() {
                inputs.left_behind = source.left_behind(operation.target());
            }
            if let Some(stored) = stored.as_ref().filter(|_| source.is_plain_json()) {
                let text = stored.source_text();
                let is_root = source.root() == Some(stored);
                inputs.left_behind = unsent_relations(
                    text.as_deref()
                        .filter(|_| !is_root)
                        .unwrap_or(source.source()),
                    source.response(),
                    operation,
                );
            }
            inputs.has_bad_bytes = source.response().decode().is_some_and(|decoded| {
                decoded.remark.is_some() && decoded.text.contains(char::REPLACEMENT_CHARACTER)
            });
            inputs.editor = Some(editor);
            inputs.own_root = is_from_own_page.then_some(root);
        }
        let is_root = stored.is_some() && stored.as_ref() == source.root();
        let has_document = is_from_own_page
            || iri::same_resource(
                source.url().as_str(),
                iri::without_fragment(operation.target()),
            );
        inputs.is_part_of_document = operation.template.is_none()
            && operation
                .target()
                .split_once('#')
                .is_some_and(|(_, part)| !part.is_empty())
            && !(is_root && has_document && source.is_only_about(operation.target()));
        // Many servers answer 404 to a method that they lack, so a resource that a page has data of is there all the same.
        let has_data = |node: &Node| node.properties().any(|property| !property.is_server_made());
        let is_new = matches!(target, Target::Absent) && !stored.as_ref().is_some_and(has_data);
        inputs.is_unread = !matches!(operation.effect, Effect::Create | Effect::Action)
            && !is_from_own_page
            && !is_new;
        if is_root && operation.is_update() {
            inputs.paged_key = source.paged_key();
        }
        if operation.is_update() || operation.input.needs_etag {
            // A weak tag never matches in `If-Match`.
            inputs.etag = target_page
                .and_then(|page| page.response().header("etag"))
                .filter(|etag| !etag.starts_with("W/"))
                .map(str::to_owned);
        }
        Ok(inputs)
    }

    /// `node` with all its values, also those of a long list that this page reads on demand.
    pub(crate) fn with_all_values(&self, node: Node, operation: &Operation) -> Result<Node, Error> {
        if self.state_of(&node, operation).is_none()
            && self
                .parsed()
                .document()
                .is_none_or(|document| document.unread_members.is_none())
        {
            return Ok(node);
        }
        Ok(self
            .read_for_editing(&node, operation)?
            .map_or(node, |whole| whole.node))
    }

    /// The JSON that `operation` edits for `node`, where that is not the body as it stands.
    pub(super) fn state_of(&self, node: &Node, operation: &Operation) -> Option<Json> {
        let hypermedia = self.parsed().hypermedia()?;
        if hypermedia.is_plain_json() {
            let state = hypermedia.state_of(node, operation)?;
            enveloped_state(&state, operation).or(Some(state))
        } else if !self.has_vocabulary() && self.root() == Some(node) {
            enveloped_state(&json::parse(self.source()).ok()?, operation)
        } else {
            None
        }
    }

    /// Reads this page again, so that `node` can be edited.
    fn read_for_editing(
        &self,
        node: &Node,
        operation: &Operation,
    ) -> Result<Option<Editable>, Error> {
        let Body::Data { syntax, hypermedia } = &self.parsed().body else {
            return Ok(None);
        };
        if let Some(state) = self.state_of(node, operation) {
            let state = PlainJson::new(Arc::new(state.to_string()), self.url().as_str());
            let (unrepaired, editor) = state.read_for_editing()?;
            let root = hypermedia.finish_again(unrepaired).root;
            return Ok(Some(Editable {
                node: root.clone(),
                root,
                editor,
            }));
        } else if hypermedia.is_plain_json() {
            return Ok(None);
        }
        let (unrepaired, editor) = syntax.read_for_editing()?;
        let document = hypermedia.finish_again(unrepaired);
        let same = if self.root() == Some(node) {
            Some(document.root.clone())
        } else {
            node.id().and_then(|id| document.graph.node(id))
        };
        // A bare link says nothing that could be edited or lost.
        let same = same.filter(|same| same.is_described() || *same == document.root);
        Ok(same.map(|node| Editable {
            root: document.root,
            node,
            editor,
        }))
    }

    /// `target` is the page that shows the operation's target, if one is at hand.
    fn inputs_without_source(
        &self,
        description: Arc<dyn Description>,
        target: Option<&Page>,
        subject: Option<Node>,
        operation: &Operation,
    ) -> FormInputs {
        let samples: Vec<Node> = match (&subject, target.and_then(Page::collection)) {
            (Some(subject), _) => vec![subject.clone()],
            (None, Some(collection)) => collection.members().iter().take(SAMPLES).collect(),
            (None, None) => Vec::new(),
        };
        let nearest_first = [samples.first(), target.and_then(Page::root), self.root()];
        let namings = nearest_first
            .into_iter()
            .flatten()
            .filter_map(Node::naming)
            .cloned()
            .collect();
        let patch_types = target
            .map(|target| target.response().header_list("accept-patch"))
            .unwrap_or_default();
        FormInputs {
            builder: Arc::new(FieldBuilder {
                description,
                namings,
                url: self.url().to_string(),
                target: operation.target().to_owned(),
            }),
            patch_types: patch_types.into_iter().map(str::to_owned).collect(),
            rdf: self.rdf_target(target, subject.as_ref(), operation),
            subject,
            samples,
            is_plain_json: self.is_plain_json()
                || (!self.has_vocabulary()
                    && self.documentation().is_none()
                    && self.response().media_type() == Some("application/json")),
            editor: None,
            own_root: None,
            is_part_of_document: false,
            is_unread: false,
            paged_key: None,
            left_behind: Vec::new(),
            has_bad_bytes: false,
            etag: None,
            standing_headers: Vec::new(),
            max_file_size: u64::MAX,
        }
    }
}

/// Whether the body is the resource itself. An action that takes another class only borrows its values.
fn edits_source(description: &dyn Description, resource: &Node, operation: &Operation) -> bool {
    let types: Vec<&str> = resource.types().collect();
    let mut expected = operation
        .input
        .classes
        .iter()
        .filter_map(|class| class.class()?.instance_type.as_deref())
        .peekable();
    matches!(operation.method(), "PUT" | "PATCH")
        || expected.peek().is_none()
        || expected.any(|class| description.is_subclass(&types, class))
}

impl Form {
    /// Starts a search from the values that `page` was found with, but from its first page.
    pub fn continue_search(&mut self, page: &Page) {
        self.continue_search_at(page.url());
    }
}
