//! What a document says, taken from the `json-ld` crate's expansion and from nothing of our own reader.

use std::{
    cell::RefCell,
    collections::{BTreeMap, HashMap, HashSet},
    hash::{DefaultHasher, Hash, Hasher},
};

use serde_json::{Map, Value as Json};

use super::companions::Role;
use crate::base::{
    iri,
    json::{json_text, one_or_many},
};

/// The vocabulary for keys that no context maps, which expansion would else drop from both sides alike.
pub(super) const UNMAPPED: &str = "urn:x-unmapped:";

/// How deep a fingerprint looks. What is deeper is compared once the objects above it have been paired.
const FINGERPRINT_DEPTH: usize = 8;

pub(super) enum Term {
    /// A value object.
    Literal(Map<String, Json>),
    Node(usize),
    List(Vec<Term>),
}

impl Term {
    fn nodes(&self) -> Vec<usize> {
        match self {
            Term::Literal(_) => Vec::new(),
            Term::Node(node) => vec![*node],
            Term::List(items) => items.iter().flat_map(Term::nodes).collect(),
        }
    }
}

#[derive(Default)]
pub(super) struct Subject {
    pub id: Option<String>,
    /// By IRI. Types and graphs are under their keywords.
    pub properties: BTreeMap<String, Vec<Term>>,
}

/// An expanded document with the objects of each node merged.
pub(super) struct Meaning {
    pub subjects: Vec<Subject>,
    by_id: HashMap<String, usize>,
    pub first: Option<usize>,
    /// The resource that is being written.
    target: String,
    /// Text that looks like a link is one, as it is to a server that reads by key.
    text_links: bool,
    fingerprints: RefCell<HashMap<(usize, usize), u64>>,
}

impl Meaning {
    pub(super) fn new(expanded: &Json, target: &str, text_links: bool) -> Meaning {
        let mut meaning = Meaning {
            subjects: Vec::new(),
            by_id: HashMap::new(),
            first: None,
            target: target.to_owned(),
            text_links,
            fingerprints: RefCell::default(),
        };
        for object in one_or_many(expanded).iter().filter_map(Json::as_object) {
            let node = meaning.add_node(object);
            meaning.first.get_or_insert(node);
        }
        meaning
    }

    pub(super) fn find(&self, id: &str) -> Option<usize> {
        self.by_id.get(&iri::resource_key(id)).copied()
    }

    fn named(&mut self, id: Option<&str>) -> usize {
        // The crate leaves an IRI with a space or a bracket as it was written.
        let id = id.map(|id| iri::resolve(&self.target, id));
        let end = self.subjects.len();
        let node = id.as_deref().map_or(end, |id| {
            *self.by_id.entry(iri::resource_key(id)).or_insert(end)
        });
        if node == end {
            self.subjects.push(Subject {
                id,
                properties: BTreeMap::new(),
            });
        }
        node
    }

    fn add_node(&mut self, object: &Map<String, Json>) -> usize {
        let node = self.named(object.get("@id").and_then(Json::as_str));
        for (key, values) in object {
            match key.as_str() {
                "@id" | "@index" => {}
                "@included" => {
                    for included in one_or_many(values).iter().filter_map(Json::as_object) {
                        self.add_node(included);
                    }
                }
                "@reverse" => {
                    for (property, owners) in values.as_object().into_iter().flatten() {
                        for owner in one_or_many(owners).iter().filter_map(Json::as_object) {
                            let owner = self.add_node(owner);
                            self.state(owner, property, Term::Node(node));
                        }
                    }
                }
                _ => {
                    for value in one_or_many(values) {
                        let term = self.term(value);
                        self.state(node, key, term);
                    }
                }
            }
        }
        node
    }

    fn state(&mut self, node: usize, property: &str, term: Term) {
        self.subjects[node]
            .properties
            .entry(property.to_owned())
            .or_default()
            .push(term);
    }

    fn term(&mut self, value: &Json) -> Term {
        let Json::Object(object) = value else {
            return Term::Node(self.named(value.as_str()));
        };
        match (object.get("@list"), object.get("@value")) {
            (Some(items), _) => Term::List(
                one_or_many(items)
                    .iter()
                    .map(|item| self.term(item))
                    .collect(),
            ),
            (_, Some(Json::String(text))) if self.text_links && iri::looks_like_link(text) => {
                Term::Node(self.named(Some(text)))
            }
            (_, Some(_)) => Term::Literal(object.clone()),
            (None, None) => Term::Node(self.add_node(object)),
        }
    }

    /// Whether what is said of a node is the resource's own data, rather than a copy of another's.
    pub(super) fn is_owned(&self, node: usize) -> bool {
        self.subjects[node]
            .id
            .as_deref()
            .is_none_or(|id| iri::is_part_of(id, &self.target))
    }

