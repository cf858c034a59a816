//! The `hydra:ApiDocumentation` of what is served, and the entry point.
//!
//! It is also a description: read back, it gives the same API over the same data.

use std::collections::HashMap;

use hydra_ld_client::Constraint;
use serde_json::{Map, Value as Json, json};

use super::resource::value_object;
use super::{Object, added_term, collection_class, context, operation, search};
use crate::address::Origin;
use crate::datatype;
use crate::model::{Api, Class, Collection, Field, Pattern, Range, Write};
use crate::record::Item;
use crate::vocabulary::{DOCUMENTATION_PATH, PREFIXES, compact};

const LINKS: &[&str] = &[
    "hydra:entrypoint",
    "hydra:collection",
    "rdfs:range",
    "rdfs:subClassOf",
    "owl:equivalentClass",
    "owl:equivalentProperty",
    "schema:object",
    "schema:rangeIncludes",
    "sh:node",
    "sh:nodeKind",
];

/// Up to this many fields in all, each class lists those that it inherits too. A deep
/// hierarchy, such as all of schema.org, would so come to a hundred megabytes.
const REPEAT_INHERITED_UP_TO: usize = 5000;

const ENTRY_POINT: &str = "EntryPoint";

fn entry_link(collection: &Collection) -> String {
    added_term(&format!("{ENTRY_POINT}/{}", collection.key))
}

pub fn entry_point(api: &Api, origin: &Origin) -> Json {
    let [(prefix, namespace), ..] = PREFIXES;
    let mut terms = Map::from_iter([(prefix.to_owned(), json!(namespace))]);
    // The other keys are plurals, so these two are free.
    for term in ["title", "description"] {
        terms.insert(term.to_owned(), json!(format!("{prefix}:{term}")));
    }
    for (_, collection) in api.collections() {
        let iri = origin.absolute(&entry_link(collection));
        terms.insert(
            collection.key.clone(),
            json!({ "@id": iri, "@type": "@id" }),
        );
    }
    let mut node = Object::default()
        .with("@context", terms)
        .with("@id", "/")
        .with("@type", added_term(ENTRY_POINT))
        .with("title", api.title.as_str())
        .with("description", api.description.clone());
    for (_, collection) in api.collections() {
        node.set(&collection.key, collection.path.as_str());
    }
    node.into()
}

pub fn documentation(api: &Api) -> Json {
    let field_count: usize = api.classes().iter().map(|class| class.fields.len()).sum();
    let mut writer = Writer {
        api,
        shared_ranges: shared_ranges(api),
        repeats_inherited: field_count <= REPEAT_INHERITED_UP_TO,
        inline_operations: Vec::new(),
    };
    let mut classes: Vec<Object> = api
        .classes()
        .iter()
        .map(|class| writer.class(class))
        .collect();
    classes.push(entry_point_class(api));
    classes.extend(
        api.collections()
            .map(|(class, collection)| describe_collection(class, collection)),
    );
    let mut terms = context::base(LINKS);
    if !writer.inline_operations.is_empty() {
        terms.insert("@version".to_owned(), json!(1.1));
    }
    Object::default()
        .with("@context", terms)
        .with("@id", DOCUMENTATION_PATH)
        .with("@type", "hydra:ApiDocumentation")
        .with("hydra:title", api.title.as_str())
        .with("hydra:description", api.description.clone())
        .with("hydra:entrypoint", "/")
        .with("hydra:supportedClass", classes)
        .with("@included", writer.inline_operations)
        .into()
}

fn entry_point_class(api: &Api) -> Object {
    let link = |(class, collection): (&Class, &Collection)| {
        let property = Object::named(&entry_link(collection))
            .with("@type", "hydra:Link")
            .with("rdfs:range", collection_class(class))
            .with(
                "hydra:supportedOperation",
                operation::describe(class, Write::Create),
            );
        Object::default()
            .with("@type", "hydra:SupportedProperty")
            .with("hydra:title", collection.key.as_str())
            .with("hydra:description", class.description.clone())
            .with("hydra:property", property)
            .with("hydra:writable", false)
    };
    // Read back without any operation, the documentation would allow every write.
    let is_read_only = api.collections().all(|(_, each)| each.writes.is_empty());
    let read = json!({ "@type": "hydra:Operation", "hydra:title": "Read", "hydra:method": "GET" });
    Object::named(&added_term(ENTRY_POINT))
        .with("@type", "hydra:Class")
        .with("hydra:title", ENTRY_POINT)
        .with("hydra:supportedOperation", is_read_only.then_some(read))
        .with(
            "hydra:supportedProperty",
            api.collections().map(link).collect::<Json>(),
        )
}

