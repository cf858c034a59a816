//! Cookies, logins and OAuth against scripted servers. tests/peers of the program has a real provider.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod cookies;
mod logins;
mod oauth;
mod offers;
mod renewal;

use hydra_ld_client::{Client, Error, Form, Network, Page, Settings, Url};
use serde_json::json;
use test_support::{Reply, Server};

fn url(server: &Server, path: &str) -> Url {
    server.url(path).parse().unwrap()
}

fn client(server: &Server, network: Network) -> Client {
    Client::new(&url(server, "/"), Settings::default().network(network)).unwrap()
}

fn page() -> Reply {
    Reply::json(json!({"title": "A page"}))
}

async fn status(client: &Client, server: &Server, path: &str) -> u16 {
    client.download(url(server, path)).await.unwrap().status()
}

async fn post_form(client: &Client, server: &Server, path: &str) -> Form {
    let (page, operation) = client
        .unannounced("POST", &url(server, path))
        .await
        .unwrap();
    client.form(&page, &operation).await.unwrap()
}

async fn post(client: &Client, server: &Server, path: &str) -> Result<Page, Error> {
    client
        .send(&post_form(client, server, path).await.request().unwrap())
        .await
}

/// One header of each request to a route, or "" where it is missing.
fn sent(server: &Server, route: &str, header: &str) -> Vec<String> {
    server
        .requests_to(route)
        .iter()
        .map(|request| request.header(header).unwrap_or_default().to_owned())
        .collect()
}
