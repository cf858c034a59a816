//! Turns the properties of a class into fields: their keys, ranges and rules.

use std::collections::HashSet;

use hydra_ld_client::local_name;

use super::classes::{Catalogue, DescribedClass, RANGE, without_unions};
use super::graph::{Resource, reach};
use super::names::{Names, is_word, word};
use super::properties::DescribedProperty;
use super::shapes::{alternatives, describes_objects, has_long_path, is_for_objects};
use super::{Notes, rules};
use crate::datatype;
use crate::model::{Field, Range, Rules};
use crate::record::Item;
use crate::vocabulary::{expand, own_term};

/// Clients take these keys for Hydra's, on a resource whose type ends in `Collection`.
const COLLECTION_KEYS: &[&str] = &[
    "member",
    "totalItems",
    "view",
    "search",
    "manages",
    "first",
    "previous",
    "next",
    "last",
];

const LABEL: &str = "rdfs:label";

pub struct FieldReader<'a, 'g> {
    pub catalogue: &'a Catalogue<'g>,
    /// The classes whose instances have addresses, or that have such a subclass.
    pub linkable: HashSet<&'a str>,
    /// The classes that have subclasses, and no collection of their own.
    pub abstract_classes: HashSet<&'a str>,
}

impl<'g> FieldReader<'_, 'g> {
    pub fn fields(&self, class: &DescribedClass<'g>, notes: &mut Notes) -> Vec<Field> {
        let mut keys = self.catalogue.terms.clone();
        if class.iri.ends_with("Collection") {
            keys.reserve(COLLECTION_KEYS);
        }
        let data = class
            .properties
            .iter()
            .filter(|property| is_data(property.node));
        let mut fields: Vec<Field> = data
            .filter_map(|property| self.field(class, property, &mut keys, notes))
            .collect();
        let has_label = fields.iter().any(|field| field.iri == expand(LABEL));
        let lineage = self.catalogue.lineage(class);
        if !has_label && lineage.iter().any(|each| self.needs_label(each)) {
            fields.insert(0, label_field(&mut keys));
        }
        fields
    }

    fn needs_label(&self, class: &DescribedClass<'g>) -> bool {
        let mut properties = class.properties.iter();
        !properties.any(|each| is_data(each.node) && !is_path(each.node))
            && !self.abstract_classes.contains(class.iri.as_str())
    }

    fn field(
        &self,
        class: &DescribedClass<'g>,
        property: &DescribedProperty<'g>,
        keys: &mut Names,
        notes: &mut Notes,
    ) -> Option<Field> {
        let node = property.node;
        let presented = [property.entries.as_slice(), &[node]].concat();
        let title = presented
            .iter()
            .find_map(|fact| fact.text(&["hydra:title"]));
        let key_title = title.clone().filter(|title| is_word(title));
        let name = key_title.or_else(|| node.iri().map(local_name).or(title.as_deref()).map(word));
        let Some(name) = name.filter(|_| !has_long_path(node)) else {
            notes.add(format!(
                "a property of {} is left out: its path is not one named property",
                class.name
            ));
            return None;
        };
        // hydrus names a class in place of the property, for an object of that class.
        let named = node.object("hydra:property").unwrap_or(node);
        let named_class = self
            .catalogue
            .class(named)
            .filter(|_| !named.has("rdfs:range"));
        let iri = match node.iri() {
            Some(iri) if named_class.is_none() => iri.to_owned(),
            _ => own_term(&format!(
                "{}/{name}",
                self.first_owner(class, property).name
            )),
        };
        let facts = facts_of(property);
        let ranges = stated_ranges(&facts, node);
        let mut unchecked = Vec::new();
        let mut rules = self.rules(&facts, &ranges, &mut unchecked);
        if property.is_optional {
            rules.min_count = 0;
        }
        let range = match named_class {
            Some(class) => embedding(class),
            None => self.range(&facts, &ranges, &rules),
        };
        // In SHACL, no maximum means a list. With one object served bare, members would differ in shape.
        if range.embedded.is_some() && rules.max_count.is_none() {
            rules.is_list |= facts.iter().any(|fact| fact.has("sh:path"));
        }
        if range.embedded.is_none() && facts.iter().any(|fact| fact.has("sh:property")) {
            unchecked.push("sh:property".to_owned());
        }
        for rule in unchecked {
            notes.add(format!("{rule} on {name} is not checked"));
        }
        let defaults = facts
            .iter()
            .map(|fact| fact.terms(&["sh:defaultValue", "schema:defaultValue"]));
        let defaults = defaults
            .into_iter()
            .find(|terms| !terms.is_empty())
            .unwrap_or_default();
        let is_writable = facts.iter().find_map(|fact| rules::is_writable(*fact)) != Some(false);
        let sentence = title.filter(|title| !is_word(title));
        Some(Field {
            key: keys.claim(&name, &iri),
            iri,
            former_iris: former_iris(node, class),
            label: sentence.or_else(|| presented.iter().find_map(|fact| fact.label())),
            description: presented.iter().find_map(|fact| fact.description()),
            range,
            is_readable: facts.iter().find_map(|fact| rules::is_readable(*fact)) != Some(false),
            is_writable: is_writable && rules.max_count != Some(0),
            rules,
            defaults: defaults.into_iter().filter_map(rules::item).collect(),
        })
    }

    /// The most general class that has a property, so that its subclasses give it the same IRI.
    fn first_owner<'a>(
        &'a self,
        class: &'a DescribedClass<'g>,
        property: &DescribedProperty<'g>,
    ) -> &'a DescribedClass<'g> {
        let has_it = |other: &&DescribedClass<'g>| {
            other
                .properties
                .iter()
                .any(|each| each.node == property.node)
        };
        let lineage = self.catalogue.lineage(class);
        lineage.into_iter().rfind(has_it).unwrap_or(class)
    }

    fn rules(
        &self,
        facts: &[Resource<'g>],
        ranges: &[Resource<'g>],
        unchecked: &mut Vec<String>,
    ) -> Rules {
        let mut facts = facts.to_vec();
        if let [only] = ranges
            && self.catalogue.class(*only).is_none()
        {
            facts.extend(definition(*only));
        }
        let mut rules = rules::read(&facts, ranges, unchecked);
        let enumerations = ranges
            .iter()
            .map(|range| self.catalogue.enumeration(*range));
        if let Some(enumerations) = enumerations.collect::<Option<Vec<_>>>() {
            rules::narrow(&mut rules, &enumerations.concat());
        }
        rules
    }

    fn range(&self, facts: &[Resource<'g>], stated: &[Resource<'g>], rules: &Rules) -> Range {
        let node_kind = facts.iter().find_map(|fact| fact.object("sh:nodeKind"));
        let node_kind = node_kind.map(Resource::name);
        let is_link =
            node_kind == Some("sh:IRI") || facts.iter().any(|fact| fact.is_a(&["hydra:Link"]));
        let mut range = Range::default();
        let mut embeddable = None;
        let is_for_literals = facts
            .iter()
            .any(|fact| fact.is_a(&["owl:DatatypeProperty"]));
        for &node in stated {
            match (
                datatype_of(node, is_for_literals),
                self.catalogue.class(node),
            ) {
                (Some(datatype), _) if range.datatypes.contains(&datatype) => {}
                (Some(datatype), _) => range.datatypes.push(datatype),
                (_, Some(class)) if node_kind == Some("sh:BlankNode") => return embedding(class),
                (_, Some(class)) if range.classes.contains(&class.iri) => {}
                (_, Some(class)) if self.linkable.contains(class.iri.as_str()) => {
                    range.classes.push(class.iri.clone())
                }
                (_, Some(class)) if !class.properties.is_empty() => {
                    embeddable = embeddable.or(Some(class))
                }
                _ if node.name() == "rdfs:Resource" || node.iri().is_none() => {}
                _ => range.takes_any_iri = true,
            }
        }
        if let Some(class) = embeddable.filter(|_| range.classes.is_empty()) {
            if range.datatypes.is_empty() && !is_link {
                return embedding(class);
            }
            range.takes_any_iri = true;
        }
        let mut choice = facts.iter().flat_map(|fact| alternatives(*fact));
        range.takes_any_iri |= choice.any(|shape| {
            let kind = shape.object("sh:nodeKind").map(Resource::name);
            kind == Some("sh:IRI") && !shape.has("sh:class") && !shape.has("sh:node")
        });
        if range.is_unstated() && node_kind == Some("sh:Literal") {
            range.datatypes.push(datatype::ANY_LITERAL.to_owned());
        } else if range.is_unstated() {
            let has_iri_choices = rules
                .choices
                .iter()
                .all(|choice| matches!(choice.item, Item::Iri(_)));
            range.takes_any_iri = is_link
                || node_kind == Some("sh:BlankNodeOrIRI")
                || (has_iri_choices && !rules.choices.is_empty())
                || facts.iter().any(|fact| fact.is_a(&["owl:ObjectProperty"]));
        }
        range
    }
}

fn embedding(class: &DescribedClass<'_>) -> Range {
    Range {
        embedded: Some(class.iri.clone()),
        ..Range::default()
    }
}

/// Types and hypermedia controls are the server's to give.
fn is_data(property: Resource<'_>) -> bool {
    match property.name() {
        "hydra:title" | "hydra:description" => true,
        name => name != "rdf:type" && !name.starts_with("hydra:"),
    }
}

/// Whether it is a way along properties, and none itself.
fn is_path(property: Resource<'_>) -> bool {
    has_long_path(property) || (property.iri().is_none() && !property.has("hydra:title"))
}

/// So that a class without properties has something to tell its instances apart by. Subclasses inherit it.
fn label_field(keys: &mut Names) -> Field {
    let iri = expand(LABEL);
    Field {
        key: keys.claim("label", &iri),
        iri,
        former_iris: Vec::new(),
        label: None,
        description: None,
        range: Range {
            datatypes: vec![datatype::STRING.to_owned()],
            ..Range::default()
        },
        rules: Rules::default(),
        is_readable: true,
        is_writable: true,
        defaults: Vec::new(),
    }
}

/// All that constrains a property, the nearest first: its entries with the shapes that they
/// include, then the property and those that it specialises.
fn facts_of<'g>(property: &DescribedProperty<'g>) -> Vec<Resource<'g>> {
    let with_included = |entry: &Resource<'g>| {
        reach(vec![*entry], &|shape| {
            let mut included = shape.listed(&["sh:node", "sh:and"]);
            included.retain(|other| !is_for_objects(*other));
            included
        })
    };
    let lineage = reach(vec![property.node], &|node| {
        node.objects(&["rdfs:subPropertyOf"])
    });
    property
        .entries
        .iter()
        .flat_map(with_included)
        .chain(lineage)
        .collect()
}

