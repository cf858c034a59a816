//! The JSON of a request: an edit of the server's source where there is one, and else a new object.

use std::sync::Arc;

use serde_json::{Map, Value as Json, json};

use super::{
    BodyStyle, Form,
    body::{Materials, Writer},
    check,
    field::Destination,
    media::Format,
    secret::MASK,
    update::{EditWriter, Extent},
    values::{Group, Item},
};
use crate::syntax::{
    Editor, Notation, Update, UpdateBody,
    jsonld::{self, Contexts},
};

impl Form {
    pub(super) fn writer<'a>(&'a self, format: Format, materials: &'a Materials) -> Writer<'a> {
        Writer {
            base: self.operation.target(),
            linked: format == Format::JsonLd && self.style != BodyStyle::Plain,
            with_types: format == Format::JsonLd,
            partial: self.is_patch(),
            omit_cleared: self.inputs.builder.quirks().refuses_null || !format.is_json(),
            materials,
        }
    }

    /// Whether the body takes the place of the resource: in a PUT, or in an update that expects the resource's class.
    ///
    /// Any other action takes its fields alone, and so does a server that refuses the keys which it does not list.
    pub(super) fn replaces(&self) -> bool {
        let takes_resource = self.inputs.editor.is_some()
            && !self.inputs.builder.quirks().takes_plain_json
            && self
                .root
                .class
                .class()
                .is_some_and(|class| class.instance_type.is_some());
        self.operation.method() == "PUT" || (takes_resource && !self.is_patch())
    }

    /// The edit that this form makes of the server's source. `None` if it has no source, or sends no JSON.
    pub(super) fn update(&self, materials: &Materials) -> Option<(&Arc<dyn Editor>, Update)> {
        let format = self.media().format;
        let (body, extent) = match (format, self.operation.method()) {
            _ if !format.is_json() || self.operation.is_safe() => return None,
            _ if self.leaves_rdf_source() => return None,
            (Format::MergePatch, _) => (UpdateBody::MergePatch, Extent::Changes),
            (Format::JsonPatch, _) => (UpdateBody::JsonPatch, Extent::Changes),
            (_, "PATCH") => (UpdateBody::EditedProperties, Extent::Changes),
            _ if self.replaces() => (UpdateBody::Whole, Extent::Replacement),
            _ => (UpdateBody::Whole, Extent::Fields),
        };
        let notation = match (format, self.style) {
            (Format::Json, _) | (Format::JsonLd, BodyStyle::Plain) => Notation::Plain,
            (Format::JsonLd, BodyStyle::Expanded) => Notation::Expanded,
            (Format::MergePatch | Format::JsonPatch, _) if self.inputs.is_plain_json => {
                Notation::Plain
            }
            _ => Notation::Linked,
        };
        self.update_of(
            &self.root,
            self.writer(format, materials),
            (body, notation),
            extent,
        )
    }

    /// This replacement as plain JSON. What that would lose of the document, names and texts lose too.
    pub(super) fn replacement_as_json(
        &self,
        materials: &Materials,
    ) -> Option<(&Arc<dyn Editor>, Update)> {
        self.update_of(
            &self.root,
            self.writer(Format::Json, materials),
            (UpdateBody::Whole, Notation::Plain),
            Extent::Replacement,
        )
    }

    fn update_of(
        &self,
        root: &Group,
        writer: Writer<'_>,
        (body, notation): (UpdateBody, Notation),
        extent: Extent,
    ) -> Option<(&Arc<dyn Editor>, Update)> {
        let editor = self.inputs.editor.as_ref()?;
        let edit_writer = EditWriter {
            writer,
            resends_lists: body != UpdateBody::JsonPatch,
            paged_key: self.inputs.paged_key.as_deref(),
        };
        let update = Update {
            edit: edit_writer.resource(root, root.node.as_ref()?, extent),
            target: self.operation.target().to_owned(),
            own_root: self.inputs.own_root.clone(),
            replaces_source: extent == Extent::Replacement && self.inputs.own_root.is_some(),
            is_plain_json: self.inputs.is_plain_json,
            types: self.keywords.get("@type").cloned(),
            quirks: self.inputs.builder.quirks(),
            body,
            notation,
            rdf_format: None,
        };
        Some((editor, update))
    }

    /// The resource as the form found it, written as it could be sent back.
    pub(super) fn stored_body(&self) -> Option<Json> {
        self.plain_body(&self.group_for(self.chosen), Extent::Resent)
    }

    /// The resource with the user's edits, and with all that it embeds.
    pub(super) fn body_with_embedded(&self) -> Option<Json> {
        self.plain_body(&self.root, Extent::Embedded)
    }

    fn plain_body(&self, root: &Group, extent: Extent) -> Option<Json> {
        let materials = Materials::default();
        let (writer, whole) = (
            self.writer(Format::Json, &materials),
            (UpdateBody::Whole, Notation::Plain),
        );
        let (editor, update) = self.update_of(root, writer, whole, extent)?;
        editor
            .write(&Update {
                types: None,
                ..update
            })
            .ok()
    }

