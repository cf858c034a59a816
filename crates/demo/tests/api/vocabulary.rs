use serde_json::Value;

use crate::support::{Api, column};

const HYDRA_TERMS: &str = "description expects first last mapping member memberAssertion method \
    next object operation possibleStatus previous property reason required retractedOperation \
    search statusCode template totalItems variable variableRepresentation view";

fn assert_mapped(value: &Value, terms: &Value) {
    for item in value.as_array().into_iter().flatten() {
        assert_mapped(item, terms);
    }
    for (key, nested) in value.as_object().into_iter().flatten() {
        let is_hydra = HYDRA_TERMS.split(' ').any(|term| term == key);
        let is_ours = terms.get(key).is_some();
        assert!(key.contains(['@', ':']) || is_hydra != is_ours, "{key}");
        assert_mapped(nested, terms);
    }
}

#[tokio::test]
async fn the_context_maps_every_key() {
    let api = Api::start().await;
    let context = api.get("/context").await;
    assert!(context.header("cache-control").starts_with("max-age="));
    for path in [
        "/",
        "/books",
        "/books/2",
        "/books/1/return",
        "/books/1/reviews",
        "/authors",
        "/authors/1",
        "/members",
        "/members/1",
    ] {
        let answer = api.get(path).await;
        assert_eq!(answer.json["@id"], path);
        assert_mapped(&answer.json, &context.json["@context"][1]);
    }
}

#[tokio::test]
async fn the_documentation_agrees_with_the_context() {
    let api = Api::start().await;
    let terms = &api.get("/context").await.json["@context"][1];
    let classes = &api.get("/docs").await.json["supportedClass"];
    for class in classes.as_array().unwrap() {
        for supported in class["supportedProperty"].as_array().unwrap() {
            let term = &terms[supported["title"].as_str().unwrap()];
            assert_eq!(
                term.get("@id").unwrap_or(term),
                &supported["property"]["@id"]
            );
        }
    }
    assert_eq!(
        column(&classes[1]["supportedOperation"], "method"),
        ["PUT", "PATCH", "DELETE", "POST"]
    );
}
