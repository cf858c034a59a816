//! Turns classes, shapes and their properties into [`Schema`]s.

use std::collections::HashSet;

use serde_json::Value as Json;

use super::{
    HydraApi, MergedDescription, SupportedProperty,
    limits::read_limits,
    shapes::{is_only_a_shape, listed},
    template::search_of,
};
use crate::{
    base::{iri, json::json_text},
    description::{Description, openapi::with_twin},
    graph::{Literal, Node, Value},
    model::{
        Cardinality, Choice, ClassSchema, Kind, Limits, Operation, Picker, PropertySchema, Schema,
        SchemaSource, ValueType,
    },
};

#[derive(Clone, Default)]
pub(super) struct HydraSchema {
    api: HydraApi,
    pub class: MergedDescription,
    /// Nodes that list further properties, as an operation may.
    extension: MergedDescription,
    /// Properties that belong to no class, such as the variables of a template.
    loose: Vec<SupportedProperty>,
    /// The class of the instances, where a property gives it beside their shape.
    stated_type: Option<String>,
}

impl SchemaSource for HydraSchema {
    fn read(&self) -> ClassSchema {
        let HydraSchema {
            api,
            class,
            extension,
            loose,
            stated_type,
        } = self;
        let mut whole = class.clone();
        whole.extend(extension);
        let supported = api.properties_of(&whole);
        let targeted = [sh!("targetClass"), sh!("class")]
            .into_iter()
            .find_map(|term| Some(class.iris(term).first()?.to_string()));

        // A class without an IRI is often written as a sample instance: `{"@type": "Review", …}`.
        let sample_type = || {
            class
                .0
                .iter()
                .flat_map(Node::types)
                .find(|class| !class.starts_with("http://www.w3.org/"))
        };
        let own_type = if is_only_a_shape(class) {
            None
        } else {
            class.iri().or_else(sample_type)
        };
        ClassSchema {
            iri: class.iri().map(str::to_owned),
            title: class.title(),
            instance_type: stated_type
                .clone()
                .or(targeted)
                .or_else(|| own_type.map(str::to_owned)),
            is_media: class.iri().is_some_and(is_media),
            is_open: false,
            other_values: None,
            properties: supported
                .iter()
                .chain(loose)
                .map(|property| api.property_schema(property))
                .collect(),
        }
    }
}

fn is_media(class: &str) -> bool {
    matches!(
        iri::schema_name(class),
        Some("MediaObject" | "ImageObject" | "AudioObject" | "VideoObject" | "DataDownload")
    )
}

fn cardinality(facts: &MergedDescription, limits: &Limits) -> Cardinality {
    match (facts.flag(schema!("multipleValues")), limits.max_count) {
        (Some(true), _) | (_, Some(2..)) => Cardinality::Many,
        (Some(false), _) | (_, Some(_)) => Cardinality::One,
        _ if limits.min_count > Some(1) => Cardinality::Many,
        _ => Cardinality::Unknown,
    }
}

fn defaults(facts: &MergedDescription) -> Vec<Json> {
    let as_json = |value: Value<'_>| match value {
        Value::Literal(literal) => Some(literal.json().clone()),
        Value::Node(node) => node.name().map(Json::from),
    };
    facts
        .values(schema!("defaultValue"))
        .chain(facts.values(sh!("defaultValue")))
        .filter_map(as_json)
        .collect()
}

/// The datatype among `ranges` whose kind can hold the values of the others.
fn widest_datatype(ranges: &[MergedDescription]) -> Option<(&str, Kind)> {
    let datatypes: Vec<(&str, Kind)> = ranges
        .iter()
        .filter_map(|range| Some((range.iri()?, Kind::of_datatype(range.iri()?)?)))
        .collect();
    let of_kind = |wanted| datatypes.iter().find(|(_, kind)| *kind == wanted);
    let wider = match datatypes.first()? {
        (_, Kind::Integer) => of_kind(Kind::Decimal),
        (_, Kind::Date) => of_kind(Kind::DateTime),
        _ => None,
    };
    of_kind(Kind::Text).or(wider).or(datatypes.first()).copied()
}

