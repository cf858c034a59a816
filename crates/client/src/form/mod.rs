//! Forms from `hydra:expects`, and the requests made from them.

mod adopt;
mod assign;
mod body;
mod build;
mod check;
mod describe;
mod draft;
mod edit;
mod field;
mod limits;
mod media;
mod path;
mod request;
mod secret;
mod stored;
mod typed;
mod values;

use std::{
    fmt,
    hash::{BuildHasher, RandomState},
    sync::Arc,
};

use describe::Describer;
pub use draft::Change;
pub use edit::Row;
use field::{Cardinality, Place};
pub use field::{Choice, Field, Kind, Picker};
pub use media::BodyStyle;
use media::{Format, Media};
pub use path::FieldPath;
pub use request::Request;
use serde_json::{Map, Value as Json};
use stored::Trail;
use values::{Entry, Group, Item};

use crate::{
    Page,
    base::iri,
    document::Node,
    hydra::{About, Api, Operation, Violation},
};

/// How many members show what a collection's values look like.
const SAMPLES: usize = 30;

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

/// What a form is made from, besides its operation.
#[derive(Clone)]
struct Basis {
    describer: Arc<Describer>,
    /// The resource that an update starts from.
    subject: Option<Node>,
    samples: Vec<Node>,
    headers: Vec<Field>,
    media: Option<Media>,
}

impl Basis {
    /// `target` is the page of the operation's target, where it is known.
    fn new(api: &Api, page: &Page, target: Option<&Page>, operation: &Operation) -> Basis {
        let is_patch = operation.method() == "PATCH";
        let subject =
            target.and_then(Page::root).or(operation.subject.as_ref()).filter(|_| operation.is_update()).cloned();
        let samples: Vec<Node> = match (&subject, target.and_then(Page::collection)) {
            (Some(subject), _) => vec![subject.clone()],
            (None, Some(collection)) => collection.members().iter().take(SAMPLES).collect(),
            (None, None) => Vec::new(),
        };
        let scopes = samples
            .first()
            .into_iter()
            .chain(target.and_then(Page::root))
            .chain(page.root())
            .map(|node| node.scope().clone())
            .collect();
        let describer = Arc::new(Describer { api: api.clone(), scopes, url: page.url().to_string() });
        let (mut accepted, headers) = media::expected_headers(api, operation);
        if let Some(target) = target.filter(|_| is_patch && accepted.is_empty()) {
            accepted = target.response().header_list("accept-patch").into_iter().map(str::to_owned).collect();
        }
        let wants_file =
            |class: &About| class.iri().is_some_and(describe::is_media) && describer.supported(class).is_empty();
        let media = Media::choose(&accepted, is_patch)
            .or_else(|| operation.expects.first().filter(|class| wants_file(class)).map(|_| Media::of("*/*")));
        Basis { describer, subject, samples, headers, media }
    }

    fn is_bare_file(&self) -> bool {
        self.media.as_ref().is_some_and(|media| media.format == Format::File)
    }

    /// The expected class at `position`, with the properties that the operation lists itself.
    fn class(operation: &Operation, position: usize) -> About {
        let mut class = operation.expects.get(position).cloned().unwrap_or_default();
        class.extend(&About(
            operation.facts.0.iter().filter(|node| node.has(hydra!("supportedProperty"))).cloned().collect(),
        ));
        class
    }

    fn fields(&self, operation: &Operation, position: usize) -> Vec<Field> {
        let class = Basis::class(operation, position);
        let mut body = match &self.media {
            Some(Media { format: Format::File, types }) => {
                let description = Some(format!("The file to send, as {}.", types.join(" or ")));
                vec![Field {
                    required: true,
                    cardinality: Cardinality::One,
                    description,
                    ..Field::new("file", Kind::File)
                }]
            }
            _ if self.subject.is_none() && self.describer.supported(&class).is_empty() => Vec::new(),
            _ => self.describer.fields_or_samples(&class, &self.samples),
        };
        let mut fields = Vec::new();
        for variable in operation.template.iter().flat_map(|template| template.variables()) {
            fields.push(match body.iter().position(|field| field.name == variable.name()).map(|at| body.remove(at)) {
                Some(_) if operation.is_safe() => self.describer.variable(variable),
                Some(field) => {
                    Field { place: Place::Both, required: field.required || variable.is_required(), ..field }
                }
                None => self.describer.variable(variable),
            });
        }
        fields.into_iter().chain(body).chain(self.headers.iter().cloned()).collect()
    }
}

/// The fields of an operation, from what `page` already knows.
pub(crate) fn fields(page: &Page, operation: &Operation) -> Vec<Field> {
    if !operation.has_form() {
        return Vec::new();
    }
    Basis::new(page.api(), page, Some(page).filter(|page| page.is_target_of(operation)), operation).fields(operation, 0)
}

/// The input of one operation: its fields, their values, and what the server stored in them.
///
/// Fill it with [`Form::assign`] or row by row, then take its [`Form::request`].
#[derive(Clone)]
pub struct Form {
    operation: Operation,
    basis: Basis,
    chosen: usize,
    root: Group,
    style: BodyStyle,
    etag: Option<String>,
    boundary: String,
    /// JSON that the user wrote, which is sent in place of the fields.
    body: Option<String>,
    /// The user's own `@context`, `@id` or `@type`; `null` leaves one out.
    keywords: Map<String, Json>,
    /// What the server had in each field when restored edits were made to it.
    base: Map<String, Json>,
    /// The secrets that numbered masks stand for in the JSON being edited.
    hidden: Vec<String>,
}

