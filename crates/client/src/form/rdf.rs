//! Bodies in Turtle and the other syntaxes of RDF.
//!
//! To the rest of the form such a body is JSON-LD, so it can be edited as JSON like any other. Only what is sent differs.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    BodyStyle, Field, Form, FormInputs, Row,
    body::Materials,
    check::parse_json,
    json::meaningless_edit,
    media::{Format, Media},
    secret::MASK,
};
use crate::{
    base::iri,
    model::{Effect, Operation},
    syntax::{
        Editor, Notation, Update,
        rdf::{Dataset, RdfFormat, Subject, without_iri},
    },
};

/// What decides how RDF is sent to an operation's target.
#[derive(Clone, Copy, Default)]
pub(crate) struct RdfTarget {
    /// The syntax that it speaks. A body is in this one unless the operation asks for another.
    pub format: Option<RdfFormat>,
    pub is_collection: bool,
}

impl Media {
    pub(super) fn of_rdf(media_type: &str) -> Media {
        Media {
            format: Format::JsonLd,
            types: vec![media_type.to_owned()],
        }
    }

    pub(super) fn rdf_format(&self) -> Option<RdfFormat> {
        let media_type = self.types.first().filter(|_| self.format == Format::JsonLd);
        RdfFormat::of_content_type(media_type?)
    }
}

impl FormInputs {
    /// The syntax to use among the `accepted` types: the target's own, or any if no other body can be made from fields.
    ///
    /// An operation that takes nothing but RDF, and has no fields, takes a file.
    pub(super) fn rdf_media(&self, operation: &Operation, accepted: &[String]) -> Option<Media> {
        let offered = accepted
            .iter()
            .filter_map(|media_type| Some((RdfFormat::of_content_type(media_type)?, media_type)));
        let (format, media_type) =
            offered.min_by_key(|(format, _)| (Some(*format) != self.rdf.format, *format))?;
        let input = &operation.input;
        let mut classes = input.classes.iter().chain([&input.own_fields]);
        let has_fields = classes.any(|class| !class.properties().is_empty())
            || (self.subject.is_some() && self.rdf.format.is_some());
        let is_wanted = match Media::choose(accepted, false)?.format {
            Format::File => has_fields,
            _ => Some(format) == self.rdf.format,
        };
        is_wanted.then(|| Media::of_rdf(media_type))
    }

    /// The style that a form takes. One that the user chose asks for JSON, wherever the operation allows that.
    pub(super) fn settle_style(
        &mut self,
        operation: &Operation,
        chosen: Option<BodyStyle>,
    ) -> Option<BodyStyle> {
        if chosen.is_some() {
            self.rdf.format = None;
        }
        let is_rdf = match self.media(operation) {
            Some(media) => media.rdf_format().is_some(),
            None => self.rdf.format.is_some(),
        };
        // Where nothing has been read, no key has a meaning, and a server of plain JSON would store an empty context.
        let is_unknown = self.builder.namings.is_empty()
            && self.subject.is_none()
            && operation.declared.is_empty()
            && operation.input.classes.is_empty();
        if is_rdf {
            Some(BodyStyle::JsonLd)
        } else if is_unknown {
            chosen.or(Some(BodyStyle::Plain))
        } else {
            chosen
        }
    }
}

impl Form {
    /// Whether the resource came as RDF and goes as JSON with the server's own keys, which its source does not have.
    ///
    /// The body is then made from the fields alone.
    pub(super) fn leaves_rdf_source(&self) -> bool {
        let keeps_meaning = self.media().format == Format::JsonLd && self.style != BodyStyle::Plain;
        let editor = self.inputs.editor.as_ref();
        editor.is_some_and(|editor| editor.edits_rdf())
            && self.media().format.is_json()
            && !keeps_meaning
    }

