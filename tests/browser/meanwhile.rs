//! Others change a resource while its form is open, on a server that has no ETag and no hub.

use serde_json::{Value, json};

use crate::{
    controls::field,
    driver::{Browser, open},
    support::{EX, Reply, Server},
};

fn note(method: &str, mut data: Value) -> Reply {
    let line = json!({"@id": "ex:Line", "supportedProperty": [field("sku", "xsd:string")]});
    let mut fields = ["heading", "body", "apiKey"]
        .map(|name| field(name, "xsd:string"))
        .to_vec();
    fields.push(json!({"property": {"@id": "ex:lines", "range": line}}));
    fields.push(json!({"property": "ex:views", "writable": false}));
    data["@context"] = json!({"@vocab": EX});
    data["@id"] = json!("/n");
    data["operation"] =
        json!({"method": method, "expects": {"@id": "ex:Note", "supportedProperty": fields}});
    Reply::hydra(data)
}

fn stored() -> Value {
    json!({"heading": "h", "body": "b", "apiKey": "KEY1", "shelf": "A7", "views": 1,
           "lines": [{"sku": "s", "price": 5}]})
}

fn with(key: &str, value: Value) -> Value {
    let mut data = stored();
    data[key] = value;
    data
}

/// The form of `/n`, with an `X` after its heading.
async fn editing(method: &str) -> (Server, Browser) {
    let server = Server::start();
    server
        .on("GET /n", note(method, stored()))
        .on(&format!("{method} /n"), Reply::empty(204));
    let mut browser = open(&server.url("/n")).await;
    browser.press("1 X").await;
    (server, browser)
}

#[tokio::test]
async fn a_put_asks_before_it_undoes_a_change_to_anything_that_it_sends() {
    for (key, theirs, told) in [
        ("body", json!("theirs"), "body b → theirs"),
        ("shelf", json!("B2"), "shelf A7 → B2"),
        ("added", json!("new"), "added (empty) → new"),
        ("apiKey", json!("KEY2"), "apiKey ******** → ********"),
        ("lines", json!([{"sku": "s", "price": 6}]), "price: 6"),
    ] {
        let (server, mut browser) = editing("PUT").await;
        server.on("GET /n", note("PUT", with(key, theirs.clone())));
        browser.press("ctrl-s").await.sees(told).lacks("KEY2");
        assert!(server.requests_to("PUT /n").is_empty(), "{key}");
        browser.press("r ctrl-s").await;
        let sent = server.last("PUT /n").json();
        assert_eq!((&sent["heading"], &sent[key]), (&json!("hX"), &theirs));
    }
}

#[tokio::test]
async fn it_is_overwritten_only_by_the_deliberate_key() {
    let (server, mut browser) = editing("PUT").await;
    server.on("GET /n", note("PUT", with("body", json!("theirs"))));
    browser.press("ctrl-s y enter esc").await.sees("heading hX");
    assert!(server.requests_to("PUT /n").is_empty());
    browser.press("ctrl-s !").await;
    assert_eq!(server.last("PUT /n").json()["body"], "b");
}

#[tokio::test]
async fn a_change_that_the_write_leaves_alone_is_no_question() {
    for (method, key) in [("PUT", "views"), ("PATCH", "body"), ("PATCH", "shelf")] {
        let (server, mut browser) = editing(method).await;
        server.on("GET /n", note(method, with(key, json!("2"))));
        browser.press("ctrl-s").await;
        assert_eq!(server.last(&format!("{method} /n")).json()["heading"], "hX");
    }
}

#[tokio::test]
async fn a_patch_asks_if_the_same_field_has_changed() {
    let (server, mut browser) = editing("PATCH").await;
    server.on("GET /n", note("PATCH", with("heading", json!("T"))));
    browser.press("ctrl-s").await.sees("(you changed it too)");
    assert!(server.requests_to("PATCH /n").is_empty());
}

