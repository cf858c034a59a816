//! A large description that is unchanged in the cache is read from its stored index, and says the same.

use std::path::{Path, PathBuf};

use hydra_ld_client::{Client, Network, Page, Settings, clear_cache};
use serde_json::{Value as Json, json};

use crate::{
    openapi_paths::openapi,
    pages::*,
    support::{DOCUMENTATION, Reply, Server, documentation},
};

/// Enough unused classes to make the documentation large, and a lamp that takes many of the reader's paths.
fn lamp_documentation(title: &str) -> Json {
    let filler = (0..400)
        .map(|number| json!({"@id": format!("ex:C{number}"), "description": "x".repeat(200)}));
    let lamp = json!({
        "@id": "ex:Lamp", "@type": "Class", "title": "Lamp", "rdfs:subClassOf": {"@id": "ex:Thing"},
        "supportedProperty": [
            {"property": {"@id": "ex:colour", "range": "ex:Colour"}, "title": "colour", "required": true},
            {"property": "ex:watts", "title": "watts", "schema:defaultValue": {"@value": "4.50", "@type": "xsd:decimal"}},
        ],
        "supportedOperation": [
            {"verb": "PUT", "title": [{"@value": title, "@language": "en"}, {"@value": "Ersetzen", "@language": "de"}], "expects": "Lamp"},
        ],
        "not mapped": 1,
    });
    let thing = json!({"@id": "ex:Thing", "supportedOperation": {"verb": "DELETE"}});
    let mut body = documentation(filler.chain([lamp, thing]).collect());
    body["@context"]
        .as_array_mut()
        .unwrap()
        .push("/context".into());
    body["@included"] = json!([
        {"@id": "ex:red", "@type": "ex:Colour"}, {"@id": "ex:blue", "@type": "ex:Colour"},
        {"@id": "ex:Colour", "rdfs:subClassOf": {"@id": "schema:Enumeration"}},
        {"sh:targetClass": {"@id": "ex:Lamp"}, "sh:property": {"sh:path": {"@id": "ex:room"}, "sh:in": {"@list": ["hall", "den"]}}},
    ]);
    body
}

fn context(verb: &str) -> Reply {
    Reply::json_ld(json!({"@context": {"verb": format!("{HYDRA}{verb}")}}))
}

/// Sent whole once, and then confirmed.
fn serve_unchanged(server: &Server, target: &str, reply: Reply, tag: &str) {
    let replies = [reply, Reply::empty(304)].map(|reply| reply.header("ETag", tag));
    server.on_each(&format!("GET {target}"), replies);
}

fn lamp_api() -> Server {
    let server = Server::start();
    let lamp = Reply::hydra(json!({"@id": "/lamps/1", "@type": "ex:Lamp"})).documented();
    server.on(
        "GET /lamps/1",
        lamp.header("Link", "</openapi>; rel=\"service-desc\""),
    );
    server.on("GET /context", context("method"));
    server.on("GET /openapi", Reply::json(openapi(json!({}))));
    serve_unchanged(
        &server,
        DOCUMENTATION,
        Reply::json_ld(lamp_documentation("Replace")),
        "\"1\"",
    );
    server
}

/// The lamp, as a new run of the program finds it.
async fn run(server: &Server, cache: &Path) -> (Client, Page) {
    let client = client_with(
        server,
        Settings::default().network(Network::default().cache_dir(cache)),
    );
    let page = client.open(url(server, "/lamps/1")).await.unwrap();
    (client, page)
}

/// All that the description gives the lamp: operations, notices and the fields of its forms.
async fn understanding(server: &Server, cache: &Path) -> String {
    let (client, page) = run(server, cache).await;
    let mut lines = operations(&page);
    lines.extend(page.notices().iter().map(ToString::to_string));
    for operation in page.operations() {
        lines.push(format!("{:?}", operation.title()));
        let form = client.form(&page, operation).await.unwrap();
        lines.extend(
            form.rows()
                .iter()
                .map(|row| format!("{} {:?}", row.field().name(), row.field().choices())),
        );
    }
    lines.join("\n")
}

fn indexes(cache: &Path) -> Vec<PathBuf> {
    let children = |folder: PathBuf| {
        std::fs::read_dir(folder)
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
    };
    let files = children(cache.join("http-v1")).flat_map(children);
    files
        .filter(|file| std::fs::read(file).unwrap().starts_with(b"hydra-index 1 "))
        .collect()
}

