//! The control for each kind of field.

use serde_json::{Value, json};

use crate::{
    driver::{Browser, demo, open},
    support::{Reply, Server},
};

/// A form with these supported properties, open on a server that accepts anything.
pub async fn form(properties: Value) -> (Server, Browser) {
    let server = Server::start();
    let operation = json!({"method": "POST", "title": "Add", "expects": {"@id": "ex:Thing", "supportedProperty": properties}});
    server
        .on(
            "GET /a",
            Reply::hydra(json!({"@id": "/a", "operation": operation})),
        )
        .on("POST /a", Reply::empty(204));
    let mut browser = open(&server.url("/a")).await;
    browser.press("1").await;
    (server, browser)
}

pub fn field(name: &str, range: &str) -> Value {
    json!({"property": {"@id": format!("ex:{name}"), "range": range}})
}

pub async fn sent(server: &Server, browser: &mut Browser) -> Value {
    browser.press("ctrl-s").await.sees("204");
    let mut body = server.last("POST /a").json();
    body.as_object_mut()
        .unwrap()
        .retain(|key, _| !key.starts_with('@'));
    body
}

#[tokio::test]
async fn a_put_form_is_prefilled_and_marks_what_changed() {
    let mut browser = demo("books/1").await;
    browser
        .press("1")
        .await
        .lacks("•")
        .write(" II")
        .await
        .press("tab")
        .await;
    insta::assert_snapshot!("put_form", browser.snapshot());
    browser
        .press("shift-tab ctrl-r")
        .await
        .lacks("•")
        .lacks("Heron II");
}

#[tokio::test]
async fn numbers_toggles_and_dates() {
    let (server, mut browser) = form(json!([
        field("n", "xsd:integer"),
        field("x", "xsd:decimal"),
        field("on", "xsd:boolean"),
        field("day", "xsd:date")
    ]))
    .await;
    browser
        .write("41")
        .await
        .press("pgup tab")
        .await
        .write("5,50")
        .await
        .press("tab space")
        .await
        .sees("◉ yes")
        .press("n")
        .await
        .sees("◉ no");
    browser
        .press("tab")
        .await
        .sees("YYYY-MM-DD")
        .write("2024-02-28")
        .await
        .press("pgup")
        .await;
    assert_eq!(
        sent(&server, &mut browser).await.to_string(),
        r#"{"n":42,"x":5.50,"on":false,"day":"2024-02-29"}"#
    );
}

#[tokio::test]
async fn a_field_is_checked_when_left_and_forgiven_when_edited() {
    let (_server, mut browser) = form(json!([
        field("n", "xsd:integer"),
        field("m", "xsd:integer")
    ]))
    .await;
    browser
        .write("many")
        .await
        .lacks("✗")
        .press("tab")
        .await
        .sees("✗ \"many\" is not a whole number");
    browser.press("up backspace").await.lacks("✗");
}

#[tokio::test]
async fn a_choice_is_cycled_listed_or_typed() {
    let (server, mut browser) =
        form(json!([{"property": "ex:size", "sh:in": {"@list": ["small", "medium", "large"]}}]))
            .await;
    browser
        .sees("‹ none ›")
        .press("right right")
        .await
        .sees("‹ medium ›")
        .press("enter")
        .await
        .sees("large");
    browser
        .press("up enter")
        .await
        .sees("‹ small ›")
        .write("lar")
        .await
        .press("tab")
        .await
        .sees("‹ large ›");
    assert_eq!(sent(&server, &mut browser).await, json!({"size": "large"}));
}

#[tokio::test]
async fn a_list_grows_shrinks_and_is_reordered() {
    let (server, mut browser) =
        form(json!([{"property": "ex:tag", "schema:multipleValues": true}])).await;
    browser
        .write("a")
        .await
        .press("ctrl-n b ctrl-n c ctrl-n d alt-up alt-up")
        .await
        .sees("tag 2 d");
    browser.press("down ctrl-d").await;
    assert_eq!(
        sent(&server, &mut browser).await,
        json!({"tag": ["a", "d", "c"]})
    );
}

