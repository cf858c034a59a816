use std::fs;
use std::path::Path;

use serde_json::json;

use super::*;

const HISTORY: &str = ".local/state/hydra-tui/history.json";
const BOOKMARKS: &str = ".local/share/hydra-tui/bookmarks.json";
/// The draft with the key "abc".
const DRAFT: &str = ".local/state/hydra-tui/drafts/\
                     ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad.json";

fn store() -> (tempfile::TempDir, Store) {
    let dir = tempfile::tempdir().unwrap();
    let store = Store::new(&Paths::under(dir.path()));
    (dir, store)
}

fn save(file: &Path, content: &str) {
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(file, content).unwrap();
}

fn visit(path: impl std::fmt::Display) -> Visit {
    Visit {
        url: format!("https://example.org/{path}"),
        title: None,
        entrypoint: "https://example.org/".into(),
        profile: None,
    }
}

/// Users have these files. Add a test for each new format, and leave this one as it is.
#[test]
fn files_in_format_1_are_read() {
    let (dir, store) = store();
    let visits = r#"{"version": 1, "visits": [
        {"url": "https://example.org/b", "title": "Zoë", "entrypoint": "https://example.org/"},
        {"url": "https://example.org/a", "title": null, "entrypoint": "https://example.org/"}]}"#;
    save(&dir.path().join(HISTORY), visits);
    save(&dir.path().join(BOOKMARKS), visits);
    save(
        &dir.path().join(DRAFT),
        r#"{"version": 1, "draft": {"title": "Emma"}}"#,
    );

    let title = Some("Zoë".into());
    let expected = [
        Visit {
            title,
            ..visit("b")
        },
        visit("a"),
    ];
    assert_eq!(store.history().unwrap(), expected);
    assert_eq!(store.bookmarks().unwrap(), expected);
    assert_eq!(store.draft("abc").unwrap(), Some(json!({"title": "Emma"})));
}

#[test]
fn history_is_newest_first_without_repeats_and_capped() {
    let (dir, store) = store();
    let full: Vec<_> = (0..HISTORY_LENGTH).map(visit).collect();
    save(
        &dir.path().join(HISTORY),
        &json!({"version": 1, "visits": full}).to_string(),
    );
    store.record(visit("new")).unwrap();
    store.record(visit(1)).unwrap();
    let history = store.history().unwrap();
    assert_eq!(history[..4], [visit(1), visit("new"), visit(0), visit(2)]);
    assert_eq!(history.len(), HISTORY_LENGTH);
}

#[test]
fn bookmarks_toggle() {
    let (_dir, store) = store();
    for (path, is_set) in [("a", true), ("b", true), ("a", false)] {
        assert_eq!(store.toggle_bookmark(visit(path)).unwrap(), is_set);
    }
    assert_eq!(store.bookmarks().unwrap(), [visit("b")]);
}

#[test]
fn a_draft_comes_back_exactly_until_it_is_discarded() {
    let (_dir, store) = store();
    let (key, text) = ("PUT ../a", r#"{"z":1.10,"a":[12345678901234567890123]}"#);
    store.save_draft(key, &text.parse().unwrap()).unwrap();
    assert_eq!(store.draft(key).unwrap().unwrap().to_string(), text);
    assert_eq!(store.draft("another").unwrap(), None);
    for _ in 0..2 {
        store.discard_draft(key).unwrap();
        assert_eq!(store.draft(key).unwrap(), None);
    }
}

#[test]
fn files_are_private_and_hold_no_userinfo() {
    let (dir, store) = store();
    let url = "https://ida:s3cret@example.org/".to_owned();
    let visit = Visit {
        entrypoint: url.clone(),
        url,
        title: None,
        profile: None,
    };
    store.record(visit.clone()).unwrap();
    store.toggle_bookmark(visit).unwrap();
    for file in [HISTORY, BOOKMARKS].map(|name| dir.path().join(name)) {
        let text = fs::read_to_string(&file).unwrap();
        assert!(
            text.contains("https://example.org/") && !text.contains('@'),
            "{text}"
        );
        #[cfg(unix)]
        for (path, mode) in [(&*file, 0o600), (file.parent().unwrap(), 0o700)] {
            use std::os::unix::fs::PermissionsExt;
            assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, mode);
        }
    }
}

#[test]
fn each_damaged_file_is_set_aside_and_reported_once() {
    let (dir, store) = store();
    let file = dir.path().join(HISTORY);
    save(&file, "{\"vers");
    assert!(
        store
            .history()
            .unwrap_err()
            .to_string()
            .contains("history.damaged-1")
    );
    assert_eq!(store.history().unwrap(), []);

    save(&file, r#"{"version": 1, "visits": 3}"#);
    assert!(
        store
            .record(visit("a"))
            .unwrap_err()
            .to_string()
            .contains("history.damaged-2")
    );
    assert_eq!(store.history().unwrap(), [visit("a")]);
    assert_eq!(
        fs::read(file.with_extension("damaged-1")).unwrap(),
        b"{\"vers"
    );
}

#[test]
fn a_file_from_a_newer_release_is_left_alone() {
    let (dir, store) = store();
    let newer = r#"{"version": 2, "folders": []}"#;
    let files = [BOOKMARKS, DRAFT].map(|name| dir.path().join(name));
    files.iter().for_each(|file| save(file, newer));
    for outcome in [
        store.bookmarks().map(drop),
        store.toggle_bookmark(visit("a")).map(drop),
        store.save_draft("abc", &json!({})),
        store.discard_draft("abc"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains("newer hydra-tui"));
    }
    assert_eq!(
        files.map(|file| fs::read_to_string(file).unwrap()),
        [newer; 2]
    );
}

#[test]
fn copies_that_write_at_once_lose_nothing() {
    let (dir, store) = store();
    std::thread::scope(|scope| {
        for copy in 0..4 {
            let own = Store::new(&Paths::under(dir.path()));
            scope
                .spawn(move || (0..5).for_each(|page| own.record(visit(copy * 5 + page)).unwrap()));
        }
    });
    assert_eq!(store.history().unwrap().len(), 20);
}

#[test]
fn a_url_is_secret_by_the_same_names_as_a_field() {
    let has = |query: &str| has_secret(&format!("http://ida@a.example/?{query}").parse().unwrap());
    for query in [
        "passwd=x",
        "a=1&pwd=x",
        "passphrase=x",
        "newPin=1",
        "api_key=x",
    ] {
        assert!(has(query), "{query}");
    }
    assert!(!has("shipping=1&q=password"));
}
