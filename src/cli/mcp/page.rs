//! A page in few words: the server's own keys, URLs without their origin, and nothing that is empty.

use std::collections::HashSet;

use hydra_ld_client::{
    Collection, Content, Declared, Node, Operation, Page, Problem, Value, local_name,
};
use serde_json::{Map, Value as Json, json};

use super::outlet::{Room, first_of};
use crate::{
    cli::output::field_rows,
    wording::{self, with_advice},
};

/// An object of those `entries` that say something.
pub fn object<'a>(entries: impl IntoIterator<Item = (&'a str, Json)>) -> Map<String, Json> {
    let is_empty = |value: &Json| match value {
        Json::Null => true,
        Json::String(text) => text.is_empty(),
        Json::Array(items) => items.is_empty(),
        Json::Object(entries) => entries.is_empty(),
        Json::Bool(_) | Json::Number(_) => false,
    };
    let entries = entries.into_iter().filter(|(_, value)| !is_empty(value));
    entries
        .map(|(key, value)| (key.to_owned(), value))
        .collect()
}

/// A URL as `show` takes it: its path if it is on the page's origin, and else the whole.
pub fn href(page: &Page, url: &str) -> String {
    let short = wording::short(page, url);
    let is_path = short.starts_with('/') && !short.starts_with("//");
    if is_path { short } else { url.to_owned() }
}

/// The first `skip` members are left out.
pub fn describe(page: &Page, skip: usize, room: Room) -> Map<String, Json> {
    let status = page.response().status();
    let mut answer = object([
        ("url", href(page, page.url().as_str()).into()),
        ("status", status.into()),
        (
            "location",
            json!(page.location().map(|url| href(page, &url))),
        ),
        ("stale", json!(wording::staleness(page.response()))),
    ]);
    let mut writer = NodeWriter {
        page,
        room,
        seen: HashSet::new(),
    };
    match (page.problem(), page.content()) {
        (Some(found), _) => answer.extend(object([("problem", writer.problem(found))])),
        (None, Content::Data(root)) => answer.extend(object([("data", writer.node(root, 0))])),
        (None, Content::Text(text)) => answer.extend(object([("text", text.into())])),
        (None, Content::Empty) => {}
        (None, _) => answer.extend(object([(
            "binary",
            wording::binary(page.response()).into(),
        )])),
    }
    if page.problem().is_none() {
        if let Some(collection) = page.collection() {
            answer.extend(writer.collection(collection, skip));
        }
        let others = page.others().iter().map(|node| writer.node(node, 1));
        answer.extend(object([("others", first_of(others, room.entries))]));
    }
    answer.extend(controls(page, room));
    answer
}

/// Where one can go and what one can do, besides following the links in the data.
fn controls(page: &Page, room: Room) -> Map<String, Json> {
    let related = page.related();
    let related = related.iter().map(|link| href(page, link.href()).into());
    let searches = page.templates().iter().map(|template| {
        let variables = fields(page, &template.operation(), room);
        object([("name", template.name().into()), ("variables", variables)]).into()
    });
    let listed: Vec<&Operation> = page
        .operations()
        .iter()
        .filter(|each| is_listed(page, each))
        .collect();
    let operations = listed.iter().map(|each| operation(page, each, room));
    // Of all repairs, only these leave something out.
    let missing = page
        .notices()
        .iter()
        .filter(|notice| notice.code().ends_with("-unavailable"));
    let notices = missing
        .map(with_advice)
        .chain(wording::advisories(page.response()));
    object([
        ("related", first_of(related, room.keys)),
        ("search", first_of(searches, room.values)),
        ("operations", first_of(operations, room.entries)),
        ("notices", notices.collect()),
    ])
}

/// A linked resource's operations are on its own page, unless only the link declares them.
fn is_listed(page: &Page, operation: &Operation) -> bool {
    if operation.via().is_none() {
        return !wording::only_reloads(page, operation);
    }
    let is_of_link = |declared: &Declared| matches!(declared, Declared::Inline | Declared::Link(_));
    operation.declared().iter().any(is_of_link) && (!operation.is_safe() || operation.has_form())
}

fn operation(page: &Page, operation: &Operation, room: Room) -> Json {
    let own = page
        .root()
        .and_then(Node::href)
        .unwrap_or(page.url().as_str());
    let name = wording::operation_name(operation);
    let retracted = operation
        .retraction()
        .map(|retraction| retraction.summary());
    object([
        ("name", name.clone().into()),
        ("method", operation.method().into()),
        (
            "target",
            json!((operation.target() != own).then(|| href(page, operation.target()))),
        ),
        (
            "description",
            json!(operation.description().filter(|text| *text != name)),
        ),
        (
            "deprecated",
            json!(operation.is_deprecated().then_some(true)),
        ),
        ("retracted", json!(retracted)),
        ("fields", fields(page, operation, room)),
    ])
    .into()
}

/// Each as "rating*: integer, 1 to 5".
fn fields(page: &Page, operation: &Operation, room: Room) -> Json {
    let rows = field_rows(page, operation).into_iter();
    first_of(
        rows.map(|(name, takes)| format!("{name}: {takes}").into()),
        room.keys,
    )
}