#[tokio::test]
async fn a_deleted_resource_is_not_brought_back_unasked() {
    let (server, mut browser) = editing("PUT").await;
    server.on("GET /n", Reply::empty(404));
    browser.press("ctrl-s").await.sees("Deleted on the server");
    assert!(server.requests_to("PUT /n").is_empty());
    browser.press("!").await;
    assert_eq!(server.last("PUT /n").json()["heading"], "hX");
}

#[tokio::test]
async fn a_412_tells_of_what_happened_after_the_last_reading() {
    let changed = note("PUT", with("body", json!("theirs")));
    for (later, told) in [
        (changed, "body b → theirs"),
        (Reply::empty(410), "Deleted on the server"),
    ] {
        let (server, mut browser) = editing("PUT").await;
        server
            .on_each("GET /n", [note("PUT", stored()), later])
            .on("PUT /n", Reply::empty(412));
        browser.press("ctrl-s").await.sees("412").sees(told);
    }
}

#[tokio::test]
async fn a_resource_that_cannot_be_read_again_is_left_to_answer_the_write() {
    let (server, mut browser) = editing("PUT").await;
    server
        .on("GET /n", Reply::empty(403))
        .on("PUT /n", Reply::empty(403));
    browser.press("ctrl-s").await.sees("403").sees("heading hX");
    assert_eq!(server.requests_to("PUT /n").len(), 1);
}

#[tokio::test]
async fn many_warnings_hide_neither_a_refusal_nor_each_other() {
    let (server, mut browser) = editing("PUT").await;
    browser.press("tab X tab tab tab X esc").await;
    let long = "a long sentence that somebody else has written here in the meantime, and more";
    let theirs = json!({"heading": long, "body": long, "shelf": 1, "lines": [{"sku": long}]});
    server
        .on("GET /n", note("PUT", theirs))
        .on("PUT /n", Reply::empty(423));
    browser
        .press("R 1 ctrl-s")
        .await
        .sees("423 Locked")
        .sees("… Ctrl-P shows the rest.")
        .lacks("in lines")
        .press("ctrl-p")
        .await
        .sees("in lines");
}

#[tokio::test]
async fn the_draft_of_an_ignored_edit_does_not_add_a_stored_row_again() {
    let (server, mut browser) = editing("PUT").await;
    let lines = json!([{"sku": "s", "price": 5}, {"sku": "n", "price": 9}]);
    browser.press("tab tab tab ctrl-n n").await;
    server.on("PUT /n", note("PUT", with("lines", lines.clone())));
    browser.press("ctrl-s").await;
    server.on("GET /n", note("PUT", with("lines", lines.clone())));
    browser.press("W e ctrl-s").await;
    assert_eq!(server.requests_to("PUT /n").len(), 2);
    let sent = server.last("PUT /n").json();
    assert_eq!((&sent["heading"], &sent["lines"]), (&json!("hX"), &lines));
}

#[tokio::test]
async fn an_edited_row_is_not_said_to_replace_a_change_elsewhere() {
    let (server, mut browser) = editing("PUT").await;
    browser.press("tab tab tab tab X").await;
    server.on("GET /n", note("PUT", with("body", json!("theirs"))));
    browser
        .press("ctrl-s r")
        .await
        .sees("body theirs")
        .lacks("The server now has");
}

/// A PUT of `/n` whose `key` reads as each of `values` in turn, with `keys` pressed in its form.
async fn sent_while_varying(key: &str, values: [Value; 3], keys: &str) -> (Server, Browser) {
    let [first, second, third] = values.map(|value| note("PUT", with(key, value)));
    let server = Server::start();
    server.on("GET /n", first).on("PUT /n", Reply::empty(204));
    let mut browser = open(&server.url("/n")).await;
    browser.press("1 X").await;
    server.on_each("GET /n", [second, third]);
    browser.press(keys).await;
    (server, browser)
}

