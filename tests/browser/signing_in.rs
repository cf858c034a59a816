//! What a 401 offers, and signing in from the browser.

use serde_json::{Value, json};

use crate::{
    driver::{User, open},
    support::{Gate, Reply, Server},
};

/// `/me` is refused once, with a link to this OpenAPI document.
fn api(mut description: Value) -> Server {
    let server = Server::start();
    description["openapi"] = json!("3.1.0");
    let refusal = Reply::empty(401).header("Link", "</openapi>; rel=service-desc");
    server
        .on_each("GET /me", [refusal, mine()])
        .on("GET /openapi", Reply::json(description));
    server
}

fn mine() -> Reply {
    Reply::hydra(json!({"@id": "/me", "title": "Mine"}))
}

fn script_device_flow(server: &Server, approval: &Gate) {
    let device = json!({"device_code": "d3vice", "user_code": "WDJB-MJHT", "verification_uri": server.url("/enter"), "expires_in": 600});
    let tokens = Reply::json(json!({"access_token": "t0ken", "token_type": "Bearer"}));
    server
        .on("POST /device", Reply::json(device))
        .on("POST /token", tokens.held_by(approval));
}

#[tokio::test]
async fn the_described_login_is_offered_and_a_refusal_can_be_put_right() {
    let schema = json!({"properties": {"mail": {}, "passphrase": {}}});
    let server = api(
        json!({"paths": {"/login_check": {"post": {"requestBody": {"content": {"application/json": {"schema": schema}}}}}}}),
    );
    let refused = Reply::json(json!({"message": "Wrong."})).status(401);
    server.on_each(
        "POST /login_check",
        [refused, Reply::json(json!({"token": "t0ken"}))],
    );

    let mut browser = open(&server.url("/me")).await;
    browser
        .sees("◉ Log in at /login_check")
        .sees(&server.url("/login_check"));
    browser
        .write("ida")
        .await
        .press("enter")
        .await
        .write("nope")
        .await;
    browser
        .press("enter")
        .await
        .sees("Wrong.")
        .sees("ida")
        .lacks("nope");
    browser
        .write("right")
        .await
        .press("enter")
        .await
        .sees("title Mine");
    assert_eq!(
        server.last("POST /login_check").json(),
        json!({"mail": "ida", "passphrase": "right"})
    );
    assert_eq!(
        server.last("GET /me").header("authorization"),
        Some("Bearer t0ken")
    );
}

#[tokio::test]
async fn a_described_flow_shows_its_code_and_esc_gives_it_up() {
    let flows =
        json!({"deviceAuthorization": {"deviceAuthorizationUrl": "/device", "tokenUrl": "/token"}});
    let server = api(json!({
        "security": [{"oauth": ["books"]}],
        "components": {"securitySchemes": {"oauth": {"type": "oauth2", "flows": flows}}},
    }));
    let approval = Gate::default();
    script_device_flow(&server, &approval);

    let mut browser = open(&server.url("/me")).await;
    browser.sees("◉ OAuth with a code").write("cli").await;
    browser
        .hit("enter enter")
        .await
        .until("WDJB-MJHT")
        .await
        .hit("y")
        .await;
    assert_eq!(browser.runner.host.clipboard, server.url("/enter"));
    assert_eq!(
        server.last("POST /device").text(),
        "scope=books&client_id=cli"
    );

    browser.press("esc").await.lacks("WDJB-MJHT");
    approval.open();
    browser.go_to(&server.url("/me")).await.sees("title Mine");
    assert_eq!(server.last("GET /me").header("authorization"), None);
}

