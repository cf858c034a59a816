//! An edit changes exactly the edited value, whatever the form of the resource and the format of the body.

use std::cell::Cell;

use hydra_ld_client::{BodyStyle, Form, Settings};
use proptest::{collection::vec, prelude::*, sample::Index};
use serde_json::{Value, json};

use crate::{api::*, layouts::*, properties::for_any, support::Received};

const URL_ENCODED: &str = "application/x-www-form-urlencoded";
const MULTIPART: &str = "multipart/form-data";
const FORMATS: [(&str, &str, BodyStyle); 9] = [
    ("PUT", "application/ld+json", BodyStyle::JsonLd),
    ("PUT", "application/ld+json", BodyStyle::Expanded),
    ("PUT", "application/json", BodyStyle::JsonLd),
    ("PATCH", "application/merge-patch+json", BodyStyle::JsonLd),
    ("PATCH", "application/json-patch+json", BodyStyle::JsonLd),
    ("PUT", URL_ENCODED, BodyStyle::JsonLd),
    ("PATCH", URL_ENCODED, BodyStyle::JsonLd),
    ("PUT", MULTIPART, BodyStyle::JsonLd),
    ("PATCH", MULTIPART, BodyStyle::JsonLd),
];

fn classes(method: &str, media_type: &str) -> Value {
    let text = |name| property(name, "xsd:string");
    let piece = class(
        "Piece",
        json!([
            text("note"),
            property("width", "xsd:integer"),
            property("inner", "ex:Piece")
        ]),
    );
    let member = json!({"property": {"@id": "hydra:member", "@type": "Link"}});
    let pieces = ["size", "parts", "chapter"].map(|name| property(name, "ex:Piece"));
    let properties = json!([
        text("note"),
        property("price", "xsd:decimal"),
        property("day", "xsd:date"),
        property("names", "rdf:langString"),
        text("tags"),
        text("steps"),
        link("owner"),
        member,
        pieces[0],
        pieces[1],
        pieces[2],
        property("index", ""),
    ]);
    let operation = with(
        json!({"method": method, "expects": "ex:Thing"}),
        taking(media_type),
    );
    json!([
        with(
            class("Thing", properties),
            json!({"supportedOperation": operation})
        ),
        piece
    ])
}

/// A resource with some of every container, and lists on both sides of the length from which they are read on demand.
fn any_resource() -> impl Strategy<Value = Value> {
    let length = || prop_oneof![6 => 1..4_usize, 1 => 199..202_usize];
    (vec(any::<bool>(), 12), length(), length(), 1..4_usize).prop_map(
        |(has, tags, members, parts)| {
            let piece = |name: &str| json!({"note": name, "width": 7});
            let optional = json!({
                "price": serde_json::from_str::<Value>("19.90").unwrap(),
                "day": "2020-02-29",
                "names": {"de": "Hund", "en": "dog"},
                "tags": (0..tags).map(|n| format!("tag {n}")).collect::<Value>(),
                "steps": ["mix", "bake", "mix"],
                "owner": "/people/1",
                "member": (0..members).map(|n| format!("/tracks/{n}")).collect::<Value>(),
                "size": with(piece("outer"), json!({"@type": "Piece", "inner": piece("inner")})),
                "parts": (0..parts).map(|n| piece(&format!("part {n}"))).collect::<Value>(),
                "chapter": with(json!({"@id": "/things/1#chapter"}), piece("chapter")),
                "index": {"one": piece("indexed"), "two": piece("also indexed")},
                "undocumented": "kept",
            });
            let chosen = optional
                .as_object()
                .unwrap()
                .clone()
                .into_iter()
                .zip(has)
                .filter(|(_, has)| *has)
                .map(|(entry, _)| entry);
            with(
                json!({"@id": THING, "@type": "Thing", "note": "first"}),
                chosen.collect(),
            )
        },
    )
}

