//! Builds the request for a form, in the format that its operation asks for.

use base64::{Engine, engine::general_purpose::STANDARD};

use url::Url;

use super::{
    FieldPath, Form, InvalidForm, Request,
    body::Materials,
    check,
    field::Destination,
    files::{expand_home, media_type_of, read_typed},
    flat::{file_type, flatten, has_upload, is_upload, urlencoded},
    media::{Format, Media},
    request::{Body, Part},
    secret::{MASK, NOT_KEPT},
    type_names::required_types,
    values::{Item, Slot},
};
use crate::{
    base::{error::Error, iri, json::json_text},
    model::{Choice, Template, Violation},
};

/// `text` escaped for a query.
fn iri_component(text: &str) -> String {
    let escaped: String = url::form_urlencoded::byte_serialize(text.as_bytes()).collect();
    escaped.replace('+', "%20")
}

impl Form {
    /// The request, if every field passes the client's checks.
    pub fn request(&self) -> Result<Request, InvalidForm> {
        let mut violations: Vec<Violation> = self
            .violations()
            .into_iter()
            .map(|(_, violation)| violation)
            .collect();
        violations.extend(self.missing_type());
        if let Some(body) = &self.body {
            // The edited JSON stands for the fields of the body, but not for those of the URL.
            let is_outside = |violation: &Violation| {
                self.root.slots.iter().any(|slot| {
                    slot.field.destination != Destination::Body
                        && slot.field.name == violation.path()
                })
            };
            violations.retain(is_outside);
            violations.extend(
                check::parse_json(body)
                    .err()
                    .map(|message| Violation::new("The body", message)),
            );
        }
        for missing in self.missing_parameters() {
            if !violations
                .iter()
                .any(|known| known.path() == missing.path())
            {
                violations.push(missing);
            }
        }
        if self.body().is_some_and(|body| body.contains(NOT_KEPT)) {
            violations.push(Violation::new(
                "The body",
                "lacks a secret, since drafts keep none: type it again or remove its key",
            ));
        }
        if violations.is_empty() {
            self.build(false)
        } else {
            Err(InvalidForm(violations))
        }
    }

    /// The request without the client's checks: a value that cannot be read is sent as it was typed.
    pub fn unchecked_request(&self) -> Result<Request, InvalidForm> {
        self.build(false)
    }

    /// As [`Form::unchecked_request`], with passwords masked, for showing.
    pub fn masked_request(&self) -> Result<Request, InvalidForm> {
        self.build(true)
    }

    /// The body as JSON text to edit. `None` when the operation does not send JSON.
    pub fn body(&self) -> Option<String> {
        self.body.clone().or_else(|| {
            Some(format!(
                "{:#}",
                self.json_body(&self.materials(false).ok()?).ok()??
            ))
        })
    }

    /// Whether the body is edited JSON rather than made from the fields.
    pub fn has_edited_body(&self) -> bool {
        self.body.is_some()
    }

    /// Sends `text` as the body in place of the fields, until [`Form::adopt_body`].
    ///
    /// An edit of what [`Form::body_to_edit`] gave is only stored. Other text is compared with the body that the
    /// fields make, which may read a file.
    pub fn set_body(&mut self, text: &str) {
        let text = self.unmasked(text);
        self.body = None;
        let is_edit = self
            .handed_out
            .as_deref()
            .is_some_and(|handed_out| handed_out != text);
        if is_edit || self.body().as_ref() != Some(&text) {
            self.body = Some(text);
        }
    }

    /// The body's format: the one asked for, or multipart if a field holds a file that must be uploaded.
    pub(super) fn media(&self) -> Media {
        match self.inputs.media(&self.operation) {
            Some(media) => media,
            None if has_upload(&self.root) => Media::of("multipart/form-data"),
            None if let Some(format) = self.inputs.rdf.format => Media::of_rdf(format.media_type()),
            None if self.is_patch() => Media::of("application/merge-patch+json"),
            None if self.inputs.is_plain_json => Media::of("application/json"),
            None => Media::of("application/ld+json"),
        }
    }

    /// The files that the format which the server asked for has no place for.
    pub(super) fn unsendable_files(&self) -> Vec<(FieldPath, Violation)> {
        let takes_files = !self.operation.is_safe()
            && matches!(self.media().format, Format::Multipart | Format::File);
        if takes_files || !has_upload(&self.root) {
            return Vec::new();
        }
        let rows = self.rows().into_iter().filter(|row| {
            row.entry()
                .is_some_and(|entry| is_upload(row.field(), entry))
        });
        let message = "cannot be a file, since this operation takes no uploads";
        rows.map(|row| {
            (
                row.path().clone(),
                Violation::new(row.path().to_string(), message),
            )
        })
        .collect()
    }

