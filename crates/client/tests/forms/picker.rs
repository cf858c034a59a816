//! Finding values for a link.

use hydra_ld_client::{Error, Kind};
use serde_json::{Value, json};

use crate::{api::*, support::Reply};

fn people(names: &[&str], more: Value) -> Value {
    let members: Value = names
        .iter()
        .map(|name| json!({"@id": format!("/people/{name}"), "title": name}))
        .collect();
    with(
        json!({"@id": "/people", "@type": "Collection", "member": members}),
        more,
    )
}

fn search(variable: &str) -> Value {
    let template = format!("$ORIGIN/people{{?{variable}}}");
    json!({"search": {"@type": "IriTemplate", "template": template, "mapping": {"variable": variable}}})
}

fn picking_from(source: Value) -> Api {
    Api::of(json!([with(link("owner"), source)]))
}

fn labels(api: &Api, text: &str) -> Result<Vec<String>, Error> {
    let owner = field(&api.post(), "owner");
    let choices = api
        .runtime
        .block_on(api.client.suggest(owner.picker().unwrap(), text))?;
    Ok(choices
        .iter()
        .map(|choice| choice.label().to_owned())
        .collect())
}

#[test]
fn a_class_with_a_collection_is_picked_from_it() {
    let api = Api::with_classes(json!([
        class("Thing", json!([property("owner", "ex:Person")])),
        class("Person", json!([property("nick", "")])),
        {"@id": "/people", "@type": "Collection", "memberAssertion": {"property": "rdf:type", "object": "ex:Person"}},
    ]));
    api.server.resource("/people", people(&["Ada"], json!({})));
    let mut form = api.post();
    let owner = field(&form, "owner");
    assert_eq!(owner.kind(), Kind::Link);
    let choices = api
        .runtime
        .block_on(api.client.suggest(owner.picker().unwrap(), ""))
        .unwrap();
    type_in(&mut form, "owner", &choices[0].text());
    assert_eq!(
        api.data(&form),
        json!({"owner": api.server.url("/people/Ada")})
    );
}

#[test]
fn the_collections_search_is_used_if_it_has_one() {
    let api = picking_from(json!({"collection": "/people"}));
    api.server
        .resource("/people", people(&["Ada"], search("q")));
    api.server
        .resource("/people?q=b%20%26", people(&["Bo"], json!({})));
    assert_eq!(labels(&api, " b & ").unwrap(), ["Bo"]);
}

#[test]
fn the_propertys_own_search_is_used_whatever_its_variable_is_called() {
    let api = picking_from(search("nick"));
    api.server
        .resource("/people?nick=b", people(&["Bo"], json!({})));
    assert_eq!(labels(&api, "b").unwrap(), ["Bo"]);
}

#[test]
fn without_a_search_pages_are_scanned_even_if_they_loop() {
    let api = picking_from(json!({"collection": "/people"}));
    let view = |id| json!({"view": {"@id": id, "next": "/people?page=2"}});
    api.server
        .resource("/people", people(&["Ada", "Bo"], view("/people?page=1")));
    api.server
        .resource("/people?page=2", people(&["Adam"], view("/people?page=2")));
    assert_eq!(labels(&api, "AD").unwrap(), ["Ada", "Adam"]);
}

#[test]
fn a_collection_that_fails_is_an_error() {
    let api = picking_from(json!({"collection": "/people"}));
    api.server.on("GET /people", Reply::empty(403));
    assert!(labels(&api, "").unwrap_err().to_string().contains("403"));
}
