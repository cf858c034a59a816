//! Finds the classes of a description.

use std::collections::{HashMap, HashSet};

use hydra_ld_client::{is_safe_method, local_name};

use super::graph::{Graph, Resource, Term, reach};
use super::names::{Names, capitalised, is_word, word};
use super::properties::{DescribedProperty, Domains, add_missing, properties_of};
use super::rules::is_writable;
use super::shapes;
use crate::datatype;
use crate::vocabulary::{PREFIXES, own_term};

pub const RANGE: &[&str] = &["rdfs:range", "schema:rangeIncludes"];
pub const ASSERTION: &[&str] = &["hydra:memberAssertion", "hydra:manages"];

/// A class that may be served, as the description has it.
pub struct DescribedClass<'g> {
    pub node: Resource<'g>,
    pub iri: String,
    /// No other class has it.
    pub name: String,
    pub properties: Vec<DescribedProperty<'g>>,
    /// A shape that only says what the values of some property look like.
    pub is_only_embedded: bool,
}

pub struct Catalogue<'g> {
    /// By name, so that the order of the description decides nothing.
    pub classes: Vec<DescribedClass<'g>>,
    /// The names of the classes, and the other terms of every context.
    pub terms: Names,
    positions: HashMap<Resource<'g>, usize>,
    /// Classes whose instances are all listed. Those are choices, and not resources.
    enumerations: HashMap<Resource<'g>, Vec<Term<'g>>>,
}

impl<'g> Catalogue<'g> {
    pub fn read(graph: &'g Graph) -> Self {
        let is_hydra = graph
            .all()
            .any(|node| node.has("hydra:supportedClass") || node.has("hydra:supportedProperty"));
        let domains = Domains::read(graph, is_hydra);
        let nested_shapes = shapes::nested(graph, &is_declared);
        let (mut classes, mut enumerations) = (Vec::new(), HashMap::new());
        let mut taken: HashSet<String> = graph
            .all()
            .filter(|node| is_declared(*node))
            .filter_map(|node| node.iri().map(str::to_owned))
            .collect();
        taken.extend(
            domains
                .by_class
                .keys()
                .filter_map(|node| node.iri().map(str::to_owned)),
        );
        for node in graph.all() {
            let is_only_embedded = nested_shapes.contains(&node);
            let is_class = is_declared(node) || domains.by_class.contains_key(&node) && !is_hydra;
            if !(is_class || is_only_embedded) || is_machinery(node, is_hydra) {
                continue;
            }
            let mut properties = properties_of(node, &domains, is_hydra);
            if let Some(members) = enumerated(node, properties.is_empty()) {
                enumerations.insert(node, members);
                continue;
            }
            if !is_only_embedded {
                add_missing(&mut properties, &domains.everywhere);
            }
            let name = name_of(node);
            let iri = match node.iri() {
                Some(iri) if !is_only_embedded => iri.to_owned(),
                _ => type_for(node, &name, &mut taken),
            };
            classes.push(DescribedClass {
                node,
                iri,
                name,
                properties,
                is_only_embedded,
            });
        }
        classes.sort_by(|a, b| (&a.name, &a.iri).cmp(&(&b.name, &b.iri)));
        let mut terms = Names::default();
        terms.reserve(&PREFIXES.map(|(prefix, _)| prefix));
        terms.reserve(&["retractedOperation", "forbiddenOperation"]);
        for class in &mut classes {
            class.name = terms.claim(&class.name, &class.iri);
        }
        // The printed documentation has these names, and must give the same order.
        classes.sort_by(|a, b| a.name.cmp(&b.name));
        let positions = classes.iter().enumerate();
        Catalogue {
            positions: positions.map(|(at, class)| (class.node, at)).collect(),
            classes,
            terms,
            enumerations,
        }
    }