#[tokio::test]
async fn a_recursive_object_opens_as_deep_as_wanted() {
    let (server, mut browser) = form(json!([
        field("name", "xsd:string"),
        field("part", "ex:Thing")
    ]))
    .await;
    browser
        .write("a")
        .await
        .press("tab")
        .await
        .sees("Enter adds it")
        .press("enter b tab c tab enter d")
        .await;
    browser.press("up ctrl-d").await;
    let body = sent(&server, &mut browser).await;
    assert_eq!(
        (
            &body["part"]["name"],
            &body["part"]["part"]["name"],
            body["part"]["part"].get("part")
        ),
        (&json!("b"), &json!("c"), None)
    );
}

#[tokio::test]
async fn text_takes_pastes_line_breaks_and_a_language() {
    let long = json!({"property": "ex:long", "sh:maxLength": 900});
    let (server, mut browser) = form(json!([
        field("short", "xsd:string"),
        long,
        field("motto", "rdf:langString")
    ]))
    .await;
    browser
        .paste("犬 q\r\nשלום\r")
        .await
        .press("tab a enter b tab")
        .await
        .write("Hallo")
        .await
        .press("ctrl-l d e enter")
        .await
        .sees("@de");
    let expected = json!({"short": "犬 q\nשלום", "long": "a\nb", "motto": {"@value": "Hallo", "@language": "de"}});
    assert_eq!(sent(&server, &mut browser).await, expected);
}

#[tokio::test]
async fn the_link_picker_searches_as_you_type_and_shows_titles() {
    let mut browser = demo("books/1").await;
    browser
        .press("1 tab")
        .await
        .sees("author* Mira Fernwhistle")
        .press("enter")
        .await
        .sees("Tobias Quillon")
        .press("esc")
        .await;
    // Enter comes before the answer does.
    browser
        .hit("w r e n enter")
        .await
        .settle()
        .await
        .sees("author* Wren Ashgable /authors/14");
    browser.press("ctrl-s").await.sees("author → Wren Ashgable");
}

#[tokio::test]
async fn a_file_path_is_completed() {
    let mut browser = demo("books/1").await;
    let folder = browser.user.home().join("pictures");
    std::fs::create_dir(&folder).unwrap();
    std::fs::write(folder.join("cover.png"), b"\x89PNG\0").unwrap();
    let start = format!("{}/pic", browser.user.home().display());
    browser
        .press("7")
        .await
        .write(&start)
        .await
        .press("tab")
        .await
        .sees("cover.png")
        .press("tab ctrl-s")
        .await
        .sees("200 OK");
    browser.go_to("/books/1/cover").await.sees("image/png, 5 B");
}

#[tokio::test]
async fn a_password_is_masked_everywhere_but_on_the_wire() {
    let (server, mut browser) = form(json!([
        field("password", "xsd:string"),
        field("name", "xsd:string")
    ]))
    .await;
    browser
        .write("hunter2")
        .await
        .sees("•••••••")
        .press("tab x")
        .await;
    for keys in ["ctrl-y", "ctrl-p", "esc ctrl-g", "esc ctrl-t", "end space"] {
        let shown = browser.press(keys).await.screen()
            + &browser.runner.host.clipboard
            + &browser.user.stored();
        assert!(!shown.contains("hunter2"), "after {keys}:\n{shown}");
    }
    assert!(
        browser
            .press("alt-y")
            .await
            .runner
            .host
            .clipboard
            .contains("hunter2")
    );
    assert_eq!(
        sent(&server, &mut browser).await,
        json!({"password": "hunter2", "name": "x"})
    );
}

#[tokio::test]
async fn an_undescribed_class_takes_any_field() {
    let (server, mut browser) = form(json!([])).await;
    browser
        .sees("does not say which fields")
        .press("ctrl-f")
        .await
        .write("colour")
        .await
        .press("enter")
        .await
        .write("red")
        .await;
    assert_eq!(sent(&server, &mut browser).await, json!({"colour": "red"}));
}

