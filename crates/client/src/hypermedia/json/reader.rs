//! Makes a graph of resources. A link or an embedded resource is a property named by its relation.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::{
    evidence::is_page_of_list,
    format::Format,
    forms::{self, Owner},
    parts::{Parts, WrittenLink, items, mentions, parse},
    plain, templates,
};
use crate::{
    base::{Repair, iri, notice::Notices},
    graph::{
        Graph, GraphBuilder, GraphSettings, Key, Literal, Node, Property, PropertyData, Shape,
        ValueData,
    },
    model::{Operation, Template},
};

/// As many as a Hydra page lists for its links.
const MAX_OPERATIONS: usize = 20_000;

/// A prefix is repeated in every relation that uses it, so a long one could fill the memory.
const MAX_CURIE_LENGTH: usize = 2048;

/// The text of a resource is scanned once for each resource around it, so deeper ones are read as data.
const MAX_NESTED_RESOURCES: usize = 24;

/// A body, with what each of its members is read against.
pub(super) struct Source {
    pub format: Format,
    pub text: Arc<String>,
    pub url: Arc<str>,
    pub curies: Vec<(String, String)>,
    pub settings: GraphSettings,
}

/// What a resource and those inside it afford.
#[derive(Default)]
pub(super) struct Controls {
    pub operations: Vec<Operation>,
    pub templates: Vec<Template>,
    pub notices: Notices,
}

/// Forms and paging never enter the graph, so its only controls are the keys that the reader makes up.
pub(super) fn settings(languages: Arc<[String]>) -> GraphSettings {
    fn is_made_up(property: Property<'_>) -> bool {
        property.data.key.synthetic
    }
    GraphSettings {
        languages,
        is_control: is_made_up,
        is_server_made: |_| false,
        is_one_page: is_page_of_list,
    }
}

impl Source {
    /// The member that is written as `text`, in a graph of its own. See [`plain::member_url`] for `naming_keys`.
    pub(super) fn member(&self, text: &str, naming_keys: &[String]) -> Node {
        let mut reader = Reader::new(self, self.format.of_member(text));
        let index = reader.member(text, naming_keys);
        reader.finish(index).0
    }

    /// A member that the page only links to.
    pub(super) fn linked_member(&self, link: &WrittenLink) -> Option<Node> {
        let mut reader = Reader::new(self, self.format);
        // Its title is the link's, and no key of its own.
        reader.graph.keep_source_text("{}");
        let index = reader.link(&link.reference()?, link.title.as_deref());
        Some(reader.finish(index).0)
    }

    pub(super) fn member_controls(&self, text: &str) -> Controls {
        let mut reader = Reader::new(self, self.format.of_member(text)).with_controls();
        let index = reader.member(text, &[]);
        reader.finish(index).1
    }
}

/// Where a resource stands in the body.
#[derive(Clone, Copy, Default)]
struct Place<'a> {
    is_root: bool,
    is_collection: bool,
    /// The URL of a resource that has no `self` link.
    own_url: Option<&'a str>,
    /// The key of the outermost resource under which it was found.
    via: Option<&'a str>,
}

