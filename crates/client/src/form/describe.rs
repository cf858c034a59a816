//! Makes fields from what the documentation says and, where it is silent, from sample values.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    field::{Cardinality, Choice, Field, Kind, Nesting, Picker, Place},
    limits::Limits,
};
use crate::{
    base::iri,
    base::secret::is_secret_name,
    document::{Literal, Node, Property, Value, json_text},
    hydra::{About, Api, Supported, Template, Variable},
    jsonld::{Coercion, Container, Meaning, Scope},
};

/// Text that may be longer than this gets a box of several lines.
const LONG_TEXT: usize = 200;

pub(crate) struct Describer {
    pub api: Api,
    /// The contexts in which to look for the server's own term for a property.
    pub scopes: Vec<Arc<Scope>>,
    pub url: String,
}

fn kind_of(datatype: &str) -> Option<Kind> {
    if let Some(name) = datatype.strip_prefix(xsd!("")) {
        return Some(match name {
            "boolean" => Kind::Boolean,
            "decimal" | "double" | "float" => Kind::Decimal,
            "date" => Kind::Date,
            "dateTime" | "dateTimeStamp" => Kind::DateTime,
            "time" => Kind::Time,
            "base64Binary" => Kind::File,
            "int" | "long" | "short" | "byte" => Kind::Integer,
            _ if name.to_lowercase().ends_with("integer") || name.starts_with("unsigned") => Kind::Integer,
            _ => Kind::Text,
        });
    }
    match (datatype, iri::schema_name(datatype)) {
        (rdf!("langString") | rdf!("HTML") | rdf!("XMLLiteral"), _) | (_, Some("Text" | "URL" | "Duration")) => {
            Some(Kind::Text)
        }
        (rdf!("JSON") | Literal::JSON, _) => Some(Kind::Json),
        (_, Some("Integer")) => Some(Kind::Integer),
        (_, Some("Number" | "Float")) => Some(Kind::Decimal),
        (_, Some("Boolean")) => Some(Kind::Boolean),
        (_, Some("Date")) => Some(Kind::Date),
        (_, Some("DateTime")) => Some(Kind::DateTime),
        (_, Some("Time")) => Some(Kind::Time),
        _ => None,
    }
}

pub(super) fn is_media(class: &str) -> bool {
    matches!(
        iri::schema_name(class),
        Some("MediaObject" | "ImageObject" | "AudioObject" | "VideoObject" | "DataDownload")
    )
}

fn number_kind(whole: bool) -> Kind {
    if whole { Kind::Integer } else { Kind::Decimal }
}

fn kind_of_json(json: &Json) -> Kind {
    match json {
        Json::Bool(_) => Kind::Boolean,
        Json::Number(number) => number_kind(!number.as_str().contains(['.', 'e', 'E'])),
        Json::Array(_) | Json::Object(_) => Kind::Json,
        Json::String(_) | Json::Null => Kind::Text,
    }
}

/// The property of `node` that holds a field: by IRI, or else by key.
pub(super) fn stored<'a>(node: &'a Node, name: &str, iri: Option<&str>) -> Option<Property<'a>> {
    let forward = || node.properties().filter(|property| !property.is_reverse());
    let by_iri = || forward().find(|property| iri.is_some_and(|iri| property.data.is(iri)));
    let by_name = forward().find(|property| property.name() == name);
    by_name.filter(|property| iri.is_some_and(|iri| property.data.is(iri))).or_else(by_iri).or(by_name)
}

impl Describer {
    pub(super) fn supported(&self, class: &About) -> Vec<Supported> {
        let lineage = self.api.lineage([class.clone()]);
        let mut supported = self.api.supported(&lineage);
        // OWL constrains a class's property through a superclass that is a restriction.
        for restriction in &lineage {
            for property in restriction.iris(owl!("onProperty")) {
                let restricted = supported.iter_mut().filter(|each| each.iri.as_deref() == Some(&*property));
                restricted.for_each(|each| each.facts.extend(restriction));
            }
        }
        supported
    }