    /// Reads the files that go into the JSON. One that cannot be read stops even an unchecked request.
    pub(super) fn materials(&self, is_masked: bool) -> Result<Materials, InvalidForm> {
        let mut materials = Materials {
            masked: is_masked.then(|| self.secrets()),
            ..Materials::default()
        };
        for row in self.rows() {
            if let Some(entry) = row.entry()
                && entry.is_file(row.field())
                && row.field().embeds_files()
            {
                let content =
                    read_typed(&entry.text, self.inputs.max_file_size).map_err(|message| {
                        InvalidForm(vec![Violation::new(row.path().to_string(), message)])
                    })?;
                materials
                    .embedded_files
                    .insert(entry.text.clone(), STANDARD.encode(content));
            }
        }
        Ok(materials)
    }

    pub(super) fn has_body(&self) -> bool {
        let has_values = !self.keywords.is_empty()
            || self.root.slots.iter().any(|slot| {
                slot.field.destination == Destination::Body && (slot.is_filled() || slot.cleared)
            });
        !self.operation.is_safe()
            && (has_values || self.root.is_stored() || !self.operation.input.classes.is_empty())
    }

    /// The values of the slots in `places`, each with its field's name.
    fn pairs(&self, places: &[Destination], materials: &Materials) -> Vec<(String, String)> {
        let writer = self.writer(Format::Json, materials);
        let slots = self
            .root
            .slots
            .iter()
            .filter(|slot| places.contains(&slot.field.destination));
        let entries = slots.flat_map(|slot| slot.filled().map(move |(_, item)| (slot, item)));
        entries
            .filter_map(|(slot, item)| match item {
                Item::Value(entry) => Some((
                    slot.field.name.clone(),
                    json_text(&writer.value(&slot.field, entry)).into_owned(),
                )),
                Item::Object(_) => None,
            })
            .collect()
    }

    /// The body's values with names as HTML forms nest them: `size[width]`.
    fn flat(&self, materials: &Materials) -> Vec<(String, Part)> {
        let mut parts = self.fixed_parts(materials);
        let uploads = !self.operation.is_safe() && self.media().format == Format::Multipart;
        flatten(
            &self.root,
            None,
            self.writer(Format::UrlEncoded, materials),
            uploads,
            &mut parts,
        );
        parts
    }

    /// The values for `template`. One that was given as `tag[]` goes by that name, if there is such a variable.
    fn variables(&self, template: &Template, materials: &Materials) -> Vec<(String, String)> {
        let mut values = self.pairs(&[Destination::Variable, Destination::Both], materials);
        for (name, _) in &mut values {
            let list = format!("{name}[]");
            let mut variables = template.variables().iter();
            let Some(variable) = variables.find(|own| own.name() == list) else {
                continue;
            };
            let mut slots = self.root.slots.iter();
            if variable.is_required() || slots.any(|slot| slot.listed && slot.field.name == *name) {
                *name = list;
            }
        }
        values
    }

    /// Puts the parameters of a write into the query of `url`, in place of any of the same name.
    fn add_parameters(&self, url: &mut Url, materials: &Materials) {
        for parameter in &self.operation.input.query {
            let name = parameter.name.as_deref().unwrap_or_default();
            let places: &[Destination] = if parameter.is_required {
                &[Destination::Variable, Destination::Body]
            } else {
                &[Destination::Variable]
            };
            let given = self.pairs(places, materials);
            let mut values: Vec<String> = given
                .iter()
                .filter(|(own, _)| own == name)
                .map(|(_, value)| iri_component(value))
                .collect();
            if values.is_empty() {
                continue;
            }
            if let Some(separator) = parameter.separator {
                let separator = if separator == ',' {
                    ",".to_owned()
                } else {
                    iri_component(&separator.to_string())
                };
                values = vec![values.join(&separator)];
            }
            // The rest of the query stays as the server wrote it.
            let is_kept = |pair: &&str| {
                let own = url::form_urlencoded::parse(pair.as_bytes()).next();
                own.is_some_and(|(own, _)| own != name)
            };
            let kept = url.query().unwrap_or_default().split('&').filter(is_kept);
            let added = values
                .iter()
                .map(|value| format!("{}={value}", iri_component(name)));
            let query: Vec<String> = kept.map(str::to_owned).chain(added).collect();
            url.set_query(Some(&query.join("&")));
        }
    }

    /// The parameters of a write that share a field with the body, where the body can do without it.
    fn missing_parameters(&self) -> Vec<Violation> {
        let is_missing = |slot: &&Slot| {
            let mut parameters = self.operation.input.query.iter();
            !slot.is_filled()
                && parameters
                    .any(|own| own.is_required && own.name.as_deref() == Some(slot.field.name()))
        };
        let missing = self.root.slots.iter().filter(is_missing);
        missing
            .map(|slot| Violation::new(slot.field.name(), "is required"))
            .collect()
    }

