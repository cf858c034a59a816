//! From an operation's schema and a user's values to a request.
//!
//! A [`Form`] is a tree: a group has a slot for each field, and a slot holds items, which are text
//! or nested groups. It knows no page and no vocabulary, only what [`FormInputs`] hands it.

mod adopt;
mod announced;
mod assign;
mod audit;
mod body;
mod build;
mod cautions;
mod change;
mod check;
mod describe;
mod draft;
mod edit;
mod field;
mod files;
mod flat;
mod for_many;
mod inputs;
mod json;
mod likeness;
mod media;
mod origin;
mod outcome;
mod path;
mod rdf;
mod reading;
mod remainder;
mod request;
mod row_matching;
mod sameness;
mod saved_edits;
mod secret;
mod stored;
mod type_names;
mod typed;
mod update;
mod values;

use std::{
    fmt,
    hash::{BuildHasher, RandomState},
    sync::Arc,
};

pub(crate) use describe::FieldBuilder;
pub use draft::Change;
pub use edit::Row;
pub use field::Field;
pub(crate) use inputs::FormInputs;
pub use media::BodyStyle;
pub use path::FieldPath;
pub(crate) use rdf::RdfTarget;
pub(crate) use remainder::{Remainder, Unembedded};
pub use request::Request;
use serde_json::{Map, Value as Json};
use url::Url;
use values::{Group, Item, TextValue};

use crate::model::{Kind, Operation, Schema, Violation};

/// The keywords that a user can set beside the fields.
const KEYWORDS: [&str; 3] = ["@id", "@type", "@context"];

/// Why a form cannot be sent. It displays one line for each field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidForm(Vec<Violation>);

impl InvalidForm {
    /// What is wrong, field by field.
    pub fn violations(&self) -> &[Violation] {
        &self.0
    }
}

impl fmt::Display for InvalidForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |violation: &Violation| match violation.path() {
            "" => violation.message().to_owned(),
            "The body" => format!("The body {}", violation.message()),
            path => format!("{path}: {}", violation.message()),
        };
        f.write_str(&self.0.iter().map(line).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for InvalidForm {}

/// The input of one operation: its fields, their values, and what the server stored in them.
///
/// Fill it with [`Form::assign`] or row by row, then take its [`Form::request`].
#[derive(Clone)]
pub struct Form {
    operation: Operation,
    inputs: FormInputs,
    chosen: usize,
    root: Group,
    style: BodyStyle,

    boundary: String,
    /// JSON that the user wrote, which is sent in place of the fields.
    body: Option<String>,
    /// The user's own `@context`, `@id` or `@type`; `null` leaves one out.
    keywords: Map<String, Json>,
    /// What the server had in each field when restored edits were made to it.
    base: Map<String, Json>,
    /// The secrets that numbered masks stand for in the JSON being edited.
    hidden: Vec<String>,
    /// The text that was last handed out for editing, without its masks.
    handed_out: Option<Arc<str>>,
}

impl fmt::Debug for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Form")
            .field("target", &self.operation.target())
            .field("fields", &self.root)
            .finish()
    }
}

impl Form {
    pub(crate) fn new(
        mut inputs: FormInputs,
        operation: Operation,
        style: Option<BodyStyle>,
    ) -> Form {
        let style = inputs.settle_style(&operation, style);
        let chosen = inputs.class_of_subject(&operation);
        Form {
            root: inputs.root_group(&operation, chosen),
            style: style.unwrap_or(
                if inputs.is_plain_json || inputs.builder.quirks().takes_plain_json {
                    BodyStyle::Plain
                } else {
                    BodyStyle::JsonLd
                },
            ),

            boundary: format!(
                "hydra-{:016x}{:016x}",
                RandomState::new().hash_one(0),
                RandomState::new().hash_one(1)
            ),
            body: None,
            keywords: Map::new(),
            base: Map::new(),
            hidden: Vec::new(),
            handed_out: None,
            operation,
            inputs,
            chosen,
        }
    }

