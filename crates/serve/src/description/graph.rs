//! A description as triples that can be followed both ways, whatever syntax it was written in.
//!
//! Predicates and well-known terms are asked for by their usual short names, such as `sh:path`.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};

use hydra_ld_client::{Literal, Node, Page, Url, Value, is_loopback};

use crate::vocabulary::{DOCUMENTATION_PATH, own_term, well_known};

enum Object {
    Node(usize),
    Literal(Literal),
}

#[derive(Default)]
struct Subject {
    iri: Option<String>,
    name: Option<String>,
    outgoing: Vec<(String, Object)>,
    incoming: Vec<(String, usize)>,
}

#[derive(Default)]
pub struct Graph {
    subjects: Vec<Subject>,
    by_iri: HashMap<String, usize>,
    blank: HashMap<Node, usize>,
    /// The addresses whose terms become the served documentation's own.
    homes: Vec<String>,
}

impl Graph {
    pub fn of(page: &Page) -> Graph {
        let mut nodes: Vec<Node> = page
            .root()
            .into_iter()
            .chain(page.others())
            .cloned()
            .collect();
        let mut seen: HashSet<Node> = nodes.iter().cloned().collect();
        let mut next = 0;
        while let Some(node) = nodes.get(next).cloned() {
            for value in node.properties().flat_map(|property| property.values()) {
                if let Value::Node(other) = value
                    && seen.insert(other.clone())
                {
                    nodes.push(other);
                }
            }
            next += 1;
        }
        let mut graph = Graph {
            homes: homes(page.url(), &nodes),
            ..Graph::default()
        };
        for node in &nodes {
            graph.add(node);
        }
        graph
    }

    fn add(&mut self, node: &Node) {
        let subject = self.index_of(node);
        for class in node.types() {
            let class = self.named(class);
            self.link(subject, "rdf:type", Object::Node(class));
        }
        for property in node.properties() {
            let Some(predicate) = property.iri().and_then(well_known) else {
                continue;
            };
            for value in property.values() {
                let (from, to) = match value {
                    Value::Literal(literal) => (subject, Object::Literal(literal.clone())),
                    Value::Node(other) if property.is_reverse() => {
                        (self.index_of(&other), Object::Node(subject))
                    }
                    Value::Node(other) => (subject, Object::Node(self.index_of(&other))),
                };
                self.link(from, &predicate, to);
            }
        }
    }

    fn link(&mut self, from: usize, predicate: &str, to: Object) {
        if let Object::Node(target) = to
            && let Some(target) = self.subjects.get_mut(target)
        {
            target.incoming.push((predicate.to_owned(), from));
        }
        if let Some(subject) = self.subjects.get_mut(from) {
            subject.outgoing.push((predicate.to_owned(), to));
        }
    }

    fn index_of(&mut self, node: &Node) -> usize {
        if let Some(iri) = node.id().filter(|id| !id.starts_with("_:")) {
            return self.named(iri);
        }
        *self.blank.entry(node.clone()).or_insert_with(|| {
            self.subjects.push(Subject::default());
            self.subjects.len() - 1
        })
    }

    fn named(&mut self, iri: &str) -> usize {
        let iri = self.as_served(iri);
        *self.by_iri.entry(iri.clone()).or_insert_with(|| {
            self.subjects.push(Subject {
                name: well_known(&iri),
                iri: Some(iri),
                ..Subject::default()
            });
            self.subjects.len() - 1
        })
    }

    /// An IRI that only holds on this computer becomes a term of the documentation. So the data
    /// still fits when the file is moved, or is written anew for another port.
    pub fn as_served(&self, iri: &str) -> String {
        let rest = self.homes.iter().find_map(|home| iri.strip_prefix(home));
        rest.map_or_else(|| iri.to_owned(), |rest| own_term(&rest.replace('#', "/")))
    }