    /// A new object must be told its `@type`, if its schema asks for one of several.
    fn missing_type(&self) -> Option<Violation> {
        let (choices, format) = (required_types(&self.root.class), self.media().format);
        let is_listed =
            |(name, _): &(String, String)| choices.iter().any(|choice| choice.text() == *name);
        let has_type = self.keywords.contains_key("@type")
            || (format == Format::JsonLd && self.root.types.iter().any(is_listed));
        if choices.len() < 2 || has_type || !format.is_json() || self.is_update() || self.is_patch()
        {
            return None;
        }
        let names: Vec<String> = choices.iter().map(Choice::text).collect();
        Some(Violation::new(
            "@type",
            format!("is required: one of {}", names.join(", ")),
        ))
    }

    fn url(&self, materials: &Materials) -> Result<Url, Error> {
        let mut url = match &self.operation.template {
            Some(template) => template.expand(&self.variables(template, materials))?,
            None => iri::to_url(self.operation.target())?,
        };
        self.add_parameters(&mut url, materials);
        let query = if self.operation.is_safe() {
            urlencoded(&self.flat(materials)).replace('+', "%20")
        } else {
            String::new()
        };
        if !query.is_empty() {
            url.set_query(Some(
                &url.query()
                    .map_or(query.clone(), |own| format!("{own}&{query}")),
            ));
        }
        Ok(url)
    }

    fn payload(&self, materials: &Materials) -> Result<Option<(String, Body)>, String> {
        let media = self.media();
        let media_type = media.types.first().cloned().unwrap_or_default();
        let text = |text| Some((media_type.clone(), Body::Whole(Part::Text(text))));
        if let Some(format) = media.rdf_format()
            && (self.has_body() || self.body.is_some())
        {
            return self.rdf_body(format, materials).map(text);
        }
        if let Some(body) = &self.body {
            return Ok(text(materials.masked.as_ref().map_or_else(
                || body.clone(),
                |secrets| secrets.blank(body, MASK),
            )));
        }
        if !media.format.is_json()
            && let Some((keyword, _)) = self.keywords.iter().find(|(_, value)| !value.is_null())
        {
            return Err(format!(
                "is sent as {media_type}, which has no place for {keyword}"
            ));
        }
        Ok(match media.format {
            _ if !self.has_body() => None,
            Format::UrlEncoded => text(urlencoded(&self.flat(materials))),
            Format::Multipart => {
                let body = Body::Multipart {
                    boundary: self.boundary.clone(),
                    parts: self.flat(materials),
                };
                Some((
                    format!("multipart/form-data; boundary={}", self.boundary),
                    body,
                ))
            }
            Format::File => self
                .pairs(&[Destination::Body], &Materials::default())
                .first()
                .map(|(_, path)| {
                    let path = expand_home(path);
                    (
                        file_type(&media, media_type_of(&path)),
                        Body::Whole(Part::File(path)),
                    )
                }),
            _ => self
                .json_body(materials)?
                .and_then(|json| text(format!("{json:#}"))),
        })
    }

    fn build(&self, is_masked: bool) -> Result<Request, InvalidForm> {
        let materials = &self.materials(is_masked)?;
        let invalid =
            |path: &str, message: String| InvalidForm(vec![Violation::new(path, message)]);
        // A preview shows the URL while it is still being filled in.
        if !is_masked
            && !self.operation.is_safe()
            && let Some(template) = &self.operation.template
            && let Some((name, fault)) = template.misleading_value(
                self.operation.method() == "POST",
                &self.pairs(&[Destination::Variable, Destination::Both], materials),
            )
        {
            return Err(invalid(name, fault.to_owned()));
        }
        let url = self
            .url(materials)
            .map_err(|error| invalid("", error.to_string()))?;
        let payload = self
            .payload(materials)
            .map_err(|cause| invalid("The body", cause))?;
        let (media_type, body) = payload.map_or((None, Body::None), |(media_type, body)| {
            (Some(media_type), body)
        });
        let own = [
            ("Content-Type", media_type),
            ("If-Match", self.inputs.etag.clone()),
        ]
        .into_iter()
        .filter_map(|(name, value)| Some((name.to_owned(), value?)));
        Ok(Request {
            method: self.operation.method.clone(),
            headers: own
                .chain(self.pairs(&[Destination::Header], materials))
                .collect(),
            statuses: self.operation.statuses.clone(),
            retraction: self.operation.retraction.clone(),
            audit: if is_masked {
                None
            } else {
                self.audit(materials)
            },
            max_file_size: self.inputs.max_file_size,
            url,
            body,
        })
    }
}