/// Each value that a form has a row for: its pointer, the path of its row, and its name in a flat body.
fn leaves(object: &Value, outer: [&str; 3]) -> Vec<[String; 3]> {
    let mut found = Vec::new();
    for (key, value) in object
        .as_object()
        .unwrap()
        .iter()
        .filter(|(key, _)| !["@id", "@type", "index", "undocumented"].contains(&key.as_str()))
    {
        let steps: Vec<(String, &Value)> = match value {
            Value::Array(items) => items
                .iter()
                .enumerate()
                .map(|(at, item)| (format!("/{at}"), item))
                .collect(),
            Value::Object(map) if key == "names" => map
                .iter()
                .map(|(tag, text)| (format!("/{tag}"), text))
                .collect(),
            single => vec![(String::new(), single)],
        };
        for (at, (step, item)) in steps.iter().enumerate() {
            let index = if steps.len() > 1 {
                format!("[{at}]")
            } else {
                String::new()
            };
            let name = if outer[2].is_empty() {
                key.clone()
            } else {
                format!("{}[{key}]", outer[2])
            };
            let (pointer, row) = (
                format!("{}/{key}{step}", outer[0]),
                format!("{}{key}{index}", outer[1]),
            );
            if item.is_object() {
                found.extend(leaves(
                    item,
                    [&pointer, &format!("{row}."), &format!("{name}{index}")],
                ));
            } else {
                found.push([pointer, row, name]);
            }
        }
    }
    found
}

/// Makes one edit in both the form and the resource, and gives the name of what was edited.
fn edit(form: &mut Form, resource: &mut Value, which: Index, action: u8) -> String {
    let [pointer, row, name] = which.get(&leaves(resource, [""; 3])).clone();
    let (holder, step) = pointer.rsplit_once('/').unwrap();
    let new = match pointer
        .split('/')
        .rfind(|step| step.parse::<usize>().is_err())
        .unwrap()
    {
        "price" => serde_json::from_str("20.10").unwrap(),
        "width" => json!(8),
        "day" => json!("2021-03-04"),
        "owner" | "member" => json!("/new/1"),
        _ => json!("new \"text\" é"),
    };
    let text = new.as_str().map_or(new.to_string(), str::to_owned);
    let path = at(form, &row);
    match (action, resource.pointer_mut(holder).unwrap()) {
        (0, Value::Array(items)) => {
            form.remove(&path).unwrap();
            items.remove(step.parse().unwrap());
        }
        (1, Value::Array(items)) => {
            let added = form.add(&path).unwrap();
            form.set_text(&added, &text);
            items.insert(step.parse::<usize>().unwrap() + 1, new);
        }
        (0, Value::Object(object)) if step != "note" => {
            form.remove(&path).unwrap();
            object.shift_remove(step);
        }
        (1, Value::Object(object)) if holder.is_empty() && !object.contains_key("owner") => {
            type_in(form, "owner", "/new/2");
            object.insert("owner".to_owned(), json!("/new/2"));
            return "owner".to_owned();
        }
        _ => {
            form.set_text(&path, &text);
            *resource.pointer_mut(&pointer).unwrap() = new;
        }
    }
    name
}

/// The document that a server holds after it has applied a JSON body as the standards say.
fn applied(mut document: Value, request: &Received) -> Value {
    match request.header("content-type").unwrap() {
        "application/merge-patch+json" => json_patch::merge(&mut document, &request.json()),
        "application/json-patch+json" => json_patch::patch(
            &mut document,
            &serde_json::from_slice::<json_patch::Patch>(&request.body).unwrap(),
        )
        .unwrap(),
        // Plain JSON is read in the server's own context, as the resource at the URL.
        "application/json" => {
            let mut body = request.json();
            if body.get("id").is_none() {
                body["@id"] = json!(THING);
            }
            document = with(
                body,
                document
                    .get("@context")
                    .map_or(json!({}), |context| json!({"@context": context})),
            );
        }
        _ => document = request.json(),
    }
    document
}

fn pairs_in(request: &Received) -> Vec<(String, String)> {
    let Some((_, boundary)) = request
        .header("content-type")
        .unwrap()
        .split_once("boundary=")
    else {
        return url::form_urlencoded::parse(&request.body)
            .into_owned()
            .collect();
    };
    let pair = |part: &str| {
        let (head, text) = part.split_once("\"\r\n\r\n")?;
        Some((
            head.split_once("name=\"")?.1.to_owned(),
            text.strip_suffix("\r\n")?.to_owned(),
        ))
    };
    request
        .text()
        .split(&format!("--{boundary}"))
        .filter_map(pair)
        .collect()
}

