//! Miniature servers that make the mistakes of real ones, all at once.

use serde_json::json;

use crate::{
    pages::*,
    support::{Reply, Server, document},
};

fn like_api_platform() -> Server {
    let server = Server::start();
    let vocabulary = json!({"@vocab": "$ORIGIN/docs#", "hydra": HYDRA});
    let context = |terms| Reply::json_ld(json!({"@context": [vocabulary, terms]}));
    server.on(
        "GET /contexts/Entrypoint",
        context(json!({"cook": {"@id": "Entrypoint/cook", "@type": "@id"}})),
    );
    server.on(
        "GET /contexts/Cook",
        context(json!({"name": "https://schema.org/name"})),
    );
    let range = json!([{"@id": "hydra:Collection"}, {"owl:equivalentClass": {
        "owl:onProperty": {"@id": "member"}, "owl:allValuesFrom": {"@id": "#Cook"},
    }}]);
    let link = json!({"@id": "#Entrypoint/cook", "range": range, "supportedOperation": {"method": "POST", "expects": "Cook"}});
    let docs = json!({
        "@context": [document(json!({"@id": HYDRA, "defines": []})), vocabulary],
        "@id": "/docs", "@type": "ApiDocumentation", "entrypoint": "/",
        "supportedClass": [
            {"@id": "#Entrypoint", "supportedProperty": {"property": link}},
            {"@id": "#ConstraintViolation", "title": "ConstraintViolation"},
            {
                "@id": "#Cook", "subClassOf": "https://schema.org/Person", "supportedOperation": {"method": "DELETE"},
                "supportedProperty": {"title": "name", "property": "https://schema.org/name", "writeable": true},
            },
        ],
    });
    let entry = json!({"@context": "/contexts/Entrypoint", "@id": "/", "@type": "Entrypoint", "cook": "/cooks"});
    let cooks = json!({
        "@context": "/contexts/Cook", "@id": "/cooks", "@type": "Collection", "totalItems": 2,
        "member": [{"@id": "/cooks/1", "@type": "https://schema.org/Person", "name": "Ida"}],
        "view": {"@id": "/cooks?page=1", "@type": "PartialCollectionView", "next": "/cooks?page=2"},
        "search": {"@type": "IriTemplate", "template": "/cooks{?order[name]}", "mapping": [{"variable": "order[name]", "property": null}]},
    });
    for (route, body) in [("GET /docs", docs), ("GET /", entry), ("GET /cooks", cooks)] {
        server.on(route, Reply::json_ld(body).documented());
    }
    server
}

#[tokio::test]
async fn an_api_platform_collection_opened_directly() {
    let server = like_api_platform();
    assert_eq!(operations(&open(&server, "/").await), ["POST /cooks"]);
    let page = open(&server, "/cooks").await;
    let collection = page.collection().unwrap();
    assert_eq!(operations(&page), ["POST /cooks"]);
    assert_eq!(page.fields(&page.operations()[0])[0].name(), "name");
    assert_eq!(short(&page, collection.next().unwrap()), "/cooks?page=2");
    assert_eq!(page.templates()[0].variables()[0].name(), "order[name]");
    assert_eq!(
        outline(
            &page,
            &page.member_operations(&collection.members().get(0).unwrap())
        ),
        ["DELETE /cooks/1"]
    );
    assert_eq!(
        notices(&page),
        [
            "bare-control",
            "string-as-iri",
            "template-syntax",
            "wrapped-context"
        ]
    );
}

fn like_hydrus() -> Server {
    let server = Server::start();
    let term = |name: &str| format!("$ORIGIN/docs?resource={name}");
    let create = json!({"@type": "schema:AddAction", "method": "PUT", "expects": term("Cook"), "returns": "null"});
    server.document_api(json!([
        {"@id": term("Cook"), "title": "Cook", "supportedOperation": {"@type": "schema:UpdateAction", "method": "POST"}},
        {"@id": term("EntryPoint"), "supportedProperty": {
            "property": {"@id": term("EntryPoint/Cook"), "range": term("Cook"), "supportedOperation": create},
        }},
    ]));
    let manages = json!({"property": term("type"), "object": term("Cook")});
    let entry = json!({
        "@context": {"Cook": {"@id": term("EntryPoint/Cook"), "@type": "@id"}}, "@id": "/", "@type": "EntryPoint", "Cook": "/Cook",
        "collections": [{"@id": "/Cooks", "@type": "Collection", "manages": manages, "supportedOperation": {"method": "PUT"}}],
    });
    let cooks = json!({
        "@context": {"hydra": HYDRA, "members": "hydra:member"}, "@id": "/Cooks", "@type": "hydra:Collection",
        "manages": manages, "members": [{"@id": "/Cook/1", "@type": "Cook"}], "hydra:view": {"hydra:next": "/Cooks?page=2"},
        "search": {"hydra:template": "/Cooks{?name, pageIndex}", "hydra:mapping": {"hydra:variable": "pageIndex", "hydra:property": "pageIndex"}},
    });
    server
        .on("GET /", Reply::json_ld(entry).documented())
        .on("GET /Cooks", Reply::json_ld(cooks).documented());
    server
}

#[tokio::test]
async fn a_hydrus_collection_is_reached_and_creates_at_the_class_url() {
    let server = like_hydrus();
    assert_eq!(links(&open(&server, "/").await), ["/Cook", "/Cooks"]);
    let page = open(&server, "/Cooks").await;
    let collection = page.collection().unwrap();
    assert_eq!(operations(&page), ["PUT /Cook"]);
    assert_eq!(
        outline(
            &page,
            &page.member_operations(&collection.members().get(0).unwrap())
        ),
        ["POST /Cook/1"]
    );
    assert_eq!(
        short(&page, collection.page(4).unwrap().as_str()),
        "/Cooks?pageIndex=4"
    );
}
