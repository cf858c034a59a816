//! An OpenAPI document, as JSON or YAML: its security schemes, and its paths, references and schemas through to forms.

#![no_main]

use hydra_ld_client::fuzzing;
use hydra_tui_fuzz::{base, block_on, exercise};

const BOOK: &[u8] = br#"{"@id": "/books/1", "title": "A", "tags": ["b"], "size": {"width": 1}}"#;

libfuzzer_sys::fuzz_target!(|document: &str| {
    let Some((client, page)) = block_on(fuzzing::page_with_openapi(base(), BOOK, document)) else {
        return;
    };
    fuzzing::sign_in_offers(&page);
    let mut operations = page.operations().to_vec();
    operations.extend(page.templates().iter().map(|template| template.operation()));
    let links = page.related();
    let urls = links.iter().map(|link| link.href());
    for url in urls.chain(operations.iter().map(|operation| operation.target())) {
        assert!(
            url.starts_with("http://api.invalid/"),
            "{url} is on another origin"
        );
    }
    for operation in operations.iter().take(8) {
        for field in page.fields(operation) {
            let _ = (field.fields(), field.constraints());
        }
        if let Ok(form) = block_on(client.form(&page, operation)) {
            exercise(&client, &form);
        }
    }
});
