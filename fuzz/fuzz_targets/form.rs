//! Assignment words and typed values, one word a line, on forms with every kind of field but files.

#![no_main]

use std::sync::LazyLock;

use hydra_ld_client::{Client, Page};
use hydra_tui_fuzz::{block_on, exercise, read};

static BOOK: LazyLock<(Client, Page)> = LazyLock::new(|| {
    let (client, page) = read(200, include_bytes!("../seeds/document/book.jsonld")).unwrap();
    assert!(
        page.operations()
            .iter()
            .any(|operation| page.fields(operation).len() > 10),
        "the form has lost its fields"
    );
    (client, page)
});

/// `name@FILE` would let an input choose a file to read.
fn names_file(word: &str) -> bool {
    word.chars().skip(1).find(|each| matches!(each, '=' | '@')) == Some('@')
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (client, page) = &*BOOK;
    let words: Vec<&str> = input.split('\n').filter(|word| !names_file(word)).collect();
    let operation = &page.operations()[input.len() % page.operations().len()];
    let open = || block_on(client.form(page, operation)).unwrap();

    let mut form = open();
    let _ = form.assign(&words, input.starts_with('\n'));
    exercise(client, &form);

    let mut restored = open();
    if let Some(draft) = form.draft() {
        restored.restore(&draft);
    }
    if let Some(body) = form.body() {
        restored.set_body(&body);
        let _ = restored.adopt_body();
    }
    exercise(client, &restored);
});