struct NodeWriter<'a> {
    page: &'a Page,
    room: Room,
    /// A node is described where it first appears, and only named after that.
    seen: HashSet<Node>,
}

impl NodeWriter<'_> {
    fn node(&mut self, node: &Node, depth: usize) -> Json {
        let (page, room) = (self.page, self.room);
        let id = node.href().map(|url| href(page, url));
        // A URN names it too. A blank node's label, or a URL that is new in each answer, does not.
        let is_name = |id: &&str| !id.starts_with("_:") && !id.starts_with("http");
        let id = id.or_else(|| node.id().filter(is_name).map(str::to_owned));
        let keys: Vec<_> = node
            .properties()
            .filter(|key| page.is_data(node, *key))
            .collect();
        if depth > 0 && keys.is_empty() {
            return id.map_or(json!({}), Json::from);
        }
        if depth > room.depth || !self.seen.insert(node.clone()) {
            return id.or_else(|| node.title()).unwrap_or("…".to_owned()).into();
        }
        let types: Vec<&str> = node.types().map(local_name).collect();
        let mut described = object([("@id", json!(id)), ("@type", types.join(", ").into())]);
        for key in keys.iter().take(room.keys) {
            let mut values = key.values().map(|value| self.value(&value, depth));
            let values = if key.is_list() {
                first_of(values, room.values)
            } else {
                values.next().unwrap_or_default()
            };
            let mut name = wording::key_name(key.name());
            if described.contains_key(&name) {
                name = key.name().to_owned();
            }
            described.insert(name, values);
        }
        if keys.len() > room.keys {
            described.insert(
                "…".to_owned(),
                format!("{} more keys", keys.len() - room.keys).into(),
            );
        }
        described.into()
    }

    fn value(&mut self, value: &Value<'_>, depth: usize) -> Json {
        match value {
            Value::Node(node) => self.node(node, depth + 1),
            Value::Literal(literal) => match literal.language() {
                Some(language) => json!({"@value": literal.json(), "@language": language}),
                None => self.json(literal.json(), depth),
            },
        }
    }

    fn json(&self, json: &Json, depth: usize) -> Json {
        match json {
            Json::Array(_) | Json::Object(_) if depth > self.room.depth + 1 => "…".into(),
            Json::Array(items) => first_of(
                items.iter().map(|item| self.json(item, depth + 1)),
                self.room.values,
            ),
            Json::Object(entries) => {
                let kept = entries.iter().take(self.room.keys);
                let kept = kept.map(|(key, item)| (key.clone(), self.json(item, depth + 1)));
                let left_out = entries.len().saturating_sub(self.room.keys);
                let more = (left_out > 0)
                    .then(|| ("…".to_owned(), format!("{left_out} more keys").into()));
                kept.chain(more).collect()
            }
            _ => json.clone(),
        }
    }

    fn collection(&mut self, collection: &Collection, skip: usize) -> Map<String, Json> {
        let (page, members) = (self.page, collection.members());
        let end = members.len().min(skip.saturating_add(self.room.entries));
        let mut shown = Vec::new();
        for member in (skip..end).filter_map(|index| members.get(index)) {
            // Another member may have linked to it, but here it is given in full.
            self.seen.remove(&member);
            shown.push(self.member(&member));
        }
        let more = (end < members.len()).then(|| {
            format!(
                "{} more on this page: show its url with skip {end}, before going on to next",
                members.len() - end
            )
        });
        let link = |url: Option<&str>| json!(url.map(|url| href(page, url)));
        let mut described = object([("total", json!(collection.total()))]);
        described.insert("members".to_owned(), shown.into());
        described.extend(object([
            ("more", json!(more)),
            ("previous", link(collection.previous())),
            ("next", link(collection.next())),
            ("last", link(collection.last())),
        ]));
        described
    }

    /// With its retractions, so that "which of these can be deleted?" takes one call.
    fn member(&mut self, member: &Node) -> Json {
        let mut described = self.node(member, 1);
        let operations = self.page.member_operations(member);
        let own = operations.iter().filter(|each| each.via().is_none());
        let retracted: Vec<Json> = own
            .filter_map(|each| {
                let reason = each.retraction()?.summary();
                Some(format!("{}: {reason}", wording::operation_heading(each)).into())
            })
            .collect();
        if retracted.is_empty() {
            return described;
        }
        if described.is_string() {
            described = json!({"@id": described});
        }
        if let Some(entries) = described.as_object_mut() {
            let retracted = first_of(retracted.into_iter(), self.room.values);
            entries.insert("@retracted".to_owned(), retracted);
        }
        described
    }

    fn problem(&self, problem: &Problem) -> Json {
        let violations = problem.violations().iter();
        let violations =
            violations.map(|each| json!({"field": each.path(), "message": each.message()}));
        let mut extensions = problem.extensions().clone();
        extensions.shift_remove("trace");
        let is_refused = matches!(problem.status(), 401 | 403);
        object([
            ("title", problem.title().into()),
            ("detail", json!(problem.detail())),
            ("explanation", json!(problem.explanation())),
            ("violations", first_of(violations, self.room.entries)),
            ("extensions", self.json(&extensions.into(), 0)),
            (
                "advice",
                json!(is_refused.then_some(
                    "Only the user can give other credentials, where this server is set up."
                )),
            ),
        ])
        .into()
    }
}
