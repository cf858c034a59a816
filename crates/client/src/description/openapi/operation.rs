//! Reads one operation of a path: its parameters and its body.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    OpenApi, escape,
    keywords::Keywords,
    paths::Path,
    schema::{JsonSchema, LooseProperties, WholeBody},
};
use crate::{
    base::{iri, method::is_set_by_client},
    model::{
        Cardinality, Input, Operation, PropertySchema, Schema, Status, Template, ValueType,
        Variable, normalise_template,
    },
};

pub(super) struct PathOperation {
    pub api: Arc<OpenApi>,
    /// In upper case.
    pub method: String,
    json: Json,
    /// Its own and those of its path.
    pub parameters: Vec<Json>,
}

/// With servers of its own, an operation is not at the URL that its path has here.
pub(super) fn has_own_servers(api: &OpenApi, path: &Path, method: &str) -> bool {
    let item = format!("/paths/{}", escape(&path.template));
    let operation = format!("{item}/{method}");
    let lists_servers = |owner: &str| {
        let servers = api.part(&format!("{owner}/servers")).unwrap_or_default();
        servers
            .as_array()
            .is_some_and(|servers| !servers.is_empty())
    };
    // An entry point asks this of every collection, which must not parse them all.
    let text = api
        .parts
        .get(&operation)
        .and_then(|range| api.text.get(range.clone()));
    let may_list = text.is_some_and(|text| memchr::memmem::find(text, b"\"servers\"").is_some());
    lists_servers(&item) || (may_list && lists_servers(&operation))
}

impl PathOperation {
    pub(super) fn read(api: &Arc<OpenApi>, path: &Path, method: &str) -> Option<PathOperation> {
        let item = format!("/paths/{}", escape(&path.template));
        let json = api.part(&format!("{item}/{method}"))?;
        if has_own_servers(api, path, method) {
            return None;
        }
        let shared = api.part(&format!("{item}/parameters")).unwrap_or_default();
        let mut parameters: Vec<Json> = Vec::new();
        for parameter in [&json["parameters"], &shared]
            .into_iter()
            .filter_map(Json::as_array)
            .flatten()
            .map(|parameter| api.resolved(parameter))
        {
            if !parameters
                .iter()
                .any(|known| known["name"] == parameter["name"] && known["in"] == parameter["in"])
            {
                parameters.push(parameter);
            }
        }
        Some(PathOperation {
            api: api.clone(),
            method: method.to_uppercase(),
            json,
            parameters,
        })
    }

    pub(super) fn text(&self, key: &str) -> Option<&str> {
        self.json[key]
            .as_str()
            .map(str::trim)
            .filter(|text| !text.is_empty())
    }

    pub(super) fn tag(&self) -> Option<&str> {
        self.json["tags"][0].as_str()
    }

    /// Gives `operation` what this says of it. `twin` gives the class that the other description has for its body.
    ///
    /// `is_exhaustive` says that the other description cannot be believed on what an operation takes.
    pub(super) fn describe(
        &self,
        operation: &mut Operation,
        twin: impl FnOnce() -> Schema,
        is_exhaustive: bool,
    ) {
        operation
            .aliases
            .extend(self.text("operationId").map(str::to_owned));
        operation.is_deprecated |= self.json["deprecated"] == true;
        if operation.statuses.is_empty() {
            let status = |(code, response): (&String, &Json)| {
                Some(Status {
                    code: Some(code.parse().ok()?),
                    text: self.api.resolved(response)["description"]
                        .as_str()
                        .map(str::to_owned),
                    iri: None,
                })
            };
            // The words for a failure are the same on every operation, and the answer has better ones.
            operation.statuses = self.json["responses"]
                .as_object()
                .into_iter()
                .flatten()
                .filter_map(status)
                .filter(|status| !is_exhaustive || status.code < Some(400))
                .collect();
        }
        if operation.is_safe() {
            return;
        }

        let input = &mut operation.input;
        for header in self.parameters("header") {
            let name = header.name.as_deref().unwrap_or_default();
            input.needs_etag |= name.eq_ignore_ascii_case("if-match");
            let is_known = input.headers.iter().any(|known| {
                known
                    .name
                    .as_deref()
                    .is_some_and(|known| known.eq_ignore_ascii_case(name))
            });
            if !is_known && !is_set_by_client(name) && http::HeaderName::try_from(name).is_ok() {
                input.headers.push(PropertySchema {
                    cardinality: Cardinality::One,
                    ..header
                });
            }
        }
        match self.body() {
            Some((media_type, schema)) => {
                self.take_body(input, media_type, &schema, twin(), is_exhaustive)
            }
            None if self.request_body().get("$ref").is_some() => input.is_needed = true,
            None if is_exhaustive => {
                *input = Input {
                    is_needed: !input.headers.is_empty(),
                    headers: std::mem::take(&mut input.headers),
                    needs_etag: input.needs_etag,
                    ..Input::default()
                };
                operation.expects.clear();
            }
            None => input.is_needed |= !input.headers.is_empty(),
        }
        self.take_query(operation);
    }

