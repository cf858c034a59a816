//! Builds the request for a form, in the format that its operation asks for.

use serde_json::{Map, Value as Json, json};
use url::Url;

use super::{
    BodyStyle, Field, FieldPath, Form, InvalidForm, Request,
    body::Writer,
    check,
    field::Destination,
    media::{Format, Media},
    request::{Body, Part, expand_home, media_type_of},
    secret::{MASK, NOT_KEPT, Secrets},
    values::{Group, Item, Slot, TextValue},
};
use crate::{
    base::{error::Error, iri, json::json_text},
    model::Violation,
    syntax::jsonld::{self, Contexts},
};

impl Form {
    /// The request, if every field passes the client's checks.
    pub fn request(&self) -> Result<Request, InvalidForm> {
        let mut violations: Vec<Violation> = self.violations().into_iter().map(|(_, violation)| violation).collect();
        if let Some(body) = &self.body {
            // The edited JSON stands for the fields of the body, but not for those of the URL.
            let is_outside = |violation: &Violation| {
                self.root
                    .slots
                    .iter()
                    .any(|slot| slot.field.destination != Destination::Body && slot.field.name == violation.path())
            };
            violations.retain(is_outside);
            violations.extend(check::parse_json(body).err().map(|message| Violation::new("The body", message)));
        }
        if self.body().is_some_and(|body| body.contains(NOT_KEPT)) {
            violations.push(Violation::new(
                "The body",
                "lacks a secret, since drafts keep none: type it again or remove its key",
            ));
        }
        if violations.is_empty() { self.build(None) } else { Err(InvalidForm(violations)) }
    }

    /// The request without the client's checks: a value that cannot be read is sent as it was typed.
    pub fn unchecked_request(&self) -> Result<Request, InvalidForm> {
        self.build(None)
    }

    /// As [`Form::unchecked_request`], with passwords masked, for showing.
    pub fn masked_request(&self) -> Result<Request, InvalidForm> {
        self.build(Some(&self.secrets()))
    }

    /// The body as JSON text to edit. `None` when the operation does not send JSON.
    pub fn body(&self) -> Option<String> {
        self.body.clone().or_else(|| Some(format!("{:#}", self.json_body(None).ok()??)))
    }

    /// Whether the body is edited JSON rather than made from the fields.
    pub fn has_edited_body(&self) -> bool {
        self.body.is_some()
    }

    /// Sends `text` as the body in place of the fields, until [`Form::adopt_body`].
    pub fn set_body(&mut self, text: &str) {
        self.body = None;
        self.body = Some(self.unmasked(text)).filter(|text| self.body().as_ref() != Some(text));
    }

    /// The body's format: the one asked for, or multipart if a field holds a file that must be uploaded.
    fn media(&self) -> Media {
        match self.inputs.media(&self.operation) {
            Some(media) => media,
            None if has_upload(&self.root) => Media::of("multipart/form-data"),
            None if self.is_patch() => Media::of("application/merge-patch+json"),
            None => Media::of("application/ld+json"),
        }
    }

    /// The files that the format which the server asked for has no place for.
    pub(super) fn unsendable_files(&self) -> Vec<(FieldPath, Violation)> {
        let takes_files = !self.operation.is_safe() && matches!(self.media().format, Format::Multipart | Format::File);
        if takes_files || !has_upload(&self.root) {
            return Vec::new();
        }
        let rows = self.rows().into_iter().filter(|row| row.entry().is_some_and(|entry| is_upload(row.field(), entry)));
        let message = "cannot be a file, since this operation takes no uploads";
        rows.map(|row| (row.path().clone(), Violation::new(row.path().to_string(), message))).collect()
    }

    fn writer<'a>(&'a self, format: Format, masked: Option<&'a Secrets>) -> Writer<'a> {
        let linked = format == Format::JsonLd && self.style != BodyStyle::Plain;
        let omit_cleared = self.inputs.builder.quirks().refuses_null
            || !matches!(format, Format::JsonLd | Format::Json | Format::MergePatch | Format::JsonPatch);
        Writer {
            base: self.operation.target(),
            linked,
            with_types: format == Format::JsonLd,
            partial: self.is_patch(),
            omit_cleared,
            merges: format == Format::MergePatch,
            masked,
        }
    }