/// Changes the bytes of the one index, and gives it the checksum of the result if `is_sealed`.
fn edit_index(cache: &Path, old: &str, new: &str, is_sealed: bool) {
    let [file] = &indexes(cache)[..] else {
        panic!("there is not just one index")
    };
    let text = std::fs::read_to_string(file).unwrap();
    let (first, rest) = text.split_once('\n').unwrap();
    let (stamp, checksum) = first.rsplit_once(' ').unwrap();
    let rest = rest.replace(old, new);
    let sealed = format!("{:08x}", crc32fast::hash(rest.as_bytes()));
    let checksum = if is_sealed { &sealed } else { checksum };
    std::fs::write(file, format!("{stamp} {checksum}\n{rest}")).unwrap();
}

#[tokio::test]
async fn the_index_gives_what_reading_gave() {
    let (server, cache) = (lamp_api(), tempfile::tempdir().unwrap());
    let read = understanding(&server, cache.path()).await;
    for expected in [
        "PUT /lamps/1",
        "DELETE /lamps/1",
        "Replace",
        "blue",
        "den",
        "not mapped",
    ] {
        assert!(read.contains(expected), "no {expected} in {read}");
    }
    assert!(
        indexes(cache.path()).is_empty(),
        "it is not yet known to stay the same"
    );
    for _ in 0..2 {
        assert_eq!(understanding(&server, cache.path()).await, read);
    }

    // It really is the index that is read, unless that is damaged.
    edit_index(cache.path(), "Replace", "Renew", true);
    assert_eq!(
        understanding(&server, cache.path()).await,
        read.replace("Replace", "Renew")
    );
    edit_index(cache.path(), "Renew", "Relit", false);
    assert_eq!(understanding(&server, cache.path()).await, read);

    clear_cache(cache.path()).unwrap();
    assert!(indexes(cache.path()).is_empty());
}

async fn indexed_lamp_api() -> (Server, tempfile::TempDir) {
    let (server, cache) = (lamp_api(), tempfile::tempdir().unwrap());
    for _ in 0..2 {
        run(&server, cache.path()).await;
    }
    assert_eq!(indexes(cache.path()).len(), 1);
    (server, cache)
}

#[tokio::test]
async fn an_index_is_not_used_once_the_document_or_its_context_has_changed() {
    let (server, cache) = indexed_lamp_api().await;
    serve_unchanged(
        &server,
        DOCUMENTATION,
        Reply::json_ld(lamp_documentation("Rewrite")),
        "\"2\"",
    );
    for _ in 0..3 {
        assert!(
            understanding(&server, cache.path())
                .await
                .contains("Rewrite")
        );
    }
    server.on("GET /context", context("description"));
    assert!(!understanding(&server, cache.path()).await.contains("PUT"));
}

#[tokio::test]
async fn an_index_goes_when_its_document_may_no_longer_be_stored() {
    let (server, cache) = indexed_lamp_api().await;
    let confirmed = Reply::empty(304)
        .header("ETag", "\"1\"")
        .header("Cache-Control", "no-store");
    server.on(&format!("GET {DOCUMENTATION}"), confirmed);
    assert!(operations(&run(&server, cache.path()).await.1).contains(&"PUT /lamps/1".to_owned()));
    assert!(indexes(cache.path()).is_empty());
}

#[tokio::test]
async fn a_large_openapi_document_has_an_index_whatever_it_is_written_in() {
    let padding = "é".repeat(300_000);
    let mut json = openapi(json!({"/lamps/{id}": {"get": {"description": padding}}}));
    json["paths"]["/lamps/{id}/dim"] = json!({"post": {"summary": "Dim it"}});
    let yaml = format!(
        "openapi: 3.0.3\npaths:\n  /lamps/{{id}}:\n    get: {{description: {padding}}}\n  /lamps/{{id}}/dim:\n    post: {{summary: Dim it}}\n"
    );
    for reply in [
        Reply::bytes("application/json", format!("\u{feff}{json}")),
        Reply::json(json),
        Reply::bytes("application/yaml", yaml),
    ] {
        let (server, cache) = (lamp_api(), tempfile::tempdir().unwrap());
        serve_unchanged(&server, "/openapi", reply, "\"1\"");
        let read = understanding(&server, cache.path()).await;
        assert!(read.contains("Dim it"), "{read}");
        for _ in 0..2 {
            assert_eq!(understanding(&server, cache.path()).await, read);
        }
        assert_eq!(indexes(cache.path()).len(), 2);
    }
}