fn signed(file: &str, signature: u8) -> Value {
    json!(format!(
        "/f?name={file}&Expires={signature}&X-Amz-Signature={signature}"
    ))
}

#[tokio::test]
async fn what_a_server_varies_by_itself_is_no_question_and_goes_back_as_it_is_now() {
    let now = json!(jiff::Timestamp::now().to_string());
    for (key, values) in [
        (
            "cover",
            [1, 2, 2]
                .map(|turn| json!({"@id": format!("http://127.0.0.1:1/c?sig={turn}"), "width": 9})),
        ),
        ("hits", [json!(1), json!(2), json!(3)]),
        ("stats", [1, 2, 3].map(|hits| json!({"hits": hits}))),
        ("body", [signed("a", 1), signed("a", 2), signed("a", 2)]),
        ("served", [json!("2020-01-01T00:00:00Z"), now.clone(), now]),
        (
            "tags",
            [json!(["a", "b"]), json!(["b", "a"]), json!(["b", "a"])],
        ),
    ] {
        let newest = values[2].clone();
        let (server, _browser) = sent_while_varying(key, values, "ctrl-s").await;
        let sent = server.last("PUT /n").json();
        assert_eq!((&sent["heading"], &sent[key]), (&json!("hX"), &newest));
    }
}

#[tokio::test]
async fn a_row_is_edited_without_a_question_beside_what_varies() {
    let lines = |turn: u8| {
        json!([{"@id": format!("/.well-known/genid/{turn}"), "sku": "s", "price": 5,
                "photo": signed("a", turn), "hits": turn}])
    };
    let keys = "tab tab tab tab Y ctrl-s";
    let (server, _browser) = sent_while_varying("lines", [1, 2, 3].map(lines), keys).await;
    let mut expected = lines(3);
    expected[0]["sku"] = json!("sY");
    assert_eq!(server.last("PUT /n").json()["lines"], expected);
}

#[tokio::test]
async fn a_change_that_only_resembles_what_varies_is_asked_about() {
    let now = json!(jiff::Timestamp::now().to_string());
    let stats = |hits: u8, owner: &str| json!({"hits": hits, "owner": owner});
    for (key, values) in [
        ("heading", ["1", "2", "3"].map(|text| json!(text))),
        ("heading", [json!("2020-01-01T00:00:00Z"), now.clone(), now]),
        ("body", [signed("a", 1), signed("b", 2), signed("b", 2)]),
        ("stats", [stats(1, "a"), stats(2, "b"), stats(3, "b")]),
    ] {
        let (server, mut browser) = sent_while_varying(key, values, "ctrl-s").await;
        browser.sees("Changed on the server");
        assert!(server.requests_to("PUT /n").is_empty(), "{key}");
    }
}

#[tokio::test]
async fn a_put_asks_before_it_undoes_a_change_that_no_field_shows() {
    let typed = |unit: &str| json!({"@value": "5", "@type": unit});
    let place = |class: &str| json!({"@type": class, "city": "c"});
    let fan = |id: &str| json!({"likes": {"@id": id}});
    let part = |text: &str| json!([{"@id": "/n#part", "text": text}]);
    for (key, ours, theirs, told) in [
        (
            "@type",
            json!("Draft"),
            json!("Final"),
            "@type Draft → Final",
        ),
        ("weight", typed("kg"), typed("lb"), "weight kg → lb"),
        ("place", place("Home"), place("Work"), "place Home → Work"),
        ("@reverse", fan("/ann"), fan("/bo"), "@reverse likes"),
        ("@included", part("old"), part("new"), "text old → new"),
    ] {
        let values = [ours, theirs.clone(), theirs.clone()];
        let (server, mut browser) = sent_while_varying(key, values, "ctrl-s").await;
        browser.sees(told);
        assert!(server.requests_to("PUT /n").is_empty(), "{key}");
        browser.press("r ctrl-s").await;
        let sent = server.last("PUT /n").json();
        assert_eq!((&sent["heading"], &sent[key]), (&json!("hX"), &theirs));
    }
}