/// A flat body has every value if it replaces the resource, and else all those under the edited name.
fn assert_flat(request: &Received, expected: &Value, edited: &str, origin: &str) {
    // A list of one object may or may not have a position in its names.
    let plain =
        |(name, text): (String, String)| (name.replace("[0]", ""), text.replace(origin, ""));
    let text_at = |pointer: &str| {
        expected
            .pointer(pointer)
            .map(|value| value.as_str().map_or(value.to_string(), str::to_owned))
            .unwrap()
    };
    let mut wanted: Vec<_> = leaves(expected, [""; 3])
        .into_iter()
        .map(|[pointer, _, name]| plain((name, text_at(&pointer))))
        .collect();
    let mut sent: Vec<_> = pairs_in(request).into_iter().map(plain).collect();
    if request.method == "PATCH" {
        let edited = edited.replace("[0]", "");
        assert!(
            sent.iter().any(|(name, _)| *name == edited) || edited.starts_with("parts"),
            "{edited} is not in {sent:?}"
        );
        wanted.retain(|(name, _)| {
            sent.iter().any(|(sent, _)| sent == name)
                || (edited.starts_with("parts") && name.starts_with("parts[1"))
        });
        sent.retain(|(_, text)| !text.is_empty());
    }
    for pairs in [&mut wanted, &mut sent] {
        pairs.sort_by(|a, b| a.0.cmp(&b.0));
    }
    assert_eq!(sent, wanted);
}

#[test]
fn a_random_edit_changes_exactly_that_value() {
    let apis = FORMATS.map(|(method, media_type, style)| {
        Api::with_classes(classes(method, media_type))
            .configured(Settings::default().body_style(Some(style)))
    });
    // The cases go round the pairs of a layout and a format, so that each is met several times.
    let turn = Cell::new(0);
    for_any(
        3 * (LAYOUTS.len() * FORMATS.len()) as u32,
        (any_resource(), any::<Index>(), 0..4_u8),
        |(resource, which, action)| {
            let (layout, format) = (
                LAYOUTS[turn.get() % LAYOUTS.len()],
                turn.get() % FORMATS.len(),
            );
            turn.set(turn.get() + 1);
            println!("{layout:?}, {:?}", FORMATS[format]);
            let (api, media_type) = (&apis[format], FORMATS[format].1);
            let origin = api.server.origin();
            let document = layout.write(&resource, origin);
            layout.serve(&api.server, document.clone());
            let (mut form, mut expected) = (api.form(THING), resource.clone());
            let edited = edit(&mut form, &mut expected, which, action);

            let mut side_effects = api.side_effects(&form);
            if [URL_ENCODED, MULTIPART].contains(&media_type) {
                // Names and texts cannot carry these, so the write must be stopped.
                let is_too_rich = |key: &str| {
                    resource.get(key).is_some() && (FORMATS[format].0 == "PUT" || key == edited)
                };
                if is_too_rich("undocumented") || (is_too_rich("names") && edited != "names") {
                    return assert!(!side_effects.is_empty());
                } else if is_too_rich("index") || is_too_rich("names") {
                    return;
                } else if is_too_rich("chapter") {
                    // Only the name of the fragment has no place, so the rest is still compared.
                    side_effects
                        .retain(|lost| !lost.starts_with("chapter would lose its identifier"));
                }
            }
            assert_eq!(side_effects, [""; 0]);
            let request = api.send_request(&form.request().unwrap().despite_side_effects());
            if [URL_ENCODED, MULTIPART].contains(&media_type) {
                assert_flat(&request, &expected, &edited, origin);
            } else {
                layout.serve(&api.server, applied(document, &request));
                let (page, id) = (api.open(THING), api.server.url(THING));
                let mut found = tree_of(&page.expanded().unwrap(), &id);
                found
                    .as_object_mut()
                    .unwrap()
                    .retain(|_, values| *values != json!([]));
                assert_eq!(
                    found,
                    tree_of(&expand(&expected, origin), &id),
                    "sent {}",
                    request.text()
                );
                assert_eq!(
                    api.runtime
                        .block_on(api.client.verify(&form, &page))
                        .unwrap(),
                    []
                );
            }
        },
    );
}
