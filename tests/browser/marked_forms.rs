//! A form that is filled once for many members: each keeps all that was not filled in.

use serde_json::{Value, json};

use crate::{
    driver::{Browser, demo, open},
    marked::{serve, writes},
    support::{Reply, Server},
};

fn thing(number: usize, method: &str, data: Value) -> Value {
    let mut thing = json!({"@id": format!("/c/{number}"), "title": format!("Thing {number}")});
    for (key, value) in data.as_object().unwrap() {
        thing[key] = value.clone();
    }
    thing["operation"] = json!({"method": method});
    thing
}

/// The member is stored as `after` by its write.
fn accept(server: &Server, method: &str, after: Value) {
    let route = format!("{method} {}", after["@id"].as_str().unwrap());
    server.on(&route, Reply::hydra(after));
}

async fn field<'a>(browser: &'a mut Browser, name: &str) -> &'a mut Browser {
    browser.press("ctrl-g").await.write(name).await;
    browser.press("enter").await
}

async fn marked_form(server: &Server) -> Browser {
    let mut browser = open(&server.url("/c")).await;
    browser.press("* 1").await.sees("marked members");
    browser
}

#[tokio::test]
async fn a_put_carries_each_members_own_fresh_values_and_only_the_edit_is_shared() {
    let made = |number, colour: &str, size: u8| {
        thing(number, "PUT", json!({"ex:colour": colour, "ex:size": size}))
    };
    let server = serve(&[made(1, "red", 1), made(2, "blue", 2), made(3, "green", 3)]);
    let mut browser = marked_form(&server).await;
    browser.lacks("Thing 1").lacks("red");
    // The first member has this value already, which must not hide the edit from the others.
    field(&mut browser, "colour").await.write("red").await;
    server.on(
        "GET /c/2",
        Reply::hydra(made(2, "blue", 22)).header("etag", "\"v2\""),
    );
    accept(&server, "PUT", made(2, "red", 22));
    accept(&server, "PUT", made(3, "red", 3));
    browser
        .press("ctrl-s")
        .await
        .sees("3 members?")
        .sees("colour red");
    browser.press("y").await.sees("2 done, 1 unchanged");

    assert_eq!(writes(&server), ["PUT /c/2", "PUT /c/3"]);
    for (number, size) in [(2, 22), (3, 3)] {
        let body = server.last(&format!("PUT /c/{number}")).json();
        assert_eq!(body["title"], format!("Thing {number}"));
        assert_eq!(
            (&body["ex:colour"], &body["ex:size"]),
            (&json!("red"), &json!(size))
        );
    }
    assert_eq!(server.last("PUT /c/2").header("if-match"), Some("\"v2\""));
    assert_eq!(server.last("PUT /c/3").header("if-match"), None);
    browser.press("enter * 1").await.lacks("Your draft is back");
}

#[tokio::test]
async fn an_object_keeps_its_other_fields_and_a_field_can_be_emptied() {
    let made = |number: usize, width: usize, note: Value| {
        let size = json!({"ex:width": width, "ex:height": 10 * number});
        thing(number, "PUT", json!({"ex:size": size, "ex:note": note}))
    };
    let server = serve(&[made(1, 1, json!("a")), made(2, 2, json!("b"))]);
    accept(&server, "PUT", made(1, 7, Value::Null));
    accept(&server, "PUT", made(2, 7, Value::Null));
    let mut browser = marked_form(&server).await;
    browser.press("ctrl-s").await.sees("Fill in a field");
    field(&mut browser, "note").await.press("ctrl-d").await;
    field(&mut browser, "size")
        .await
        .press("enter")
        .await
        .write("7")
        .await;
    browser
        .press("ctrl-s")
        .await
        .sees("width 7")
        .sees("note emptied");
    browser.press("y").await.sees("2 done");
    for number in [1, 2] {
        let body = server.last(&format!("PUT /c/{number}")).json();
        assert_eq!(
            body["ex:size"],
            json!({"ex:width": 7, "ex:height": 10 * number})
        );
        assert_eq!(body["ex:note"], Value::Null);
    }
}

