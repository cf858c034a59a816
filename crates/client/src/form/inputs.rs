//! What a form is made from, and the fields that follow from it.

use std::sync::Arc;

use super::{
    announced::apply_presets,
    describe::FieldBuilder,
    field::{Destination, Field},
    media::{Format, Media},
    rdf::RdfTarget,
    stored::RecursionGuard,
    values::Group,
};
use crate::{
    graph::Node,
    model::{Cardinality, Kind, Operation, PropertySchema, Schema, ValueType},
    syntax::Editor,
};

/// What is known of an operation's target and of its API.
#[derive(Clone)]
pub(crate) struct FormInputs {
    pub builder: Arc<FieldBuilder>,
    /// The resource that an update starts from.
    pub subject: Option<Node>,
    /// Makes edits in the source of `subject`. There is none if the source says nothing of it.
    pub editor: Option<Arc<dyn Editor>>,
    /// The root of that source, if it was read from the target's own URL.
    pub own_root: Option<Node>,
    /// The API speaks JSON without a vocabulary, such as HAL, and would not understand JSON-LD.
    pub is_plain_json: bool,
    pub rdf: RdfTarget,
    /// The target is a fragment of a document that is about something else.
    pub is_part_of_document: bool,
    /// The target may hold values that could not be read.
    pub is_unread: bool,
    /// A key of `subject` that shows only one page of its values.
    pub paged_key: Option<String>,
    /// What else the target's document describes, and an update does not send.
    pub left_behind: Vec<String>,
    /// Bytes of the source that are no text were read as U+FFFD.
    pub has_bad_bytes: bool,
    pub max_file_size: u64,
    /// Resources that show what the values look like.
    pub samples: Vec<Node>,
    /// The content types that the target takes in a PATCH.
    pub patch_types: Vec<String>,
    pub etag: Option<String>,
    /// The names of the headers that the client sends with every request.
    pub standing_headers: Vec<String>,
}

/// The expected class at `position`.
fn class_at(operation: &Operation, position: usize) -> &Schema {
    operation
        .input
        .classes
        .get(position)
        .unwrap_or(&operation.input.own_fields)
}

fn is_described_object(property: &PropertySchema) -> bool {
    property.is_exact && matches!(property.value_type, ValueType::Object(_))
}

/// Whether it is a DELETE whose description has no body. The server would overlook a field that is
/// meant to say what to delete, and delete all.
fn deletes_without_body(operation: &Operation) -> bool {
    let input = &operation.input;
    operation.method() == "DELETE"
        && !operation.declared.is_empty()
        && input.classes.is_empty()
        && input.media_types.is_empty()
        && input.own_fields.properties().is_empty()
}

impl FormInputs {
    /// The position of the expected class that the resource has: by the tags that it holds, or else by its type.
    pub(crate) fn class_of_subject(&self, operation: &Operation) -> usize {
        let Some(subject) = &self.subject else {
            return 0;
        };
        let is_contradicted = |property: &PropertySchema| {
            let stored = subject
                .properties()
                .find(|own| Some(own.name()) == property.name.as_deref());
            let value = stored.and_then(|stored| stored.value(0)?.into_literal());
            property.is_exact
                && !property.choices.is_empty()
                && value.is_some_and(|value| {
                    !property
                        .choices
                        .iter()
                        .any(|choice| choice.value() == value.json())
                })
        };
        let misfit = |(_, class): &(usize, &Schema)| {
            let has_type = class.iri().is_some_and(|class| subject.is_a(class));
            (class.properties().iter().any(is_contradicted), !has_type)
        };
        let classes = operation.input.classes.iter().enumerate();
        classes
            .min_by_key(misfit)
            .map_or(0, |(position, _)| position)
    }

    /// The format that the server asks for, if it asks.
    pub(super) fn media(&self, operation: &Operation) -> Option<Media> {
        let is_patch = operation.method() == "PATCH";
        let mut accepted = &operation.input.media_types;
        if is_patch && accepted.is_empty() {
            accepted = &self.patch_types;
        }
        if let Some(media) = self.rdf_media(operation, accepted) {
            return Some(media);
        }
        let expected = operation.input.classes.first().and_then(Schema::class);
        let wants_file =
            expected.is_some_and(|class| class.is_media && class.properties.is_empty());
        let chosen = Media::choose(accepted, is_patch);
        // A class such as an image can also be told of in JSON. One without a name is the body itself.
        if wants_file && expected.is_some_and(|class| class.iri.is_none()) {
            let types = chosen.map_or_else(|| vec!["*/*".to_owned()], |media| media.types);
            let format = Format::File;
            return Some(Media { format, types });
        }
        chosen.or_else(|| wants_file.then(|| Media::of("*/*")))
    }

