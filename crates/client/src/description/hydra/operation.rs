//! Reads a `hydra:Operation`, wherever it is declared.

use serde_json::Value as Json;

use super::{HydraApi, MergedDescription, placement::has_stock_title, target::OwnTarget};
use crate::{
    base::{
        hash::distinct,
        iri,
        method::{is_known_method, is_set_by_client},
    },
    description::Description,
    graph::{Node, Value},
    model::{
        Cardinality, Choice, Declared, Effect, Input, Kind, Operation, PropertySchema, Retraction,
        Status, ValueType,
    },
};

/// An operation together with the nodes that declare it.
///
/// Twins are merged and retractions matched on the nodes. The rest is read after the merging, by [`Self::finish`].
pub(crate) struct DeclaredOperation {
    pub operation: Operation,
    pub facts: MergedDescription,
    classes: Vec<MergedDescription>,
}

/// All by which a user could tell an operation from another on the same target.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Appearance {
    method: String,
    title: Option<String>,
    description: Option<String>,
    expects: Vec<String>,
    returns: Vec<String>,
    names: Vec<String>,
}

impl DeclaredOperation {
    /// `None` if `node` has no method. An operation that names its own target overrides `target`.
    pub(crate) fn read(
        api: &HydraApi,
        node: &Node,
        target: &str,
        declared: Declared,
    ) -> Option<DeclaredOperation> {
        let facts = api.about(node);
        let method = facts.text(hydra!("method"))?.trim().to_uppercase();
        let classes = expected_classes(api, &facts);
        let (own_target, template) = match OwnTarget::read(api, &facts, target) {
            Some(OwnTarget::Url(url)) => (Some(url), None),
            Some(OwnTarget::Template(template)) => (Some(template.absolute()), Some(template)),
            Some(OwnTarget::Unknown) | None => (None, None),
        };
        let mut signature: Vec<String> = classes.iter().map(signature_of).collect();
        signature.sort();
        let operation = Operation {
            names: names(&facts),
            title: facts.title(),
            expects: classes
                .iter()
                .filter_map(class_name)
                .map(str::to_owned)
                .collect(),
            returns: returned_classes(&facts),
            signature,
            statuses: read_statuses(api, &facts),
            declared: vec![declared],
            template,
            ..Operation::bare(&method, own_target.as_deref().unwrap_or(target))
        };
        Some(DeclaredOperation {
            operation,
            facts,
            classes,
        })
    }

    pub(super) fn names_own_target(&self) -> bool {
        self.facts.values(schema!("target")).next().is_some()
    }

    pub(crate) fn appearance(&self) -> Appearance {
        let operation = &self.operation;
        Appearance {
            method: operation.method.clone(),
            title: operation.title.clone(),
            description: self.facts.description(),
            expects: operation.signature.clone(),
            returns: operation.returns.clone(),
            names: operation.names.clone(),
        }
    }

    /// Adds what another declaration of the same operation says.
    pub(crate) fn absorb(&mut self, twin: DeclaredOperation) {
        self.facts.extend(&twin.facts);
        let (operation, twin) = (&mut self.operation, twin.operation);
        operation.names = names(&self.facts);
        operation.returns = returned_classes(&self.facts);
        operation.title = operation.title.take().or(twin.title);
        if operation.statuses.is_empty() {
            operation.statuses = twin.statuses;
        }
        for declared in twin.declared {
            if !operation.declared.contains(&declared) {
                operation.declared.push(declared);
            }
        }
    }

