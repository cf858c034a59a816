//! `search` and `invoke` against the demo API.

use std::collections::BTreeSet;

use hydra_tui_demo::{Demo, TOKEN};
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use crate::user::{User, values};

struct Library {
    user: User,
    demo: Demo,
    _runtime: Runtime,
}

impl Library {
    fn start() -> Library {
        let runtime = Runtime::new().unwrap();
        Library {
            user: User::new(),
            demo: runtime.block_on(Demo::start(0)).unwrap(),
            _runtime: runtime,
        }
    }

    fn url(&self, path: &str) -> String {
        format!(
            "{}{}",
            self.demo.url(),
            path.trim_start_matches(self.demo.url())
        )
    }

    /// Runs a command that must succeed with nothing to remark on.
    #[track_caller]
    fn quietly(&self, command: &str, path: &str, words: &[&str]) -> Value {
        let run = self
            .user
            .run(&[&[command, &self.url(path), "--json"], words].concat())
            .exits(0);
        assert_eq!(run.err, "", "{command} {path} {words:?}");
        run.json()
    }
}

#[test]
fn every_operation_runs_and_no_page_needs_a_notice() {
    let library = Library::start();
    library.user.write("picture.png", b"\x89PNG\r\n\x1a\n");
    let added = library.quietly(
        "invoke",
        "authors",
        &[
            "Add an author",
            "name=Ivo",
            "motto=Tee@de",
            "series.name=Tides",
        ],
    );
    let author = added["id"].as_str().unwrap();
    let steps: &[(&str, &[&str])] = &[
        (author, &["Replace the author", "series.partOf.name=Seas"]),
        (
            author,
            &["Add a portrait", "image@picture.png", "caption=Ivo"],
        ),
        (author, &["Remove"]),
        (
            "books",
            &[
                "Add a book",
                "title=Tides",
                "author=/authors/1",
                "keywords=sea",
                "size.width=120",
                "size.height=180",
            ],
        ),
        ("books/1", &["Replace the book", "published=9 April 2023"]),
        ("books/1", &["Edit the book", "isbn=", "size.width=130"]),
        (
            "books/1/reviews",
            &[
                "Add a review",
                "rating=4",
                "body=A gentle read, all in all.",
                "spoilers=no",
            ],
        ),
        (
            "books/1",
            &[
                "Upload a cover",
                "--on",
                "/books/1/cover",
                "file@picture.png",
            ],
        ),
        (
            "books/1",
            &["Lend", "borrower=/members/1", "due=2090-01-01"],
        ),
        ("books/1/return", &["Return"]),
        ("books/1", &["Withdraw"]),
        (
            "members",
            &[
                "Sign up",
                "name=Bo",
                "email=bo@example.org",
                "password=long enough",
                "reminder=9am",
            ],
        ),
        (
            "members/1",
            &["Replace the member", "deposit=5,50", "newsletter=No"],
        ),
        (
            "members/1",
            &["Reserve a table", "starts=2090-01-01 10:00", "seats=2"],
        ),
        ("", &["Restock the library", "--bearer", TOKEN]),
    ];
    let mut offered = BTreeSet::new();
    for path in [
        "",
        "books",
        "authors",
        "members",
        "books/1",
        "books/2",
        "books/1/reviews/1",
        "authors/1",
        "members/1",
    ] {
        let page = library.quietly("show", path, &[]);
        offered.extend(
            page["operations"]
                .as_array()
                .unwrap()
                .iter()
                .map(|each| each["title"].as_str().unwrap().to_owned()),
        );
    }
    for (path, words) in steps {
        library.quietly("invoke", path, words);
    }
    assert_eq!(
        offered,
        steps
            .iter()
            .map(|(_, words)| words[0])
            .chain(["Add an author"])
            .map(str::to_owned)
            .collect()
    );
}

#[test]
fn a_put_without_fields_changes_nothing() {
    let library = Library::start();
    for path in ["books/2", "authors/1", "members/1"] {
        let before = library.quietly("show", path, &[]);
        library.quietly("invoke", path, &["PUT"]);
        assert_eq!(
            library.quietly("show", path, &[])["properties"],
            before["properties"]
        );
    }
}

#[test]
fn a_member_is_edited_from_its_collection() {
    let library = Library::start();
    library.quietly(
        "invoke",
        "books",
        &["put", "--on", "/books/3", "title=Renamed"],
    );
    let book = library.quietly("show", "books/3", &[]);
    assert_eq!(
        (&book["title"], values(&book, "isbn")),
        (&json!("Renamed"), &json!([{"value": "9790000000003"}]))
    );
}

#[test]
fn a_retracted_operation_is_held_back_until_forced() {
    let library = Library::start();
    let on_loan = library.url("books/2");
    library
        .user
        .run(&["invoke", &on_loan, "DELETE"])
        .exits(3)
        .tells("On loan")
        .tells("--force");
    library
        .user
        .run(&["invoke", &on_loan, "DELETE", "--force"])
        .exits(4)
        .tells("409");
    library
        .user
        .run(&["invoke", &library.url(""), "POST"])
        .exits(3)
        .tells("--bearer");
}

#[test]
fn search_fills_the_template() {
    let library = Library::start();
    let found = library.quietly("search", "books", &["q=Café des", "genre="]);
    assert_eq!(found["url"], library.url("books?q=Caf%C3%A9%20des"));
    assert_eq!(found["collection"]["members"][0], library.url("books/6"));
    library
        .user
        .run(&["search", &library.url("books"), "gerne=x"])
        .exits(2)
        .tells("did you mean genre?");
    library
        .user
        .run(&["search", &library.url("books/1"), "q=x"])
        .exits(2)
        .tells("offers no search");
}