    /// The JSON that the fields make, short of expansion and of JSON Patch's steps.
    pub(super) fn compact_body(&self, materials: &Materials) -> Result<Json, String> {
        let update = self.update(materials);
        let is_edit = update.is_some();
        let mut body = match update {
            Some((editor, update)) if update.notation == Notation::Expanded => {
                editor.write(&Update {
                    notation: Notation::Linked,
                    ..update
                })?
            }
            Some((editor, update)) => editor.write(&update)?,
            None => Json::Object(self.new_body(materials)),
        };
        if is_edit
            && self.inputs.builder.quirks().embeds_whole
            && let Json::Object(object) = &mut body
        {
            unname_inside(object);
        }
        if self.media().format == Format::Json
            && self.is_patch()
            && !self.keywords.contains_key("@type")
            && let Json::Object(object) = &mut body
        {
            object.shift_remove("@type");
        }
        // An edit has set the types where the source has them.
        let mut keywords = self
            .keywords
            .iter()
            .filter(|(keyword, _)| !(is_edit && *keyword == "@type"));
        if let Json::Object(object) = &mut body {
            self.add_fixed_values(object, materials);
            apply_keywords(object, keywords);
        } else if let Some((keyword, _)) = keywords.next() {
            return Err(format!("is a list of changes, which cannot set {keyword}"));
        }
        match &materials.masked {
            // What goes back as it came may hold secrets that no field has.
            Some(secrets) => check::parse_json(&secrets.blank(&body.to_string(), MASK)),
            None => Ok(body),
        }
    }

    fn new_body(&self, materials: &Materials) -> Map<String, Json> {
        let writer = self.writer(self.media().format, materials);
        let mut context = Map::new();
        let mut object = writer.object(&self.root, &mut context);
        if writer.linked {
            if self.root.is_stored() {
                object.shift_insert(0, "@id".to_owned(), json!(self.operation.target()));
            }
            object.shift_insert(0, "@context".to_owned(), Json::Object(context));
        }
        object
    }

    pub(super) fn json_body(&self, materials: &Materials) -> Result<Option<Json>, String> {
        let format = self.media().format;
        if !self.has_body() || !format.is_json() {
            return Ok(None);
        }
        if format == Format::JsonLd
            && self.style == BodyStyle::Expanded
            && let Some(name) = meaningless_edit(&self.root)
        {
            return Err(format!(
                "cannot be expanded without losing {name}, since no context says what that means"
            ));
        }
        let body = self.compact_body(materials)?;
        Ok(Some(match (format, body) {
            (Format::JsonLd, body) if self.style == BodyStyle::Expanded => {
                match &self.inputs.editor {
                    Some(editor) => editor.expand(body, self.operation.target()),
                    None => {
                        jsonld::expand_body(body, self.operation.target(), &Contexts::default())
                    }
                }?
            }
            // With nothing stored to compare with, each key is simply set.
            (Format::JsonPatch, Json::Object(object)) => object
                .into_iter()
                .filter(|(key, _)| key != "@id")
                .map(json_patch_step)
                .collect(),
            (_, body) => body,
        }))
    }
}

fn json_patch_step((key, value): (String, Json)) -> Json {
    let path = format!("/{}", key.replace('~', "~0").replace('/', "~1"));
    if value.is_null() {
        json!({"op": "remove", "path": path})
    } else {
        json!({"op": "add", "path": path, "value": value})
    }
}

fn apply_keywords<'a>(
    object: &mut Map<String, Json>,
    keywords: impl Iterator<Item = (&'a String, &'a Json)>,
) {
    for (keyword, value) in keywords {
        match (value, object.get_mut(keyword)) {
            (Json::Null, _) => {
                object.shift_remove(keyword);
            }
            // Fields that are filled after the context was edited need their terms too.
            (Json::Object(own), Some(Json::Object(terms))) => terms.extend(own.clone()),
            (Json::Object(_), Some(Json::Array(contexts))) if keyword == "@context" => {
                contexts.push(value.clone())
            }
            _ => {
                object.insert(keyword.clone(), value.clone());
            }
        }
    }
}

/// The name of a field that was edited and has no IRI. Expansion would drop it.
pub(super) fn meaningless_edit(group: &Group) -> Option<&str> {
    let mut edited = group.slots.iter().filter(|slot| {
        slot.field.destination == Destination::Body && slot.is_filled() && slot.is_changed()
    });
    edited.find_map(|slot| match slot.field.iri() {
        None => Some(slot.field.name()),
        Some(_) => slot.items.iter().find_map(|item| match item {
            Item::Object(inner) => meaningless_edit(inner),
            Item::Value(_) => None,
        }),
    })
}

/// Takes the IRIs out of embedded objects, for a server that makes each anew and fails on an IRI that is taken.
///
/// The check before sending does not see this, so [`Form::cautions`] tells of it.
fn unname_inside(object: &mut Map<String, Json>) {
    for (_, value) in object.iter_mut().filter(|(key, _)| !key.starts_with('@')) {
        unname(value);
    }
}

fn unname(json: &mut Json) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(unname),
        // Without data, its IRI is all that it says: an empty object would be made in its place.
        Json::Object(object)
            if object.contains_key("@type") && object.keys().any(|key| !key.starts_with('@')) =>
        {
            object.shift_remove("@id");
            unname_inside(object);
        }
        _ => {}
    }
}
