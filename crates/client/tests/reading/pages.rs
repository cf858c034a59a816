//! Opens pages, and sums them up in forms that are short to compare.

use hydra_ld_client::{Client, Error, Node, Operation, Page, Settings, Url, Value, shorten};
use serde_json::Value as Json;

use crate::support::{Reply, Server};

pub const HYDRA: &str = "http://www.w3.org/ns/hydra/core#";

pub fn url(server: &Server, target: &str) -> Url {
    server.url(target).parse().unwrap()
}

pub fn client(server: &Server) -> Client {
    client_with(server, Settings::default())
}

pub fn client_with(server: &Server, settings: Settings) -> Client {
    Client::new(&url(server, "/"), settings).unwrap()
}

pub async fn try_open(server: &Server, target: &str) -> Result<Page, Error> {
    client(server).open(url(server, target)).await
}

pub async fn open(server: &Server, target: &str) -> Page {
    try_open(server, target).await.unwrap()
}

/// The page that `reply` gives at `/a`.
pub async fn read(reply: Reply) -> Page {
    open(Server::start().on("GET /a", reply), "/a").await
}

/// The page that `body`, in the Hydra context, gives at `/a` of an API with these classes.
pub async fn read_documented(classes: Json, body: Json) -> Page {
    open(
        Server::start().document_api(classes).resource("/a", body),
        "/a",
    )
    .await
}

/// An IRI without the page's origin.
pub fn short(page: &Page, iri: &str) -> String {
    shorten(iri, page.url().as_str()).into_owned()
}

pub fn root_id(page: &Page) -> String {
    short(page, page.root().unwrap().id().unwrap())
}

/// Such as `DELETE /a`, with ` (retracted)` if it is.
pub fn outline(page: &Page, operations: &[Operation]) -> Vec<String> {
    let line = |operation: &Operation| {
        let mark = if operation.retraction().is_some() {
            " (retracted)"
        } else {
            ""
        };
        format!(
            "{} {}{mark}",
            operation.method(),
            short(page, operation.target())
        )
    };
    operations.iter().map(line).collect()
}

pub fn operations(page: &Page) -> Vec<String> {
    outline(page, page.operations())
}

pub fn links(page: &Page) -> Vec<String> {
    page.links()
        .iter()
        .map(|link| short(page, link.href()))
        .collect()
}

pub fn members(page: &Page) -> Vec<String> {
    page.collection()
        .unwrap()
        .members()
        .iter()
        .map(|member| short(page, member.id().unwrap()))
        .collect()
}

pub fn notices(page: &Page) -> Vec<&'static str> {
    page.notices().iter().map(|notice| notice.code()).collect()
}

pub fn keys(node: &Node) -> Vec<(&str, Option<&str>)> {
    node.properties()
        .map(|property| (property.name(), property.iri()))
        .collect()
}

/// The first value of the key `name`.
pub fn value<'a>(node: &'a Node, name: &str) -> Value<'a> {
    node.properties()
        .find(|property| property.name() == name)
        .unwrap()
        .value(0)
        .unwrap()
}

pub fn child(node: &Node, name: &str) -> Node {
    match value(node, name) {
        Value::Node(child) => child,
        Value::Literal(literal) => panic!("{name} is {literal:?}"),
    }
}

pub fn text(node: &Node, name: &str) -> String {
    match value(node, name) {
        Value::Literal(literal) => literal.text().into_owned(),
        Value::Node(child) => panic!("{name} is {child:?}"),
    }
}