#[tokio::test]
async fn one_value_does_not_replace_several_but_a_list_does() {
    let made = |number, tags: Value| thing(number, "PATCH", json!({"ex:tag": tags}));
    let server = serve(&[made(1, json!("a")), made(2, json!(["b", "c"]))]);
    accept(&server, "PATCH", made(1, json!("z")));
    let mut browser = marked_form(&server).await;
    field(&mut browser, "tag").await.write("z").await;
    browser
        .press("ctrl-s y")
        .await
        .sees("has several values here");
    assert_eq!(writes(&server), ["PATCH /c/1"]);

    accept(&server, "PATCH", made(2, json!(["z"])));
    browser.press("enter 1").await.sees("Your draft is back");
    browser.press("ctrl-s").await.sees("tag [z]");
    browser.press("y").await.sees("1 done");
    assert_eq!(server.last("PATCH /c/2").json(), json!({"ex:tag": ["z"]}));
}

#[tokio::test]
async fn an_ignored_edit_is_named_and_a_lost_value_stops_the_run() {
    let made = |number, colour: &str, size: Value| {
        thing(
            number,
            "PATCH",
            json!({"ex:colour": colour, "ex:size": size}),
        )
    };
    let members = [1, 2, 3].map(|number| made(number, "red", json!(5)));
    let server = serve(&members);
    accept(&server, "PATCH", made(1, "red", json!(5)));
    accept(&server, "PATCH", made(2, "blue", Value::Null));
    let mut browser = marked_form(&server).await;
    field(&mut browser, "colour").await.write("blue").await;
    browser
        .press("ctrl-s y")
        .await
        .sees("2 to check, 1 not sent");
    browser
        .sees("/c/1 200 OK, but")
        .sees("the server lost a value");
    assert_eq!(writes(&server), ["PATCH /c/1", "PATCH /c/2"]);
}

#[tokio::test]
async fn a_write_with_side_effects_is_held_back() {
    let part = |name: &str| json!({"@id": format!("/doc#{name}"), "title": name, "operation": {"method": "DELETE"}});
    let server = serve(&[part("a"), part("b")]);
    let document = json!({"@id": "/doc", "ex:part": [part("a"), part("b")]});
    server.on("GET /doc", Reply::hydra(document));
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("space 1 y")
        .await
        .sees("1 skipped")
        .sees("more than you asked");
    assert!(writes(&server).is_empty());
}

#[tokio::test]
async fn the_form_checks_what_is_filled_and_its_draft_is_not_that_of_one_member() {
    let mut browser = demo("books").await;
    browser
        .press("space down space 4")
        .await
        .sees("For 2 marked members");
    field(&mut browser, "published").await.write("soon").await;
    browser.press("ctrl-s").await.sees("1 field to mend");
    browser
        .press("esc u home 4")
        .await
        .lacks("Your draft is back");
    browser
        .press("esc space down space 4")
        .await
        .sees("Your draft is back");
    field(&mut browser, "published").await.press("ctrl-u").await;
    browser.write("2001-02-03").await.press("ctrl-s n").await;
    browser.sees("For 2 marked members").press("ctrl-s y").await;
    browser.sees("2 done").press("enter z").await;
    let dated = browser.screen().matches("2001-02-03").count();
    assert_eq!(dated, 2, "{}", browser.screen());
}

#[tokio::test]
async fn a_form_that_creates_is_sent_to_each_members_own_link() {
    let mut browser = demo("books").await;
    browser.press("space space space 6").await;
    browser.sees("For 2 marked members").press("ctrl-s").await;
    browser.sees("to mend").write("/members/1").await;
    browser.press("ctrl-s y").await.sees("2 done, 1 skipped");
}
