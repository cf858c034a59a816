//! HAL and Siren: the program finds the links and actions that Ketting finds in the same documents.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::peer::Peer;

const PATHS: [&str; 5] = [
    "/hal/",
    "/hal/boats",
    "/hal/boats/1",
    "/siren/boats",
    "/siren/boats/1",
];

fn json(peer: &Peer, path: &str, flag: &str) -> Value {
    serde_json::from_slice(&peer.run("show", path, &[flag]).stdout).unwrap()
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// Our links, with those that are presented as members and pages.
fn our_links(page: &Value) -> BTreeSet<String> {
    let collection = &page["collection"];
    let mut links: Vec<(&str, &Value)> = list(&page["links"])
        .map(|link| (text(&link["name"]), &link["href"]))
        .collect();
    links.push(("self", &page["id"]));
    links.extend(list(&collection["members"]).map(|member| ("item", member)));
    links.extend(["first", "next", "last"].map(|rel| (rel, &collection[rel])));
    let present = links.into_iter().filter(|(_, href)| !href.is_null());
    present
        .map(|(rel, href)| format!("{rel} {}", text(href)))
        .collect()
}

/// The method, the URL and the fields that a user can fill. Ours has the query of a search in its URL.
fn outline(action: &Value) -> String {
    let fields = list(&action["fields"]).filter(|field| field["isFixed"] != true);
    let field = |field: &Value| {
        let choices: Vec<&str> = list(&field["choices"]).map(text).collect();
        format!("{} {} {choices:?}", field["name"], field["required"])
    };
    let url = text(&action["target"]).split('{').next().unwrap();
    format!(
        "{} {url} {:?}",
        action["method"],
        fields.map(field).collect::<Vec<_>>()
    )
}

#[test]
fn links_and_actions_agree() {
    let peer = Peer::start("ketting", "127.0.0.1", &[]);
    for path in PATHS {
        let ours = json(&peer, path, "--json");
        let theirs = json(&peer, &format!("/ketting{path}"), "--raw");

        let mut links = BTreeSet::new();
        for link in list(&theirs["links"]).filter(|link| link["rel"] != "curies") {
            let (rel, href) = (text(&link["rel"]), text(&link["href"]));
            if link["templated"] == false {
                links.insert(format!("{rel} {href}"));
                continue;
            }
            assert!(
                list(&ours["templates"]).any(|own| own["template"] == href),
                "{href}"
            );
            // We also follow a template that needs no value.
            if let Some((fixed, _)) = href.split_once("{?") {
                links.insert(format!("{rel} {}", peer.url(fixed)));
            }
        }
        assert!(links.len() > 2, "{path}");
        assert_eq!(our_links(&ours), links, "{path}");

        let actions = list(&theirs["actions"]).chain(list(&theirs["embeddedActions"]));
        assert_eq!(
            list(&ours["operations"]).map(outline).collect::<Vec<_>>(),
            actions.map(outline).collect::<Vec<_>>(),
            "{path}"
        );
        for action in list(&theirs["actions"]) {
            let mut fields = list(&action["fields"]).filter(|field| field["isFixed"] != true);
            let (Some(_), false) = (fields.next(), action["method"] == "GET") else {
                continue;
            };
            let word = if action["method"] == "POST" {
                "day=2031-05-03"
            } else {
                "name=Auk"
            };
            let preview = peer.run("invoke", path, &[text(&action["name"]), word, "--dry-run"]);
            let header = format!("Content-Type: {}\n", text(&action["contentType"]));
            assert!(
                String::from_utf8_lossy(&preview.stdout).contains(&header),
                "{preview:?}"
            );
        }
    }
}
