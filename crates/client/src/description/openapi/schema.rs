//! Turns a JSON Schema into a [`Schema`], joined with the class that the API's other description has for it.
//!
//! JSON Schema knows which keys an operation takes and what values. The other class, its twin, knows what
//! the keys mean and where the values of a link are found.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{OpenApi, keywords::Keywords, unions};
use crate::model::{
    Cardinality, ClassSchema, Kind, Limits, PropertySchema, Schema, SchemaSource, ValueType,
};

#[derive(Clone)]
pub(super) struct JsonSchema {
    pub api: Arc<OpenApi>,
    pub schema: Json,
    pub twin: Schema,
    /// The twin's properties that the schema does not list are no fields.
    pub is_exhaustive: bool,
    /// `required` asks for a value even of a type that has null, as it does where it is made from a validator's rules.
    pub requires_values: bool,
}

/// `schema` with its twin made anew, if it is a JSON Schema.
pub(crate) fn with_twin(schema: &Schema, renew: impl FnOnce(&Schema) -> Schema) -> Option<Schema> {
    let source = schema.source::<JsonSchema>()?;
    Some(Schema::new(JsonSchema {
        twin: renew(&source.twin),
        ..source.clone()
    }))
}

impl SchemaSource for JsonSchema {
    fn read(&self) -> ClassSchema {
        let keywords = Keywords::of(&self.api, &self.schema);
        let mut properties = self.properties_of(&keywords);

        let others = keywords.get("additionalProperties");
        let takes_other_keys = others.is_object() || *others == true || !keywords.broken.is_empty();
        // A class of its own for the input, such as a registration, is not an instance of the resource's.
        let is_twin = properties
            .iter()
            .all(|property| property.is_read_only || property.iri.is_some());
        if !properties.is_empty() {
            let is_listed = |other: &PropertySchema| {
                properties.iter().any(|known| {
                    known.name == other.name || (known.iri.is_some() && known.iri == other.iri)
                })
            };
            let unlisted: Vec<PropertySchema> = self
                .twin
                .properties()
                .iter()
                .filter(|other| !is_listed(other))
                .cloned()
                .collect();
            let is_closed = !takes_other_keys && (self.is_exhaustive || *others == false);
            let kept = |other: PropertySchema| PropertySchema {
                is_read_only: other.is_read_only || is_closed,
                ..other
            };
            properties.extend(unlisted.into_iter().map(kept));
        }
        let is_open = takes_other_keys || properties.is_empty();
        properties.extend(self.required_type(&keywords));
        let reference = keywords.reference.as_deref();
        let name = reference.and_then(|reference| reference.rsplit('/').next());
        // An alternative that is written in place is known by its tag.
        let tag = properties
            .iter()
            .find_map(|property| match &property.choices[..] {
                [only] => Some(only.text()),
                _ => None,
            });
        let twin = if is_twin { self.twin.class() } else { None };
        ClassSchema {
            // The reference tells a class that recurs, even if nothing else names it.
            iri: twin
                .and_then(|twin| twin.iri.clone())
                .or_else(|| Some(format!("{}{}", self.api.url, reference?))),
            title: keywords
                .text("title")
                .or(name)
                .or(tag.as_deref())
                .or(self.twin.title())
                .map(str::to_owned),
            instance_type: twin.and_then(|twin| twin.instance_type.clone()),
            is_media: false,
            is_open,
            other_values: others
                .is_object()
                .then(|| Box::new(self.property("", others, false))),
            properties,
        }
    }
}

impl JsonSchema {
    /// A schema that no other description has a class for.
    pub(super) fn alone(api: &Arc<OpenApi>, schema: Json) -> JsonSchema {
        JsonSchema {
            api: api.clone(),
            schema,
            twin: Schema::default(),
            is_exhaustive: false,
            requires_values: false,
        }
    }

    /// The choices for `@type`, if it must be one of some. It is no field, since a form writes that keyword itself.
    fn required_type(&self, keywords: &Keywords) -> Option<PropertySchema> {
        let schema = keywords.get("properties").get("@type")?;
        let choices = Keywords::of(&self.api, schema).choices();
        (keywords.requires("@type") && !choices.is_empty()).then(|| PropertySchema {
            name: Some("@type".to_owned()),
            is_exact: true,
            is_read_only: true,
            choices,
            ..PropertySchema::default()
        })
    }

    fn properties_of(&self, keywords: &Keywords) -> Vec<PropertySchema> {
        let alternatives = keywords.flat_alternatives(&self.api);
        let mut properties = Vec::new();
        for united in unions::properties(keywords, &alternatives) {
            let mut property = self.property(united.name, &united.schema, united.is_required);
            // It would be sent along with the fields of another alternative.
            if !united.is_common {
                property.defaults.clear();
            }
            properties.push(property);
        }
        properties
    }