#[tokio::test]
async fn several_expected_classes_are_a_choice() {
    let server = Server::start();
    let class = |name: &str, property: &str| json!({"@id": format!("ex:{name}"), "supportedProperty": field(property, "xsd:string")});
    server.on("GET /a", Reply::hydra(json!({"@id": "/a", "operation": {"method": "POST", "expects": [class("Cat", "purr"), class("Dog", "bark")]}})));
    server.on("POST /a", Reply::empty(204));
    let mut browser = open(&server.url("/a")).await;
    browser
        .press("1")
        .await
        .sees("[Cat] Dog")
        .press("alt-c")
        .await
        .sees("Cat [Dog]")
        .write("woof")
        .await
        .press("ctrl-s")
        .await;
    let body = server.last("POST /a").json();
    assert_eq!(
        (&body["@type"], &body["bark"]),
        (&json!("Dog"), &json!("woof"))
    );
}

#[tokio::test]
async fn the_body_is_edited_as_json_and_comes_back_to_the_fields() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    browser
        .write("Ann")
        .await
        .sees("\"name\": \"Ann\"")
        .press("ctrl-t")
        .await
        .write("\"extra\": [1]")
        .await;
    browser
        .press("ctrl-t")
        .await
        .sees("is not valid JSON")
        .press("ctrl-s")
        .await
        .sees("is not valid JSON");
    browser
        .write(",")
        .await
        .press("ctrl-t")
        .await
        .sees("name Ann")
        .sees("extra");
    assert_eq!(
        sent(&server, &mut browser).await,
        json!({"name": "Ann", "extra": [1]})
    );
}

#[tokio::test]
async fn a_removal_is_undone_and_plain_text_is_not_removed() {
    let (server, mut browser) = form(
        json!([field("name", "xsd:string"), {"property": "ex:tag", "schema:multipleValues": true}]),
    )
    .await;
    browser
        .write("xAnn")
        .await
        .press("home ctrl-d tab a ctrl-n b ctrl-d")
        .await
        .sees("Alt-Z undoes it")
        .lacks("tag 2");
    browser.press("alt-z").await;
    assert_eq!(
        sent(&server, &mut browser).await,
        json!({"name": "Ann", "tag": ["a", "b"]})
    );
}

#[tokio::test]
async fn paging_through_a_form_steps_no_number_on_the_way() {
    let mut fields = vec![field("name", "xsd:string")];
    fields.extend((0..30).map(|number| field(&format!("n{number}"), "xsd:integer")));
    let (server, mut browser) = form(fields.into()).await;
    browser.press("x pgdn pgdn pgup").await;
    assert_eq!(sent(&server, &mut browser).await, json!({"name": "x"}));
}

#[tokio::test]
async fn json_with_a_key_twice_is_neither_sent_nor_taken_back() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    browser.press("x ctrl-t").await;
    browser.write("\"name\": \"mine\",").await;
    for key in ["ctrl-s", "ctrl-t"] {
        browser.press(key).await;
        browser.sees("has \"name\" a second time").sees("mine");
    }
    assert!(server.requests_to("POST /a").is_empty());
}

#[tokio::test]
async fn an_object_takes_a_paste_and_says_how_to_add_a_key() {
    let size = json!({"@id": "ex:Size", "supportedProperty": [field("unit", "xsd:string")]});
    let (_server, mut browser) =
        form(json!([{"property": {"@id": "ex:size", "range": size, "owl:maxCardinality": 1}}]))
            .await;
    browser.paste("inch").await.sees("unit inch");
    browser.press("up").await.sees("Ctrl-F add field");
    browser
        .press("ctrl-n")
        .await
        .sees("Ctrl-F adds a key to it");
    browser
        .press("ctrl-f @ i d enter")
        .await
        .sees("A keyword is no field");
}
