//! A JSON-LD answer: the source splitter, the reader, repairs, operations, forms and problems.

#![no_main]

use hydra_ld_client::{Node, Page, Value};
use hydra_tui_fuzz::{block_on, exercise, read};

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let Some((client, page)) = read(200, body) else {
        return;
    };
    let _ = (
        page.title(),
        page.links(),
        page.member_properties(),
        page.context(),
        page.expanded(),
        page.turtle(),
    );
    for node in page.root().into_iter().chain(page.others()) {
        walk(&page, node, 3);
    }
    let mut operations = page.operations().to_vec();
    operations.extend(page.templates().iter().map(|template| template.operation()));
    if let Some(collection) = page.collection() {
        let _ = (collection.offset(), collection.page(2));
        for member in collection.members().iter() {
            walk(&page, &member, 1);
            operations.extend(page.member_operations(&member));
        }
    }
    for operation in operations.iter().take(8) {
        let _ = (
            operation
                .retraction()
                .map(|retraction| retraction.summary()),
            page.fields(operation),
        );
        if let Ok(form) = block_on(client.form(&page, operation)) {
            exercise(&client, &form);
        }
    }
    let _ = block_on(client.classes(&page));
    assert!(read(422, body).is_some_and(|(_, page)| page.problem().is_some()));
});

/// Nodes may refer to each other in a circle, hence the depth.
fn walk(page: &Page, node: &Node, depth: usize) {
    let _ = (node.title(), node.description(), node.types().count());
    for property in node.properties() {
        page.explain(node, property);
        for value in property.values() {
            if let Some(href) = value.href() {
                let _ = page.follow(node, property, href);
            }
            if let (Value::Node(inner), 1..) = (value, depth) {
                walk(page, &inner, depth - 1);
            }
        }
    }
}
