//! Expanding IRI templates.

use hydra_ld_client::Error;
use serde_json::{Value as Json, json};

use crate::{pages::*, support::Reply};

async fn expand(search: Json, values: &[(&str, &str)]) -> Result<String, Error> {
    let page = read(Reply::hydra(json!({"@id": "/things/", "search": search}))).await;
    let values: Vec<_> = values
        .iter()
        .map(|(name, value)| (name.to_string(), value.to_string()))
        .collect();
    page.templates()[0]
        .expand(&values)
        .map(|url| short(&page, url.as_str()))
}

#[tokio::test]
async fn every_operator_of_rfc_6570() {
    let values = [("x", "a/b é"), ("list", "1"), ("list", "2"), ("empty", "")];
    for (template, expected) in [
        ("/f/{x}", "/f/a%2Fb%20%C3%A9"),
        ("/f/{+x}", "/f/a/b%20%C3%A9"),
        ("/f{#x:3}", "/f#a/b"),
        ("/f{.list*}{/list*}", "/f.1.2/1/2"),
        ("/f{;list,empty}", "/f;list=1,2"),
        ("/f{?empty,list*}{&x:1}", "/f?list=1&list=2&x=a"),
        ("/100%,é%20{x:1}", "/100%25,%C3%A9%20a"),
        ("{?unset}", "/a"),
    ] {
        assert_eq!(
            expand(json!({"template": template}), &values)
                .await
                .unwrap(),
            expected
        );
    }
}

#[tokio::test]
async fn explicit_representation_quotes_literals_unless_the_mapping_overrides_it() {
    let search = json!({"template": "/f{?q,o,n}", "variableRepresentation": "ExplicitRepresentation", "mapping": [
        {"variable": "q", "variableRepresentation": "BasicRepresentation"},
        {"variable": "n", "property": {"@id": "ex:n", "range": "xsd:integer"}},
    ]});
    for (name, value, expected) in [
        ("q", "a", "a"),
        ("o", "a b", "\"a b\""),
        ("o", "\"Hund\"@de", "\"Hund\"@de"),
        ("o", "urn:x", "urn:x"),
        ("n", "5", "\"5\"^^http://www.w3.org/2001/XMLSchema#integer"),
    ] {
        let url = expand(search.clone(), &[(name, value)]).await.unwrap();
        assert_eq!(
            percent_encoding::percent_decode_str(&url)
                .decode_utf8()
                .unwrap(),
            format!("/f?{name}={expected}")
        );
    }
}

#[tokio::test]
async fn a_template_is_relative_to_the_response_unless_it_says_otherwise() {
    assert_eq!(
        expand(json!({"template": "{id}"}), &[("id", "7")])
            .await
            .unwrap(),
        "/7"
    );
    let search = json!({"template": "{id}", "resolveRelativeTo": "LinkContext"});
    assert_eq!(expand(search, &[("id", "7")]).await.unwrap(), "/things/7");
}

#[tokio::test]
async fn a_template_never_leads_to_a_local_file() {
    let refused = expand(json!({"template": "file:///notes{?q}"}), &[]).await;
    assert!(
        matches!(refused, Err(Error::InvalidUrl { .. })),
        "{refused:?}"
    );
}

#[tokio::test]
async fn a_fragment_server_has_its_search_on_the_dataset() {
    let search = json!({"template": "/a{?s,o}", "mapping": {"variable": "o", "required": true}});
    let dataset =
        json!({"@id": "/#data", "http://rdfs.org/ns/void#subset": {"@id": "/a"}, "search": search});
    let page = read(Reply::hydra(
        json!({"@id": "#controls", "@graph": [dataset, {"@id": "/a", "totalItems": 9}]}),
    ))
    .await;
    let variables = page.templates()[0]
        .variables()
        .iter()
        .map(|variable| (variable.name(), variable.is_required()));
    assert_eq!(variables.collect::<Vec<_>>(), [("s", false), ("o", true)]);
    assert_eq!(page.collection().unwrap().total(), Some(9));
}

#[tokio::test]
async fn the_base_may_be_asked_for_by_the_name_in_the_vocabulary() {
    for key in ["resolveRelativeUsing", "hydra:resolveRelativeUsing"] {
        let search = json!({"template": "{n}", key: "LinkContext", "mapping": {"variable": "n"}});
        let page = read(Reply::hydra(json!({"@id": "/notes/", "search": search}))).await;
        assert_eq!(
            page.templates()[0]
                .expand(&[("n".into(), "7".into())])
                .unwrap()
                .path(),
            "/notes/7",
            "{key}"
        );
    }
}