    pub(crate) fn finish(&mut self, api: &HydraApi) {
        let is_a = |classes: [&str; 3]| classes.iter().any(|class| self.facts.is_a(class));
        let effect = if is_a([
            schema!("AddAction"),
            schema!("CreateAction"),
            hydra!("CreateResourceOperation"),
        ]) {
            Effect::Create
        } else if is_a([
            schema!("UpdateAction"),
            schema!("ReplaceAction"),
            hydra!("ReplaceResourceOperation"),
        ]) {
            Effect::Update
        } else {
            Effect::Unstated
        };
        let label = if api.quirks().omits_operation_urls && has_stock_title(api, self) {
            Operation::usual_label(self.operation.method())
        } else {
            None
        };
        let input = self.input(api);
        let operation = &mut self.operation;
        operation.description = self.facts.description();
        operation.is_deprecated = self.facts.flag(owl!("deprecated")) == Some(true);
        (operation.label, operation.input, operation.effect) = (label, input, effect);
        if matches!(
            OwnTarget::read(api, &self.facts, &operation.target),
            Some(OwnTarget::Unknown)
        ) {
            Retraction::url_unknown().apply(operation);
        }
    }

    /// A finished operation that another description has placed. `facts` are those of the one that it was, if any.
    pub(crate) fn placed(operation: Operation, facts: MergedDescription) -> DeclaredOperation {
        DeclaredOperation {
            operation,
            facts,
            classes: Vec::new(),
        }
    }

    fn input(&self, api: &HydraApi) -> Input {
        let facts = &self.facts;
        let lists_fields = |node: &&Node| node.has(hydra!("supportedProperty"));
        let own_fields = MergedDescription(facts.0.iter().filter(lists_fields).cloned().collect());
        let asks = [hydra!("supportedProperty"), hydra!("expectsHeader")]
            .into_iter()
            .any(|term| facts.values(term).next().is_some());
        // `owl:Nothing` says that there is no body. Silence about a PUT does not.
        let is_silent = facts.nodes(hydra!("expects")).next().is_none();
        let replaces = is_silent && matches!(self.operation.method(), "PUT" | "PATCH");
        let mut input = Input {
            classes: self
                .classes
                .iter()
                .map(|class| api.schema_with(class.clone(), own_fields.clone()))
                .collect(),
            own_fields: api.schema_with(MergedDescription::default(), own_fields),
            is_needed: asks || replaces || !self.classes.is_empty(),
            ..Input::default()
        };
        for value in facts.values(hydra!("expectsHeader")) {
            ExpectedHeader::read(api, value).add_to(&mut input);
        }
        input
    }
}

/// Whether a node is an operation. The Hydra context also maps the `method` of a payment or a recipe.
pub(crate) fn is_operation(node: &Node) -> bool {
    node.literal(hydra!("method"))
        .is_some_and(|method| node.is_a(hydra!("Operation")) || is_known_method(&method.text()))
}

pub(crate) fn read_statuses(api: &HydraApi, owner: &MergedDescription) -> Vec<Status> {
    let read = |node: Node| {
        let status = api.about(&node);
        let text = status.description().or_else(|| status.title());
        Status {
            code: status.number(hydra!("statusCode")),
            text,
            iri: status.iri().map(str::to_owned),
        }
    };
    owner.nodes(hydra!("possibleStatus")).map(read).collect()
}

fn names(facts: &MergedDescription) -> Vec<String> {
    facts
        .0
        .iter()
        .filter_map(Node::name)
        .map(str::to_owned)
        .collect()
}

fn returned_classes(facts: &MergedDescription) -> Vec<String> {
    facts
        .iris(hydra!("returns"))
        .iter()
        .map(|class| class.to_string())
        .filter(|class| class != owl!("Nothing"))
        .collect()
}

fn expected_classes(api: &HydraApi, facts: &MergedDescription) -> Vec<MergedDescription> {
    let mut classes: Vec<MergedDescription> = Vec::new();
    for node in distinct(
        facts
            .nodes(hydra!("expects"))
            .filter(|class| class.id() != Some(owl!("Nothing"))),
    ) {
        let class = api.about(&node);
        if class.iri().is_none() || !classes.iter().any(|known| known.iri() == class.iri()) {
            classes.push(class);
        }
    }
    classes
}