    /// The writable fields of a class, or the data of the samples when nothing describes it.
    pub(super) fn fields_or_samples(self: &Arc<Self>, class: &About, samples: &[Node]) -> Vec<Field> {
        let mut supported = self.supported(class);
        if supported.is_empty() {
            let mut fields: Vec<Field> = Vec::new();
            for property in samples
                .iter()
                .flat_map(Node::properties)
                .filter(|property| !property.is_control() && !property.is_reverse())
            {
                if !fields.iter().any(|field| field.name == property.name()) {
                    fields.push(self.free(property.name(), property.iri(), samples));
                }
            }
            return fields;
        }
        supported.retain(Supported::is_writable);
        let mut fields: Vec<Field> = Vec::new();
        for each in &supported {
            let Some(name) = self.key_for(each, samples) else { continue };
            let is_free = |name: &String| !fields.iter().any(|field| field.name == *name);
            let name = [name.clone()]
                .into_iter()
                .chain((2..).map(|number| format!("{name}{number}")))
                .find(is_free)
                .unwrap_or(name);
            fields.push(self.field(&name, each, samples));
        }
        fields
    }

    /// A field that no class lists.
    pub(super) fn free(self: &Arc<Self>, name: &str, iri: Option<&str>, samples: &[Node]) -> Field {
        self.field(name, &self.api.facts(&[], name, iri), samples)
    }

    /// What a key that the user made up means to this server.
    pub(super) fn meaning(&self, name: &str) -> Option<String> {
        self.scopes.iter().find_map(|scope| match &scope.key(name).meaning {
            Meaning::Property(iri) => Some(iri.to_string()),
            _ => None,
        })
    }

    pub(super) fn term_for(&self, iri: &str) -> Option<String> {
        self.scopes.iter().find_map(|scope| scope.term_for(iri).map(str::to_owned))
    }

    fn key_for(&self, supported: &Supported, samples: &[Node]) -> Option<String> {
        let Some(iri) = &supported.iri else {
            return supported.word().or_else(|| supported.facts.title());
        };
        let as_written = samples
            .iter()
            .flat_map(Node::properties)
            .find(|property| property.data.is(iri) && !property.is_reverse() && !property.name().contains(':'));
        let own = as_written.map(|property| property.name().to_owned()).or_else(|| self.term_for(iri));
        Some(own.or_else(|| supported.word()).unwrap_or_else(|| iri::local_name(iri).to_owned()))
    }

    pub(super) fn variable(self: &Arc<Self>, variable: &Variable) -> Field {
        let mut field = self.field(variable.name(), &variable.mapping, &[]);
        // A query is text, and a filter may take less than a whole value, so only links and choices keep their kind.
        if !matches!(field.kind, Kind::Link | Kind::Choice) {
            (field.kind, field.nesting) = (Kind::Text, None);
        }
        if variable.repeats {
            field.cardinality = Cardinality::Many;
        }
        Field {
            place: Place::Variable,
            guessed: true,
            multiline: false,
            tagged: false,
            limits: Limits::default(),
            ..field
        }
    }

    fn field(self: &Arc<Self>, name: &str, supported: &Supported, samples: &[Node]) -> Field {
        let facts = &supported.facts;
        let stored: Vec<Property<'_>> =
            samples.iter().filter_map(|sample| stored(sample, name, supported.iri.as_deref())).collect();
        let ranges: Vec<About> = supported.ranges().iter().map(|range| self.api.about(range)).collect();
        let datatypes: Vec<(&str, Kind)> =
            ranges.iter().filter_map(|range| Some((range.iri()?, kind_of(range.iri()?)?))).collect();
        // Text can hold any of the others.
        let datatype = datatypes.iter().find(|(_, kind)| *kind == Kind::Text).or(datatypes.first()).copied();
        let literal_json = |value: Value<'_>| match value {
            Value::Literal(literal) => Some(literal.json().clone()),
            Value::Node(node) => node.name().map(Json::from),
        };
        let defaults = [schema!("defaultValue"), sh!("defaultValue")]
            .into_iter()
            .flat_map(|term| facts.0.iter().flat_map(move |node| node.values(term)));