fn kind_of(range: &MergedDescription) -> Option<Kind> {
    Kind::of_datatype(range.iri()?)
}

impl HydraApi {
    pub(super) fn schema(&self, class: MergedDescription) -> Schema {
        self.schema_with(class, MergedDescription::default())
    }

    pub(super) fn schema_with(
        &self,
        class: MergedDescription,
        extension: MergedDescription,
    ) -> Schema {
        if class.0.is_empty() && extension.0.is_empty() {
            return Schema::default();
        }
        Schema::new(HydraSchema {
            api: self.clone(),
            class,
            extension,
            ..HydraSchema::default()
        })
    }

    pub(super) fn schema_of_properties(&self, loose: Vec<SupportedProperty>) -> Schema {
        Schema::new(HydraSchema {
            api: self.clone(),
            loose,
            ..HydraSchema::default()
        })
    }

    /// Makes an operation's schemas see the documents that were loaded after it was read.
    pub(crate) fn update_schemas(&self, operation: &mut Operation) {
        let input = &mut operation.input;
        let of_template = operation
            .template
            .as_mut()
            .map(|template| &mut template.schema);
        for schema in input
            .classes
            .iter_mut()
            .chain([&mut input.own_fields])
            .chain(of_template)
        {
            *schema = with_twin(schema, |twin| self.renewed(twin))
                .unwrap_or_else(|| self.renewed(schema));
        }
    }

    fn renewed(&self, schema: &Schema) -> Schema {
        let Some(older) = schema.source::<HydraSchema>() else {
            return schema.clone();
        };
        let mut newer = HydraSchema {
            api: self.clone(),
            ..older.clone()
        };
        if let Some(iri) = older.class.iri() {
            newer.class.extend(&self.lookup(iri));
        }
        Schema::new(newer)
    }

    /// The properties of a class, inherited ones too.
    fn properties_of(&self, class: &MergedDescription) -> Vec<SupportedProperty> {
        let lineage = self.lineage([class.clone()]);
        let mut supported = self.supported(&lineage);
        // OWL constrains a class's property through a superclass that is a restriction.
        for restriction in &lineage {
            for property in restriction.iris(owl!("onProperty")) {
                let restricted = supported
                    .iter_mut()
                    .filter(|each| each.iri.as_deref() == Some(&*property));
                for each in restricted {
                    each.facts.extend(restriction);
                }
            }
        }
        supported
    }

    pub(super) fn property_schema(&self, supported: &SupportedProperty) -> PropertySchema {
        let (facts, presentation) = (&supported.facts, supported.presentation());
        let ranges = self.ranges_of(supported);
        let datatype = widest_datatype(&ranges);
        let has_kind = |kind| ranges.iter().any(|range| kind_of(range) == Some(kind));
        let takes_day_alone = matches!(datatype, Some((_, Kind::DateTime))) && has_kind(Kind::Date);
        let limits = read_limits(facts, datatype.map(|(iri, _)| iri));
        let choices = self.choices(facts, &ranges);
        let value_type = match datatype {
            _ if !choices.is_empty() => ValueType::Declared(Kind::Choice),
            Some((_, kind)) => ValueType::Declared(kind),
            None => self.resource_type(supported, &ranges),
        };
        let picker = match value_type {
            ValueType::Declared(Kind::Link) | ValueType::Likely(_) => self.picker(facts, &ranges),
            _ => None,
        };
        // Those of schema.org say what to type, and are no datatypes to send.
        let datatype = datatype
            .map(|(iri, _)| iri.to_owned())
            .filter(|iri| iri::schema_name(iri).is_none() && !takes_day_alone);
        PropertySchema {
            iri: supported.iri.clone(),
            name: if supported.iri.is_some() {
                supported.word()
            } else {
                supported.word().or_else(|| presentation.title())
            },
            description: presentation
                .description()
                .or_else(|| presentation.title().filter(|title| title.contains(' '))),
            is_required: supported.is_required() || limits.min_count > Some(0),
            is_read_only: !supported.is_writable(),
            is_write_only: supported.is_write_only(),
            takes_day_alone,
            is_exact: false,
            is_secret: false,
            is_multiline: false,
            range: ranges
                .iter()
                .find(|range| range.is_described())
                .map(|range| self.schema(range.clone()))
                .unwrap_or_default(),
            is_language_tagged: datatype.as_deref() == Some(rdf!("langString"))
                || facts.has(sh!("languageIn")),
            cardinality: cardinality(facts, &limits),
            defaults: defaults(facts),
            value_type,
            datatype,
            choices,
            limits,
            picker,
            separator: None,
        }
    }