fn describe_collection(class: &Class, collection: &Collection) -> Object {
    // The entry point's link has described the operation.
    let create =
        operation::describe(class, Write::Create).and_then(|mut full| full.0.swap_remove("@id"));
    Object::named(&collection_class(class))
        .with("@type", "hydra:Class")
        .with("hydra:title", collection.title.as_str())
        .with("rdfs:subClassOf", "hydra:Collection")
        .with("hydra:memberAssertion", search::member_assertion(class))
        .with(
            "hydra:supportedOperation",
            create.map(|iri| json!({ "@id": iri })),
        )
}

/// Whether each property has one range in all classes. Only then may the property itself state it.
fn shared_ranges(api: &Api) -> HashMap<&str, bool> {
    let mut first: HashMap<&str, &Range> = HashMap::new();
    let mut shared = HashMap::new();
    for field in api.classes().iter().flat_map(|class| &class.fields) {
        let is_same = *first.entry(&field.iri).or_insert(&field.range) == &field.range;
        *shared.entry(field.iri.as_str()).or_insert(true) &= is_same;
    }
    shared
}

struct Writer<'a> {
    api: &'a Api,
    shared_ranges: HashMap<&'a str, bool>,
    repeats_inherited: bool,
    /// The operations that instances carry, each with the class that it is for.
    inline_operations: Vec<Object>,
}

impl Writer<'_> {
    fn class(&mut self, class: &Class) -> Object {
        let mut operations = operation::on_members(class);
        if operation::are_inline(class) {
            let for_class = |operation: Object| operation.with("schema:object", class.iri.as_str());
            self.inline_operations
                .extend(operations.drain(..).map(for_class));
        }
        let properties = class
            .fields
            .iter()
            .filter_map(|field| self.entry(class, field));
        Object::named(&class.iri)
            .with("@type", "hydra:Class")
            .with("hydra:title", class.name.as_str())
            .with("rdfs:label", class.label.clone())
            .with("hydra:description", class.description.clone())
            .with("rdfs:subClassOf", class.parents.clone())
            .with("owl:equivalentClass", class.former_iris.clone())
            .with("hydra:supportedProperty", properties.collect::<Json>())
            .with("hydra:supportedOperation", operations)
    }

    /// What `class` says of a field, unless its superclass says it all.
    fn entry(&self, class: &Class, field: &Field) -> Option<Object> {
        let parents = class.parents.iter().filter_map(|iri| self.api.class(iri));
        // In a cycle, each class would leave it to the other.
        let inherited: Vec<&Field> = parents
            .filter(|parent| !class.includes(parent))
            .filter_map(|parent| parent.field(&field.iri))
            .collect();
        let mut entry = self.supported_property(field);
        let is_same = |other: &&Field| self.supported_property(other).0 == entry.0;
        if !self.repeats_inherited && inherited.iter().any(is_same) {
            return None;
        }
        // A client that gathers the defaults of all superclasses would have this one twice.
        if inherited
            .iter()
            .any(|other| other.defaults == field.defaults)
        {
            entry.0.shift_remove("sh:defaultValue");
        }
        Some(entry)
    }

    fn supported_property(&self, field: &Field) -> Object {
        let has_one_range = self.shared_ranges.get(field.iri.as_str()) == Some(&true);
        let is_link = has_one_range && field.range.takes_only_iris();
        let mut property = Object::named(&field.iri)
            .with(
                "@type",
                if is_link {
                    "hydra:Link"
                } else {
                    "rdf:Property"
                },
            )
            .with("owl:equivalentProperty", field.former_iris.clone());
        if has_one_range {
            add_range(&mut property, &field.range);
        }
        let mut entry = Object::default()
            .with("@type", "hydra:SupportedProperty")
            .with("hydra:title", field.key.as_str())
            .with("rdfs:label", field.label.clone())
            .with("hydra:description", field.description.clone())
            .with("hydra:property", property)
            .with(
                "hydra:required",
                field.is_writable && field.rules.min_count > 0,
            )
            .with("hydra:readable", field.is_readable)
            .with("hydra:writable", field.is_writable);
        if !has_one_range {
            add_range(&mut entry, &field.range);
        }
        if let Some(class) = &field.range.embedded {
            entry.set("sh:node", class.as_str());
            entry.set("sh:nodeKind", "sh:BlankNode");
        } else if field.range.takes_only_iris() {
            entry.set("sh:nodeKind", "sh:IRI");
        }
        if let [only] = field.range.classes.as_slice() {
            let collection = self
                .api
                .class(only)
                .and_then(|class| class.collection.as_ref());
            entry.set(
                "hydra:collection",
                collection.map(|collection| collection.path.as_str()),
            );
        }
        add_rules(&mut entry, field);
        entry
    }
}