    pub fn all(&self) -> impl Iterator<Item = Resource<'_>> {
        (0..self.subjects.len()).filter_map(|index| self.at(index))
    }

    fn at(&self, index: usize) -> Option<Resource<'_>> {
        let subject = self.subjects.get(index)?;
        Some(Resource {
            graph: self,
            subject,
        })
    }
}

/// The longest first, since one may begin with another.
fn homes(url: &Url, nodes: &[Node]) -> Vec<String> {
    let is_documentation = |node: &&Node| {
        let mut types = node.types().filter_map(well_known);
        types.any(|class| class == "hydra:ApiDocumentation")
    };
    let stated = nodes.iter().filter(is_documentation);
    let stated = stated.filter_map(|node| Url::parse(node.id()?).ok());
    let mut homes = vec![format!("file://{DOCUMENTATION_PATH}#"), "file:///".into()];
    for mut address in stated.chain([url.clone()]) {
        address.set_fragment(None);
        if address.scheme() == "file" || is_loopback(&address) {
            homes.extend([format!("{address}#"), format!("{address}?resource=")]);
        }
    }
    if url.scheme() == "file" {
        homes.extend(url.join(".").map(String::from));
    }
    homes.sort_by_key(|home| std::cmp::Reverse(home.len()));
    homes
}

#[derive(Clone, Copy)]
pub struct Resource<'g> {
    pub graph: &'g Graph,
    subject: &'g Subject,
}

impl PartialEq for Resource<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.subject, other.subject)
    }
}

impl Eq for Resource<'_> {}

impl Hash for Resource<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.subject, state);
    }
}

#[derive(Clone, Copy)]
pub enum Term<'g> {
    Resource(Resource<'g>),
    Literal(&'g Literal),
}

impl<'g> Term<'g> {
    fn resource(self) -> Option<Resource<'g>> {
        match self {
            Term::Resource(resource) => Some(resource),
            Term::Literal(_) => None,
        }
    }
}