    /// Gives a write a field for each parameter of its query, unless its template has one.
    ///
    /// Optional ones alone are no reason to show a form.
    fn take_query(&self, operation: &mut Operation) {
        let own_query = iri::to_url(&operation.target).ok();
        let template = operation.template.as_ref();
        let mut taken = self.parameters("query");
        taken.retain(|parameter| {
            let name = parameter.name.as_deref().unwrap_or_default();
            let is_map = matches!(parameter.value_type, ValueType::Object(_));
            (parameter.is_required || !is_map)
                && !template.is_some_and(|template| template.has_variable(name))
        });
        for parameter in taken.iter_mut().filter(|parameter| parameter.is_required) {
            let pairs = own_query.iter().flat_map(|url| url.query_pairs());
            let present: Vec<Json> = pairs
                .filter(|(name, _)| parameter.name.as_deref() == Some(name))
                .flat_map(|(_, value)| {
                    let parts = value.split(|character| Some(character) == parameter.separator);
                    parts.map(Json::from).collect::<Vec<_>>()
                })
                .collect();
            if !present.is_empty() {
                parameter.defaults = present;
            }
        }
        operation.input.is_needed |= taken.iter().any(|parameter| parameter.is_required);
        operation.input.query = taken;
    }

    fn take_body(
        &self,
        input: &mut Input,
        media_type: String,
        schema: &Json,
        twin: Schema,
        is_exhaustive: bool,
    ) {
        let keywords = Keywords::of(&self.api, schema);
        // A PUT may erase what it leaves out, so it keeps the fields of both descriptions.
        let has_own_fields_only = is_exhaustive || self.method != "PUT";
        let class = |schema: &Json| {
            Schema::new(JsonSchema {
                api: self.api.clone(),
                schema: schema.clone(),
                twin: twin.clone(),
                is_exhaustive: has_own_fields_only,
                requires_values: is_exhaustive,
            })
        };
        let alternatives = keywords.alternatives();
        let has_properties = keywords
            .get("properties")
            .as_object()
            .is_some_and(|properties| !properties.is_empty());
        let is_map = input.classes.is_empty() && keywords.get("additionalProperties").is_object();
        // With several unions, a body is an alternative of each at once, so there is no one class to choose.
        let is_no_object = keywords.json_type().is_some_and(|name| name != "object");
        if is_no_object && is_json(&media_type) {
            input.classes = vec![Schema::new(WholeBody)];
        } else if has_properties || is_map || keywords.unions > 1 {
            input.classes = vec![class(schema)];
        } else if !alternatives.is_empty() {
            input.classes = alternatives.into_iter().map(class).collect();
        }
        // What the resource itself asks for counts for more, unless its documentation is known to say it of everything.
        if input.media_types.is_empty() || is_exhaustive {
            input.media_types = vec![media_type];
        }
        input.is_needed = true;
    }

    pub(super) fn request_body(&self) -> Json {
        self.api.resolved(&self.json["requestBody"])
    }

    /// The content type that suits the client best, and its schema.
    pub(super) fn body(&self) -> Option<(String, Json)> {
        let body = self.request_body();
        let has_upload = |content: &Json| {
            Schema::new(JsonSchema::alone(&self.api, content["schema"].clone()))
                .properties()
                .iter()
                .any(PropertySchema::is_upload)
        };
        let rank = |(media_type, content): &(&String, &Json)| match media_type
            .split(';')
            .next()
            .unwrap_or_default()
            .trim()
        {
            "multipart/form-data" if has_upload(content) => 0,
            "application/merge-patch+json" if self.method == "PATCH" => 1,
            "application/ld+json" => 2,
            "application/json" => 3,
            "application/json-patch+json"
            | "application/x-www-form-urlencoded"
            | "multipart/form-data" => 4,
            other if other.ends_with("+json") => 5,
            _ => 6,
        };
        let (media_type, content) = body["content"].as_object()?.iter().min_by_key(rank)?;
        // That schema is of the list of steps, and says nothing of the fields.
        let schema = if media_type.starts_with("application/json-patch") {
            Json::Null
        } else {
            content["schema"].clone()
        };
        // A range such as `*/*` cannot be sent, and has JSON among its types.
        if matches!(
            media_type.as_str(),
            "*/*" | "application/*" | "application/*+json"
        ) {
            let keywords = Keywords::of(&self.api, &schema);
            if keywords.json_type() == Some("object") || keywords.unions > 0 {
                return Some(("application/json".to_owned(), schema));
            }
        }
        Some((media_type.clone(), schema))
    }

    /// The template for `url`, if the user must fill in a part of its path.
    pub(super) fn template(&self, url: &str) -> Option<Template> {
        let properties = self.parameters("path");
        let template = template_of(url, url, |name| {
            properties
                .iter()
                .find(|known| known.name.as_deref() == Some(name))
                .cloned()
                .map(|known| PropertySchema {
                    is_required: true,
                    ..known
                })
                .unwrap_or(PropertySchema {
                    is_required: true,
                    ..PropertySchema::default()
                })
        });
        Some(template).filter(|template| !template.variables.is_empty())
    }
}

fn is_json(media_type: &str) -> bool {
    let essence = media_type.split(';').next().unwrap_or_default().trim();
    essence == "application/json" || essence.ends_with("+json")
}

/// A template whose variables are as `describe` says.
pub(crate) fn template_of(
    text: &str,
    base: &str,
    describe: impl Fn(&str) -> PropertySchema,
) -> Template {
    let normalised = normalise_template(text);
    let properties: Vec<PropertySchema> =
        normalised.names.iter().map(|name| describe(name)).collect();
    let variable = |(name, property): (&String, &PropertySchema)| Variable {
        name: name.clone(),
        explicit: false,
        repeats: normalised.exploded.contains(name),
        is_required: property.is_required,
        property: property.iri.clone(),
        datatype: None,
    };
    Template {
        name: iri::local_name(iri::without_query(base)).to_owned(),
        property: None,
        text: text.to_owned(),
        base: base.to_owned(),
        variables: normalised
            .names
            .iter()
            .zip(&properties)
            .map(variable)
            .collect(),
        schema: Schema::new(LooseProperties(properties)),
    }
}