fn add_range(node: &mut Object, range: &Range) {
    let datatype = |iri: &String| match compact(iri) {
        name if datatype::named(&name).is_some() => json!(name),
        _ => json!({ "@id": iri, "@type": "rdfs:Datatype" }),
    };
    let mut ranges: Vec<Json> = range.datatypes.iter().map(datatype).collect();
    ranges.extend(
        range
            .classes
            .iter()
            .chain(&range.embedded)
            .map(|iri| json!(iri)),
    );
    if range.takes_any_iri && !ranges.is_empty() {
        ranges.push(json!("hydra:Resource"));
    }
    if ranges.len() == 1 {
        node.set("rdfs:range", ranges.pop());
    } else {
        node.set("schema:rangeIncludes", ranges);
    }
}

fn add_rules(entry: &mut Object, field: &Field) {
    let rules = &field.rules;
    entry.set(
        "sh:minCount",
        (rules.min_count > 1).then_some(rules.min_count),
    );
    entry.set("sh:maxCount", rules.max_count);
    entry.set("schema:multipleValues", rules.is_list.then_some(true));
    let bound = |text: &str| match serde_json::from_str(text) {
        Ok(number @ Json::Number(_)) => number,
        _ => Object::default()
            .with("@value", text)
            .with("@type", field.range.only_datatype().map(compact))
            .into(),
    };
    for limit in &rules.limits {
        let (term, value) = match limit {
            Constraint::AtLeast(text) => ("sh:minInclusive", bound(text)),
            Constraint::MoreThan(text) => ("sh:minExclusive", bound(text)),
            Constraint::AtMost(text) => ("sh:maxInclusive", bound(text)),
            Constraint::LessThan(text) => ("sh:maxExclusive", bound(text)),
            Constraint::Step(step) => ("schema:stepValue", json!(step)),
            Constraint::MinLength(length) => ("sh:minLength", json!(length)),
            Constraint::MaxLength(length) => ("sh:maxLength", json!(length)),
            _ => continue,
        };
        add_value(entry, term, value);
    }
    add_patterns(entry, &rules.patterns);
    entry.set("sh:in", choices(field));
    for default in &field.defaults {
        add_value(entry, "sh:defaultValue", term(default).into());
    }
}

/// A shape has one `sh:flags` for all its patterns, so each further one is a shape of its own.
fn add_patterns(entry: &mut Object, patterns: &[Pattern]) {
    let add = |mut shape: Object, pattern: &Pattern| {
        shape.set("sh:pattern", pattern.source.as_str());
        shape.with(
            "sh:flags",
            Some(pattern.flags.as_str()).filter(|flags| !flags.is_empty()),
        )
    };
    let Some((first, others)) = patterns.split_first() else {
        return;
    };
    *entry = add(std::mem::take(entry), first);
    if !others.is_empty() {
        let shapes: Json = others
            .iter()
            .map(|pattern| add(Object::default(), pattern))
            .collect();
        entry.set("sh:and", json!({ "@list": shapes }));
    }
}

/// Adds a value beside those that the key has.
fn add_value(node: &mut Object, key: &str, value: Json) {
    match node.0.get_mut(key) {
        Some(Json::Array(values)) => values.push(value),
        Some(only) => *only = json!([only.take(), value]),
        None => node.set(key, value),
    }
}

pub(super) fn choices(field: &Field) -> Option<Json> {
    let listed = field.rules.choices.iter().map(|choice| match &choice.item {
        Item::Iri(iri) => Object::named(iri)
            .with("rdfs:label", choice.label.clone())
            .into(),
        item => term(item).unwrap_or_default(),
    });
    (listed.len() > 0).then(|| json!({ "@list": listed.collect::<Json>() }))
}

/// A value under a key that has no coercion.
fn term(item: &Item) -> Option<Json> {
    match item {
        Item::Iri(iri) => Some(json!({ "@id": iri })),
        Item::Literal(literal) if literal.datatype.is_none() && literal.language.is_none() => {
            Some(literal.value.clone())
        }
        Item::Literal(literal) => Some(value_object(literal)),
        Item::Object(_) => None,
    }
}