/// The nearest statement of what the values are, with its alternatives spelled out.
fn stated_ranges<'g>(facts: &[Resource<'g>], property: Resource<'g>) -> Vec<Resource<'g>> {
    let of_fact = |fact: &Resource<'g>| {
        if describes_objects(*fact) {
            return vec![*fact];
        }
        let mut ranges = Vec::new();
        for shape in std::iter::once(*fact).chain(alternatives(*fact)) {
            ranges.extend(
                shape
                    .objects(&["sh:node"])
                    .into_iter()
                    .filter(|node| is_for_objects(*node)),
            );
            ranges.extend(
                shape.objects(&[RANGE, &["sh:datatype", "sh:class", "owl:allValuesFrom"]].concat()),
            );
        }
        ranges
    };
    // These say what some of the values are, which is the best guess where nothing speaks of all.
    let of_some = ["owl:someValuesFrom", "owl:onClass", "owl:onDataRange"];
    let of_inverses = property.neighbours("owl:inverseOf").into_iter();
    let guesses = [
        of_inverses
            .flat_map(|inverse| inverse.objects(&["rdfs:domain"]))
            .collect(),
        facts
            .iter()
            .flat_map(|fact| fact.objects(&of_some))
            .collect(),
    ];
    let mut candidates = facts.iter().map(of_fact).chain(guesses);
    without_unions(
        candidates
            .find(|ranges| !ranges.is_empty())
            .unwrap_or_default(),
    )
}