pub(super) struct Reader<'a> {
    source: &'a Source,
    format: Format,
    graph: GraphBuilder,
    /// The CURIEs of the resources being read, the outermost first, beside those of the root.
    curies: Vec<(String, String)>,
    keys: HashMap<String, Arc<Key>>,
    /// The embedded resources that have been read, by the address of their text. Siren lists one under each of its relations.
    known: HashMap<usize, ValueData>,
    depth: usize,
    /// `None` when only the data is wanted, as for a row of a table.
    controls: Option<Controls>,
    /// For each of the operations, the node that it acts on.
    subjects: Vec<Option<usize>>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a Source, format: Format) -> Self {
        Reader {
            source,
            format,
            graph: GraphBuilder::new(source.url.clone()),
            curies: Vec::new(),
            keys: HashMap::new(),
            known: HashMap::new(),
            depth: 0,
            controls: None,
            subjects: Vec::new(),
        }
    }

    pub(super) fn with_controls(mut self) -> Self {
        self.controls = Some(Controls::default());
        self
    }

    pub(super) fn root(
        &mut self,
        parts: Parts<'_>,
        own_url: Option<&str>,
        is_collection: bool,
    ) -> usize {
        let place = Place {
            is_root: true,
            is_collection,
            own_url,
            via: None,
        };
        self.resource(parts, place)
    }

    /// The node at `index` of the finished graph, and the controls that were met.
    pub(super) fn finish(self, index: usize) -> (Node, Controls) {
        let graph = Graph::new(self.graph, None, self.source.settings.clone());
        let mut controls = self.controls.unwrap_or_default();
        for (operation, subject) in controls.operations.iter_mut().zip(self.subjects) {
            operation.subject = subject.map(|subject| graph.at(subject));
        }
        (graph.at(index), controls)
    }

    fn member(&mut self, text: &str, naming_keys: &[String]) -> usize {
        let Some(mut parts) = self.format.take_apart(text) else {
            return self.bare_member(parse(text));
        };
        if self.format == Format::Plain
            && let Some(href) = plain::member_url(&parts.state, &self.source.url, naming_keys)
        {
            parts.links.push(WrittenLink {
                rel: "self".to_owned(),
                href,
                ..WrittenLink::default()
            });
        }
        self.graph.keep_source_text(text);
        self.resource(parts, Place::default())
    }

    /// A member that is no object: a URL is a link, and anything else is the `value` of a row.
    fn bare_member(&mut self, json: Json) -> usize {
        if let Some(url) = json.as_str()
            && iri::is_http(url)
            && iri::looks_like_link(url)
        {
            return self.link(url, None);
        }
        let index = self.graph.blank();
        self.add_data(index, "value", json);
        index
    }

    fn resource(&mut self, mut parts: Parts<'_>, place: Place<'_>) -> usize {
        let index = self.graph.blank();
        // In an embedded resource, a reference without a path would name the page around it.
        let reference = parts
            .self_reference()
            .filter(|reference| place.is_root || !forms::names_only_the_page(reference));
        let href = reference.map(|reference| self.name(index, &reference));
        if let Some(href) = &href {
            self.graph.by_id.entry(href.clone()).or_insert(index);
        }
        for class in &parts.classes {
            self.graph.add_type(index, class.as_str().into());
        }
        let outer_curies = self.curies.len();
        if !place.is_root {
            self.curies.append(&mut parts.curies);
        }
        self.collect_controls(&parts, index, href.as_deref(), place);

        let mut own_links = parts.links.iter().filter(|link| link.has_rel("self"));
        let has_name = ["name", "title"]
            .iter()
            .any(|key| parts.state.contains_key(*key));
        let link_title = own_links.find_map(|link| link.title.as_deref().filter(|_| !has_name));
        for (key, text) in parts.state.iter().chain(&parts.strays) {
            self.add_state(index, key, text, place.via.unwrap_or(key));
        }
        self.add_relations(index, &parts, place);
        // It comes last, so that a key of the data with its name is found first.
        self.add_title(index, parts.title.as_deref().or(link_title));
        self.curies.truncate(outer_curies);
        index
    }

    fn collect_controls(
        &mut self,
        parts: &Parts<'_>,
        index: usize,
        href: Option<&str>,
        place: Place<'_>,
    ) {
        let Some(mut controls) = self.controls.take() else {
            return;
        };
        let page_url = &*self.source.url;
        let owner = Owner {
            page_url,
            href: href.or(place.own_url),
            state: &parts.state,
            is_root: place.is_root,
            is_collection: place.is_collection,
            via: place.via,
        };
        for fault in &parts.faults {
            controls.notices.add(Repair::InvalidControl, fault);
        }
        let mut found = Vec::new();
        for form in &parts.forms {
            match forms::read(form, &owner) {
                Ok(operation) => found.push(operation),
                Err(why) => {
                    let fault = format!("{} ({why})", form.name);
                    controls.notices.add(Repair::InvalidControl, &fault);
                }
            }
        }
        if place.is_root {
            let searches = found.iter().filter(|operation| operation.is_safe());
            let searches = searches.filter_map(|search| search.template.clone());
            controls.templates.extend(searches);
        }
        for link in &parts.links {
            if link.is_deprecated {
                controls.notices.add(Repair::DeprecatedLink, &link.rel);
            }
            let Some(template) = templates::of_link(link, self.relation(&link.rel), page_url)
            else {
                continue;
            };
            if place.is_root {
                controls.templates.push(template);
            } else if link.reference().is_none() {
                found.push(Operation {
                    via: place.via.map(str::to_owned),
                    ..template.operation()
                });
            }
        }
        for operation in found {
            if controls.operations.len() >= MAX_OPERATIONS {
                controls.notices.add(Repair::TooManyOperations, "");
                break;
            }
            let is_own = owner.is_at(&operation.target);
            self.subjects.push(is_own.then_some(index));
            controls.operations.push(operation);
        }
        self.controls = Some(controls);
    }

    /// A property for each relation. A link to a resource that is embedded under it is not listed twice.
    fn add_relations(&mut self, owner: usize, parts: &Parts<'_>, place: Place<'_>) {
        let mut relations: IndexMap<&str, Vec<&WrittenLink>> = IndexMap::new();
        for link in parts.links.iter().filter(|link| !link.has_rel("self")) {
            relations.entry(&link.rel).or_default().push(link);
        }
        for rel in parts.embedded.keys() {
            relations.entry(rel).or_default();
        }
        for (rel, links) in relations {
            let embedded = parts.embedded.get(rel);
            let mut values = Vec::new();
            for text in embedded.iter().flat_map(|embedded| &embedded.resources) {
                values.push(self.embedded(text, place.via.unwrap_or(rel)));
            }
            let mut known: HashSet<Arc<str>> = values
                .iter()
                .filter_map(|value| self.graph.nodes[value.node()?].id.clone())
                .collect();
            for link in links {
                if let Some(reference) = link.reference()
                    && known.insert(iri::resolve(&self.source.url, &reference).into())
                {
                    values.push(ValueData::Node(
                        self.link(&reference, link.title.as_deref()),
                    ));
                }
            }
            let is_list = embedded.is_some_and(|embedded| embedded.is_list);
            if is_list || !values.is_empty() {
                let key = Key::plain(rel, self.relation(rel).map(Arc::from));
                let shape = if is_list { Shape::Array } else { Shape::Bare };
                self.push(owner, PropertyData::new(Arc::new(key), values, shape));
            }
        }
    }

    /// The IRI of a relation, if it is one or is a CURIE.
    fn relation(&self, rel: &str) -> Option<String> {
        /// More than any API has. Searching without end would take quadratic time.
        const SEARCHED: usize = 64;
        let (prefix, name) = rel.split_once(':')?;
        let nearest_first = self.curies.iter().rev().chain(&self.source.curies);
        match nearest_first.take(SEARCHED).find(|(own, _)| own == prefix) {
            Some((_, template)) if template.len() <= MAX_CURIE_LENGTH => Some(iri::resolve(
                &self.source.url,
                &template.replacen("{rel}", name, 1),
            )),
            _ => {
                (name.starts_with("//") || matches!(prefix, "urn" | "tag")).then(|| rel.to_owned())
            }
        }
    }

    fn embedded(&mut self, text: &str, via: &str) -> ValueData {
        let place = Place {
            via: Some(via),
            ..Place::default()
        };
        if let Some(known) = self.known.get(&text.as_ptr().addr()) {
            return known.clone();
        }
        self.depth += 1;
        let value = match self.format.take_apart(text) {
            Some(parts) if self.depth <= MAX_NESTED_RESOURCES => {
                ValueData::Node(self.resource(parts, place))
            }
            _ => self.value(parse(text)),
        };
        self.depth -= 1;
        self.known.insert(text.as_ptr().addr(), value.clone());
        value
    }

    /// Gives a node its identifier, and returns that.
    fn name(&mut self, index: usize, reference: &str) -> Arc<str> {
        let id: Arc<str> = iri::resolve(&self.source.url, reference).into();
        let node = &mut self.graph.nodes[index];
        node.written = (*id != *reference).then(|| reference.into());
        node.id = Some(id.clone());
        id
    }

    fn link(&mut self, reference: &str, title: Option<&str>) -> usize {
        let index = self.graph.blank();
        self.name(index, reference);
        self.add_title(index, title);
        index
    }

    fn add_title(&mut self, index: usize, title: Option<&str>) {
        let Some(title) = title else { return };
        let key = Key {
            iri: Some(rdfs!("label").into()),
            ..Key::synthetic("title")
        };
        let values = vec![ValueData::Literal(Literal::new(title.into()))];
        self.push(index, PropertyData::new(Arc::new(key), values, Shape::Bare));
    }

    /// Spring Data REST puts resources with their `_links` among the data too.
    fn add_state(&mut self, owner: usize, name: &str, text: &str, via: &str) {
        if self.format != Format::Hal || !mentions(text, "_links") {
            return self.add_data(owner, name, parse(text));
        }
        let (written, shape) = match items(text) {
            Some(items) => (items, Shape::Array),
            None => (vec![text], Shape::Bare),
        };
        let values = written.iter().map(|text| self.embedded(text, via));
        let values = values.collect();
        let key = self.key(name);
        self.push(owner, PropertyData::new(key, values, shape));
    }

    fn add_data(&mut self, owner: usize, name: &str, json: Json) {
        let (values, shape) = match json {
            Json::Null => (Vec::new(), Shape::Bare),
            Json::Array(items) => {
                let values = items.into_iter().map(|item| self.value(item));
                (values.collect(), Shape::Array)
            }
            other => (vec![self.value(other)], Shape::Bare),
        };
        let key = self.key(name);
        self.push(owner, PropertyData::new(key, values, shape));
    }

    fn value(&mut self, json: Json) -> ValueData {
        let Json::Object(object) = json else {
            return ValueData::Literal(Literal::new(json));
        };
        let index = self.graph.blank();
        for (name, json) in object {
            self.add_data(index, &name, json);
        }
        ValueData::Node(index)
    }

    fn key(&mut self, name: &str) -> Arc<Key> {
        if let Some(known) = self.keys.get(name) {
            return known.clone();
        }
        let key = Arc::new(Key::plain(name, None));
        self.keys.insert(name.to_owned(), key.clone());
        key
    }

    fn push(&mut self, owner: usize, property: PropertyData) {
        self.graph.nodes[owner].properties.push(property);
    }
}
