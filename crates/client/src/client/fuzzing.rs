//! The fuzz targets' way in to private parsers. Compiled only under `--cfg fuzzing`.

use url::Url;

use super::{Client, Settings};
pub use crate::syntax::jsonld::PROCESSOR_THREAD;
pub use crate::syntax::rdf::round_trip::round_trip as rdf_round_trip;
use crate::{
    base::{error::Error, iri},
    description::openapi::{Contents, OpenApi},
    http::{Network, Response, netrc},
    model::LinkProvenance,
    page::Page,
};

/// A 200 answer that no server sent.
pub fn response(url: Url, headers: Vec<(String, String)>, body: &[u8]) -> Response {
    Response::new(url, 200, headers, body.to_vec())
}

/// Reads a body as a JSON-LD answer. The client is offline and has no cache, so nothing is fetched.
pub async fn page(url: Url, status: u16, body: &[u8]) -> Result<(Client, Page), Error> {
    let client = Client::new(
        &url,
        Settings::default().network(Network::default().offline(true)),
    )?;
    let headers = vec![("content-type".to_owned(), "application/ld+json".to_owned())];
    let parsed = client
        .read(
            Response::new(url, status, headers, body.to_vec()),
            LinkProvenance::default(),
            None,
        )
        .await?;
    let page = client.finish(parsed.into()).await?;
    Ok((client, page))
}

/// As [`page`], for an answer with any headers.
pub async fn page_of(response: Response) -> Result<(Client, Page), Error> {
    let offline = Settings::default().network(Network::default().offline(true));
    let client = Client::new(response.url(), offline)?;
    let parsed = client
        .read(response, LinkProvenance::default(), None)
        .await?;
    let page = client.finish(parsed.into()).await?;
    Ok((client, page))
}

/// How many options the answer to an options link has.
pub fn options(response: &Response) -> Option<usize> {
    let read = crate::hypermedia::json::read_options_page(response, &Default::default());
    Some(read.ok()?.0.len())
}

/// As [`page`], with `document` as the API's OpenAPI. `None` if it is not one.
pub async fn page_with_openapi(url: Url, body: &[u8], document: &str) -> Option<(Client, Page)> {
    let contents = Contents::find(document.to_owned(), document.as_bytes()).ok()??;
    let openapi = OpenApi::new(document.to_owned().into(), contents, url.as_str());
    let (client, plain) = page(url, 200, body).await.ok()?;
    let mut api = plain.api().clone();
    api.openapi = Some(openapi.into());
    Some((
        client,
        Page::new(plain.parsed().clone(), api, &Default::default(), true),
    ))
}

/// Reads the logins and security schemes of the OpenAPI document of `page`.
pub fn sign_in_offers(page: &Page) -> Vec<crate::SignInOffer> {
    let Some(openapi) = &page.api().openapi else {
        return Vec::new();
    };
    if let Ok(login) = page.url().join("/login") {
        openapi.login_keys(&login);
    }
    openapi.sign_in_offers(page.url())
}

/// The target and relations of each link in the `Link` headers.
pub fn links(response: &Response) -> Vec<(String, Vec<String>)> {
    response
        .links()
        .into_iter()
        .map(|link| (link.target, link.rels))
        .collect()
}

/// The body as text, unless it is binary.
pub fn decode(response: &Response) -> Option<String> {
    response.decode().map(|decoded| decoded.text)
}

/// The machine, user and password of each login.
pub fn netrc(text: &str) -> Vec<[String; 3]> {
    netrc::parse(text)
        .into_iter()
        .map(|login| [login.machine, login.user, login.password])
        .collect()
}

/// The readable text of a web page.
pub fn html(source: &str) -> String {
    crate::syntax::html::read(source).text
}

/// A reference made absolute.
pub fn resolve(base: &str, reference: &str) -> String {
    iri::resolve(base, reference)
}

/// Whether two IRIs name one resource.
pub fn same_resource(a: &str, b: &str) -> bool {
    iri::same_resource(a, b)
}

/// A body with its content codings undone, unless it is damaged or over the limit.
pub fn unpack(codings: &[u8], body: &[u8], max_size: u64) -> Option<Vec<u8>> {
    crate::http::coding::decode_whole(codings, body, max_size)
}
