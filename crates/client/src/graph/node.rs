//! A finished graph, and the cheap handle by which its nodes are read.

use std::{
    fmt,
    hash::{Hash, Hasher},
    sync::Arc,
};

use super::{
    GraphBuilder, Literal, Naming, NodeData, Property, Snapshot, Value, snapshot,
    storage::{NodesInMemory, Storage},
};
use crate::base::{
    hash::HashSet,
    iri,
    vocab::{DESCRIPTION_PROPERTIES, TITLE_PROPERTIES},
};

/// What a graph is told by those who know its user and its hypermedia format.
#[derive(Clone)]
pub(crate) struct GraphSettings {
    /// The languages by which text is chosen, the most wanted first.
    pub languages: Arc<[String]>,
    /// Tells hypermedia from data.
    pub is_control: fn(Property<'_>) -> bool,
    /// Picks the controls that beyond doubt hold no data, and so are never sent back.
    pub is_server_made: fn(Property<'_>) -> bool,
    pub is_one_page: fn(Property<'_>) -> bool,
}

pub(crate) struct Graph {
    nodes: Storage,
    /// The page around a member that was read on demand.
    parent: Option<Arc<Graph>>,
    pub(crate) settings: GraphSettings,
}

impl Graph {
    pub(crate) fn new(
        builder: GraphBuilder,
        parent: Option<Arc<Graph>>,
        settings: GraphSettings,
    ) -> Arc<Graph> {
        let GraphBuilder { nodes, by_id, .. } = builder;
        Arc::new(Graph {
            nodes: Storage::InMemory(NodesInMemory::new(nodes, by_id)),
            parent,
            settings,
        })
    }

    pub(crate) fn from_snapshot(snapshot: Snapshot, settings: GraphSettings) -> Arc<Graph> {
        Arc::new(Graph {
            nodes: Storage::Snapshot(snapshot),
            parent: None,
            settings,
        })
    }

    /// What [`Snapshot::open`] reads. `None` if this graph came from there.
    pub(crate) fn to_snapshot(&self) -> Option<Vec<u8>> {
        match &self.nodes {
            Storage::InMemory(nodes) => snapshot::write(nodes).ok(),
            Storage::Snapshot(_) => None,
        }
    }

    /// The node at `index`. A bare link in a member leads to what the page says of that node.
    pub(crate) fn at(self: &Arc<Self>, index: usize) -> Node {
        if let Some(parent) = &self.parent
            && let data = self.nodes.data(index)
            && !data.is_described()
            && let Some(in_parent) = data.id.as_deref().and_then(|id| parent.node(id))
        {
            return in_parent;
        }
        Node {
            graph: self.clone(),
            index,
        }
    }

    pub(crate) fn node(self: &Arc<Self>, id: &str) -> Option<Node> {
        let found = self.nodes.named(id).or_else(|| {
            iri::spellings(id)
                .iter()
                .find_map(|id| self.nodes.named(id))
        });
        found.map(|index| self.at(index))
    }

    pub(crate) fn all(self: &Arc<Self>) -> impl Iterator<Item = Node> {
        (0..self.nodes.len()).map(|index| Node {
            graph: self.clone(),
            index,
        })
    }

    pub(crate) fn instances(self: &Arc<Self>, class: &str) -> Vec<Node> {
        iri::spellings(class)
            .iter()
            .flat_map(|class| self.nodes.instances(class))
            .map(|at| self.at(at))
            .collect()
    }
}

/// A node of a document: the resource itself, one that it embeds, or just a link.
///
/// Clones are cheap, and equal when they are the same node of the same document.
#[derive(Clone)]
pub struct Node {
    pub(crate) graph: Arc<Graph>,
    index: usize,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && Arc::ptr_eq(&self.graph, &other.graph)
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.graph), self.index).hash(state);
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(&self.id()).finish()
    }
}

impl Node {
    fn data(&self) -> &NodeData {
        self.graph.nodes.data(self.index)
    }

    /// Its position in its graph.
    pub(crate) fn index(&self) -> usize {
        self.index
    }

    pub(crate) fn sibling(&self, index: usize) -> Node {
        self.graph.at(index)
    }

    /// Its absolute IRI or blank node identifier.
    pub fn id(&self) -> Option<&str> {
        self.data().id.as_deref()
    }

    /// Its IRI, if that can be followed.
    pub fn href(&self) -> Option<&str> {
        self.id().filter(|id| iri::is_followable(id))
    }

    /// The IRIs of its types.
    pub fn types(&self) -> impl Iterator<Item = &str> {
        self.data().types.iter().map(|class| &**class)
    }