    pub(super) fn compact_body(&self, masked: Option<&Secrets>) -> Map<String, Json> {
        let writer = self.writer(self.media().format, masked);
        let mut context = Map::new();
        let mut object = writer.object(&self.root, &mut context);
        if writer.linked {
            if self.root.is_stored {
                object.shift_insert(0, "@id".to_owned(), json!(self.operation.target()));
            }
            object.shift_insert(0, "@context".to_owned(), Json::Object(context));
        }
        for (keyword, value) in &self.keywords {
            match (value, object.get_mut(keyword)) {
                (Json::Null, _) => drop(object.shift_remove(keyword)),
                // Fields that are filled after the context was edited need their terms too.
                (Json::Object(own), Some(Json::Object(terms))) => terms.extend(own.clone()),
                _ => drop(object.insert(keyword.clone(), value.clone())),
            }
        }
        object
    }

    fn json_body(&self, masked: Option<&Secrets>) -> Result<Option<Json>, String> {
        let compact = || Json::Object(self.compact_body(masked));
        Ok(match self.media().format {
            _ if !self.has_body() => None,
            Format::JsonLd if self.style == BodyStyle::Expanded => {
                Some(jsonld::expand(compact(), self.operation.target(), &Contexts::default())?)
            }
            Format::JsonLd | Format::Json | Format::MergePatch => Some(compact()),
            Format::JsonPatch => {
                let mut steps = Vec::new();
                json_patch(&self.root, &self.compact_body(masked), "", &mut steps);
                Some(Json::Array(steps))
            }
            Format::UrlEncoded | Format::Multipart | Format::File => None,
        })
    }

    fn has_body(&self) -> bool {
        let has_values = !self.keywords.is_empty()
            || self
                .root
                .slots
                .iter()
                .any(|slot| slot.field.destination == Destination::Body && (slot.is_filled() || slot.cleared));
        !self.operation.is_safe() && (has_values || self.root.is_stored || !self.operation.input.classes.is_empty())
    }

    /// The values of the slots in `places`, each with its field's name.
    fn pairs(&self, places: &[Destination], masked: Option<&Secrets>) -> Vec<(String, String)> {
        let writer = self.writer(Format::Json, masked);
        let slots = self.root.slots.iter().filter(|slot| places.contains(&slot.field.destination));
        let entries = slots.flat_map(|slot| slot.filled().map(move |(_, item)| (slot, item)));
        entries
            .filter_map(|(slot, item)| match item {
                Item::Value(entry) => {
                    Some((slot.field.name.clone(), json_text(&writer.value(&slot.field, entry)).into_owned()))
                }
                Item::Object(_) => None,
            })
            .collect()
    }

    /// The body's values with names as HTML forms nest them: `size[width]`.
    fn flat(&self, masked: Option<&Secrets>) -> Vec<(String, Part)> {
        let mut parts = Vec::new();
        let uploads = !self.operation.is_safe() && self.media().format == Format::Multipart;
        flatten(&self.root, None, self.writer(Format::UrlEncoded, masked), uploads, &mut parts);
        parts
    }

    fn url(&self, masked: Option<&Secrets>) -> Result<Url, Error> {
        let mut url = match &self.operation.template {
            Some(template) => template.expand(&self.pairs(&[Destination::Variable, Destination::Both], masked))?,
            None => iri::to_url(self.operation.target())?,
        };
        let query =
            if self.operation.is_safe() { urlencoded(&self.flat(masked)).replace('+', "%20") } else { String::new() };
        if !query.is_empty() {
            url.set_query(Some(&url.query().map_or(query.clone(), |own| format!("{own}&{query}"))));
        }
        Ok(url)
    }

    fn payload(&self, masked: Option<&Secrets>) -> Result<Option<(String, Body)>, String> {
        let media = self.media();
        let media_type = media.types.first().cloned().unwrap_or_default();
        let text = |text| Some((media_type.clone(), Body::Whole(Part::Text(text))));
        if let Some(body) = &self.body {
            return Ok(text(masked.map_or_else(|| body.clone(), |secrets| secrets.blank(body, MASK))));
        }
        Ok(match media.format {
            _ if !self.has_body() => None,
            Format::UrlEncoded => text(urlencoded(&self.flat(masked))),
            Format::Multipart => {
                let body = Body::Multipart { boundary: self.boundary.clone(), parts: self.flat(masked) };
                Some((format!("multipart/form-data; boundary={}", self.boundary), body))
            }
            Format::File => self.pairs(&[Destination::Body], None).first().map(|(_, path)| {
                let path = expand_home(path);
                (file_type(&media, media_type_of(&path)), Body::Whole(Part::File(path)))
            }),
            _ => self.json_body(masked)?.and_then(|json| text(format!("{json:#}"))),
        })
    }

