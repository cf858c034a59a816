//! A field: what one key of a request may hold.

use std::{fmt, sync::Arc};

use serde_json::Value as Json;

use super::describe::FieldBuilder;
use crate::{
    base::secret::is_secret_name,
    graph::{Container, Naming, Node},
    model::{Cardinality, Choice, Constraint, Kind, Limits, Picker, Schema},
};

/// Which part of the request a field goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    Body,
    /// A variable of the URL's template.
    Variable,
    /// A variable that is a property of the body too.
    Both,
    Header,
}

/// What a nested form is made from. It is built on demand, since classes may be recursive.
#[derive(Clone)]
pub(crate) struct Nesting {
    pub builder: Arc<FieldBuilder>,
    pub class: Schema,
    pub samples: Vec<Node>,
}

impl Nesting {
    /// For an object that nothing describes.
    pub(super) fn free(builder: &Arc<FieldBuilder>) -> Nesting {
        Nesting {
            builder: builder.nested(),
            class: Schema::default(),
            samples: Vec::new(),
        }
    }
}

/// One field of a form.
#[derive(Clone)]
pub struct Field {
    pub(crate) name: String,
    pub(crate) iri: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) kind: Kind,
    /// Nothing declares the kind, so a whole number may become a decimal, and any field an object or a file.
    pub(crate) guessed: bool,
    pub(crate) required: bool,
    pub(crate) cardinality: Cardinality,
    pub(crate) defaults: Vec<Json>,
    pub(crate) choices: Vec<Choice>,
    pub(crate) limits: Limits,
    pub(crate) destination: Destination,
    pub(crate) datatype: Option<String>,
    /// A date and time may be given as a day alone, and is then sent as one.
    pub(crate) takes_day_alone: bool,
    /// The language of text that has no tag of its own.
    pub(crate) language: Option<Arc<str>>,
    pub(crate) container: Container,
    pub(crate) tagged: bool,
    pub(crate) multiline: bool,
    pub(crate) secret: bool,
    pub(crate) write_only: bool,
    /// The server has plain words in it, although it is documented as a link.
    pub(crate) holds_words: bool,
    /// Where to look up a bare word, if the server writes the links of this field as terms.
    pub(crate) terms: Option<Arc<dyn Naming>>,
    pub(crate) nesting: Option<Nesting>,
    pub(crate) picker: Option<Picker>,
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field")
            .field("name", &self.name)
            .field("kind", &self.kind)
            .finish_non_exhaustive()
    }
}

impl Field {
    pub(crate) fn new(name: &str, kind: Kind) -> Field {
        Field {
            name: name.to_owned(),
            iri: None,
            description: None,
            kind,
            guessed: false,
            required: false,
            cardinality: Cardinality::Unknown,
            defaults: Vec::new(),
            choices: Vec::new(),
            limits: Limits::default(),
            destination: Destination::Body,
            datatype: None,
            takes_day_alone: false,
            language: None,
            container: Container::None,
            tagged: false,
            multiline: false,
            secret: is_secret_name(name),
            write_only: false,
            holds_words: false,
            terms: None,
            nesting: None,
            picker: None,
        }
    }

    /// Whether a file goes into the body as text, rather than as an upload.
    pub(super) fn embeds_files(&self) -> bool {
        self.datatype.as_deref() == Some(xsd!("base64Binary"))
    }

    /// The key it is sent under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The IRI of its property.
    pub fn iri(&self) -> Option<&str> {
        self.iri.as_deref()
    }

    /// What it is for.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// What it holds.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether it must have a value.
    pub fn is_required(&self) -> bool {
        self.required
    }

    /// Whether it is known to be a list.
    pub fn is_multiple(&self) -> bool {
        self.cardinality == Cardinality::Many
    }

    /// Whether it may have a second value: it is not known to take only one.
    pub fn can_repeat(&self) -> bool {
        self.cardinality != Cardinality::One
    }

    /// Whether it is a password or the like, to be masked and never stored.
    pub fn is_secret(&self) -> bool {
        self.secret && matches!(self.kind, Kind::Text | Kind::Integer)
    }

    /// Whether its text is expected to run over several lines.
    pub fn is_multiline(&self) -> bool {
        self.multiline
    }

    /// Whether its values carry a language tag.
    pub fn is_language_tagged(&self) -> bool {
        self.tagged
    }

    /// The value it starts with when creating. An array if there are several.
    pub fn default(&self) -> Option<Json> {
        match self.defaults.as_slice() {
            [] => None,
            [one] => Some(one.clone()),
            many => Some(many.into()),
        }
    }

    /// The values it allows, if they are listed.
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    /// Its constraints in words, such as "1 to 5".
    pub fn constraints(&self) -> Vec<String> {
        self.limits.in_words()
    }

    /// The same constraints as data.
    pub fn limits(&self) -> Vec<Constraint> {
        self.limits.constraints()
    }

    /// Where a link field's values can be looked up.
    pub fn picker(&self) -> Option<&Picker> {
        self.picker.as_ref()
    }

    /// The IRI of an object field's class.
    pub fn class(&self) -> Option<&str> {
        self.nesting.as_ref()?.class.iri()
    }

    /// The fields of an object field. A recursive class has no end of them: watch [`Field::class`].
    pub fn fields(&self) -> Vec<Field> {
        self.nesting
            .as_ref()
            .map(|nesting| {
                nesting
                    .builder
                    .fields_or_samples(&nesting.class, &nesting.samples)
            })
            .unwrap_or_default()
    }
}