    /// The ranges of a property. A choice of datatypes counts if one kind of field can hold them all.
    fn ranges_of(&self, supported: &SupportedProperty) -> Vec<MergedDescription> {
        let stated: Vec<MergedDescription> = supported
            .ranges()
            .iter()
            .map(|range| self.about(range))
            .collect();
        let shapes = [sh!("or"), sh!("xone")]
            .into_iter()
            .flat_map(|term| listed(&supported.facts, term));
        let of_shapes = shapes.map(|shape| {
            self.about(&shape)
                .nodes(sh!("datatype"))
                .next()
                .unwrap_or(shape)
        });
        let of_unions = stated
            .iter()
            .flat_map(|range| listed(range, owl!("unionOf")));
        let options: Vec<MergedDescription> = of_shapes
            .chain(of_unions)
            .map(|option| self.about(&option))
            .collect();
        let are_all = |kinds: [Kind; 2]| {
            options
                .iter()
                .all(|option| kind_of(option).is_some_and(|kind| kinds.contains(&kind)))
        };
        if are_all([Kind::Date, Kind::DateTime]) || are_all([Kind::Integer, Kind::Decimal]) {
            [stated, options].concat()
        } else {
            stated
        }
    }

    /// Whether the values of a property without a datatype are links or nested objects.
    ///
    /// A described class is nested, unless something shows that its instances live elsewhere.
    fn resource_type(
        &self,
        supported: &SupportedProperty,
        ranges: &[MergedDescription],
    ) -> ValueType {
        let facts = &supported.facts;
        // A class named where the property belongs stands for an embedded object of that class.
        let itself = supported.iri.as_deref().map(|iri| self.lookup(iri));
        if let Some(class) = itself.filter(|class| class.is_a(hydra!("Class"))) {
            return ValueType::Object(self.schema(class));
        }
        let is_vague = |range: &&MergedDescription| {
            matches!(
                range.iri(),
                Some(rdfs!("Literal") | rdfs!("Resource") | owl!("Thing"))
            )
        };
        let classes: Vec<&MergedDescription> =
            ranges.iter().filter(|range| !is_vague(range)).collect();
        let class_iris = || classes.iter().filter_map(|class| class.iri());
        let described = classes
            .iter()
            .find(|class| !self.properties_of(class).is_empty());
        let shapes = [facts, &supported.advisory];
        let is_link = facts.is_a(hydra!("Link"))
            || (described.is_some() && self.quirks().ranges_are_links)
            || facts.has(hydra!("collection"))
            || facts.has(hydra!("search"))
            || shapes
                .iter()
                .flat_map(|shape| shape.iris(sh!("nodeKind")))
                .any(|kind| &*kind == sh!("IRI"))
            || (!shapes.iter().any(|shape| shape.has(sh!("node")))
                && class_iris().any(|class| self.is_collected(class)));
        if is_link {
            ValueType::Declared(Kind::Link)
        } else if let Some(class) = described {
            let beside = classes
                .iter()
                .filter(|other| !is_only_a_shape(other))
                .find_map(|other| other.iri());
            let stated_type = if is_only_a_shape(class) {
                beside.map(str::to_owned)
            } else {
                None
            };
            let class = (*class).clone();
            ValueType::Object(Schema::new(HydraSchema {
                api: self.clone(),
                class,
                stated_type,
                ..HydraSchema::default()
            }))
        } else if class_iris().any(is_media) {
            ValueType::Likely(Kind::File)
        } else if classes.is_empty() {
            ValueType::Unknown
        } else {
            ValueType::Likely(Kind::Link)
        }
    }