    /// The class that a node is, or that it is a shape for.
    pub fn class(&self, node: Resource<'g>) -> Option<&DescribedClass<'g>> {
        let position = self.positions.get(&node);
        let position = position.or_else(|| self.positions.get(&node.object("sh:targetClass")?))?;
        self.classes.get(*position)
    }

    /// The class that an IRI may mean which names none, as in documentation that was saved from its server.
    pub fn namesake(&self, node: Resource<'g>) -> Option<&DescribedClass<'g>> {
        let name = local_name(node.iri().filter(|_| !node.is_built_in())?);
        self.classes.iter().find(|class| class.name == name)
    }

    pub fn enumeration(&self, node: Resource<'g>) -> Option<&[Term<'g>]> {
        self.enumerations.get(&node).map(Vec::as_slice)
    }

    /// The class itself, then its superclasses at any depth.
    pub fn lineage(&self, class: &DescribedClass<'g>) -> Vec<&DescribedClass<'g>> {
        self.among(reach(vec![class.node], &superclasses))
    }

    pub fn parents(&self, class: &DescribedClass<'g>) -> Vec<&DescribedClass<'g>> {
        let is_other_class = |node| node != class.node && self.positions.contains_key(&node);
        let mut parents = self.among(reach(vec![class.node], &|node| {
            if is_other_class(node) {
                Vec::new()
            } else {
                superclasses(node)
            }
        }));
        parents.retain(|parent| parent.node != class.node);
        parents
    }

    /// The IRIs that a class is said to be equivalent to, and that name no class of their own.
    pub fn former_iris(&self, class: &DescribedClass<'g>) -> Vec<String> {
        let same = reach(vec![class.node], &|node| {
            node.neighbours("owl:equivalentClass")
        });
        let former = same
            .into_iter()
            .filter(|node| !self.positions.contains_key(node));
        former
            .filter_map(|node| node.iri().map(str::to_owned))
            .collect()
    }

    fn among(&self, nodes: Vec<Resource<'g>>) -> Vec<&DescribedClass<'g>> {
        let positions = nodes.iter().filter_map(|node| self.positions.get(node));
        positions.filter_map(|at| self.classes.get(*at)).collect()
    }
}

/// The type of the instances of a class that has no IRI, or is only a shape.
fn type_for(shape: Resource<'_>, name: &str, taken: &mut HashSet<String>) -> String {
    let entries = shape.subjects(&["sh:node"]).into_iter();
    let mut beside = entries.filter_map(|entry| entry.object("sh:class")?.iri());
    let mut iri = beside.next().map_or_else(|| own_term(name), str::to_owned);
    let mut number = 1;
    while !taken.insert(iri.clone()) {
        number += 1;
        iri = own_term(&format!("{name}{number}"));
    }
    iri
}

/// Restrictions are among them, since that is how OWL constrains a class. So are the unions that it is part of.
pub fn superclasses(class: Resource<'_>) -> Vec<Resource<'_>> {
    [
        class.objects(&["rdfs:subClassOf"]),
        class.neighbours("owl:equivalentClass"),
        class.listed(&["owl:intersectionOf"]),
        class.listed_by(&["owl:unionOf", "owl:disjointUnionOf"]),
    ]
    .concat()
}

/// The members of the unions among `nodes` in their place, at any depth.
pub fn without_unions(nodes: Vec<Resource<'_>>) -> Vec<Resource<'_>> {
    let is_union = |node: &Resource<'_>| node.iri().is_none() && node.has("owl:unionOf");
    let mut all = reach(nodes, &|node| {
        if is_union(&node) {
            node.listed(&["owl:unionOf"])
        } else {
            Vec::new()
        }
    });
    all.retain(|node| !is_union(node));
    all
}

fn is_declared(node: Resource<'_>) -> bool {
    if !node.subjects(&["hydra:supportedClass"]).is_empty() {
        return true;
    }
    // A shape that nothing else uses stands for a class.
    let is_lone_shape = node.has("sh:property")
        && !node.has("sh:path")
        && !node.has("sh:targetClass")
        && node
            .subjects(&[
                "sh:node",
                "sh:and",
                "sh:or",
                "sh:xone",
                "sh:not",
                "rdf:first",
            ])
            .is_empty();
    let is_class = node.is_a(&["rdfs:Class", "owl:Class", "hydra:Class"])
        || node.has("rdfs:subClassOf")
        || node.has("hydra:supportedProperty")
        || !node.subjects(&["sh:targetClass"]).is_empty();
    node.iri().is_some() && (is_class || is_lone_shape)
}

/// Whether a class is a datatype, or stands for something that the server makes by itself.
fn is_machinery(class: Resource<'_>, is_hydra: bool) -> bool {
    let is_made_by_server = |node: &Resource<'_>| {
        let names = [
            "hydra:Collection",
            "hydra:Error",
            "hydra:Status",
            "hydra:Operation",
        ];
        names.contains(&node.name())
            || node.is_a(&["hydra:Collection"])
            || !node.objects(ASSERTION).is_empty()
            || datatype::named(node.name()).is_some()
    };
    class.is_built_in()
        || class.is_a(&["rdfs:Datatype"])
        || reach(vec![class], &superclasses)
            .iter()
            .any(is_made_by_server)
        || (is_hydra && (is_entry_point(class) || is_error_page(class)))
}

/// API Platform documents its errors as resources that can be read.
fn is_error_page(class: Resource<'_>) -> bool {
    let operations = class.objects(&["hydra:supportedOperation"]);
    let reads = |operation: &Resource<'_>| {
        let method = operation.text(&["hydra:method"]);
        method.is_some_and(|method| is_safe_method(&method))
    };
    ["Error", "ConstraintViolation", "ConstraintViolationList"].contains(&name_of(class).as_str())
        && !operations.is_empty()
        && operations.iter().all(reads)
        && class
            .subjects(&["hydra:object", "hydra:expects"])
            .is_empty()
}

fn is_entry_point(class: Resource<'_>) -> bool {
    let entries = class.objects(&["hydra:supportedProperty"]);
    let is_link = |entry: &&Resource<'_>| {
        let property = entry.object("hydra:property").unwrap_or(**entry);
        property.is_a(&["hydra:Link", "hydra:TemplatedLink"])
    };
    let is_fixed = |entry: &Resource<'_>| is_writable(*entry) == Some(false);
    let instances = class.subjects(&["rdf:type"]);
    if instances
        .iter()
        .any(|each| !each.subjects(&["hydra:entrypoint"]).is_empty())
    {
        return true;
    }
    if name_of(class).eq_ignore_ascii_case("entrypoint") {
        return entries
            .iter()
            .all(|entry| is_link(&entry) || is_fixed(entry));
    }
    // Under another name, it is a fixed list of links that nothing leads to.
    let uses = ["rdfs:range", "hydra:object", "hydra:expects"];
    entries.iter().all(is_fixed)
        && entries.iter().filter(is_link).count() > 1
        && class.subjects(&uses).is_empty()
}

fn enumerated(class: Resource<'_>, has_no_properties: bool) -> Option<Vec<Term<'_>>> {
    let same = reach(vec![class], &|node| node.objects(&["owl:equivalentClass"]));
    let mut members: Vec<Term<'_>> = same
        .iter()
        .flat_map(|node| node.listed_terms(&["owl:oneOf"]))
        .collect();
    let lineage = reach(vec![class], &superclasses);
    let is_said_to_be = lineage
        .iter()
        .any(|node| node.name() == "schema:Enumeration");
    let of_restrictions = ["owl:someValuesFrom", "owl:allValuesFrom", "owl:onClass"];
    let uses = [RANGE, &of_restrictions, &["sh:class"]].concat();
    let is_range = !class.subjects(&uses).is_empty();
    if members.is_empty() && (is_said_to_be || (has_no_properties && is_range)) {
        let instances = class.subjects(&["rdf:type"]).into_iter();
        members.extend(
            instances
                .filter(|each| each.iri().is_some())
                .map(Term::Resource),
        );
        members.sort_by_key(|member| match member {
            Term::Resource(instance) => instance.iri(),
            Term::Literal(_) => None,
        });
    }
    (!members.is_empty()).then_some(members)
}

fn name_of(class: Resource<'_>) -> String {
    let title = class.text(&["hydra:title"]);
    if let Some(title) = title.as_ref().filter(|title| is_word(title)) {
        return title.clone();
    }
    let by_property = || {
        let of_user = || class.subjects(&["sh:node"]).first()?.object("sh:path");
        let path = class.object("sh:path").or_else(of_user)?;
        Some(capitalised(local_name(path.iri()?)))
    };
    let local = class.iri().map(|iri| local_name(iri).to_owned());
    let name = word(&local.or(title).or_else(by_property).unwrap_or_default());
    let is_only_shape = class.has("sh:property") && !class.is_a(&["rdfs:Class", "owl:Class"]);
    match name.strip_suffix("Shape") {
        Some(stem) if is_only_shape && !stem.is_empty() => stem.to_owned(),
        _ => name,
    }
}
