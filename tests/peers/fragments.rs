//! The Linked Data Fragments server: 250 triples, 100 a page, read-only.

use crate::peer::Peer;

#[test]
fn browses_pages_and_searches() {
    let server = Peer::start("ldf", "127.0.0.1", &[]);
    let first = server.show("/books", &[]);
    assert_eq!(first.collection("total"), 250);
    assert_eq!(first.collection("next"), "/books?page=2");
    assert!(
        server
            .show("/books?page=3", &[])
            .collection("next")
            .is_null()
    );

    let text = |words| String::from_utf8(server.run("show", "/books", words).stdout).unwrap();
    let (one_page, all_pages) = (text(&[]), text(&["--all-pages"]));
    assert!(
        one_page.contains("Author 3") && !one_page.contains("Book 40"),
        "{one_page}"
    );
    assert!(all_pages.contains("Book 40"), "{all_pages}");

    assert_eq!(
        server
            .search("/books", &["object=\"Book 1\"@en"])
            .collection("total"),
        1
    );
}
