//! Makes fields from a schema and, where it is silent, from the values that the server has sent.

use std::sync::Arc;

use serde_json::Value as Json;

use super::field::{Destination, Field, Nesting};
use crate::{
    base::{iri, secret::is_secret_name},
    description::Description,
    graph::{Coercion, Container, Literal, Naming, Node, Property, Value},
    model::{Cardinality, Kind, Limits, PropertySchema, Schema, ServerQuirks, ValueType, Variable},
};

/// Text that may be longer than this gets a box of several lines.
const LONG_TEXT: usize = 200;

/// How many values of each sample are looked at.
const SAMPLED_VALUES: usize = 8;

/// How many objects show what a nested one looks like. Without a bound they would multiply with each level.
const SAMPLED_OBJECTS: usize = 64;

/// What all the fields of one form are made with, nested ones too.
pub(crate) struct FieldBuilder {
    pub description: Arc<dyn Description>,
    /// Where to look for the server's own term for a property, the nearest first.
    pub namings: Vec<Arc<dyn Naming>>,
    /// The URL of the page that the values come from.
    pub url: String,
    /// The IRI of the resource that the form writes to.
    pub target: String,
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

/// The position of the property of `node` that holds a field: by IRI, or else by key.
///
/// Embedded objects often lack the context that gives their keys the documented IRIs. But a key
/// that means another property of `class` is that one's, whatever it is called.
pub(super) fn stored_position(
    node: &Node,
    class: &Schema,
    name: &str,
    iri: Option<&str>,
) -> Option<usize> {
    let means =
        |property: Property<'_>, iri: Option<&str>| iri.is_some_and(|iri| property.data.is(iri));
    let by_name = node
        .properties()
        .position(|property| property.name() == name && !property.is_reverse());
    let named = by_name.and_then(|at| node.property(at));
    if named.is_some_and(|named| means(named, iri)) {
        return by_name;
    }
    let is_anothers = iri.is_some()
        && named.is_some_and(|named| {
            class
                .properties()
                .iter()
                .any(|other| means(named, other.iri.as_deref()))
        });
    node.properties()
        .position(|property| means(property, iri))
        .or(if is_anothers { None } else { by_name })
}

pub(super) fn stored_property<'a>(
    node: &'a Node,
    class: &Schema,
    name: &str,
    iri: Option<&str>,
) -> Option<Property<'a>> {
    node.property(stored_position(node, class, name, iri)?)
}

impl FieldBuilder {
    pub(super) fn quirks(&self) -> ServerQuirks {
        self.description.quirks()
    }

    /// The builder for the objects inside this one's. The terms that a type brings do not hold there.
    pub(super) fn nested(self: &Arc<Self>) -> Arc<FieldBuilder> {
        if self
            .namings
            .iter()
            .all(|naming| naming.for_nested().is_none())
        {
            return self.clone();
        }
        let namings = self
            .namings
            .iter()
            .map(|naming| naming.for_nested().unwrap_or_else(|| naming.clone()))
            .collect();
        Arc::new(FieldBuilder {
            description: self.description.clone(),
            namings,
            url: self.url.clone(),
            target: self.target.clone(),
        })
    }

    /// The writable fields of a class, or the data of the samples when nothing describes it.
    pub(super) fn fields_or_samples(
        self: &Arc<Self>,
        class: &Schema,
        samples: &[Node],
    ) -> Vec<Field> {
        let mut fields: Vec<Field> = Vec::new();
        let is_taken = |fields: &[Field], name: &str| fields.iter().any(|field| field.name == name);

        for property in class
            .properties()
            .iter()
            .filter(|property| !property.is_read_only)
        {
            let Some(key) = self.key_for(property, samples) else {
                continue;
            };
            // Two properties may share their last word, and each needs a key of its own.
            let mut name = key.clone();
            let mut number = 1;
            while is_taken(&fields, &name)
                || (!property.is_exact && is_anothers_key(&name, property, class, samples))
            {
                number += 1;
                name = format!("{key}{number}");
            }
            fields.push(self.field(&name, property, class, samples));
        }
        if class.is_open() {
            for property in samples.iter().flat_map(Node::properties) {
                let is_described = class.property(property.name(), property.iri()).is_some();
                if !property.is_control()
                    && !property.is_reverse()
                    && !is_described
                    && !is_taken(&fields, property.name())
                {
                    fields.push(self.free_field(property.name(), property.iri(), class, samples));
                }
            }
        }
        fields
    }

