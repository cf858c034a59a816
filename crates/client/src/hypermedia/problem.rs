//! Whatever comes with a 4xx or 5xx answer, as one kind of problem.

use percent_encoding::percent_decode_str;
use serde_json::{Map, Value as Json};

use crate::{
    base::{
        iri,
        json::{json_text, one_or_many},
    },
    graph::{Document, Node},
    http::Response,
    model::{Problem, Status, Violation},
};

/// `json` and `document` are the same body; `prose` is its title and text when it is not JSON.
pub(crate) fn read_problem(
    response: &Response,
    json: Option<Json>,
    document: Option<&Document>,
    prose: (Option<&str>, Option<&str>),
    statuses: &[Status],
) -> Problem {
    let mut extensions = match json {
        Some(Json::Object(entries)) => entries,
        Some(Json::String(detail)) => Map::from_iter([("detail".to_owned(), detail.into())]),
        // A list with a meaning is JSON-LD in expanded form, and is read from `document`.
        Some(list @ Json::Array(_)) if !document.is_some_and(has_meaning) => {
            Map::from_iter([("errors".to_owned(), list)])
        }
        _ => Map::new(),
    };
    let mut take = |keys: &[&str]| {
        let texts: Vec<String> = keys
            .iter()
            .filter_map(|key| extensions.get(*key)?.as_str().map(str::to_owned))
            .collect();
        let first = texts.into_iter().find(|text| !text.is_empty())?;
        extensions.retain(|key, value| !(keys.contains(&key.as_str()) && *value == first));
        Some(first)
    };
    let root = document.map(|document| &document.root);
    let kind = take(&["type"]).map(|kind| iri::resolve(response.url().as_str(), &kind));
    let title = take(&["title", "hydra:title", "error"])
        .or_else(|| root?.title())
        .or(prose.0.map(str::to_owned));
    let detail = take(&[
        "detail",
        "hydra:description",
        "description",
        "message",
        "error_description",
    ]);
    let detail = detail
        .or_else(|| root?.description())
        .or(prose.1.map(excerpt))
        .filter(|detail| !detail.is_empty() && Some(detail) != title.as_ref());
    let mut violations = Vec::new();
    extensions.retain(|key, value| {
        let before = violations.len();
        if ["violations", "errors", "invalid-params", "invalid_params"].contains(&key.as_str()) {
            violations.extend(read_violations(value));
        }
        let is_read_whole =
            violations.len() > before && violations.len() - before >= messages_in(value);
        !(is_read_whole || key.starts_with('@') || (key == "status" && value.is_number()))
    });
    violations.extend(
        document
            .into_iter()
            .flat_map(|document| document.graph.all())
            .filter_map(|node| shacl_result(&node)),
    );
    let status = response.status();
    let explanation = statuses
        .iter()
        .filter(|known| known.code() == Some(status))
        .find_map(|known| known.text().map(str::to_owned));
    Problem {
        kind: kind.or_else(|| root?.types().next().map(str::to_owned)),
        title: title.unwrap_or_else(|| response.reason().to_owned()),
        detail: detail.or_else(|| explanation.clone()),
        status,
        explanation,
        violations,
        extensions,
    }
}

fn has_meaning(document: &Document) -> bool {
    document
        .graph
        .all()
        .any(|node| node.properties().any(|property| property.iri().is_some()))
}

/// How many violations a list or map gives when nothing in it is passed over.
fn messages_in(json: &Json) -> usize {
    match json {
        Json::Array(items) => items.len(),
        Json::Object(fields) => fields
            .values()
            .map(|messages| messages.as_array().map_or(1, Vec::len))
            .sum(),
        _ => 0,
    }
}

fn excerpt(text: &str) -> String {
    const LENGTH: usize = 600;
    let text = text.trim();
    let end = text.floor_char_boundary(LENGTH);
    [&text[..end], if end < text.len() { "…" } else { "" }].concat()
}

/// A list of objects, or a map from field to messages.
fn read_violations(json: &Json) -> Vec<Violation> {
    let pick = |item: &Json, keys: &[&str]| {
        keys.iter()
            .find_map(|key| item.get(key).filter(|value| !value.is_null()))
            .map(|value| json_text(value).into_owned())
    };
    match json {
        Json::Array(items) => items
            .iter()
            .filter_map(|item| {
                let message = pick(item, &["message", "detail", "reason", "title"])
                    .or_else(|| item.as_str().map(str::to_owned))?;
                let path = pick(
                    item,
                    &[
                        "propertyPath",
                        "path",
                        "pointer",
                        "field",
                        "name",
                        "property",
                    ],
                )
                .or_else(|| pick(item.get("source")?, &["pointer", "parameter"]));
                Some(Violation::new(
                    path.as_deref().map(dotted).unwrap_or_default(),
                    message,
                ))
            })
            .collect(),
        Json::Object(fields) => fields
            .iter()
            .flat_map(|(path, messages)| {
                one_or_many(messages)
                    .iter()
                    .filter_map(Json::as_str)
                    .map(move |message| Violation::new(dotted(path), message))
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// A JSON Pointer such as `#/tags/1` as `tags[1]`. Any other path stays as it is.
fn dotted(path: &str) -> String {
    // As a fragment, and only so, a pointer is percent-encoded (RFC 6901, 6).
    let pointer = match path.strip_prefix('#') {
        Some("") => return String::new(),
        Some(fragment) => percent_decode_str(fragment).decode_utf8_lossy(),
        None => path.into(),
    };
    let Some(steps) = pointer.strip_prefix('/') else {
        return path.to_owned();
    };
    let step = |step: &str| {
        if step
            .parse::<usize>()
            .is_ok_and(|index| index.to_string() == step)
        {
            format!("[{step}]")
        } else {
            format!(".{}", step.replace("~1", "/").replace("~0", "~"))
        }
    };
    let dotted: String = steps.split('/').map(step).collect();
    dotted.strip_prefix('.').unwrap_or(&dotted).to_owned()
}

fn shacl_result(node: &Node) -> Option<Violation> {
    let message = node.text(sh!("resultMessage"))?;
    Some(Violation::new(
        node.iris(sh!("resultPath"))
            .next()
            .as_deref()
            .unwrap_or_default(),
        message,
    ))
}