/// A datatype, and what OWL defines it by: the one that it narrows, and the facets that do so.
fn definition(datatype: Resource<'_>) -> Vec<Resource<'_>> {
    reach(vec![datatype], &|node| {
        node.listed(&[
            "owl:equivalentClass",
            "owl:onDatatype",
            "owl:withRestrictions",
        ])
    })
}

/// `is_for_literals` says that the property has only those, so that an unknown range is no class.
fn datatype_of(range: Resource<'_>, is_for_literals: bool) -> Option<String> {
    let mut definition = definition(range).into_iter();
    if let Some(known) = definition.find_map(|node| datatype::named(node.name())) {
        return Some(expand(known));
    }
    let is_unknown = !range.is_built_in() && range.predicates().next().is_none();
    let is_datatype = (is_for_literals && is_unknown)
        || range.is_a(&["rdfs:Datatype"])
        || !range.subjects(&["sh:datatype"]).is_empty();
    range.iri().filter(|_| is_datatype).map(str::to_owned)
}

/// The equivalent properties that the class does not have beside this one.
fn former_iris<'g>(property: Resource<'g>, class: &DescribedClass<'g>) -> Vec<String> {
    let same = reach(vec![property], &|node| {
        node.neighbours("owl:equivalentProperty")
    });
    let current: Vec<_> = class
        .properties
        .iter()
        .map(|each| each.node)
        .filter(|node| same.contains(node))
        .collect();
    // Values under a former IRI go to one field only.
    if current.first() != Some(&property) {
        return Vec::new();
    }
    let former = same.into_iter().filter(|node| !current.contains(node));
    former
        .filter_map(|node| node.iri().map(str::to_owned))
        .collect()
}
