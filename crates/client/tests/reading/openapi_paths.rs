//! With OpenAPI, an operation is at the URL of its path and nowhere else.

use hydra_ld_client::{Link, Page};
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{Reply, Server},
    unknown_urls,
};

pub fn openapi(paths: Json) -> Json {
    json!({"openapi": "3.1.0", "paths": paths})
}

/// An API Platform application with one lamp, whose class has these operations.
pub fn platform(of_lamp: Json, document: Json) -> Server {
    let server = unknown_urls::platform(of_lamp, json!({"method": "POST", "title": "postLamp"}));
    server.on("GET /docs.jsonopenapi", Reply::json(document));
    server
}

/// The page that `body` gives at `target` of an API that links to `document`.
pub async fn described(document: Json, target: &str, body: Json) -> Page {
    let server = Server::start();
    server.on("GET /openapi", Reply::json(document));
    server.on(
        &format!("GET {target}"),
        Reply::hydra(body).header("Link", "</openapi>; rel=\"service-desc\""),
    );
    open(&server, target).await
}

fn stock(summary: &str) -> Json {
    json!({"tags": ["Lamp"], "summary": summary})
}

fn labelled(page: &Page) -> Vec<String> {
    let labels = page
        .operations()
        .iter()
        .map(|operation| operation.label().unwrap_or_default());
    operations(page)
        .iter()
        .zip(labels)
        .map(|(line, label)| format!("{line} {label}"))
        .collect()
}

fn hrefs(page: &Page, links: &[Link]) -> Vec<String> {
    links.iter().map(|link| short(page, link.href())).collect()
}

#[tokio::test]
async fn custom_operations_move_to_their_own_urls() {
    let delete = |title| json!({"method": "DELETE", "title": title});
    let document = openapi(json!({
        "/lamps/{id}": {"get": stock("Retrieves a Lamp resource."), "delete": stock("Removes the Lamp resource.")},
        "/lamps/{id}/bulb": {"delete": stock("Take the bulb out")},
        "/lamps/{id}/shade": {"delete": stock("Removes the Lamp resource.")},
        "/lamps/{lampId}/switch-on": {"post": stock("Switches it on.")},
    }));
    let page = open(
        &platform(
            json!([delete("Take the bulb out"), delete("deleteLamp")]),
            document,
        ),
        "/lamps/1",
    )
    .await;
    let expected = [
        "DELETE /lamps/1 Delete",
        "GET /lamps/1 Open",
        "DELETE /lamps/1/bulb Take the bulb out",
        "DELETE /lamps/1/shade Remove shade",
        "POST /lamps/1/switch-on Switch on",
    ];
    assert_eq!(labelled(&page), expected);
    assert_eq!(page.operations()[0].title(), Some("deleteLamp"));
    let by_method: Vec<bool> = page
        .operations()
        .iter()
        .map(|operation| operation.answers_to("delete"))
        .collect();
    assert_eq!(by_method, [true, false, false, false, false]);
}

#[tokio::test]
async fn a_stock_description_does_not_pass_a_title_to_another_operation() {
    let sentence = "Updates the Lamp resource.";
    let dim = json!({"method": "PATCH", "title": "Dim", "description": sentence, "expects": "owl:Nothing"});
    let document = openapi(json!({
        "/lamps/{id}": {"get": {}, "patch": stock(sentence)},
        "/lamps/{id}/scrap": {"patch": stock(sentence)},
    }));
    let page = open(&platform(dim, document), "/lamps/1").await;
    assert!(
        !page
            .operations()
            .iter()
            .any(|operation| operation.answers_to("Dim")),
        "{:?}",
        labelled(&page)
    );
}