/// The types of a class that is described in place, which say what it is a kind of.
fn own_types(class: &MergedDescription) -> impl Iterator<Item = &str> {
    class
        .0
        .iter()
        .flat_map(Node::types)
        .filter(|class| *class != hydra!("Class"))
}

fn class_name(class: &MergedDescription) -> Option<&str> {
    class.iri().or_else(|| own_types(class).next())
}

/// What tells an expected class from another: its IRI, else its types, else its properties.
fn signature_of(class: &MergedDescription) -> String {
    let one_spelling = |iri: &str| {
        iri::schema_name(iri).map_or_else(|| iri.to_owned(), |name| [schema!(""), name].concat())
    };
    if let Some(iri) = class.iri() {
        return one_spelling(iri);
    }
    let mut names: Vec<String> = own_types(class).map(one_spelling).collect();
    if names.is_empty() {
        for supported in class.nodes(hydra!("supportedProperty")) {
            names.extend(
                supported
                    .iris(hydra!("property"))
                    .map(|property| one_spelling(&property)),
            );
            names.extend(supported.name().map(one_spelling));
        }
    }
    names.sort();
    names.join(" ")
}

/// A value of `hydra:expectsHeader`: a name, `Name: value`, or a header specification.
struct ExpectedHeader {
    name: String,
    values: Vec<String>,
    facts: MergedDescription,
}

impl ExpectedHeader {
    fn read(api: &HydraApi, value: Value<'_>) -> ExpectedHeader {
        match value {
            Value::Literal(literal) => {
                let text = literal.text();
                let mut parts = text.splitn(2, ':').map(|part| part.trim().to_owned());
                ExpectedHeader {
                    name: parts.next().unwrap_or_default(),
                    values: parts.collect(),
                    facts: MergedDescription::default(),
                }
            }
            Value::Node(node) => {
                let facts = api.about(&node);
                let literals = facts
                    .values(hydra!("possibleValue"))
                    .filter_map(Value::into_literal);
                // The published context maps `closedSet` to `possibleValue`, which shows as a boolean.
                let values = literals
                    .filter(|literal| !literal.json().is_boolean())
                    .map(|literal| literal.text().into_owned())
                    .collect();
                ExpectedHeader {
                    name: facts.text(hydra!("headerName")).unwrap_or_default(),
                    values,
                    facts,
                }
            }
        }
    }

    fn add_to(self, input: &mut Input) {
        let ExpectedHeader {
            name,
            values,
            facts,
        } = self;
        if name.eq_ignore_ascii_case("content-type") {
            let types = values.iter().flat_map(|value| value.split(','));
            input
                .media_types
                .extend(types.map(|media_type| media_type.trim().to_owned()));
            return;
        }
        input.needs_etag |= name.eq_ignore_ascii_case("if-match");
        let is_listed = input
            .headers
            .iter()
            .filter_map(|header| header.name.as_deref())
            .any(|known| known.eq_ignore_ascii_case(&name));
        if is_listed || is_set_by_client(&name) || http::HeaderName::try_from(&name).is_err() {
            return;
        }
        let is_closed = facts.flag(hydra!("closedSet")) == Some(true) && !values.is_empty();
        let defaults = match &values[..] {
            [only] => vec![Json::from(only.as_str())],
            _ => Vec::new(),
        };
        input.headers.push(PropertySchema {
            name: Some(name),
            description: Some(
                facts
                    .description()
                    .unwrap_or_else(|| "A request header.".to_owned()),
            ),
            value_type: ValueType::Declared(if is_closed { Kind::Choice } else { Kind::Text }),
            is_required: facts.flag(hydra!("required")) == Some(true),
            cardinality: Cardinality::One,
            defaults,
            choices: values
                .into_iter()
                .map(|value| Choice::new(value.as_str().into(), value, false))
                .collect(),
            ..PropertySchema::default()
        });
    }
}