    /// The values that a shape lists, or else the members of a range that is an enumeration.
    fn choices(&self, facts: &MergedDescription, ranges: &[MergedDescription]) -> Vec<Choice> {
        let choice = |value: Value<'_>| match value {
            Value::Literal(literal) => Some(Choice {
                term: (literal.language().is_some()
                    || literal
                        .datatype()
                        .is_some_and(|datatype| datatype != xsd!("string")))
                .then(|| Literal {
                    explicit: true,
                    ..literal.clone()
                }),
                ..Choice::new(
                    literal.json().clone(),
                    json_text(literal.json()).into_owned(),
                    false,
                )
            }),
            Value::Node(node) => {
                let name = node.name()?;
                let label = self
                    .about(&node)
                    .title()
                    .unwrap_or_else(|| iri::local_name(name).to_owned());
                Some(Choice::new(name.into(), label, true))
            }
        };
        // A value must be in the list of every shape. If none is, the first list is shown and the server decides.
        let listed = |about: &MergedDescription, term| {
            let lists = about
                .0
                .iter()
                .map(|node| node.list(term, choice))
                .filter(|list| !list.is_empty());
            lists.reduce(|first, other| {
                let allowed: HashSet<String> = other.iter().flatten().map(Choice::text).collect();
                let is_allowed = |choice: &&Option<Choice>| {
                    choice
                        .as_ref()
                        .is_some_and(|choice| allowed.contains(&choice.text()))
                };
                let common: Vec<_> = first.iter().filter(is_allowed).cloned().collect();
                if common.is_empty() { first } else { common }
            })
        };
        let enumerated = |range: &MergedDescription| {
            let is_enumeration = self
                .lineage([range.clone()])
                .iter()
                .any(|class| class.iri().and_then(iri::schema_name) == Some("Enumeration"));
            let is_open = !self.properties_of(range).is_empty()
                || self.is_collected(range.iri()?)
                || range.iri()?.starts_with("http://www.w3.org/");
            // The instances of an open class that the documentation happens to name are not all there are.
            if is_open && !is_enumeration {
                return None;
            }
            let members = self.instances(range.iri()?).into_iter();
            Some(members.map(Value::Node).map(choice).collect::<Vec<_>>())
                .filter(|list| !list.is_empty())
        };
        let from_range = |range: &MergedDescription| {
            listed(range, owl!("oneOf"))
                .or_else(|| listed(range, sh!("in")))
                .or_else(|| enumerated(range))
        };
        let found = listed(facts, sh!("in")).or_else(|| ranges.iter().find_map(from_range));
        found.unwrap_or_default().into_iter().flatten().collect()
    }

    fn picker(&self, facts: &MergedDescription, ranges: &[MergedDescription]) -> Option<Picker> {
        let search = facts
            .0
            .iter()
            .find_map(|owner| search_of(self, owner, &self.page_url));
        let named = facts
            .nodes(hydra!("collection"))
            .find_map(|collection| collection.href().map(str::to_owned));
        let collection = named.or_else(|| {
            ranges
                .iter()
                .find_map(|range| self.collection_of(range.iri()?))
        });
        (search.is_some() || collection.is_some()).then_some(Picker {
            collection,
            search,
            options: None,
        })
    }
}