    /// The nodes of this document's own that `resource` does not lead to, and that belong to no other resource or control.
    pub(super) fn companions(&self, resource: usize) -> Vec<usize> {
        let described =
            (0..self.subjects.len()).filter(|node| !self.subjects[*node].properties.is_empty());
        let (mut own, others): (Vec<usize>, Vec<usize>) = described
            .partition(|node| self.is_owned(*node) && self.role_of(*node) != Role::Control);
        let with_resource = self.reached(vec![resource], |node| self.is_owned(node));
        let with_others = self.reached(others, |node| {
            self.name(node).is_none() || self.role_of(node) == Role::Definition
        });
        own.retain(|node| !with_resource.contains(node) && !with_others.contains(node));
        own
    }

    fn role_of(&self, node: usize) -> Role {
        let properties = &self.subjects[node].properties;
        let types = properties
            .get("@type")
            .into_iter()
            .flatten()
            .flat_map(Term::nodes)
            .filter_map(|class| self.name(class));

        Role::of(
            types.chain(properties.keys().map(String::as_str)),
            self.name(node).is_some(),
        )
    }

    /// `starts` and all that they lead to through nodes that `is_passable` picks.
    fn reached(
        &self,
        mut starts: Vec<usize>,
        is_passable: impl Fn(usize) -> bool,
    ) -> HashSet<usize> {
        let mut seen: HashSet<usize> = starts.iter().copied().collect();
        while let Some(node) = starts.pop() {
            let values = self.subjects[node]
                .properties
                .values()
                .flatten()
                .flat_map(Term::nodes);
            starts.extend(values.filter(|next| is_passable(*next) && seen.insert(*next)));
        }
        seen
    }

    /// The IRI that a node is known by. A node that exists only in this document is known by what it says.
    pub(super) fn name(&self, node: usize) -> Option<&str> {
        let Subject { id, properties } = &self.subjects[node];
        id.as_deref()
            .filter(|id| !id.starts_with("_:") && (!iri::is_anonymous(id) || properties.is_empty()))
    }

    /// Equal for values that mean the same. The properties that `skips` picks do not count in an object.
    pub(super) fn fingerprint(&self, term: &Term, skips: &dyn Fn(&str) -> bool) -> u64 {
        self.hash_term(term, FINGERPRINT_DEPTH, Some(skips))
    }

    fn hash_term(&self, term: &Term, depth: usize, skips: Option<&dyn Fn(&str) -> bool>) -> u64 {
        match term {
            Term::Literal(object) => hash_of(
                object
                    .iter()
                    .map(|(key, value)| (key, value.to_string()))
                    .collect::<BTreeMap<_, _>>(),
            ),
            Term::List(items) => hash_of(
                items
                    .iter()
                    .map(|item| self.hash_term(item, depth, skips))
                    .collect::<Vec<_>>(),
            ),
            Term::Node(node) if let Some(name) = self.name(*node) => {
                hash_of(iri::resource_key(name))
            }
            Term::Node(_) if depth == 0 => 0,
            Term::Node(node) if skips.is_some() => self.hash_properties(*node, depth, skips),
            Term::Node(node) => {
                let known = self.fingerprints.borrow().get(&(*node, depth)).copied();
                let hash = known.unwrap_or_else(|| self.hash_properties(*node, depth, None));
                self.fingerprints.borrow_mut().insert((*node, depth), hash);
                hash
            }
        }
    }

    fn hash_properties(
        &self,
        node: usize,
        depth: usize,
        skips: Option<&dyn Fn(&str) -> bool>,
    ) -> u64 {
        let counted = self.subjects[node]
            .properties
            .iter()
            .filter(|(property, _)| !skips.is_some_and(|skips| skips(property)));
        let hash_values = |(property, terms): (&String, &Vec<Term>)| {
            let mut hashes: Vec<u64> = terms
                .iter()
                .map(|term| self.hash_term(term, depth - 1, None))
                .collect();
            hashes.sort_unstable();
            hashes.dedup();
            hash_of((property, hashes))
        };
        hash_of(counted.map(hash_values).collect::<Vec<_>>())
    }

    /// A value in a few words.
    pub(super) fn describe(&self, term: &Term) -> String {
        match term {
            Term::Literal(object) => {
                let text = match object.get("@value") {
                    Some(Json::Array(_) | Json::Object(_)) | None => "JSON".to_owned(),
                    Some(value) => value.to_string(),
                };
                let tag = object
                    .get("@language")
                    .or(object.get("@type"))
                    .map(json_text);
                tag.map_or(text.clone(), |tag| {
                    format!("{text} ({})", iri::shorten(&tag, &self.target))
                })
            }
            Term::List(items) => format!("a list of {}", items.len()),
            Term::Node(node) => self.name(*node).map_or("an object".into(), |name| {
                iri::shorten(name, &self.target).into_owned()
            }),
        }
    }
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