    /// A field that no class lists.
    pub(super) fn free_field(
        self: &Arc<Self>,
        name: &str,
        iri: Option<&str>,
        class: &Schema,
        samples: &[Node],
    ) -> Field {
        let property = match class
            .class()
            .and_then(|class| class.other_values.as_deref())
        {
            Some(values) => PropertySchema {
                iri: iri.map(str::to_owned),
                is_write_only: false,
                ..values.clone()
            },
            None => iri
                .map(|iri| self.description.property(iri))
                .unwrap_or_default(),
        };
        self.field(name, &property, &Schema::default(), samples)
    }

    /// What a key that the user made up means to this server.
    pub(super) fn meaning(&self, name: &str) -> Option<String> {
        self.namings
            .iter()
            .find_map(|naming| naming.key(name).iri.as_deref().map(str::to_owned))
    }

    pub(super) fn term_for(&self, iri: &str) -> Option<String> {
        self.namings.iter().find_map(|naming| naming.term_for(iri))
    }

    /// The key for a property: the server's own term, else the description's, else the end of its IRI.
    fn key_for(&self, property: &PropertySchema, samples: &[Node]) -> Option<String> {
        let (Some(iri), false) = (&property.iri, property.is_exact) else {
            return property.name.clone();
        };
        let is_short_key =
            |written: &Property<'_>| written.data.is(iri) && !written.name().contains(':');
        let as_written = samples.iter().flat_map(Node::properties).find(is_short_key);
        let own = as_written
            .map(|written| written.name().to_owned())
            .or_else(|| self.term_for(iri));
        Some(
            own.or_else(|| property.name.clone())
                .unwrap_or_else(|| iri::local_name(iri).to_owned()),
        )
    }

    pub(super) fn header_field(self: &Arc<Self>, header: &PropertySchema) -> Field {
        Field {
            destination: Destination::Header,
            ..self.field(
                header.name.as_deref().unwrap_or_default(),
                header,
                &Schema::default(),
                &[],
            )
        }
    }

    pub(super) fn variable_field(
        self: &Arc<Self>,
        variable: &Variable,
        property: &PropertySchema,
    ) -> Field {
        let mut field = self.field(variable.name(), property, &Schema::default(), &[]);
        if property.is_exact && field.kind != Kind::Object {
            let cardinality = if variable.repeats {
                Cardinality::Many
            } else {
                field.cardinality
            };
            return Field {
                destination: Destination::Variable,
                multiline: false,
                cardinality,
                ..field
            };
        }
        // A query is text, and a filter may take less than a whole value, so only links and choices keep their kind.
        if !matches!(field.kind, Kind::Link | Kind::Choice) {
            field.kind = Kind::Text;
            field.nesting = None;
        }
        if variable.repeats {
            field.cardinality = Cardinality::Many;
        }
        Field {
            destination: Destination::Variable,
            guessed: true,
            multiline: false,
            tagged: false,
            limits: Limits::default(),
            ..field
        }
    }

