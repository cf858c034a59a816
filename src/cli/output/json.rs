//! The `--json` description of a page. Its keys are a contract: they may be added to, never changed.

use std::collections::HashSet;

use hydra_ld_client::{
    CacheState, Content, Field, Node, Operation, Page, Problem, Property, Template, Value, Visit,
};
use serde_json::{Value as Json, json};

use super::paged_data::KnownData;

/// A flattened graph can be a chain of any length; beyond this depth a node is given by its id.
const MAX_NODE_DEPTH: usize = 128;
/// Classes that refer to each other have no end of nested fields.
const MAX_FIELD_DEPTH: usize = 4;
const MAX_NESTED_FIELDS: usize = 2000;

/// Describes `page`, with the members and unreached nodes of the `later` pages too.
pub fn describe(page: &Page, later: &[Page], notices: Vec<String>) -> Json {
    let (response, root) = (page.response(), page.root());
    let pages = || [page].into_iter().chain(later);
    let mut seen: HashSet<Node> = root.into_iter().cloned().collect();
    let created = page.location().filter(|_| response.status() == 201);
    let link = |link: &hydra_ld_client::Link| json!({"name": link.name(), "iri": link.iri(), "href": link.href()});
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
        ("operations", page.operations().iter().map(|each| operation(page, each)).collect()),
        ("problem", page.problem().map_or(Json::Null, problem)),
        (
            "documentation",
            json!(
                page.documentation()
                    .map(|found| json!({"url": found.url(), "title": found.title(), "entrypoint": found.entrypoint()}))
            ),
        ),
        ("notices", json!(notices)),
        ("others", pages().flat_map(Page::others).map(|other| node(page, other, &mut seen, 0)).collect()),
        ("location", json!(page.location())),
        ("mediaType", json!(response.media_type())),
        ("text", if let Content::Text(text) = page.content() { json!(text) } else { Json::Null }),
    ];
    entries.into_iter().collect()
}

/// The resource's properties, with the values that the `later` pages add to them.
fn own_properties(page: &Page, later: &[Page], seen: &mut HashSet<Node>) -> Json {
    let mut all = page
        .root()
        .map(|root| properties(page, root, seen, 0))
        .unwrap_or_default();
    if later.is_empty() {
        return all.into();
    }
    let mut known = KnownData::default();
    known.add(page);
    for page in later {
        seen.extend(page.root().cloned());
        for (key, values) in known.add(page) {
            let values = values.into_iter().map(|each| value(page, each, seen, 0));
            let earlier = all.iter_mut().find(|earlier| earlier["name"] == key.name());
            match earlier.and_then(|earlier| earlier["values"].as_array_mut()) {
                Some(earlier) => earlier.extend(values),
                None => all.push(property(key, values.collect())),
            }
        }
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
        Value::Literal(literal) => {
            let qualifiers = [
                ("type", literal.datatype()),
                ("language", literal.language()),
            ];
            let qualifiers = qualifiers
                .into_iter()
                .filter_map(|(key, text)| Some((key, json!(text?))));
            [("value", literal.json().clone())]
                .into_iter()
                .chain(qualifiers)
                .collect()
        }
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

fn collection(page: &Page, later: &[Page]) -> Json {
    let Some(first) = page.collection() else {
        return Json::Null;
    };
    let last = later.last().and_then(Page::collection).unwrap_or(first);
    let mut members: Vec<Option<String>> = Vec::new();
    for each in [first]
        .into_iter()
        .chain(later.iter().filter_map(Page::collection))
    {
        members.extend(
            each.members()
                .iter()
                .map(|member| member.id().map(str::to_owned)),
        );
    }
    if !later.is_empty() {
        let mut seen = HashSet::new();
        members.retain(|id| {
            id.as_ref()
                .is_none_or(|id| id.starts_with("_:") || seen.insert(id.clone()))
        });
    }
    let was_read = |href: &str| {
        Visit::link(href).is_ok_and(|visit| {
            [page]
                .into_iter()
                .chain(later)
                .any(|read| read.url() == visit.url())
        })
    };
    let mut described = json!({
        "members": null,
        "total": first.total().or(last.total()),
        "first": first.first(),
        "previous": first.previous(),
        "next": last.next().filter(|next| later.is_empty() || !was_read(next)),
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

fn operation(page: &Page, operation: &Operation) -> Json {
    json!({
        "method": operation.method(),
        "target": operation.target(),
        "id": operation.id(),
        "title": operation.title(),
        "expects": operation.expects(),
        "retracted": operation.retraction().map(|retraction| json!({"reasons": retraction.reasons(), "text": retraction.text()})),
        "fields": fields(&page.fields(operation), &mut Vec::new(), &mut { MAX_NESTED_FIELDS }),
    })
}

fn fields(list: &[Field], classes: &mut Vec<Option<String>>, budget: &mut usize) -> Json {
    list.iter()
        .map(|field| {
            let class = field.class().map(str::to_owned);
            let goes_on = *budget > 0
                && classes.len() < MAX_FIELD_DEPTH
                && (class.is_none() || !classes.contains(&class));
            let nested = if goes_on { field.fields() } else { Vec::new() };
            *budget = budget.saturating_sub(nested.len());
            classes.push(class);
            let nested = fields(&nested, classes, budget);
            classes.pop();
            json!({
                "name": field.name(),
                "iri": field.iri(),
                "kind": field.kind().to_string(),
                "required": field.is_required(),
                "multiple": field.is_multiple(),
                "default": field.default(),
                "choices": field.choices().iter().map(|choice| choice.value()).collect::<Vec<_>>(),
                "fields": nested,
            })
        })
        .collect()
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