    /// Starts a search from the values in `url`, but from its first page.
    pub(crate) fn continue_search_at(&mut self, url: &Url) {
        let Some(template) = &self.operation.template else {
            return;
        };
        let values = template.values_in(url);
        let is_paging = |name: &str| {
            let mut variables = template.variables().iter();
            name == "page" || variables.any(|own| own.name() == name && own.is_paging())
        };
        let slots = self.root.slots.iter_mut();
        for slot in slots.filter(|slot| !is_paging(&slot.field.name)) {
            let names = [slot.field.name.clone(), format!("{}[]", slot.field.name)];
            let own: Vec<Item> = values
                .iter()
                .filter(|(name, _)| names.contains(name))
                .map(|(_, value)| Item::Value(TextValue::typed(value)))
                .collect();
            if !own.is_empty() {
                slot.items = own;
                slot.settle();
            }
        }
    }

    /// The operation it runs, with the retraction that its target has now.
    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    /// The names of the classes that the operation accepts.
    pub fn classes(&self) -> Vec<String> {
        self.operation
            .input
            .classes
            .iter()
            .map(Schema::name)
            .collect()
    }

    /// The position of the class in use among [`Form::classes`].
    pub fn chosen_class(&self) -> usize {
        self.chosen
    }

    /// Switches to another of [`Form::classes`]. Fields that were changed keep their values.
    ///
    /// A stored resource of another expected class is given this one instead.
    pub fn choose_class(&mut self, position: usize) {
        if position != self.chosen && position < self.operation.input.classes.len() {
            self.switch_class(position);
            self.retype();
        }
    }

    /// Takes the fields of another class, and leaves the types of a stored resource as they are.
    fn switch_class(&mut self, position: usize) {
        if position == self.chosen || position >= self.operation.input.classes.len() {
            return;
        }
        let new = self.group_for(position);
        for slot in std::mem::replace(&mut self.root, new)
            .slots
            .into_iter()
            .filter(values::Slot::is_changed)
        {
            match self.root.position(&slot.field.name) {
                Some(at) => {
                    let new = &mut self.root.slots[at];
                    (new.items, new.listed, new.cleared) = (slot.items, slot.listed, slot.cleared);
                    if new.field.kind == Kind::File && slot.field.kind != Kind::File {
                        new.keep_texts_from_being_paths();
                    }
                    new.keep_a_row();
                }
                // The same stored values may have another name in this class.
                None => {
                    self.root.slots.retain(|other| {
                        !slot
                            .stored
                            .as_ref()
                            .is_some_and(|stored| other.holds(stored.position))
                    });
                    self.root.slots.push(slot);
                }
            }
        }
        self.chosen = position;
    }

    fn group_for(&self, position: usize) -> Group {
        self.inputs.root_group(&self.operation, position)
    }

    fn is_bare_file(&self) -> bool {
        self.inputs.is_bare_file(&self.operation)
    }

    /// Whether nothing describes its fields, so that any may be added.
    pub fn is_open(&self) -> bool {
        self.root.open
    }

    /// Whether it starts from the resource's values.
    pub fn is_update(&self) -> bool {
        self.root.is_stored()
    }

    fn is_patch(&self) -> bool {
        self.operation.method() == "PATCH"
    }

    /// The resource's data that no field carries and that is not known to be read-only.
    ///
    /// A replacement in JSON sends it back as it came, but the server may not keep it.
    pub fn uncarried(&self) -> Vec<String> {
        fn collect(group: &Group, outer: &str, out: &mut Vec<String>) {
            out.extend(group.uncarried_now().map(|name| format!("{outer}{name}")));
            for slot in &group.slots {
                for item in &slot.items {
                    if let Item::Object(inner) = item
                        && inner.reference().is_none()
                    {
                        collect(inner, &format!("{outer}{}.", slot.field.name), out);
                    }
                }
            }
        }
        let mut names = Vec::new();
        if !self.is_patch() && !self.is_bare_file() {
            collect(&self.root, "", &mut names);
        }
        names.dedup();
        names
    }
}