    fn field(
        self: &Arc<Self>,
        name: &str,
        property: &PropertySchema,
        class: &Schema,
        samples: &[Node],
    ) -> Field {
        let stored: Vec<Property<'_>> = samples
            .iter()
            .filter_map(|sample| stored_property(sample, class, name, property.iri.as_deref()))
            .collect();
        let limits = &property.limits;
        let mut field = Field {
            iri: property.iri.clone(),
            description: property.description.clone(),
            required: property.is_required,
            write_only: property.is_write_only,
            defaults: property.defaults.clone(),
            choices: property.choices.clone(),
            limits: limits.clone(),
            datatype: property.datatype.clone(),
            takes_day_alone: property.takes_day_alone,
            tagged: property.is_language_tagged,
            // 255 is the usual size of a column, and says nothing of the text in it.
            multiline: property.is_multiline
                || limits
                    .max_length
                    .is_some_and(|most| most > LONG_TEXT && most != 255)
                || property.datatype.as_deref() == Some(rdf!("HTML")),
            ..Field::new(name, Kind::Text)
        };
        field.secret |= property.is_secret
            || property
                .iri
                .as_deref()
                .is_some_and(|iri| is_secret_name(iri::local_name(iri)));
        match &property.value_type {
            ValueType::Declared(kind) => field.kind = *kind,
            ValueType::Object(class) => self.nest(&mut field, class.clone(), &stored),
            ValueType::Likely(kind) => self.guess_kind(&mut field, Some(*kind), &stored),
            ValueType::Unknown => self.guess_kind(&mut field, None, &stored),
        }
        learn_form(&mut field, &stored);
        field.cardinality = self.cardinality(&field, property.cardinality, &stored);
        match field.kind {
            Kind::Link => field.picker.clone_from(&property.picker),
            // A default would let the server choose which local file is sent.
            Kind::File => field.defaults.clear(),
            _ if property
                .picker
                .as_ref()
                .is_some_and(|picker| picker.options.is_some()) =>
            {
                field.picker.clone_from(&property.picker)
            }
            _ => {}
        }
        field
    }

    fn nest(self: &Arc<Self>, field: &mut Field, class: Schema, stored: &[Property<'_>]) {
        let samples = sampled_values(stored)
            .filter_map(Value::into_node)
            .take(SAMPLED_OBJECTS)
            .collect();
        field.kind = Kind::Object;
        field.nesting = Some(Nesting {
            builder: self.nested(),
            class,
            samples,
        });
    }

    /// The kind of a field that declares none: by its stored values, else by what the description hints at.
    fn guess_kind(
        self: &Arc<Self>,
        field: &mut Field,
        likely: Option<Kind>,
        stored: &[Property<'_>],
    ) {
        let nodes: Vec<Node> = sampled_values(stored)
            .filter_map(Value::into_node)
            .collect();
        let literals: Vec<&Literal> = sampled_values(stored)
            .filter_map(Value::into_literal)
            .collect();
        let bounds = field.limits.numbers();
        field.guessed = true;
        if !nodes.is_empty() && literals.iter().any(|literal| literal.json().is_string()) {
            // Among links or objects, text must not be taken for an IRI.
            field.kind = Kind::Text;
        } else if nodes.iter().any(|node| node.name().is_none()) {
            self.nest(field, Schema::default(), stored);
        } else if !nodes.is_empty() {
            field.kind = Kind::Link;
        } else if let Some(first) = literals.first() {
            if literals
                .iter()
                .all(|other| other.datatype() == first.datatype())
            {
                field.datatype = first.datatype().map(str::to_owned);
            }
            field.kind = common_kind(&literals);
        } else if let Some(kind) = likely {
            field.kind = kind;
        } else if self.is_coerced_to_iri(&field.name) {
            field.kind = Kind::Link;
        } else if !bounds.is_empty() {
            field.kind = number_kind(bounds.iter().all(|number| number.fract() == 0.0));
        } else {
            field.kind = field.defaults.first().map_or(Kind::Text, kind_of_json);
        }
    }

    /// Whether the API's own vocabulary makes a link of `name`. The standard contexts do so for many common words.
    fn is_coerced_to_iri(&self, name: &str) -> bool {
        let is_own = |iri: &str| !iri.starts_with(hydra!("")) && !iri.starts_with(rdfs!(""));
        self.namings
            .iter()
            .map(|naming| naming.key(name))
            .any(|key| key.coercion == Coercion::Id && key.iri.as_deref().is_some_and(is_own))
    }

    fn cardinality(
        &self,
        field: &Field,
        declared: Cardinality,
        stored: &[Property<'_>],
    ) -> Cardinality {
        if field.kind == Kind::Json {
            return Cardinality::One;
        } else if declared != Cardinality::Unknown {
            return declared;
        }
        // Some servers write an object without values as `[]`, so an empty list proves little.
        let shows_list = |property: &Property<'_>| {
            property.is_list() && (property.values().len() > 0 || field.kind != Kind::Object)
        };
        let is_unmarked_relation =
            field.kind == Kind::Link && !field.guessed && self.quirks().marks_single_links;
        if field.container != Container::None
            || stored.iter().any(shows_list)
            || is_unmarked_relation
        {
            Cardinality::Many
        } else {
            Cardinality::Unknown
        }
    }
}

/// Whether the server writes another property of `class` under the key `name`.
fn is_anothers_key(
    name: &str,
    property: &PropertySchema,
    class: &Schema,
    samples: &[Node],
) -> bool {
    let is_written_for = |written: Property<'_>, property: &PropertySchema| {
        property
            .iri
            .as_deref()
            .is_some_and(|iri| written.data.is(iri))
    };
    let mut namesakes = samples
        .iter()
        .flat_map(Node::properties)
        .filter(|written| written.name() == name);
    namesakes.any(|written| {
        !is_written_for(written, property)
            && class
                .properties()
                .iter()
                .any(|other| is_written_for(written, other))
    })
}

fn sampled_values<'a>(stored: &[Property<'a>]) -> impl Iterator<Item = Value<'a>> {
    stored
        .iter()
        .flat_map(|property| property.values().take(SAMPLED_VALUES))
}