#[tokio::test]
async fn a_put_of_turtle_asks_about_the_other_subjects_but_not_about_labels_or_order() {
    let turtle = |rest: &str| {
        let text = format!(
            "@prefix v: <urn:v:> . @prefix h: <http://www.w3.org/ns/hydra/core#> .
             <> v:heading 'h' ; h:operation [ h:method 'PUT' ; h:expects v:Note ] . {rest}"
        );
        Reply::bytes("text/turtle", text)
    };
    for (later, told) in [
        (
            "</other> v:at _:y ; v:tag 'b', 'a' . _:y v:city 'c' .",
            None,
        ),
        (
            "</other> v:tag 'a', 'b' ; v:at [ v:city 'Zug' ] .",
            Some("Zug"),
        ),
        (
            "</other> v:tag 'a', 'b' ; v:at [ v:city 'c' ] . <#new> v:tag 'Zug' .",
            Some("Zug"),
        ),
    ] {
        let server = Server::start();
        let first = turtle("</other> v:tag 'a', 'b' ; v:at _:x . _:x v:city 'c' .");
        server.on("GET /n", first).on("PUT /n", Reply::empty(204));
        let mut browser = open(&server.url("/n")).await;
        browser.press("1 X").await;
        server.on("GET /n", turtle(later));
        browser.press("ctrl-s").await;
        if let Some(told) = told {
            browser.sees("Changed on the server").sees(told);
            assert!(server.requests_to("PUT /n").is_empty());
            browser.press("r ctrl-s").await;
        }
        let sent = server.last("PUT /n").text();
        assert!(
            sent.contains("hX") && sent.contains(told.unwrap_or("city")),
            "{sent}"
        );
    }
}

#[tokio::test]
async fn a_put_to_an_empty_url_asks_if_someone_has_filled_it() {
    for is_draft in [false, true] {
        let server = Server::start();
        server
            .on("GET /n", Reply::empty(404))
            .on("PUT /n", Reply::empty(204));
        let mut browser = open(&server.url("/n")).await;
        let opening = "X P U T enter enter";
        browser.press(opening).await.press("ctrl-f").await;
        browser.write("heading").await.press("enter M").await;
        server.on("GET /n", note("PUT", stored()));
        if is_draft {
            browser.press("esc").await.press(opening).await;
            browser.sees("The server now has “h”");
        } else {
            browser.press("ctrl-s").await.sees("It has been created");
            browser.press("r").await;
        }
        assert!(server.requests_to("PUT /n").is_empty());
        browser.press("ctrl-s").await;
        let sent = server.last("PUT /n").json();
        assert_eq!(
            (&sent["heading"], &sent["body"]),
            (&json!("M"), &json!("b"))
        );
    }
}

#[tokio::test]
async fn a_patch_with_a_file_leaves_other_changes_alone_without_a_question() {
    let photo = |body: &str| {
        let image =
            json!({"property": {"@id": "ex:image", "range": "http://schema.org/ImageObject"}});
        let expects = json!({"supportedProperty": [image, field("body", "xsd:string")]});
        Reply::hydra(
            json!({"@id": "/n", "ex:body": body, "operation": {"method": "PATCH", "expects": expects}}),
        )
    };
    let server = Server::start();
    server
        .on("GET /n", photo("ours"))
        .on("PATCH /n", Reply::empty(204));
    let mut browser = open(&server.url("/n")).await;
    let path = browser.user.home().join("photo");
    std::fs::write(&path, "pixels").unwrap();
    browser.press("1").await.paste(path.to_str().unwrap()).await;
    server.on("GET /n", photo("theirs"));
    browser.press("ctrl-s").await;
    let sent = server.last("PATCH /n").text();
    assert!(sent.contains("pixels") && !sent.contains("ours"), "{sent}");
}
