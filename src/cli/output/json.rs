//! The `--json` description of a page. Its keys are a contract: they may be added to, never changed.

use std::collections::HashSet;

use hydra_ld_client::{
    CacheState, Content, Difference, DifferenceKind, Documentation, Field, Link, Literal, Node,
    Operation, Page, Problem, Property, Template, Value,
};
use serde_json::{Value as Json, json};

use super::{LaterPages, paged_data::NewData};

/// A flattened graph can be a chain of any length; beyond this depth a node is given by its id.
const MAX_NODE_DEPTH: usize = 128;
/// Classes that refer to each other have no end of nested fields.
const MAX_FIELD_DEPTH: usize = 4;
const MAX_NESTED_FIELDS: usize = 2000;

/// The data and the unreached nodes of later pages.
#[derive(Default)]
pub struct Continuation {
    properties: Vec<Json>,
    others: Vec<Json>,
}

impl Continuation {
    pub fn add(&mut self, page: &Page, data: NewData<'_>) {
        let mut seen: HashSet<Node> = page.root().into_iter().cloned().collect();
        for (key, values) in data {
            let values = values
                .into_iter()
                .map(|each| value(page, each, &mut seen, 0));
            add_values(&mut self.properties, property(key, values.collect()));
        }
        let others = page.others().iter();
        self.others
            .extend(others.map(|other| node(page, other, &mut seen, 0)));
    }
}

/// Adds a property to `all`, or its values to the one that has its name.
fn add_values(all: &mut Vec<Json>, mut property: Json) {
    let earlier = all
        .iter_mut()
        .find(|earlier| earlier["name"] == property["name"]);
    let earlier = earlier.and_then(|earlier| earlier["values"].as_array_mut());
    match (earlier, property["values"].as_array_mut()) {
        (Some(earlier), Some(values)) => earlier.append(values),
        _ => all.push(property),
    }
}

/// Describes `page`, with all that the `later` pages add but their members.
pub fn describe(page: &Page, later: &LaterPages, notices: Vec<String>) -> Json {
    let (response, root) = (page.response(), page.root());
    let mut seen: HashSet<Node> = root.into_iter().cloned().collect();
    let created = if response.status() == 201 {
        page.location()
    } else {
        None
    };
    let text = match page.content() {
        Content::Text(text) => json!(text),
        _ => Json::Null,
    };
    let operations = page.operations().iter().map(|each| operation(page, each));
    // Not one `json!`, which would copy each of the large parts.
    let entries = [
        ("url", json!(page.url().as_str())),
        ("status", json!(response.status())),
        ("stale", json!(response.cache_state() == CacheState::Stale)),
        ("id", json!(root.and_then(Node::id).or(created.as_deref()))),
        ("types", root.into_iter().flat_map(Node::types).collect()),
        ("title", json!(page.title())),
        ("properties", own_properties(page, later, &mut seen)),
        ("links", page.links().iter().map(link).collect()),
        ("collection", collection(page, later)),
        ("templates", page.templates().iter().map(template).collect()),
        ("operations", operations.collect()),
        ("problem", page.problem().map_or(Json::Null, problem)),
        (
            "documentation",
            page.documentation().map_or(Json::Null, documentation),
        ),
        ("notices", json!(notices)),
        ("others", others(page, later, &mut seen)),
        ("location", json!(page.location())),
        ("mediaType", json!(response.media_type())),
        ("text", text),
    ];
    entries.into_iter().collect()
}

/// The resource's properties, with the values that the `later` pages add to them.
fn own_properties(page: &Page, later: &LaterPages, seen: &mut HashSet<Node>) -> Json {
    let mut all = page
        .root()
        .map(|root| properties(page, root, seen, 0))
        .unwrap_or_default();
    for property in &later.json.properties {
        add_values(&mut all, property.clone());
    }
    all.into()
}

fn properties(page: &Page, owner: &Node, seen: &mut HashSet<Node>, depth: usize) -> Vec<Json> {
    let data = owner.properties().filter(|key| page.is_data(owner, *key));
    data.map(|key| {
        let values = key.values().map(|each| value(page, each, seen, depth));
        property(key, values.collect())
    })
    .collect()
}

fn others(page: &Page, later: &LaterPages, seen: &mut HashSet<Node>) -> Json {
    let own = page.others().iter().map(|other| node(page, other, seen, 0));
    own.chain(later.json.others.iter().cloned()).collect()
}

fn link(link: &Link) -> Json {
    json!({"name": link.name(), "iri": link.iri(), "href": link.href()})
}

fn documentation(documentation: &Documentation) -> Json {
    json!({
        "url": documentation.url(),
        "title": documentation.title(),
        "entrypoint": documentation.entrypoint(),
    })
}

fn literal(literal: &Literal) -> Json {
    let mut described = Json::from_iter([("value", literal.json().clone())]);
    if let Some(datatype) = literal.datatype() {
        described["type"] = datatype.into();
    }
    if let Some(language) = literal.language() {
        described["language"] = language.into();
    }
    described
}