/// The narrowest kind that holds all these values. It is never a file, since they are no paths.
fn common_kind(literals: &[&Literal]) -> Kind {
    let kind_of = |literal: &&Literal| {
        literal
            .datatype()
            .and_then(Kind::of_datatype)
            .unwrap_or_else(|| kind_of_json(literal.json()))
    };
    let kinds: Vec<Kind> = literals.iter().map(kind_of).collect();
    match kinds.first() {
        Some(first) if *first != Kind::File && kinds.iter().all(|kind| kind == first) => *first,
        _ if kinds
            .iter()
            .all(|kind| matches!(kind, Kind::Integer | Kind::Decimal)) =>
        {
            Kind::Decimal
        }
        _ => Kind::Text,
    }
}

/// Takes over how the server writes a property, so that it goes back the same way.
fn learn_form(field: &mut Field, stored: &[Property<'_>]) {
    let Some(first) = stored.first() else { return };
    let key = &first.data.key;
    field.container = key.container;
    if key.coercion == Coercion::Vocab {
        field.terms = first.owner.naming().cloned();
    }
    if first.data.source.is_some() && key.container != Container::Language {
        (field.kind, field.nesting) = (Kind::Json, None);
    }
    if let Coercion::Datatype(datatype) = &key.coercion {
        field.datatype = Some(datatype.to_string());
    } else if field.kind == Kind::Text {
        field.language.clone_from(&key.language);
    }
    for literal in sampled_values(stored).filter_map(Value::into_literal) {
        field.holds_words |= literal.json().as_str().is_some_and(|text| {
            !text.is_empty() && !iri::looks_like_link(text) && !iri::has_scheme(text)
        });
        field.tagged |= key.container == Container::Language
            || (literal.explicit && literal.language.is_some());
        field.multiline |= field.kind == Kind::Text
            && (literal.text().contains('\n') || literal.text().len() > LONG_TEXT);
    }
}