#[tokio::test]
async fn on_any_server_an_operation_with_the_words_of_an_action_is_only_there() {
    let server = Server::start();
    let delete = |title| json!({"method": "DELETE", "title": title});
    server.document_api(
        json!([{"@id": "ex:Lamp", "supportedOperation": [delete("Scrap"), delete("Unscrew")]}]),
    );
    let paths = json!({
        "/lamps/{id}": {"get": {}, "delete": {}},
        "/lamps/{id}/bulb": {"delete": {"summary": "Unscrew"}},
    });
    server.on("GET /openapi", Reply::json(openapi(paths)));
    let links =
        format!("</docs>; rel=\"{HYDRA}apiDocumentation\", </openapi>; rel=\"service-desc\"");
    let lamp = json!({"@id": "/lamps/1", "@type": "ex:Lamp"});
    server.on(
        "GET /lamps/1",
        Reply::hydra(lamp.clone()).header("Link", &links),
    );
    server.on(
        "GET /desk",
        Reply::hydra(json!({"@id": "/desk", "ex:light": lamp})).header("Link", &links),
    );
    let expected = [
        "DELETE /lamps/1 Scrap",
        "GET /lamps/1 Open",
        "DELETE /lamps/1/bulb Unscrew",
    ];
    assert_eq!(labelled(&open(&server, "/lamps/1").await), expected);
    assert_eq!(labelled(&open(&server, "/desk").await), expected[..2]);
}

#[tokio::test]
async fn a_put_stays_an_update_where_the_document_leaves_out_the_get() {
    let page = described(
        openapi(json!({"/settings": {"put": {}}})),
        "/settings",
        json!({"@id": "/settings"}),
    )
    .await;
    assert_eq!(labelled(&page), ["PUT /settings Replace"]);
    assert!(!page.operations()[0].is_action());
}

#[tokio::test]
async fn a_method_that_a_path_lacks_is_not_offered_there() {
    let document =
        openapi(json!({"/lamps": {"get": {}}, "/rooms/{id}/lamps": {"get": {}, "post": {}}}));
    assert_eq!(
        operations(&open(&platform(json!([]), document), "/lamps").await),
        ["GET /lamps"]
    );
}

#[tokio::test]
async fn an_actions_url_does_not_take_on_the_operations_of_its_class() {
    let of_lamp = json!([{"method": "PATCH", "title": "patchLamp"}, {"method": "DELETE", "title": "deleteLamp"}]);
    let document = openapi(json!({
        "/lamps/{id}": {"get": {}, "patch": {}, "delete": {}},
        "/lamps/{id}/dim": {"patch": stock("Updates the Lamp resource.")},
    }));
    let server = platform(of_lamp, document);
    server.resource(
        "/answer",
        json!({"@id": "/lamps/1/dim", "@type": "/docs#Lamp"}),
    );
    assert_eq!(
        labelled(&open(&server, "/answer").await),
        ["PATCH /lamps/1/dim Dim"]
    );
}

#[tokio::test]
async fn subresources_are_links_and_loose_paths_are_on_the_entry_point() {
    let document = openapi(json!({
        "/lamps": {"get": {}},
        "/lamps/{id}": {"get": {}},
        "/lamps/{lampId}/bulbs": {"get": {}, "post": {}},
        "/me": {"get": {}},
        "/password-reset": {"post": {}},
    }));
    let server = platform(json!([]), document);
    let lamp = open(&server, "/lamps/1").await;
    assert_eq!(hrefs(&lamp, &lamp.related()), ["/lamps/1/bulbs"]);
    assert_eq!(operations(&lamp), ["GET /lamps/1"]);
    let entry = open(&server, "/").await;
    assert_eq!(hrefs(&entry, &entry.links()), ["/lamps", "/me"]);
    assert_eq!(operations(&entry), ["POST /password-reset", "GET /lamps"]);
}

