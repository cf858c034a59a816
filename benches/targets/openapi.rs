//! The generated API's OpenAPI document, with about 10 kB for each class.

use serde_json::{Map, Value as Json, json};

pub fn document(other_classes: usize, book_properties: &[&str]) -> Json {
    let (mut paths, mut schemas) = (Map::new(), Map::new());
    let mut add = |class: &str, collection: &str, properties: Vec<String>| {
        let property = |name: &String| {
            let description = format!("The {name} of this {class}.");
            (
                name.clone(),
                json!({"type": ["string", "null"], "description": description}),
            )
        };
        let schema = json!({"type": "object", "properties": properties.iter().map(property).collect::<Json>()});
        let mut content = |group: &str| {
            schemas.insert(format!("{class}-{group}"), schema.clone());
            let reference = format!("#/components/schemas/{class}-{group}");
            json!({"content": {"application/ld+json": {"schema": {"$ref": reference}}}})
        };
        let get = json!({"tags": [class], "responses": {"200": content("read")}});
        let post = json!({"tags": [class], "requestBody": content("create")});
        let put = json!({"tags": [class], "requestBody": content("update")});
        paths.insert(collection.to_owned(), json!({"get": get, "post": post}));
        let item = format!("/{}s/{{id}}", class.to_lowercase());
        paths.insert(
            format!("{item}/archive"),
            json!({"post": {"tags": [class]}}),
        );
        paths.insert(
            item,
            json!({"get": get, "put": put, "delete": {"tags": [class]}}),
        );
    };
    for number in 0..other_classes {
        let class = format!("Class{number}");
        let properties = (0..34).map(|at| format!("{class}-{at}")).collect();
        add(&class, &format!("/class{number}s"), properties);
    }
    add(
        "Book",
        "/list/{count}",
        book_properties.iter().map(ToString::to_string).collect(),
    );
    json!({"openapi": "3.1.0", "paths": paths, "components": {"schemas": schemas}})
}
