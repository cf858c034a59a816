//! The client's reader gives a document the meaning that the `json-ld` crate's expansion gives it.

use serde_json::{Value as Json, json};

use crate::{
    pages::read,
    support::{EX, Reply},
    triples,
};

/// Reads `body` with `terms` as its context, and expects `count` statements from both readings.
async fn agrees(mut terms: Json, mut body: Json, count: usize) {
    terms["@vocab"] = json!(EX);
    body["@context"] = terms;
    let page = read(Reply::json_ld(body)).await;
    let expected = triples::of_expansion(&page.expanded().unwrap());
    assert_eq!(triples::of_page(&page), expected);
    assert_eq!(expected.len(), count, "{expected:#?}");
}

#[tokio::test]
async fn lists_and_sets() {
    let terms =
        json!({"steps": {"@container": "@list"}, "tags": {"@container": "@set", "@type": "@id"}});
    let body = json!({
        "@id": "/a", "steps": [1, [2, 3]], "tags": "t", "order": {"@list": ["x", {"@id": "y"}]},
        "bag": {"@set": [true, null]}, "none": null,
    });
    agrees(terms, body, 7).await;
}

#[tokio::test]
async fn a_long_graph_with_an_object_for_each_statement() {
    let statement =
        |at: usize| json!({"@id": format!("/{}", at % 10), "knows": format!("/{}", at / 10)});
    let body = json!({"@graph": (0..300).map(statement).collect::<Json>()});
    agrees(json!({"knows": {"@type": "@id"}}), body, 300).await;
}

#[tokio::test]
async fn languages() {
    let terms = json!({
        "@language": "en", "label": {"@container": "@language"}, "code": {"@language": null}, "motto": {"@language": "la"},
    });
    let body = json!({
        "@id": "/a", "name": "Dog", "label": {"de": ["Hund", "Köter"], "@none": "dog"}, "code": "D", "motto": "Cave",
        "note": [{"@value": "chien", "@language": "fr"}, {"@value": "bare"}, 4],
    });
    agrees(terms, body, 9).await;
}

#[tokio::test]
async fn index_id_and_type_maps() {
    let terms = json!({
        "byIndex": {"@container": "@index"}, "byShelf": {"@container": "@index", "@index": "shelf"},
        "byId": {"@container": "@id"}, "byType": {"@container": "@type"}, "Cat": {"@context": {"name": "urn:cat:name"}},
    });
    let body = json!({
        "@id": "/a",
        "byIndex": {"one": {"@id": "/1"}, "two": "text"},
        "byShelf": {"top": {"@id": "/2"}},
        "byId": {"/3": {"name": "Three"}, "@none": {"name": "Nobody"}},
        "byType": {"Cat": {"@id": "/4", "name": "Tom"}, "Dog": "/5"},
    });
    agrees(terms, body, 13).await;
}

#[tokio::test]
async fn graph_containers() {
    let terms = json!({
        "claim": {"@container": "@graph"}, "byId": {"@container": ["@graph", "@id"]},
        "byIndex": {"@container": ["@graph", "@index"]},
    });
    let body = json!({"@id": "/a", "claim": {"p": 1}, "byId": {"@none": {"p": 2}, "/graph": {"p": 4}}, "byIndex": {"first": {"p": 3}}});
    agrees(terms, body, 8).await;
}

#[tokio::test]
async fn named_graphs_and_included_nodes() {
    let body = json!({"@graph": [
        {"@id": "/a", "name": "A", "@included": [{"@id": "/b", "name": "B"}]},
        {"@id": "/graph", "source": "import", "@graph": [{"@id": "/a", "size": 1}, {"@id": "/c", "knows": {"@id": "/a"}}]},
    ]});
    agrees(json!({}), body, 5).await;
}

#[tokio::test]
async fn property_scopes_propagate_and_type_scopes_do_not() {
    let terms = json!({
        "box": {"@context": {"@vocab": "urn:box:"}}, "Tin": {"@context": {"size": "urn:tin:size"}},
        "Jar": {"@context": {"@propagate": true, "size": "urn:jar:size"}},
    });
    let body = json!({
        "@id": "/a", "@type": "Tin", "size": 1, "inner": {"@id": "/b", "size": 2},
        "box": {"@id": "/c", "lid": {"@id": "/d", "size": 3}},
        "jar": {"@id": "/e", "@type": "Jar", "lid": {"@id": "/f", "size": 4}},
        "own": {"@context": [null, {"size": "urn:own:size"}], "@id": "/g", "size": 5},
    });
    agrees(terms, body, 13).await;
}

#[tokio::test]
async fn nested_entries_may_name_and_type_their_node() {
    let terms =
        json!({"data": "@nest", "more": {"@id": "@nest", "@context": {"size": "urn:more:size"}}});
    let body = json!({"data": [{"@id": "/a", "@type": "Tin"}, {"data": {"size": 1}}], "more": {"size": 2}, "size": 3});
    agrees(terms, body, 4).await;
}

#[tokio::test]
async fn reverse_properties() {
    let terms = json!({"children": {"@reverse": "parent", "@type": "@id"}});
    let body = json!({"@id": "/a", "children": ["/b"], "@reverse": {"owner": {"@id": "/c", "name": "C"}, "children": "/d"}});
    agrees(terms, body, 4).await;
}

#[tokio::test]
async fn json_literals_and_datatypes() {
    let terms = json!({"raw": {"@type": "@json"}, "day": {"@type": "urn:type:day"}, "kind": {"@type": "@vocab"}});
    let body = json!({
        "@id": "/a", "raw": {"@id": "not a node", "x": [null]}, "day": "Monday", "kind": "Tin",
        "other": [{"@value": [1], "@type": "@json"}, {"@value": "7", "@type": "Count"}],
    });
    agrees(terms, body, 5).await;
}

#[tokio::test]
async fn aliases_prefixes_and_a_base() {
    let terms = json!({"@base": "/shelf/", "id": "@id", "is": "@type", "text": "@value", "my": "urn:my:", "see": {"@type": "@id"}});
    let body = json!({"id": "../a", "is": "my:Tin", "my:label": {"text": "x"}, "see": ["b", "my:c", "#d", "?e"]});
    agrees(terms, body, 6).await;
}