    fn build(&self, masked: Option<&Secrets>) -> Result<Request, InvalidForm> {
        let invalid = |path: &str, message: String| InvalidForm(vec![Violation::new(path, message)]);
        let url = self.url(masked).map_err(|error| invalid("", error.to_string()))?;
        let payload =
            self.payload(masked).map_err(|cause| invalid("The body", format!("cannot be expanded: {cause}")))?;
        let (media_type, body) = payload.map_or((None, Body::None), |(media_type, body)| (Some(media_type), body));
        let own = [("Content-Type", media_type), ("If-Match", self.inputs.etag.clone())]
            .into_iter()
            .filter_map(|(name, value)| Some((name.to_owned(), value?)));
        Ok(Request {
            method: self.operation.method.clone(),
            headers: own.chain(self.pairs(&[Destination::Header], masked)).collect(),
            statuses: self.operation.statuses.clone(),
            retraction: self.operation.retraction.clone(),
            url,
            body,
        })
    }
}

/// The type that the file seems to have, unless the server takes only others.
fn file_type(media: &Media, guessed: String) -> String {
    let accepts = |accepted: &String| *accepted == guessed || accepted.contains('*');
    if media.types.iter().any(accepts) { guessed } else { media.types.first().cloned().unwrap_or(guessed) }
}

fn is_upload(field: &Field, entry: &TextValue) -> bool {
    entry.is_file(field) && !field.embeds_files()
}

fn has_upload(group: &Group) -> bool {
    group.slots.iter().any(|slot| {
        slot.items.iter().any(|item| match item {
            Item::Value(entry) => is_upload(&slot.field, entry),
            Item::Object(inner) => has_upload(inner),
        })
    })
}

fn flatten(group: &Group, outer: Option<&str>, writer: Writer<'_>, uploads: bool, out: &mut Vec<(String, Part)>) {
    let only_changes = writer.partial && group.is_stored;
    let in_body = |slot: &&Slot| {
        matches!(slot.field.destination, Destination::Body | Destination::Both) && (!only_changes || slot.is_changed())
    };
    for slot in group.slots.iter().filter(in_body) {
        let name = outer.map_or(slot.field.name.clone(), |outer| format!("{outer}[{}]", slot.field.name));
        // These formats have no null, and a patch that left the name out would keep the value.
        if writer.partial && !slot.is_filled() && slot.is_changed() {
            out.push((name.clone(), Part::Text(String::new())));
        }
        let (is_list, inside) = (slot.is_list(), writer.inside(slot));
        for (position, (_, item)) in slot.filled().enumerate() {
            match item {
                Item::Value(entry) if uploads && entry.is_file(&slot.field) => {
                    out.push((name.clone(), Part::File(expand_home(&entry.text))))
                }
                Item::Value(entry) => {
                    let value = writer.value(&slot.field, entry);
                    out.push((name.clone(), Part::Text(json_text(value.get("@value").unwrap_or(&value)).into_owned())));
                }
                Item::Object(inner) if let Some(iri) = inner.reference() => {
                    out.push((name.clone(), Part::Text(iri.to_owned())))
                }
                Item::Object(inner) => {
                    let name = if is_list { format!("{name}[{position}]") } else { name.clone() };
                    flatten(inner, Some(&name), inside, uploads, out)
                }
            }
        }
    }
}

fn urlencoded(parts: &[(String, Part)]) -> String {
    let texts = parts.iter().filter_map(|(name, part)| match part {
        Part::Text(text) => Some((name, text)),
        Part::File(_) => None,
    });
    url::form_urlencoded::Serializer::new(String::new()).extend_pairs(texts).finish()
}

/// The steps of RFC 6902 that do what `changes` does as a merge patch.
fn json_patch(group: &Group, changes: &Map<String, Json>, outer: &str, steps: &mut Vec<Json>) {
    for (name, value) in changes {
        let path = format!("{outer}/{}", name.replace('~', "~0").replace('/', "~1"));
        let slot = group.position(name).map(|position| &group.slots[position]);
        let exists = !group.is_stored || slot.is_some_and(|slot| slot.stored.is_some());
        match (value, slot) {
            (Json::Object(inside), Some(slot))
                if let [Item::Object(inner)] = &slot.items[..]
                    && inner.is_stored =>
            {
                json_patch(inner, inside, &path, steps)
            }
            _ if name == "@id" => {}
            // Removing what is not there would fail the whole patch.
            (Json::Null, _) => steps.extend(exists.then(|| json!({"op": "remove", "path": path}))),
            _ => steps.push(
                json!({"op": if exists && group.is_stored { "replace" } else { "add" }, "path": path, "value": value}),
            ),
        }
    }
}