    /// All its properties, controls included, in the server's order.
    pub fn properties(&self) -> impl ExactSizeIterator<Item = Property<'_>> {
        self.data()
            .properties
            .iter()
            .map(|data| Property { owner: self, data })
    }

    /// The property at `index` of [`Node::properties`].
    pub fn property(&self, index: usize) -> Option<Property<'_>> {
        self.data()
            .properties
            .get(index)
            .map(|data| Property { owner: self, data })
    }

    /// Whether the document says anything about it beyond its IRI.
    pub fn is_described(&self) -> bool {
        self.data().is_described()
    }

    /// Its name for people, in the preferred language.
    pub fn title(&self) -> Option<String> {
        self.first_text(TITLE_PROPERTIES, &["name", "title"])
    }

    /// Its description or comment, in the preferred language.
    pub fn description(&self) -> Option<String> {
        self.first_text(DESCRIPTION_PROPERTIES, &["description"])
    }

    fn first_text(&self, terms: &[&'static str], keys: &[&str]) -> Option<String> {
        let by_key = |key: &&str| {
            let named = self.properties().filter(|property| {
                property.name() == *key || property.iri().map(iri::local_name) == Some(key)
            });
            self.preferred(named.flat_map(|property| property.values()))
        };
        terms
            .iter()
            .find_map(|term| self.text(term))
            .or_else(|| keys.iter().find_map(by_key))
    }

    /// The text among `values` that best fits the user's languages.
    fn preferred<'a>(&self, values: impl Iterator<Item = Value<'a>>) -> Option<String> {
        let languages = &self.graph.settings.languages;
        let primary = |tag: &str| tag.split('-').next().unwrap_or_default().to_lowercase();
        let rank = |literal: &&Literal| {
            let Some(tag) = literal.language() else {
                return (languages.len(), 0);
            };
            match languages
                .iter()
                .position(|wanted| primary(wanted) == primary(tag))
            {
                Some(position) => (
                    position,
                    u8::from(!languages[position].eq_ignore_ascii_case(tag)),
                ),
                None => (languages.len(), if primary(tag) == "en" { 1 } else { 2 }),
            }
        };
        let texts = values
            .filter_map(Value::into_literal)
            .filter(|literal| !literal.text().trim().is_empty());
        texts
            .min_by_key(rank)
            .map(|literal| literal.text().into_owned())
    }

    /// The IRI, unless the node exists only in this response.
    pub(crate) fn name(&self) -> Option<&str> {
        self.id().filter(|id| !iri::is_anonymous(id))
    }

    /// The identifier as the document first wrote it.
    pub(crate) fn written(&self) -> Option<&str> {
        self.data().written.as_deref().or(self.id())
    }

    pub(crate) fn naming(&self) -> Option<&Arc<dyn Naming>> {
        self.data().naming.as_ref()
    }

    pub(crate) fn is_a(&self, class: &str) -> bool {
        self.types().any(|own| iri::same_term(own, class))
    }

    pub(crate) fn has(&self, term: &str) -> bool {
        self.data()
            .properties
            .iter()
            .any(|property| property.is(term))
    }

    pub(crate) fn values<'a>(&'a self, term: &'static str) -> impl Iterator<Item = Value<'a>> {
        self.properties()
            .filter(move |property| property.data.is(term))
            .flat_map(|property| property.values())
    }

    pub(crate) fn nodes(&self, term: &'static str) -> impl Iterator<Item = Node> {
        self.values(term).filter_map(Value::into_node)
    }

    pub(crate) fn iris(&self, term: &'static str) -> impl Iterator<Item = Arc<str>> {
        self.nodes(term)
            .filter_map(|node| node.data().id.clone())
            .filter(|id| !id.starts_with("_:"))
    }

    pub(crate) fn literal(&self, term: &'static str) -> Option<&Literal> {
        self.values(term).find_map(Value::into_literal)
    }

    pub(crate) fn text(&self, term: &'static str) -> Option<String> {
        self.preferred(self.values(term))
    }

    pub(crate) fn flag(&self, term: &'static str) -> Option<bool> {
        match self.literal(term)?.text().to_lowercase().as_str() {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        }
    }

    pub(crate) fn number<T: std::str::FromStr>(&self, term: &'static str) -> Option<T> {
        let text = self.literal(term)?.text();
        // JSON has one kind of number, so `2.0` and `2e0` are whole ones too.
        text.trim()
            .parse()
            .ok()
            .or_else(|| text.trim().parse::<f64>().ok()?.to_string().parse().ok())
    }

    /// The values of a list, written with `@list` or spelled out with `rdf:first` and `rdf:rest`.
    pub(crate) fn list<T>(&self, term: &'static str, read: impl Fn(Value<'_>) -> T) -> Vec<T> {
        let Some(head) = self
            .nodes(term)
            .next()
            .filter(|head| head.has(rdf!("first")))
        else {
            return self.values(term).map(read).collect();
        };
        let mut seen = HashSet::default();
        let cells = std::iter::successors(Some(head), |cell| cell.nodes(rdf!("rest")).next());
        cells
            .take_while(|cell| seen.insert(cell.clone()))
            .filter_map(|cell| cell.values(rdf!("first")).next().map(&read))
            .collect()
    }

    /// The nodes of the same document that point here with `term`.
    pub(crate) fn referrers(&self, term: &str) -> Vec<Node> {
        let nodes = &self.graph.nodes;
        nodes
            .links_to(self.index)
            .into_iter()
            .filter(|(at, slot)| {
                nodes
                    .data(*at)
                    .properties
                    .get(*slot)
                    .is_some_and(|link| link.is(term))
            })
            .map(|(at, _)| self.sibling(at))
            .collect()
    }

    /// Every node that this one points at.
    pub(crate) fn neighbours(&self) -> impl Iterator<Item = Node> {
        self.properties()
            .flat_map(|property| property.values())
            .filter_map(Value::into_node)
    }
}
