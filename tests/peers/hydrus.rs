//! hydrus: twelve books, five a page, and two reviews.

use crate::peer::Peer;

const BOOKS: &str = "/api/BookCollection";
const BOOK: &str = "/api/Book/00000000-0000-4000-8000-000000000001";
const REVIEW: &str = "/api/Review/00000000-0000-4000-9000-000000000002";

fn start(authentication: &str) -> Peer {
    Peer::start("hydrus", "localhost", &[("HYDRUS_AUTH", authentication)])
}

#[test]
fn browses_pages_and_searches() {
    let hydrus = start("off");
    assert!(hydrus.show("/api/", &[]).links().contains(&BOOKS));

    let first = hydrus.show(BOOKS, &[]);
    let second = hydrus.show(first.collection("next").as_str().unwrap(), &[]);
    assert_eq!((first.members().len(), second.members().len()), (5, 5));
    assert!(
        second
            .members()
            .iter()
            .all(|member| !first.members().contains(member))
    );
    assert_eq!(hydrus.show(BOOKS, &["--all-pages"]).members().len(), 12);

    let found = hydrus.search(BOOKS, &["name=Book 3"]);
    assert_eq!(found.members().len(), 1);
    assert_eq!(hydrus.show(found.members()[0], &[]).value("name"), "Book 3");
}

#[test]
fn creates_from_the_entry_point_and_from_a_collection() {
    let hydrus = start("off");
    for (from, total) in [("/api/", 13), (BOOKS, 14)] {
        let answer = hydrus.invoke(from, &["AddBook", "name=Fresh", "pages=7"]);
        let book = hydrus.show(&answer.value("iri"), &[]);
        assert_eq!([book.value("name"), book.value("pages")], ["Fresh", "7"]);
        assert_eq!(hydrus.show(BOOKS, &[]).collection("total"), total);
    }
}

#[test]
fn an_update_keeps_the_rest_and_a_delete_removes_it() {
    let hydrus = start("off");
    hydrus.invoke(BOOK, &["UpdateBook", "genre=maps"]);
    let book = hydrus.show(BOOK, &[]);
    let values = ["name", "genre", "pages", "price", "published"].map(|name| book.value(name));
    assert_eq!(
        values,
        [
            "Book 1",
            "maps",
            "101",
            "1.5",
            "Wed, 01 Jan 2020 12:00:00 GMT"
        ]
    );

    hydrus.invoke(BOOK, &["DELETE"]);
    assert_eq!(hydrus.refusal(BOOK, &[]), 404);
}

#[test]
fn an_embedded_reviewer_is_created_kept_and_changed() {
    let hydrus = start("off");
    let read = |path: &str| {
        let review = hydrus.show(path, &[]);
        ["text", "stars", "reviewer.name"].map(|name| review.value(name))
    };
    let answer = hydrus.invoke(
        "/api/",
        &["AddReview", "text=Fine", "stars=5", "reviewer.name=Bo"],
    );
    assert_eq!(read(&answer.value("iri")), ["Fine", "5", "Bo"]);

    hydrus.invoke(REVIEW, &["UpdateReview", "stars=1"]);
    assert_eq!(read(REVIEW), ["Review 2", "1", "Zoë"]);
    hydrus.invoke(REVIEW, &["UpdateReview", "reviewer.name=Al"]);
    assert_eq!(read(REVIEW), ["Review 2", "1", "Al"]);
}

#[test]
fn with_basic_authentication_each_write_is_sent_once() {
    const LOGIN: &str = "--auth=1:test";
    let hydrus = start("basic");
    assert_eq!(hydrus.refusal(BOOK, &[]), 401);
    assert_eq!(hydrus.refusal(BOOK, &["--auth=1:wrong"]), 401);

    // The entry point is not protected, so it hands out no one-time value.
    hydrus.invoke("/api/", &[LOGIN, "AddBook", "name=Fresh"]);
    hydrus.invoke(BOOK, &[LOGIN, "UpdateBook", "genre=maps"]);
    assert_eq!(hydrus.show(BOOK, &[LOGIN]).value("genre"), "maps");
    assert_eq!(
        hydrus.show(BOOKS, &[LOGIN, "--all-pages"]).members().len(),
        13
    );
    hydrus.invoke(BOOK, &[LOGIN, "DELETE"]);
    assert_eq!(hydrus.refusal(BOOK, &[LOGIN]), 404);

    let log = hydrus.log();
    assert_eq!(
        ["PUT /api/", "POST /api/", "DELETE /api/"].map(|write| log.matches(write).count()),
        [1; 3]
    );
}