fn property(key: Property<'_>, values: Json) -> Json {
    let entries = [
        ("name", json!(key.name())),
        ("iri", json!(key.iri())),
        ("values", values),
    ];
    let reverse = key.is_reverse().then(|| ("reverse", json!(true)));
    entries.into_iter().chain(reverse).collect()
}

fn value(page: &Page, value: Value<'_>, seen: &mut HashSet<Node>, depth: usize) -> Json {
    match value {
        Value::Node(inner) => node(page, &inner, seen, depth + 1),
        Value::Literal(inner) => literal(inner),
    }
}

/// A node is described where it first appears, and only named after that.
fn node(page: &Page, node: &Node, seen: &mut HashSet<Node>, depth: usize) -> Json {
    let mut described = json!({"id": node.id()});
    if node.types().next().is_some() {
        described["types"] = node.types().collect();
    }
    if node.properties().len() > 0 && depth <= MAX_NODE_DEPTH && seen.insert(node.clone()) {
        described["properties"] = properties(page, node, seen, depth).into();
    }
    described
}

fn collection(page: &Page, later: &LaterPages) -> Json {
    let Some(first) = page.collection() else {
        return Json::Null;
    };
    let members = first.members().iter();
    let mut members: Vec<Option<String>> = members
        .map(|member| member.id().map(str::to_owned))
        .collect();
    let mut next = first.next();
    if later.count > 0 {
        next = later.unread_next.as_deref();
        let mut seen = HashSet::new();
        members.retain(|id| {
            id.as_ref()
                .is_none_or(|id| id.starts_with("_:") || seen.insert(id.clone()))
        });
    }
    let mut described = json!({
        "members": null,
        "total": first.total().or(later.total),
        "first": first.first(),
        "previous": first.previous(),
        "next": next,
        "last": first.last(),
    });
    described["members"] = members.into();
    described
}

fn template(template: &Template) -> Json {
    let variables: Json = template
        .variables()
        .iter()
        .map(|variable| json!({"name": variable.name(), "required": variable.is_required()}))
        .collect();
    json!({"iri": template.property(), "template": template.text(), "variables": variables})
}

pub fn operation(page: &Page, operation: &Operation) -> Json {
    let retracted = operation
        .retraction()
        .map(|retraction| json!({"reasons": retraction.reasons(), "text": retraction.text()}));
    let mut budget = MAX_NESTED_FIELDS;
    json!({
        "method": operation.method(),
        "target": operation.target(),
        "id": operation.id(),
        "title": operation.title(),
    "label": operation.label(),
    "deprecated": operation.is_deprecated(),
        "expects": operation.expects(),
        "retracted": retracted,
        "fields": fields(&page.fields(operation), &mut Vec::new(), &mut budget),
        "alternatives": page.alternatives(operation).iter().map(|(class, own)| {
            json!({"class": class, "fields": fields(own, &mut Vec::new(), &mut budget)})
        }).collect::<Json>(),
    })
}

/// Describes fields with those nested in them. Classes can refer to each other, so the descent ends
/// at a class among the `enclosing` ones, at a depth, and when the `budget` of fields is spent.
fn fields(list: &[Field], enclosing: &mut Vec<Option<String>>, budget: &mut usize) -> Json {
    let mut described = Vec::new();
    for field in list {
        let class = field.class().map(str::to_owned);
        let recurs = class.is_some() && enclosing.contains(&class);
        let descends = !recurs && *budget > 0 && enclosing.len() < MAX_FIELD_DEPTH;
        let nested = if descends { field.fields() } else { Vec::new() };
        *budget = budget.saturating_sub(nested.len());
        enclosing.push(class);
        let nested = fields(&nested, enclosing, budget);
        enclosing.pop();
        described.push(json!({
            "name": field.name(),
            "iri": field.iri(),
            "kind": field.kind().to_string(),
            "required": field.is_required(),
            "multiple": field.is_multiple(),
            "default": field.default(),
            "choices": field.choices().iter().map(|choice| choice.value()).collect::<Vec<_>>(),
            "fields": nested,
        }));
    }
    described.into()
}

fn problem(problem: &Problem) -> Json {
    let violations: Json = problem
        .violations()
        .iter()
        .map(|violation| json!({"path": violation.path(), "message": violation.message()}))
        .collect();
    json!({
        "type": problem.kind(),
        "title": problem.title(),
        "detail": problem.detail(),
        "status": problem.status(),
        "violations": violations,
        "extensions": problem.extensions(),
        "explanation": problem.explanation(),
    })
}

pub fn difference(difference: &Difference) -> Json {
    let kind = match difference.kind() {
        DifferenceKind::Ignored => "ignored",
        DifferenceKind::Lost => "lost",
        _ => "altered",
    };
    json!({"path": difference.path(), "kind": kind, "text": difference.to_string()})
}
