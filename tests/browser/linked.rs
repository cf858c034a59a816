//! Changing a resource that the page links to or embeds.

use serde_json::{Value, json};

use crate::{
    controls::field,
    driver::open,
    support::{Reply, Server},
};

fn person(id: &str, name: &str) -> Value {
    let operations =
        json!([{"method": "DELETE", "title": "Remove"}, {"method": "POST", "title": "Greet"}]);
    json!({"@id": id, "title": name, "ex:born": 1950, "operation": operations})
}

fn book(id: &str) -> Value {
    json!({"@id": id, "ex:pages": 9, "ex:author": person("/ida", "Ida"), "ex:editor": person("/bo", "Bo")})
}

#[tokio::test]
async fn a_link_is_changed_only_while_it_or_something_inside_it_is_selected() {
    let server = Server::start();
    server
        .on("GET /a", Reply::hydra(book("/a")))
        .on("DELETE /ida", Reply::empty(204));
    let mut browser = open(&server.url("/a")).await;
    browser
        .sees("2 POST Greet")
        .lacks("Remove")
        .sees("2 more on links");
    browser
        .press("3")
        .await
        .sees("no operation 3")
        .press(":")
        .await
        .lacks("Remove");
    browser
        .press("esc down down")
        .await
        .sees("─ ex:editor → Bo")
        .sees("3 DELETE Remove");
    browser
        .press("up right down down")
        .await
        .selects("born")
        .sees("─ ex:author → Ida")
        .lacks("4 DELETE");
    browser
        .press("tab end enter")
        .await
        .sees("/ida")
        .sees("the resource under “ex:author”");
    browser.press("y").await.sees("204");
    assert_eq!(server.requests_to("DELETE /ida").len(), 1);
}

#[tokio::test]
async fn the_same_holds_for_the_links_of_a_member() {
    let server = Server::start();
    server.on(
        "GET /all",
        Reply::hydra(json!({"@id": "/all", "@type": "Collection", "member": [book("/a")]})),
    );
    let mut browser = open(&server.url("/all")).await;
    browser.sees("POST Greet").lacks("Remove");
    browser
        .press("t down right down")
        .await
        .selects("pages")
        .lacks("Remove");
    browser
        .press("down")
        .await
        .sees("─ ex:author → Ida")
        .sees("3 DELETE Remove");
}

#[tokio::test]
async fn an_operation_with_a_target_of_its_own_goes_with_its_key() {
    let server = Server::start();
    let operation = json!({"method": "DELETE", "title": "Unlock", "http://schema.org/target": {"@id": "/locks/7"}});
    server.on("GET /a", Reply::hydra(json!({"@id": "/a", "ex:pages": 9, "ex:lock": {"ex:by": "Ida", "operation": operation}})));
    let mut browser = open(&server.url("/a")).await;
    browser
        .lacks("Unlock")
        .press("down")
        .await
        .sees("─ ex:lock → /locks/7")
        .sees("1 DELETE Unlock");
}

#[tokio::test]
async fn an_operation_below_a_link_goes_with_that_link_alone() {
    let server = Server::start();
    let author = |id: &str| {
        let target = json!({"@id": format!("/{id}/photo")});
        let title = format!("Hide {id}");
        json!({"@id": format!("/{id}"), "operation": {"method": "DELETE", "title": title, "http://schema.org/target": target}})
    };
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "ex:authors": [author("ida"), author("bo")]})),
    );
    let mut browser = open(&server.url("/a")).await;
    browser
        .lacks("Hide")
        .press("down")
        .await
        .sees("1 DELETE Hide ida")
        .lacks("Hide bo");
}

#[tokio::test]
async fn an_embedded_resource_is_edited_in_place() {
    let server = Server::start();
    let author = json!({"property": {"@id": "ex:author", "@type": "Link"}});
    let put = json!({"method": "PUT", "expects": {"@id": "ex:Book", "supportedProperty": [author, field("note", "xsd:string")]}});
    let stored =
        json!({"@id": "/a", "ex:author": {"@id": "/ida", "ex:name": "Ida"}, "operation": put});
    server
        .on("GET /a", Reply::hydra(stored))
        .on("PUT /a", Reply::empty(202));
    let mut browser = open(&server.url("/a")).await;
    browser.press("1 tab").await.lacks("edit here");
    browser.press("shift-tab").await.sees("Alt-O edit here");
    browser
        .press("alt-o")
        .await
        .sees("name Ida")
        .press("alt-z")
        .await
        .lacks("name Ida");
    browser
        .press("alt-o")
        .await
        .write(" Lind")
        .await
        .press("ctrl-s")
        .await;
    assert_eq!(
        server.last("PUT /a").json()["ex:author"],
        json!({"@id": "/ida", "ex:name": "Ida Lind"})
    );
}