#[tokio::test]
async fn the_most_exact_path_wins() {
    let document = openapi(json!({
        "/lamps/{id}": {"get": {}, "delete": {}},
        "/lamps/{id}/dim": {"post": {}},
        "/lamps/newest": {"get": {}},
        "/lamps/{id}.json": {"get": {}},
    }));
    for target in ["/lamps/newest", "/lamps/1.json"] {
        let page = described(document.clone(), target, json!({"@id": target})).await;
        assert_eq!(operations(&page), [format!("GET {target}")]);
    }
}

#[tokio::test]
async fn paths_lie_under_their_server_and_on_no_other() {
    let elsewhere = json!([{"url": "https://other.example/v9"}]);
    let mut document = openapi(json!({
        "/lamps/{id}": {"get": {}, "delete": {"servers": elsewhere}},
        "/lamps/{id}/dim": {"post": {}},
        "/lamps/{id}/sell": {"servers": elsewhere, "post": {}},
        "/lamps/{id}/../wipe": {"post": {}},
    }));
    document["servers"] =
        json!([{"url": "/{version}", "variables": {"version": {"default": "v2"}}}]);
    let page = described(
        document.clone(),
        "/v2/lamps/1",
        json!({"@id": "/v2/lamps/1"}),
    )
    .await;
    assert_eq!(
        operations(&page),
        ["GET /v2/lamps/1", "POST /v2/lamps/1/dim"]
    );
    for id in [
        "/lamps/1",
        "/v20/lamps/1",
        "https://other.example/v2/lamps/1",
        "/v2/lamps/1#bulb",
    ] {
        let page = described(document.clone(), "/a", json!({"@id": id})).await;
        assert!(
            page.operations().is_empty(),
            "{id}: {:?}",
            operations(&page)
        );
    }
}

#[tokio::test]
async fn the_response_has_the_last_word() {
    let document = openapi(json!({
        "/lamps/{id}": {"get": {}, "delete": {}},
        "/lamps/{id}/bulb": {"delete": {}},
        "/lamps/{id}/dim": {"post": {}},
    }));
    let dim = json!({"@id": "/lamps/1/dim", "operation": {"method": "POST"}, "retractedOperation": {"method": "POST"}});
    let lamp =
        json!({"@id": "/lamps/1", "retractedOperation": {"method": "DELETE"}, "ex:dim": dim});
    let expected = [
        "GET /lamps/1",
        "DELETE /lamps/1 (retracted)",
        "DELETE /lamps/1/bulb",
        "POST /lamps/1/dim (retracted)",
    ];
    assert_eq!(
        operations(&described(document, "/lamps/1", lamp).await),
        expected
    );
}

#[tokio::test]
async fn query_parameters_give_a_search_and_pages_by_number() {
    let parameter = |name, schema| json!({"name": name, "in": "query", "schema": schema});
    let parameters = [
        parameter("page", json!({"type": "integer", "default": 1})),
        parameter("lit", json!({"type": "boolean"})),
        parameter("colour", json!({"type": "string"})),
        parameter(
            "colour[]",
            json!({"type": "array", "items": {"type": "string"}}),
        ),
    ];
    let document = openapi(json!({"/lamps": {"get": {"parameters": parameters}}}));
    let search = json!({"template": "/lamps{?colour}", "mapping": {"variable": "colour"}});
    let page = described(
        document,
        "/lamps",
        json!({"@id": "/lamps", "member": [], "search": search}),
    )
    .await;
    let search = &page.templates()[0];
    let kinds: Vec<String> = page
        .fields(&search.operation())
        .iter()
        .map(|field| format!("{} {}", field.name(), field.kind()))
        .collect();
    assert_eq!(kinds, ["colour text", "page integer", "lit boolean"]);
    let colours = ["red", "blue"].map(|colour| ("colour".to_owned(), colour.to_owned()));
    let asked: Vec<(String, String)> = search
        .expand(&colours)
        .unwrap()
        .query_pairs()
        .into_owned()
        .collect();
    assert_eq!(
        asked,
        ["red", "blue"].map(|colour| ("colour[]".to_owned(), colour.to_owned()))
    );
    assert_eq!(
        page.collection().unwrap().page(3).unwrap().query(),
        Some("page=3")
    );
}