impl<'g> Resource<'g> {
    pub fn iri(self) -> Option<&'g str> {
        self.subject.iri.as_deref()
    }

    /// Its well-known name, such as `owl:Thing`, or nothing.
    pub fn name(self) -> &'g str {
        self.subject.name.as_deref().unwrap_or_default()
    }

    /// Whether it belongs to the languages that descriptions are written in.
    pub fn is_built_in(self) -> bool {
        let prefix = self.name().split(':').next().unwrap_or_default();
        ["hydra", "rdf", "rdfs", "xsd", "owl", "sh"].contains(&prefix)
    }

    pub fn predicates(self) -> impl Iterator<Item = &'g str> {
        self.subject.outgoing.iter().map(|(name, _)| name.as_str())
    }

    pub fn has(self, predicate: &str) -> bool {
        self.predicates().any(|own| own == predicate)
    }

    pub fn is_a(self, classes: &[&str]) -> bool {
        let types = self.objects(&["rdf:type"]);
        types.iter().any(|class| classes.contains(&class.name()))
    }

    pub fn terms(self, predicates: &[&str]) -> Vec<Term<'g>> {
        let edges = self.subject.outgoing.iter();
        let wanted = edges.filter(|(predicate, _)| predicates.contains(&predicate.as_str()));
        wanted
            .filter_map(|(_, object)| match object {
                Object::Node(index) => self.graph.at(*index).map(Term::Resource),
                Object::Literal(literal) => Some(Term::Literal(literal)),
            })
            .collect()
    }

    pub fn objects(self, predicates: &[&str]) -> Vec<Resource<'g>> {
        let terms = self.terms(predicates).into_iter();
        terms.filter_map(Term::resource).collect()
    }

    pub fn object(self, predicate: &str) -> Option<Resource<'g>> {
        self.objects(&[predicate]).first().copied()
    }

    /// What points here.
    pub fn subjects(self, predicates: &[&str]) -> Vec<Resource<'g>> {
        let edges = self.subject.incoming.iter();
        let wanted = edges.filter(|(predicate, _)| predicates.contains(&predicate.as_str()));
        wanted.filter_map(|(_, at)| self.graph.at(*at)).collect()
    }

    /// Both ways, for a predicate that is symmetric.
    pub fn neighbours(self, predicate: &str) -> Vec<Resource<'g>> {
        [self.objects(&[predicate]), self.subjects(&[predicate])].concat()
    }

    /// The members of lists, whether the reader kept them whole or as `rdf:first` and `rdf:rest`.
    pub fn listed_terms(self, predicates: &[&str]) -> Vec<Term<'g>> {
        let members = |term: Term<'g>| match term {
            Term::Resource(head) if head.has("rdf:first") || head.name() == "rdf:nil" => {
                let cells = reach(vec![head], &|cell| cell.objects(&["rdf:rest"]));
                let firsts = cells
                    .into_iter()
                    .flat_map(|cell| cell.terms(&["rdf:first"]));
                firsts.collect()
            }
            member => vec![member],
        };
        self.terms(predicates)
            .into_iter()
            .flat_map(members)
            .collect()
    }

    pub fn listed(self, predicates: &[&str]) -> Vec<Resource<'g>> {
        let terms = self.listed_terms(predicates).into_iter();
        terms.filter_map(Term::resource).collect()
    }

    /// What has this in a list under one of these predicates.
    pub fn listed_by(self, predicates: &[&str]) -> Vec<Resource<'g>> {
        let cells = reach(self.subjects(&["rdf:first"]), &|cell| {
            cell.subjects(&["rdf:rest"])
        });
        let heads = std::iter::once(self).chain(cells);
        heads.flat_map(|head| head.subjects(predicates)).collect()
    }

    pub fn literals(self, predicate: &str) -> Vec<&'g Literal> {
        let literal = |term| match term {
            Term::Literal(literal) => Some(literal),
            Term::Resource(_) => None,
        };
        let terms = self.terms(&[predicate]).into_iter();
        terms.filter_map(literal).collect()
    }

    /// The text under the first of these predicates that has any, in English or no language if it can be.
    pub fn text(self, predicates: &[&str]) -> Option<String> {
        predicates.iter().find_map(|predicate| {
            let literals = self.literals(predicate).into_iter();
            literals
                .filter(|literal| !literal.text().trim().is_empty())
                .min_by_key(|literal| literal.language().is_some_and(|tag| !tag.starts_with("en")))
                .map(|literal| literal.text().into_owned())
        })
    }

    pub fn flag(self, predicates: &[&str]) -> Option<bool> {
        match self.text(predicates)?.to_ascii_lowercase().as_str() {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        }
    }

    pub fn count(self, predicates: &[&str]) -> Option<usize> {
        self.text(predicates)?.trim().parse().ok()
    }

    pub fn label(self) -> Option<String> {
        self.text(&[
            "sh:name",
            "rdfs:label",
            "skos:prefLabel",
            "schema:name",
            "dcterms:title",
        ])
    }

    pub fn title(self) -> Option<String> {
        self.text(&["hydra:title"]).or_else(|| self.label())
    }

    pub fn description(self) -> Option<String> {
        self.text(&[
            "hydra:description",
            "sh:description",
            "rdfs:comment",
            "skos:definition",
            "dcterms:description",
            "schema:description",
        ])
    }
}

/// `starts` and all that `step` leads to from them, the nearest first. Each comes once, so a cycle ends it.
pub fn reach<'g>(
    starts: Vec<Resource<'g>>,
    step: &dyn Fn(Resource<'g>) -> Vec<Resource<'g>>,
) -> Vec<Resource<'g>> {
    let mut seen = HashSet::new();
    let mut reached: Vec<_> = starts
        .into_iter()
        .filter(|each| seen.insert(*each))
        .collect();
    let mut next = 0;
    while let Some(&resource) = reached.get(next) {
        reached.extend(step(resource).into_iter().filter(|each| seen.insert(*each)));
        next += 1;
    }
    reached
}
