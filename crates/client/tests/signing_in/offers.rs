//! What an API advertises, and the keys that its description gives a login.

use hydra_ld_client::{Client, Credentials, Login, Network, SignInMethod, SignInOffer};
use serde_json::{Value, json};
use test_support::{Reply, Server};

use crate::{client, page, sent, status, url};

fn object(properties: Value) -> Value {
    json!({"content": {"application/json": {"schema": {"properties": properties}}}})
}

fn taking(properties: Value) -> Value {
    json!({"post": {"requestBody": object(properties)}})
}

/// An API Platform application whose firewall refuses `/api/me` without a link to anything.
fn shop(mut document: Value) -> Server {
    let server = Server::start();
    document["openapi"] = json!("3.1.0");
    let link = r#"</api/docs.jsonld>; rel="http://www.w3.org/ns/hydra/core#apiDocumentation""#;
    server
        .on("HEAD /api/me", Reply::empty(401))
        .on("HEAD /api", page().header("Link", link));
    server.on("GET /api/docs.jsonopenapi", Reply::json(document));
    server.on(
        "POST /auth",
        Reply::json(json!({"token": "usual", "session": {"apiKey": "described"}})),
    );
    server
}

fn named(offers: Vec<SignInOffer>, server: &Server) -> Vec<String> {
    let name = |offer| match offer {
        SignInOffer::Method(method) => match &method {
            SignInMethod::OAuth(oauth) => format!("{:?} {}", oauth.chosen_flow(), method.url()),
            _ => format!("Login {}", method.url()),
        },
        other => format!("{other:?}"),
    };
    offers
        .into_iter()
        .map(|offer| name(offer).replace(server.origin(), ""))
        .collect()
}

/// Signs in at `/auth` from `/api/me`, and gives the body that was posted.
async fn posted(server: &Server, adjust: fn(Login) -> Login) -> (Client, Value) {
    let settings = hydra_ld_client::Settings::default()
        .network(Network::default().credentials(Credentials::basic("a", "b")));
    let client = Client::new(&url(server, "/api/me"), settings).unwrap();
    client
        .sign_in(
            adjust(Login::new(&url(server, "/auth")).user("ida", "pw")),
            drop,
        )
        .await
        .unwrap();
    (client, server.last("POST /auth").json())
}

#[tokio::test]
async fn challenges_are_read_in_their_order() {
    let server = Server::start();
    let challenge = r#"Digest realm="a, Basic b", qop=auth, bearer error="x""#;
    let refusal = Reply::empty(401).header("WWW-Authenticate", &format!("{challenge}, Basic"));
    server.on("GET /a", refusal);
    let response = client(&server, Network::default())
        .download(url(&server, "/a"))
        .await
        .unwrap();
    assert_eq!(
        named(SignInOffer::in_challenges(&response), &server),
        ["Bearer", "Basic"]
    );
}

#[tokio::test]
async fn the_description_is_found_above_a_refusal_and_offers_its_login_and_schemes() {
    let credentials = taking(json!({"email": {}, "password": {}}));
    let server = shop(json!({
        "paths": {
            "/auth": credentials, "/api/users": credentials, "/api/authors": credentials,
            "/auth/reset-token": credentials, "/token": taking(json!({"refresh_token": {}})),
        },
        "components": {"securitySchemes": {
            "jwt": {"type": "http", "scheme": "Bearer"},
            "key": {"type": "apiKey", "in": "header", "name": "X-Key"},
            "oidc": {"type": "openIdConnect", "openIdConnectUrl": "/id/.well-known/openid-configuration"},
            "oauth": {"type": "oauth2", "flows": {
                "implicit": {"authorizationUrl": "/a"},
                "authorizationCode": {"authorizationUrl": "javascript:x", "tokenUrl": "/t"},
                "clientCredentials": {"tokenUrl": "/t"},
            }},
        }},
    }));
    let offers = client(&server, Network::default())
        .sign_in_offers(&url(&server, "/api/me"))
        .await;
    assert_eq!(
        named(offers, &server),
        [
            "Login /auth",
            "Bearer",
            "Header(\"X-Key\")",
            "AuthorizationCode /id",
            "Device /id",
            "ClientCredentials /t"
        ]
    );
}

#[tokio::test]
async fn keys_come_from_the_user_and_else_from_the_description() {
    let mut operation =
        taking(json!({"locale": {"type": "string"}, "who": {"$ref": "#/components/schemas/Who"}}));
    operation["post"]["responses"]["200"] =
        object(json!({"refreshToken": {}, "session": {"properties": {"apiKey": {}}}}));
    let who = json!({"properties": {
        "self": {"$ref": "#/components/schemas/Missing"}, "login": {"type": "string"}, "word": {"format": "password"},
    }});
    let server =
        shop(json!({"paths": {"/auth": operation}, "components": {"schemas": {"Who": who}}}));

    let (client, body) = posted(&server, |login| login).await;
    assert_eq!(body, json!({"who": {"login": "ida", "word": "pw"}}));
    assert!(
        server
            .requests()
            .iter()
            .all(|request| request.header("authorization").is_none())
    );
    status(&client, &server, "/a").await;
    assert_eq!(
        sent(&server, "GET /a", "authorization"),
        ["Bearer described"]
    );

    assert_eq!(
        posted(&server, |login| login.user_key("u")).await.1,
        json!({"u": "ida", "who": {"word": "pw"}})
    );
    server.forget_requests();
    assert_eq!(
        posted(&server, |login| login.user_key("u").password_key("p"))
            .await
            .1,
        json!({"u": "ida", "p": "pw"})
    );
    assert_eq!(server.requests().len(), 1);
}

#[tokio::test]
async fn a_description_that_is_of_no_use_leaves_the_defaults() {
    let looping = json!({"properties": {"a": {"$ref": "#/components/schemas/Loop"}, "b": {"$ref": "#/components/schemas/Loop"}}});
    for operation in [
        json!([]),
        json!({"post": {"requestBody": 1}}),
        taking(looping["properties"].clone()),
    ] {
        let server = shop(
            json!({"paths": {"/auth": operation}, "components": {"schemas": {"Loop": looping}, "securitySchemes": []}}),
        );
        let (client, body) = posted(&server, |login| login).await;
        assert_eq!(body, json!({"username": "ida", "password": "pw"}));
        assert!(
            client
                .sign_in_offers(&url(&server, "/api/me"))
                .await
                .is_empty()
        );
    }
}

#[tokio::test]
async fn only_a_plain_login_of_the_clients_own_api_signs_in() {
    let plain = taking(json!({"email": {}, "password": {}}));
    let mut with_code = taking(json!({"email": {}, "password": {}, "otp": {}}));
    with_code["post"]["requestBody"]["content"]["application/json"]["schema"]["required"] =
        json!(["email", "password", "otp"]);
    let paths = json!({"/auth": plain, "/users": plain, "/login": with_code});
    let (server, other) = (Server::start(), Server::start());
    let entry = Reply::hydra(json!({"@id": "/"})).header("Link", "</openapi>; rel=service-desc");
    server.on("GET /", entry).on(
        "GET /openapi",
        Reply::json(json!({"openapi": "3.1.0", "paths": paths})),
    );
    for (home, expected) in [(&server, &["Sign in"][..]), (&other, &[])] {
        let client = client(home, Network::default());
        let page = client.open(url(&server, "/")).await.unwrap();
        let logins = page.operations().iter().filter(|each| page.is_login(each));
        assert_eq!(page.operations().len(), 3);
        assert_eq!(
            Vec::from_iter(logins.filter_map(|each| each.label())),
            expected
        );
    }
}
