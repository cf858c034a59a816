//! hydra-box: twelve notes, five a page.

use crate::peer::Peer;

fn start() -> Peer {
    Peer::start("hydra-box", "127.0.0.1", &[])
}

#[test]
fn browses_and_pages() {
    let server = start();
    assert!(server.show("/", &[]).links().contains(&"/notes"));

    let first = server.show("/notes", &[]);
    let second = server.show(first.collection("next").as_str().unwrap(), &[]);
    assert_eq!((first.members().len(), second.members().len()), (5, 5));
    assert!(
        second
            .members()
            .iter()
            .all(|member| !first.members().contains(member))
    );
    assert_eq!(server.show("/notes", &["--all-pages"]).members().len(), 12);
}

#[test]
fn a_created_note_is_found_by_words_with_a_space() {
    let server = start();
    assert_eq!(
        server
            .invoke("/notes", &["POST", "name=Water the fern", "priority=2"])
            .status(),
        201
    );

    let found = server.search("/notes", &["q=the fern"]);
    assert_eq!(found.members().len(), 1);
    let note = server.show(found.members()[0], &[]);
    assert_eq!(
        [note.value("name"), note.value("priority")],
        ["Water the fern", "2"]
    );
}

#[test]
fn an_update_keeps_the_rest_and_a_delete_removes_it() {
    let server = start();
    let before = server.show("/notes/1", &[]);
    assert_eq!(before.value("done"), "false");

    server.invoke("/notes/1", &["PUT", "done=true"]);
    let after = server.show("/notes/1", &[]);
    assert_eq!(after.0["title"], "Buy thing 1");
    assert_eq!(
        [after.value("done"), after.value("priority")],
        ["true".to_owned(), before.value("priority")]
    );

    server.invoke("/notes/1", &["DELETE"]);
    assert_eq!(server.refusal("/notes/1", &[]), 404);
}