    /// As [`Form::update`], but for the body that is sent and not the JSON that stands for it.
    pub(super) fn update_as_sent(
        &self,
        materials: &Materials,
    ) -> Option<(&Arc<dyn Editor>, Update)> {
        let (editor, mut update) = self.update(materials)?;
        match self.media().rdf_format() {
            Some(format) if editor.edits_rdf() => update.rdf_format = Some(format),
            Some(_) => update.notation = Notation::Expanded,
            None => {}
        }
        Some((editor, update))
    }

    pub(super) fn rdf_body(
        &self,
        format: RdfFormat,
        materials: &Materials,
    ) -> Result<String, String> {
        let target = self.operation.target();
        if self.body.is_some() && self.inputs.editor.is_some() {
            // As fields, edited JSON changes only what was edited in it.
            let mut form = self.clone();
            form.adopt_body().map_err(|invalid| {
                let messages = invalid.violations().iter().map(|it| it.message());
                messages.collect::<Vec<_>>().join("; ")
            })?;
            return form.rdf_body(format, materials);
        } else if self.body.is_none()
            && let Some(name) = meaningless_edit(&self.root)
            // Without a page, nothing has given a field its IRI. A new body is checked as it is expanded.
            && !(iri::is_http(name) && self.inputs.editor.is_none())
        {
            return Err(without_iri(name));
        }
        // Secrets are masked at the end, by their properties.
        let unmasked = &Materials {
            masked: None,
            embedded_files: materials.embedded_files.clone(),
        };
        let mut dataset = match self.update_as_sent(unmasked) {
            Some((editor, update)) => {
                let is_set =
                    |(keyword, value): &(&String, &Json)| *keyword != "@type" && !value.is_null();
                if let Some((keyword, _)) = self.keywords.iter().find(is_set) {
                    return Err(format!(
                        "is an update in {format}, which cannot set {keyword}"
                    ));
                }
                match editor.write(&update)? {
                    Json::String(text) if materials.masked.is_none() => return Ok(text),
                    Json::String(text) => Dataset::of_body(&text, format, target)?,
                    expanded => Dataset::of_expanded(
                        &expanded,
                        Subject::Nameless,
                        &self.prefixes(),
                        target,
                    )?,
                }
            }
            None => self.new_statements(format, unmasked)?,
        };
        if let Some(secrets) = &materials.masked {
            let rows = self.rows();
            let fields = rows
                .iter()
                .map(Row::field)
                .filter(|field| field.is_secret());
            let marked: Vec<&str> = fields.filter_map(Field::iri).collect();
            dataset.mask(|iri| secrets.has(iri) || marked.contains(&iri), MASK);
        }
        dataset.write(format)
    }

    fn prefixes(&self) -> Json {
        let nearest = self.inputs.builder.namings.first();
        nearest.map(|naming| naming.to_json()).unwrap_or_default()
    }

    fn new_statements(&self, format: RdfFormat, materials: &Materials) -> Result<Dataset, String> {
        let (operation, target) = (&self.operation, self.operation.target());
        let body = match &self.body {
            Some(edited) => parse_json(edited)?,
            None => self.compact_body(materials)?,
        };
        let Json::Object(body) = body else {
            return Err(format!("is sent as {format}, so it must be a JSON object"));
        };
        let creates = match operation.effect {
            Effect::Create => true,
            Effect::Unstated => self.inputs.rdf.is_collection || operation.input.classes.is_empty(),
            Effect::Update | Effect::Action => false,
        };
        let has_relative_iris = !matches!(format, RdfFormat::NTriples | RdfFormat::NQuads);
        let subject = match operation.method() {
            "PUT" | "PATCH" if operation.is_update() && operation.template.is_none() => {
                Subject::Named(target)
            }
            "PUT" | "PATCH" if has_relative_iris => Subject::New,
            _ if creates && has_relative_iris => Subject::New,
            _ => Subject::Nameless,
        };
        if self.is_patch()
            && let Some((name, _)) = body.iter().find(|(_, value)| value.is_null())
        {
            return Err(format!(
                "cannot clear {name}, since a patch in RDF can only give values"
            ));
        }
        Dataset::of_compact(body, subject, &self.prefixes(), target)
    }
}