    pub(super) fn property(&self, name: &str, schema: &Json, is_required: bool) -> PropertySchema {
        let twin = self.twin.property(name, None);
        let outer = Keywords::of(&self.api, schema);
        let items = match outer.json_type() {
            _ if !outer.broken.is_empty() => None,
            Some("array") => Some(outer.get("items").clone()),
            Some(_) => None,
            None => unions::items(&outer.flat_alternatives(&self.api)),
        };
        let is_list = items.is_some();
        let value_schema = items.as_ref().unwrap_or(schema);
        let value = if is_list {
            Keywords::of(&self.api, value_schema)
        } else {
            outer.clone()
        };
        let mut alternatives = value.flat_alternatives(&self.api);
        let mut limits = value.limits();
        let is_list_of_types = alternatives.is_empty();
        if is_list_of_types {
            alternatives = value.by_type();
        }
        let mut choices = unions::choices(&value, &alternatives);
        if choices.is_empty() && value.json_type().is_none() {
            let types = unions::scalar_types(&alternatives);
            if is_list_of_types && !types.is_empty() {
                limits = Limits::default();
            }
            limits.alternatives = types;
        }
        let counts = outer.limits();
        (limits.min_count, limits.max_count) = (counts.min_count, counts.max_count);
        // Hydra's `required` asks for a value, and JSON Schema's only for the key.
        let needs_value =
            (is_required && self.requires_values) || twin.is_some_and(|twin| twin.is_required);
        limits.takes_empty = !needs_value
            && (outer.is_nullable()
                || (is_list && limits.min_count.is_none())
                || (!is_list
                    && !is_list_of_types
                    && alternatives.iter().any(Keywords::is_nullable)));
        let is_scalar_union =
            !alternatives.is_empty() && limits.alternatives.len() == alternatives.len();

        let value_type = if [&value]
            .into_iter()
            .chain(&alternatives)
            .any(|each| !each.broken.is_empty())
        {
            choices.clear();
            ValueType::Declared(Kind::Json)
        } else if choices.is_empty() {
            match self.value_type(value_schema, &value, &alternatives, twin) {
                ValueType::Declared(kind)
                    if limits.alternatives.iter().all(|each| each.kind == kind) =>
                {
                    ValueType::Declared(kind)
                }
                _ if is_scalar_union => ValueType::Declared(Kind::Text),
                other => other,
            }
        } else {
            ValueType::Declared(Kind::Choice)
        };
        let datatype = match (&value_type, twin) {
            _ if value.is_base64() => Some(xsd!("base64Binary").to_owned()),
            (
                ValueType::Declared(kind),
                Some(PropertySchema {
                    value_type: ValueType::Declared(other),
                    datatype,
                    ..
                }),
            ) if kind == other => datatype.clone(),
            _ => None,
        };
        let mut description = outer
            .text("description")
            .map(str::to_owned)
            .or_else(|| twin?.description.clone());
        if *outer.get("deprecated") == true {
            description = Some(
                format!("Deprecated. {}", description.unwrap_or_default())
                    .trim_end()
                    .to_owned(),
            );
        }
        let is_one = outer.json_type().is_some() || !choices.is_empty() || is_scalar_union;
        PropertySchema {
            name: Some(name.to_owned()),
            is_exact: true,
            description,
            is_required,
            is_read_only: *outer.get("readOnly") == true,
            // What the resource's class does not have is input only, and does not come back.
            is_write_only: *outer.get("writeOnly") == true
                || twin.map_or(!self.twin.properties().is_empty(), |twin| {
                    twin.is_write_only
                }),
            is_secret: [&value]
                .into_iter()
                .chain(&alternatives)
                .any(|each| each.text("format") == Some("password")),
            cardinality: match (is_list, is_one) {
                (true, _) => Cardinality::Many,
                (false, true) => Cardinality::One,
                (false, false) => Cardinality::Unknown,
            },
            defaults: match outer.get("default") {
                Json::Array(items) if is_list => items.clone(),
                Json::Null | Json::Array(_) | Json::Object(_) => Vec::new(),
                scalar => vec![scalar.clone()],
            },
            value_type,
            datatype,
            choices,
            limits,
            ..twin.cloned().unwrap_or_default()
        }
    }

    fn value_type(
        &self,
        schema: &Json,
        value: &Keywords,
        alternatives: &[Keywords],
        twin: Option<&PropertySchema>,
    ) -> ValueType {
        let is_link =
            twin.is_some_and(|twin| matches!(twin.value_type, ValueType::Declared(Kind::Link)));
        let is_object = |keywords: &Keywords| keywords.json_type() == Some("object");
        let kinds: Vec<Option<Kind>> = alternatives.iter().map(Keywords::scalar_kind).collect();
        match value.scalar_kind() {
            Some(Kind::Text) if is_link => ValueType::Declared(Kind::Link),
            Some(kind) => ValueType::Declared(kind),
            None if kinds.contains(&Some(Kind::Link)) => ValueType::Declared(Kind::Link),
            None if is_object(value)
                || (!alternatives.is_empty() && alternatives.iter().all(is_object)) =>
            {
                let twin = twin.map(|twin| twin.range.clone()).unwrap_or_default();
                ValueType::Object(Schema::new(JsonSchema {
                    schema: schema.clone(),
                    twin,
                    ..self.clone()
                }))
            }
            None if value.json_type() == Some("array") => ValueType::Declared(Kind::Json),
            None => match kinds[..] {
                [Some(first), ..] if kinds.iter().all(|kind| *kind == Some(first)) => {
                    ValueType::Declared(first)
                }
                _ => twin.map(|twin| twin.value_type.clone()).unwrap_or_default(),
            },
        }
    }
}

/// A body that is a list or a lone value. Fields make only objects, so it is given whole, as a file.
pub(super) struct WholeBody;

impl SchemaSource for WholeBody {
    fn read(&self) -> ClassSchema {
        ClassSchema {
            is_media: true,
            ..ClassSchema::default()
        }
    }
}

/// Properties that belong to no class, such as the parameters of a URL.
pub(crate) struct LooseProperties(pub Vec<PropertySchema>);

impl SchemaSource for LooseProperties {
    fn read(&self) -> ClassSchema {
        ClassSchema {
            properties: self.0.clone(),
            ..ClassSchema::default()
        }
    }
}