#[tokio::test]
async fn a_profile_signs_in_before_its_first_page() {
    let (server, approval) = (Server::start(), Gate::default());
    script_device_flow(server.on("GET /me", mine()), &approval);
    let mut user = User::new().configured(&format!(
        "[profiles.work]\nentrypoint = '{0}/me'\n[profiles.work.oauth]\nflow = 'device'\nclient_id = 'cli'\n\
         keyring = false\ntoken_url = '{0}/token'\ndevice_url = '{0}/device'",
        server.origin()
    ));
    user.options.profile = Some("work".to_owned());
    let mut browser = user.launch(Some("/me"));
    browser.until("WDJB-MJHT").await;
    assert!(server.requests_to("GET /me").is_empty());
    approval.open();
    browser.settle().await.sees("title Mine");
    assert_eq!(
        server.last("GET /me").header("authorization"),
        Some("Bearer t0ken")
    );
}

#[tokio::test]
async fn a_profiles_login_without_a_user_is_offered_first() {
    let key = json!({"type": "apiKey", "in": "header", "name": "X-Key"});
    let server = api(json!({"components": {"securitySchemes": {"key": key}}}));
    server.on(
        "POST /door",
        Reply::empty(204).header("Set-Cookie", "sid=abc"),
    );
    let mut user = User::new().configured("[profiles.work]\nlogin = '/door'");
    user.options.profile = Some("work".to_owned());

    let mut browser = user.open(&server.url("/me")).await;
    browser.sees("◉ Log in at /door").sees("○ Key in X-Key");
    browser
        .press("i d a enter p w enter")
        .await
        .sees("title Mine");
    assert_eq!(server.last("GET /me").header("cookie"), Some("sid=abc"));
}

/// An entry point with a login and a button.
fn entry_point_with_login() -> Server {
    let schema = json!({"properties": {"email": {}, "password": {}}});
    let login = json!({"requestBody": {"content": {"application/json": {"schema": schema}}}});
    let server = api(json!({"paths": {"/auth": {"post": login}, "/ring": {"post": {}}}}));
    let entry = Reply::hydra(json!({"@id": "/", "title": "Door"}));
    server
        .on(
            "GET /",
            entry.header("Link", "</openapi>; rel=service-desc"),
        )
        .on("POST /auth", Reply::json(json!({"token": "t0ken"})));
    server
}

#[tokio::test]
async fn the_login_operation_signs_in_also_in_read_only_mode() {
    let (server, mut user) = (entry_point_with_login(), User::new());
    user.options.read_only = true;
    let mut browser = user.open(&server.url("/")).await;
    browser.sees("1 POST Sign in").sees("⊘ Ring");
    // The Enter too many must not move on to the password.
    browser.press("1 enter i d a enter p w enter").await;
    browser
        .sees("You are signed in.")
        .lacks("t0ken")
        .lacks("repeated");
    assert_eq!(
        server.last("POST /auth").json(),
        json!({"email": "ida", "password": "pw"})
    );
    assert_eq!(
        server.last("GET /").header("authorization"),
        Some("Bearer t0ken")
    );
}

#[tokio::test]
async fn signing_in_after_a_refused_write_says_that_it_was_not_repeated() {
    let server = entry_point_with_login();
    server.on("POST /ring", Reply::empty(401));
    let mut browser = open(&server.url("/")).await;
    browser.press("2 y i d a enter p w enter").await;
    browser.sees("The write was not repeated");
    assert_eq!(server.requests_to("POST /ring").len(), 1);
}

#[tokio::test]
async fn a_password_for_a_login_does_not_become_a_token() {
    let server = entry_point_with_login();
    let mut browser = open(&server.url("/")).await;
    browser.press("a i d a enter p w").await.sees("••");
    browser
        .press("down")
        .await
        .sees("◉ Bearer token")
        .lacks("••");
}

#[tokio::test]
async fn the_login_operation_signs_in_from_the_palette_too() {
    let server = entry_point_with_login();
    let mut browser = open(&server.url("/")).await;
    browser.press(": P O S T space S i g n enter").await;
    browser.press("i d a enter p w enter").await;
    browser.sees("You are signed in.").lacks("t0ken");
}
