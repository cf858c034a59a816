//! Builds the request for a form, in the format that its operation asks for.

use serde_json::{Map, Value as Json, json};
use url::Url;

use super::{
    BodyStyle, Form, InvalidForm, Kind, Request,
    body::{MASK, Writer},
    check,
    field::Place,
    media::{Format, Media},
    request::{Body, Part, expand_home, media_type_of},
    values::{Group, Item, Slot},
};
use crate::{
    document::json_text,
    hydra::Violation,
    iri,
    jsonld::{self, Contexts},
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
                    .any(|slot| slot.field.place != Place::Body && slot.field.name == violation.path())
            };
            violations.retain(is_outside);
            violations.extend(check::parse_json(body).err().map(|message| Violation::new("The body", message)));
        }
        if violations.is_empty() { self.build(false) } else { Err(InvalidForm(violations)) }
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
        self.body.clone().or_else(|| Some(format!("{:#}", self.json_body(false).ok()??)))
    }

    /// Whether the body is edited JSON rather than made from the fields.
    pub fn has_edited_body(&self) -> bool {
        self.body.is_some()
    }

    /// Sends `text` as the body in place of the fields, until [`Form::adopt_body`].
    pub fn set_body(&mut self, text: &str) {
        self.body = None;
        self.body = Some(text.to_owned()).filter(|text| self.body().as_ref() != Some(text));
    }

    /// The body's format: the one asked for, or multipart if a field holds a file that must be uploaded.
    fn media(&self) -> Media {
        let uploads = |slot: &Slot| {
            slot.field.kind == Kind::File && slot.field.datatype.is_none() && slot.filled().next().is_some()
        };
        match &self.media {
            Some(media) => media.clone(),
            None if self.root.slots.iter().any(uploads) => Media::of("multipart/form-data"),
            None if self.is_patch() => Media::of("application/merge-patch+json"),
            None => Media::of("application/ld+json"),
        }
    }

    fn writer(&self, format: Format, mask_secrets: bool) -> Writer<'_> {
        let linked = format == Format::JsonLd && self.style != BodyStyle::Plain;
        let omit_cleared =
            self.is_hydrus || !matches!(format, Format::JsonLd | Format::Json | Format::MergePatch | Format::JsonPatch);
        Writer {
            base: self.operation.target(),
            linked,
            with_types: format == Format::JsonLd,
            partial: self.is_patch(),
            omit_cleared,
            mask_secrets,
        }
    }

    pub(super) fn compact_body(&self, mask_secrets: bool) -> Map<String, Json> {
        let writer = self.writer(self.media().format, mask_secrets);
        let mut context = Map::new();
        let mut object = writer.object(&self.root, &mut context);
        if writer.linked {
            if self.root.is_stored {
                object.shift_insert(0, "@id".to_owned(), json!(self.operation.target()));
            }
            object.shift_insert(0, "@context".to_owned(), Json::Object(context));
        }
        for (keyword, value) in &self.keywords {
            match value {
                Json::Null => object.shift_remove(keyword),
                _ => object.insert(keyword.clone(), value.clone()),
            };
        }
        object
    }

    fn json_body(&self, mask_secrets: bool) -> Result<Option<Json>, String> {
        let compact = || Json::Object(self.compact_body(mask_secrets));
        Ok(match self.media().format {
            _ if !self.has_body() => None,
            Format::JsonLd if self.style == BodyStyle::Expanded => {
                Some(jsonld::expand(compact(), self.operation.target(), &Contexts::default())?)
            }
            Format::JsonLd | Format::Json | Format::MergePatch => Some(compact()),
            Format::JsonPatch => {
                let mut steps = Vec::new();
                json_patch(&self.root, &self.compact_body(mask_secrets), "", &mut steps);
                Some(Json::Array(steps))
            }
            Format::UrlEncoded | Format::Multipart | Format::File => None,
        })
    }

    fn has_body(&self) -> bool {
        let has_values =
            self.root.slots.iter().any(|slot| slot.field.place == Place::Body && slot.filled().next().is_some());
        !self.operation.is_safe() && (has_values || self.root.is_stored || !self.operation.expects.is_empty())
    }

    /// The values of the slots in `places`, each with its field's name.
    fn pairs(&self, places: &[Place], mask_secrets: bool) -> Vec<(String, String)> {
        let writer = self.writer(Format::Json, mask_secrets);
        let slots = self.root.slots.iter().filter(|slot| places.contains(&slot.field.place));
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
    fn flat(&self, mask_secrets: bool) -> Vec<(String, Part)> {
        let mut parts = Vec::new();
        flatten(&self.root, None, self.writer(Format::UrlEncoded, mask_secrets), &mut parts);
        parts
    }

    fn url(&self, mask_secrets: bool) -> Result<Url, crate::Error> {
        let mut url = match &self.operation.template {
            Some(template) => template.expand(&self.pairs(&[Place::Variable, Place::Both], mask_secrets))?,
            None => iri::to_url(self.operation.target())?,
        };
        let query = if self.operation.is_safe() {
            urlencoded(&self.flat(mask_secrets)).replace('+', "%20")
        } else {
            String::new()
        };
        if !query.is_empty() {
            url.set_query(Some(&url.query().map_or(query.clone(), |own| format!("{own}&{query}"))));
        }
        Ok(url)
    }

    fn payload(&self, mask_secrets: bool) -> Result<Option<(String, Body)>, String> {
        let media = self.media();
        let media_type = media.types.first().cloned().unwrap_or_default();
        let text = |text| Some((media_type.clone(), Body::Whole(Part::Text(text))));
        if let Some(body) = &self.body {
            return Ok(text(if mask_secrets { self.without_secrets(body, MASK) } else { body.clone() }));
        }
        Ok(match media.format {
            _ if !self.has_body() => None,
            Format::UrlEncoded => text(urlencoded(&self.flat(mask_secrets))),
            Format::Multipart => {
                let body = Body::Multipart { boundary: self.boundary.clone(), parts: self.flat(mask_secrets) };
                Some((format!("multipart/form-data; boundary={}", self.boundary), body))
            }
            Format::File => self.pairs(&[Place::Body], false).first().map(|(_, path)| {
                let path = expand_home(path);
                (file_type(&media, media_type_of(&path)), Body::Whole(Part::File(path)))
            }),
            _ => self.json_body(mask_secrets)?.and_then(|json| text(format!("{json:#}"))),
        })
    }

    fn build(&self, mask_secrets: bool) -> Result<Request, InvalidForm> {
        let invalid = |path: &str, message: String| InvalidForm(vec![Violation::new(path, message)]);
        let url = self.url(mask_secrets).map_err(|error| invalid("", error.to_string()))?;
        let payload =
            self.payload(mask_secrets).map_err(|cause| invalid("The body", format!("cannot be expanded: {cause}")))?;
        let (media_type, body) = payload.map_or((None, Body::None), |(media_type, body)| (Some(media_type), body));
        let own = [("Content-Type", media_type), ("If-Match", self.etag.clone())]
            .into_iter()
            .filter_map(|(name, value)| Some((name.to_owned(), value?)));
        Ok(Request {
            method: self.operation.method.clone(),
            headers: own.chain(self.pairs(&[Place::Header], mask_secrets)).collect(),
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

fn flatten(group: &Group, outer: Option<&str>, writer: Writer<'_>, out: &mut Vec<(String, Part)>) {
    let in_body =
        |slot: &&Slot| matches!(slot.field.place, Place::Body | Place::Both) && (!writer.partial || slot.is_changed());
    for slot in group.slots.iter().filter(in_body) {
        let name = outer.map_or(slot.field.name.clone(), |outer| format!("{outer}[{}]", slot.field.name));
        for (position, (_, item)) in slot.filled().enumerate() {
            match item {
                Item::Value(entry) if slot.field.kind == Kind::File => {
                    out.push((name.clone(), Part::File(expand_home(&entry.text))))
                }
                Item::Value(entry) => {
                    let value = writer.value(&slot.field, entry);
                    out.push((name.clone(), Part::Text(json_text(value.get("@value").unwrap_or(&value)).into_owned())));
                }
                Item::Object(inner) if slot.is_list() => {
                    flatten(inner, Some(&format!("{name}[{position}]")), writer, out)
                }
                Item::Object(inner) => flatten(inner, Some(&name), writer, out),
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
        match (value, slot.map(|slot| &slot.items[..])) {
            (Json::Object(inside), Some([Item::Object(inner)])) if inner.is_stored => json_patch(inner, inside, &path, steps),
            (Json::Null, _) => steps.push(json!({"op": "remove", "path": path})),
            _ => steps.push(json!({"op": if slot.is_some_and(|slot| slot.stored.is_some()) { "replace" } else { "add" }, "path": path, "value": value})),
        }
    }
}