    /// Makes the body one of `media_type`, which the user's own header calls it, where it would else be in another encoding.
    pub(crate) fn follow_content_type(&self, operation: &mut Operation, media_type: &str) {
        let offered = self.media(operation).map(|media| media.format);
        let is_other_encoding = match Media::of(media_type).format {
            _ if offered == Some(Format::File) => false,
            Format::UrlEncoded => true,
            Format::MergePatch | Format::JsonPatch => operation.method() == "PATCH",
            Format::Json | Format::JsonLd => matches!(
                offered,
                Some(Format::JsonPatch | Format::UrlEncoded | Format::Multipart)
            ),
            Format::Multipart | Format::File => false,
        };
        if is_other_encoding {
            operation.input.media_types = vec![media_type.to_owned()];
        }
    }

    /// Whether the body is the bytes of one file.
    pub(super) fn is_bare_file(&self, operation: &Operation) -> bool {
        self.media(operation)
            .is_some_and(|media| media.format == Format::File)
    }

    /// The fields for the expected class at `position`: the variables of the URL, the body, then headers.
    pub(crate) fn fields(&self, operation: &Operation, position: usize) -> Vec<Field> {
        let mut body = self.body_fields(operation, class_at(operation, position));
        let mut fields = Vec::new();
        if let Some(template) = &operation.template {
            for (variable, property) in template
                .variables()
                .iter()
                .zip(template.schema.properties())
            {
                let name = variable.name();
                if name
                    .strip_suffix("[]")
                    .is_some_and(|single| template.has_variable(single))
                {
                    continue;
                }
                let twin = body
                    .iter()
                    .position(|field| field.name == variable.name())
                    .map(|at| body.remove(at));
                fields.push(match twin {
                    Some(field) if !operation.is_safe() => Field {
                        destination: Destination::Both,
                        required: field.required || variable.is_required(),
                        ..field
                    },
                    // What is left in the body of a search goes to its query, as `name[key]`.
                    _ if operation.is_safe() && is_described_object(property) => Field {
                        destination: Destination::Body,
                        ..self.builder.header_field(property)
                    },
                    _ => self.builder.variable_field(variable, property),
                });
                // `tag` and `tag[]` are one field, whose number of values picks the variable.
                let list = format!("{name}[]");
                let mut variables = template.variables().iter();
                if let Some(list) = variables.find(|other| other.name() == list)
                    && let Some(field) = fields.last_mut()
                {
                    field.cardinality = Cardinality::Many;
                    field.required |= list.is_required();
                }
            }
        }
        for parameter in &operation.input.query {
            let field = self.builder.header_field(parameter);
            // A field of the body with that name gives its value to the query too, if that needs one.
            if !body.iter().any(|other| other.name == field.name) {
                fields.push(Field {
                    destination: Destination::Variable,
                    multiline: false,
                    ..field
                });
            }
        }
        fields.append(&mut body);
        for header in &operation.input.headers {
            let mut field = self.builder.header_field(header);
            // A header that the client sends anyway need not be typed again, and must not give way to a default.
            if self
                .standing_headers
                .iter()
                .any(|name| name.eq_ignore_ascii_case(&field.name))
            {
                field.required = false;
                field.defaults.clear();
            }
            fields.push(field);
        }
        fields
    }

    fn body_fields(&self, operation: &Operation, class: &Schema) -> Vec<Field> {
        if let Some(Media {
            format: Format::File,
            types,
        }) = self.media(operation)
        {
            let description = Some(format!("The file to send, as {}.", types.join(" or ")));
            return vec![Field {
                required: true,
                cardinality: Cardinality::One,
                description,
                ..Field::new("file", Kind::File)
            }];
        }
        if self.subject.is_none() && class.properties().is_empty() {
            return Vec::new();
        }
        self.builder.fields_or_samples(class, &self.samples)
    }

    /// The form's outermost group for the expected class at `position`, filled with stored values or defaults.
    pub(super) fn root_group(&self, operation: &Operation, position: usize) -> Group {
        let is_bare_file = self.is_bare_file(operation);
        // A file is never the resource's to name.
        let subject = if is_bare_file {
            None
        } else {
            self.subject.as_ref()
        };
        let (class, fields) = (
            class_at(operation, position),
            self.fields(operation, position),
        );
        let mut group = Group::new(
            &self.builder,
            class,
            fields,
            subject,
            &self.samples,
            &mut RecursionGuard::default(),
        );
        if operation.input.classes.is_empty() && subject.is_none() {
            group.types.clear();
        }
        // In a patch, a default would overwrite a value that the user never saw.
        if operation.method() == "PATCH" && subject.is_none() {
            for slot in group
                .slots
                .iter_mut()
                .filter(|slot| slot.field.destination == Destination::Body)
            {
                slot.items.clear();
                slot.settle();
            }
        }
        apply_presets(&mut group, operation);
        let is_search = operation.is_safe() && operation.template.is_some();
        group.open &= !is_search && !is_bare_file && !deletes_without_body(operation);
        group
    }
}