#[tokio::test]
async fn without_an_entry_point_loose_paths_are_on_the_address_above_them() {
    let document = openapi(
        json!({"/api/me": {"get": {}}, "/api/reset": {"post": {}}, "/other": {"post": {}}}),
    );
    let page = described(document, "/api", json!({"@id": "/api"})).await;
    assert_eq!(operations(&page), ["POST /api/reset"]);
    assert_eq!(hrefs(&page, &page.related()), ["/api/me"]);
}

#[tokio::test]
async fn an_item_has_its_actions_without_a_get_and_after_a_colon() {
    let actions = json!({"/lamps/{id}/dim": {"post": {}}, "/lamps/{id}:archive": {"post": {}}, "/{any}/{thing}/wipe": {"post": {}}});
    for item in [None, Some(json!({"delete": {}})), Some(json!({"get": {}}))] {
        let mut paths = actions.clone();
        if let Some(item) = item {
            paths["/lamps/{id}"] = item;
        }
        let page = described(openapi(paths), "/lamps/1", json!({"@id": "/lamps/1"})).await;
        let mut posts = labelled(&page);
        posts.retain(|line| line.starts_with("POST"));
        assert_eq!(
            posts,
            ["POST /lamps/1/dim Dim", "POST /lamps/1:archive Archive"]
        );
    }
}

#[tokio::test]
async fn a_server_variable_has_all_its_values_and_other_servers_give_no_link() {
    let elsewhere = json!([{"url": "/other"}]);
    let mut document = openapi(json!({
        "/lamps": {"get": {}, "delete": {}},
        "/lamps/lit": {"get": {}},
        "/lamps/sold": {"get": {}, "servers": elsewhere},
        "/lamps/lost": {"get": {"servers": elsewhere}},
    }));
    document["servers"] =
        json!([{"url": "/{v}", "variables": {"v": {"default": "v1", "enum": ["v1", "v2"]}}}]);
    let page = described(document.clone(), "/v2/lamps", json!({"@id": "/v2/lamps"})).await;
    assert_eq!(operations(&page), ["GET /v2/lamps", "DELETE /v2/lamps"]);
    assert_eq!(hrefs(&page, &page.related()), ["/v2/lamps/lit"]);
    let page = described(document, "/v3/lamps", json!({"@id": "/v3/lamps"})).await;
    assert!(page.operations().is_empty());
}

#[tokio::test]
async fn on_api_platform_a_required_field_needs_a_value_although_its_type_has_null() {
    let schema =
        json!({"required": ["level"], "properties": {"level": {"type": ["integer", "null"]}}});
    let dim = json!({"requestBody": {"content": {"application/json": {"schema": schema}}}});
    let paths = json!({"/lamps/{id}": {"get": {}}, "/lamps/{id}/dim": {"post": dim}});
    let server = platform(
        json!([{"method": "GET", "title": "getLamp"}]),
        openapi(paths),
    );
    let client = client(&server);
    let page = client.open(url(&server, "/lamps/1")).await.unwrap();
    let dim = page.operations().last().unwrap();
    let form = client.form(&page, dim).await.unwrap();
    assert_eq!(
        form.request().unwrap_err().to_string(),
        "level: is required"
    );
}

#[tokio::test]
async fn a_query_parameter_may_have_a_prefix() {
    let parameters = ["dc:title", "top:5"].map(|name| json!({"name": name, "in": "query"}));
    let document = openapi(json!({"/lamps": {"get": {"parameters": parameters}}}));
    let page = described(document, "/lamps", json!({"@id": "/lamps"})).await;
    let variables = page.templates()[0].variables().iter();
    assert_eq!(
        Vec::from_iter(variables.map(|each| each.name())),
        ["dc:title"]
    );
}