impl fmt::Debug for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Form").field("target", &self.operation.target()).field("fields", &self.root).finish()
    }
}

impl Form {
    pub(crate) fn new(
        api: &Api,
        page: &Page,
        target: Option<&Page>,
        operation: Operation,
        style: Option<BodyStyle>,
        standing: &[(String, String)],
    ) -> Form {
        let mut basis = Basis::new(api, page, target, &operation);
        // A header that the client sends anyway need not be typed again, and must not give way to a default.
        let is_standing = |field: &&mut Field| standing.iter().any(|(name, _)| name.eq_ignore_ascii_case(&field.name));
        for field in basis.headers.iter_mut().filter(is_standing) {
            (field.required, field.defaults) = (false, Vec::new());
        }
        let etag = target.filter(|_| operation.is_update()).and_then(|target| target.response().header("etag"));
        // Of several classes, an update takes the one that the resource has.
        let is_own =
            |class: &About| basis.subject.as_ref().zip(class.iri()).is_some_and(|(subject, class)| subject.is_a(class));
        let chosen = operation.expects.iter().position(is_own).unwrap_or(0);
        Form {
            root: group(&basis, &operation, chosen),
            style: style.unwrap_or(if api.habits().takes_plain_json { BodyStyle::Plain } else { BodyStyle::JsonLd }),
            etag: etag.filter(|etag| !etag.starts_with("W/")).map(str::to_owned),
            boundary: format!("hydra-{:016x}{:016x}", RandomState::new().hash_one(0), RandomState::new().hash_one(1)),
            body: None,
            keywords: Map::new(),
            base: Map::new(),
            hidden: Vec::new(),
            operation,
            basis,
            chosen,
        }
    }

    /// Starts a search from the values that `page` was found with, but from its first page.
    pub fn continue_search(&mut self, page: &Page) {
        let Some(template) = &self.operation.template else { return };
        let values = template.values_in(page.url());
        for (slot, variable) in self
            .root
            .slots
            .iter_mut()
            .zip(template.variables())
            .filter(|(_, variable)| !variable.is_paging() && variable.name() != "page")
        {
            let own: Vec<Item> = values
                .iter()
                .filter(|(name, _)| name == variable.name())
                .map(|(_, value)| Item::Value(Entry::typed(value)))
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
        let name = |class: &About| class.title().or_else(|| class.iri().map(|iri| iri::local_name(iri).to_owned()));
        self.operation.expects.iter().map(|class| name(class).unwrap_or_else(|| "object".to_owned())).collect()
    }

    /// The position of the class in use among [`Form::classes`].
    pub fn chosen_class(&self) -> usize {
        self.chosen
    }

    /// Switches to another of [`Form::classes`]. Fields that were changed keep their values.
    pub fn choose_class(&mut self, position: usize) {
        if position == self.chosen || position >= self.operation.expects.len() {
            return;
        }
        let new = self.group_for(position);
        for slot in std::mem::replace(&mut self.root, new).slots.into_iter().filter(values::Slot::is_changed) {
            match self.root.position(&slot.field.name) {
                // Text, which may be the server's, must not turn into the path of a file to send.
                Some(at) if self.root.slots[at].field.kind == Kind::File && slot.field.kind != Kind::File => {}
                Some(at) => {
                    let new = &mut self.root.slots[at];
                    (new.items, new.listed, new.cleared) = (slot.items, slot.listed, slot.cleared);
                    new.keep_a_row();
                }
                None => self.root.slots.push(slot),
            }
        }
        self.chosen = position;
    }

    fn group_for(&self, position: usize) -> Group {
        group(&self.basis, &self.operation, position)
    }

    /// Whether nothing describes its fields, so that any may be added.
    pub fn is_open(&self) -> bool {
        self.root.open
    }

    /// Whether it starts from the resource's values.
    pub fn is_update(&self) -> bool {
        self.root.is_stored
    }

    fn is_patch(&self) -> bool {
        self.operation.method() == "PATCH"
    }

    /// The resource's data that a replacement would lose: no field carries it, and it is not known to be read-only.
    pub fn uncarried(&self) -> Vec<String> {
        fn collect(group: &Group, outer: &str, out: &mut Vec<String>) {
            let is_added = |name: &&String| group.position(name).is_some_and(|at| group.slots[at].is_changed());
            out.extend(group.uncarried.iter().filter(|name| !is_added(name)).map(|name| format!("{outer}{name}")));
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
        if !self.is_patch() && !self.basis.is_bare_file() {
            collect(&self.root, "", &mut names);
        }
        names.dedup();
        names
    }
}

fn group(basis: &Basis, operation: &Operation, position: usize) -> Group {
    let (class, fields) = (Basis::class(operation, position), basis.fields(operation, position));
    // A file is never the resource's to name.
    let subject = basis.subject.as_ref().filter(|_| !basis.is_bare_file());
    let mut group = Group::new(&basis.describer, &class, fields, subject, &basis.samples, &mut Trail::default());
    if operation.expects.is_empty() && subject.is_none() {
        group.types.clear();
    }
    // In a patch, a default would overwrite a value that the user never saw.
    if operation.method() == "PATCH" && subject.is_none() {
        for slot in group.slots.iter_mut().filter(|slot| slot.field.place == Place::Body) {
            slot.items.clear();
            slot.settle();
        }
    }
    let is_search = operation.is_safe() && operation.template.is_some();
    group.open &= !is_search && !basis.is_bare_file();
    group
}
