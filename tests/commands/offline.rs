//! `--offline` and the cache.

use serde_json::json;

use crate::{support::Server, user::User};

#[test]
fn what_was_seen_is_shown_offline_until_the_cache_is_cleared() {
    let (server, user) = (Server::start(), User::new());
    server.document_api(json!([{"@id": "ex:Note", "supportedOperation": {"method": "DELETE"}}]));
    server.resource(
        "/note",
        json!({"@id": "/note", "@type": "ex:Note", "title": "Kept"}),
    );
    let url = server.url("/note");
    assert_eq!(user.json(&["show", &url])["stale"], false);
    server.forget_requests();

    let note = user.json(&["show", &url, "--offline"]);
    assert_eq!(
        [
            &note["title"],
            &note["stale"],
            &note["operations"][0]["method"]
        ],
        [&json!("Kept"), &json!(true), &json!("DELETE")]
    );
    user.run(&["show", &url, "--offline", "--bearer", "other"])
        .exits(1)
        .tells("not in the cache");
    user.run(&["invoke", &url, "DELETE", "--offline"])
        .exits(3)
        .tells("Offline");
    user.run(&["invoke", &url, "DELETE", "--offline", "--dry-run"])
        .exits(0)
        .prints("DELETE");

    user.run(&["cache", "clear"]).exits(0).prints("Cleared");
    user.run(&["show", &url, "--offline"])
        .exits(1)
        .tells("not in the cache");
    user.run(&["invoke", &url, "DELETE", "--offline"])
        .exits(3)
        .tells("Offline");
    assert!(server.requests().is_empty());
}

#[test]
fn clearing_a_cache_that_was_never_made_is_fine() {
    User::new()
        .run(&["cache", "clear"])
        .exits(0)
        .prints("Cleared");
}