        let mut field = Field::new(name, Kind::Text);
        field.secret |= supported.iri.as_deref().is_some_and(|iri| is_secret_name(iri::local_name(iri)));
        field.iri.clone_from(&supported.iri);
        field.description = facts.description().or_else(|| facts.title().filter(|title| title.contains(' ')));
        field.defaults = defaults.filter_map(literal_json).collect();
        field.limits = Limits::read(facts, datatype.map(|(iri, _)| iri));
        field.required = supported.is_required() || field.limits.min_count > Some(0);
        field.choices = self.choices(facts, &ranges);
        field.datatype = datatype.map(|(iri, _)| iri.to_owned()).filter(|iri| iri::schema_name(iri).is_none());
        field.tagged = field.datatype.as_deref() == Some(rdf!("langString")) || facts.has(sh!("languageIn"));
        field.multiline = field.limits.max_length.is_some_and(|most| most > LONG_TEXT && most != 255)
            || field.datatype.as_deref() == Some(rdf!("HTML"));
        match datatype {
            _ if !field.choices.is_empty() => field.kind = Kind::Choice,
            Some((_, kind)) => field.kind = kind,
            None => self.infer(&mut field, facts, &ranges, &stored),
        }
        learn_form(&mut field, &stored);
        field.cardinality = self.cardinality(&field, facts, &stored);
        match field.kind {
            Kind::Link => field.picker = self.picker(facts, &ranges),
            // A default would let the server choose which local file is sent.
            Kind::File => field.defaults.clear(),
            _ => {}
        }
        field
    }

    /// The kind of a field without a datatype.
    fn infer(self: &Arc<Self>, field: &mut Field, facts: &About, ranges: &[About], stored: &[Property<'_>]) {
        let values: Vec<Value<'_>> = stored.iter().flat_map(|property| property.values().take(8)).collect();
        let objects: Vec<Node> = values.iter().filter_map(|value| value.clone().into_node()).collect();
        let literals: Vec<&Literal> = values.iter().filter_map(|value| value.clone().into_literal()).collect();
        let is_vague =
            |range: &&About| matches!(range.iri(), Some(rdfs!("Literal") | rdfs!("Resource") | owl!("Thing")));
        // A class named where the property belongs stands for an embedded object of that class.
        let own_class =
            field.iri.as_deref().map(|iri| self.api.lookup(iri)).filter(|class| class.is_a(hydra!("Class")));
        let classes: Vec<&About> = ranges.iter().filter(|range| !is_vague(range)).collect();
        let described = classes.iter().find(|class| !self.supported(class).is_empty());
        let is_link = facts.is_a(hydra!("Link"))
            || (described.is_some() && self.api.habits().ranges_are_links)
            || facts.has(hydra!("collection"))
            || facts.has(hydra!("search"))
            || facts.iris(sh!("nodeKind")).iter().any(|kind| &**kind == sh!("IRI"))
            || (!facts.has(sh!("node"))
                && classes.iter().filter_map(|class| class.iri()).any(|class| self.api.is_collected(class)));
        let nest = |class: About| Some(Nesting { describer: self.clone(), class, samples: objects.clone() });
        let numbers = field.limits.numbers();
        field.guessed = !is_link && own_class.is_none() && described.is_none();
        (field.kind, field.nesting) = match (own_class, described) {
            (Some(class), _) => (Kind::Object, nest(class)),
            _ if is_link => (Kind::Link, None),
            (_, Some(class)) => (Kind::Object, nest((*class).clone())),
            // Among links or objects, text must not be taken for an IRI.
            _ if !objects.is_empty() && literals.iter().any(|literal| literal.json().is_string()) => (Kind::Text, None),
            _ if objects.iter().any(|node| node.name().is_none()) => (Kind::Object, nest(About::default())),
            _ if !objects.is_empty() => (Kind::Link, None),
            _ if let Some(first) = literals.first() => {
                let is_shared = literals.iter().all(|other| other.datatype() == first.datatype());
                field.datatype = first.datatype().filter(|_| is_shared).map(str::to_owned);
                let kinds: Vec<Kind> = literals
                    .iter()
                    .map(|literal| literal.datatype().and_then(kind_of).unwrap_or_else(|| kind_of_json(literal.json())))
                    .collect();
                let is_number = |kind: &Kind| matches!(kind, Kind::Integer | Kind::Decimal);
                match kinds[0] {
                    kind if kinds.iter().all(|other| *other == kind) && kind != Kind::File => (kind, None),
                    _ => (if kinds.iter().all(is_number) { Kind::Decimal } else { Kind::Text }, None),
                }
            }
            _ if classes.iter().filter_map(|class| class.iri()).any(is_media) => (Kind::File, None),
            _ if !classes.is_empty() || self.is_coerced_to_iri(&field.name) => (Kind::Link, None),
            _ if !numbers.is_empty() => (number_kind(numbers.iter().all(|number| number.fract() == 0.0)), None),
            _ => (field.defaults.first().map_or(Kind::Text, kind_of_json), None),
        };
    }

    fn is_coerced_to_iri(&self, name: &str) -> bool {
        self.scopes.iter().map(|scope| scope.key(name)).any(|key| {
            let is_own = matches!(&key.meaning, Meaning::Property(iri) if !iri.starts_with(hydra!("")) && !iri.starts_with(rdfs!("")));
            is_own && key.coercion == Coercion::Id
        })
    }

    fn cardinality(&self, field: &Field, facts: &About, stored: &[Property<'_>]) -> Cardinality {
        let counts = &field.limits;
        let is_relation = || field.kind == Kind::Link && !field.guessed && self.api.habits().marks_single_links;
        match (facts.flag(schema!("multipleValues")), counts.max_count) {
            _ if field.kind == Kind::Json => Cardinality::One,
            (Some(true), _) | (_, Some(2..)) => Cardinality::Many,
            (Some(false), _) | (_, Some(_)) => Cardinality::One,
            _ if counts.min_count > Some(1) || field.container != Container::None => Cardinality::Many,
            // Some servers write an object without values as `[]`, so an empty list proves little.
            _ if stored
                .iter()
                .any(|property| property.is_list() && (property.values().len() > 0 || field.kind != Kind::Object)) =>
            {
                Cardinality::Many
            }
            _ if is_relation() => Cardinality::Many,
            _ => Cardinality::Unknown,
        }
    }

    fn choices(&self, facts: &About, ranges: &[About]) -> Vec<Choice> {
        let choice = |value: Value<'_>| match value {
            Value::Literal(literal) => Some(Choice {
                value: literal.json().clone(),
                label: json_text(literal.json()).into_owned(),
                is_iri: false,
            }),
            Value::Node(node) => {
                let name = node.name()?;
                let label = self.api.about(&node).title().unwrap_or_else(|| iri::local_name(name).to_owned());
                Some(Choice { value: name.into(), label, is_iri: true })
            }
        };
        let listed =
            |about: &About, term| about.0.iter().map(|node| node.list(term, choice)).find(|list| !list.is_empty());
        let enumerated = |range: &About| {
            let is_enumeration = self
                .api
                .lineage([range.clone()])
                .iter()
                .any(|class| class.iri().and_then(iri::schema_name) == Some("Enumeration"));
            let is_open = !self.supported(range).is_empty()
                || self.api.is_collected(range.iri()?)
                || range.iri()?.starts_with("http://www.w3.org/");
            let members = self.api.instances(range.iri()?).into_iter().filter(|_| is_enumeration || !is_open);
            Some(members.map(Value::Node).map(choice).collect::<Vec<_>>()).filter(|list| !list.is_empty())
        };
        let from_range = |range: &About| {
            listed(range, owl!("oneOf")).or_else(|| listed(range, sh!("in"))).or_else(|| enumerated(range))
        };
        let found = listed(facts, sh!("in")).or_else(|| ranges.iter().find_map(from_range));
        found.unwrap_or_default().into_iter().flatten().collect()
    }

    fn picker(&self, facts: &About, ranges: &[About]) -> Option<Picker> {
        let search = facts.0.iter().find_map(|owner| Template::search_of(&self.api, owner, &self.url));
        let named = facts.nodes(hydra!("collection")).find_map(|collection| collection.href().map(str::to_owned));
        let collection = named.or_else(|| ranges.iter().find_map(|range| self.api.collection_of(range.iri()?)));
        (search.is_some() || collection.is_some()).then_some(Picker { collection, search })
    }
}

/// Takes over how the server writes a property, so that it goes back the same way.
fn learn_form(field: &mut Field, stored: &[Property<'_>]) {
    let Some(first) = stored.first() else { return };
    let key = &first.data.key;
    field.container = key.container;
    if first.data.source.is_some() && key.container != Container::Language {
        (field.kind, field.nesting) = (Kind::Json, None);
    }
    if let Coercion::Datatype(datatype) = &key.coercion {
        field.datatype = Some(datatype.to_string());
    } else if field.kind == Kind::Text {
        field.language.clone_from(&key.language);
    }
    for literal in stored.iter().flat_map(|property| property.values().take(8)).filter_map(Value::into_literal) {
        field.tagged |= key.container == Container::Language || (literal.explicit && literal.language.is_some());
        field.multiline |=
            field.kind == Kind::Text && (literal.text().contains('\n') || literal.text().len() > LONG_TEXT);
    }
}
