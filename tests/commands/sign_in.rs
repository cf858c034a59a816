//! `--login`, the OAuth options, their profile keys and the keyring.

use serde_json::{Value, json};

use crate::{
    support::{Reply, Server},
    user::{Run, User},
};

const CONFIG: &str = ".config/hydra-tui/config.toml";

fn api() -> Server {
    let server = Server::start();
    server.on("POST /auth", Reply::json(json!({"token": "t0ken-of-ida"})));
    let mine = Reply::hydra(json!({"@id": "/me", "title": "Mine"}));
    server.on(
        "GET /me",
        mine.header("Vary", "Authorization, Cookie")
            .header("Set-Cookie", "seen=c00kie"),
    );
    server
}

fn show(user: &User, server: &Server, words: &[&str]) -> Run {
    user.run(&[&["show", &server.url("/me")], words].concat())
}

fn stored_text(folder: &std::path::Path) -> String {
    let read = |path: std::path::PathBuf| {
        if path.is_dir() {
            stored_text(&path)
        } else {
            String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned()
        }
    };
    std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| read(entry.unwrap().path()))
        .collect()
}

#[test]
fn a_login_is_no_write_sends_no_basic_and_leaves_no_secret_behind() {
    let (server, user) = (api(), User::new());
    user.write(".netrc", "machine 127.0.0.1 login a password b");
    let words = [
        "--login",
        "/auth",
        "--auth",
        "ida@example.org:hunter2",
        "--read-only",
        "--log",
        "log",
    ];
    show(&user, &server, &words).exits(0).prints("Mine");

    assert_eq!(
        server.last("POST /auth").json(),
        json!({"username": "ida@example.org", "email": "ida@example.org", "password": "hunter2"})
    );
    assert_eq!(
        server.last("GET /me").header("authorization"),
        Some("Bearer t0ken-of-ida")
    );
    for request in server.requests() {
        assert!(
            !request
                .header("authorization")
                .unwrap_or_default()
                .starts_with("Basic")
        );
    }
    let stored = stored_text(&user.path(""));
    assert!(stored.contains("Mine") && stored.contains("authorization: Bearer ***"));
    for secret in ["hunter2", "t0ken", "c00kie"] {
        assert!(!stored.contains(secret), "{secret}");
    }
}

#[test]
fn a_failed_login_has_its_exit_code_and_never_shows_the_password() {
    let (server, elsewhere) = (api(), Server::start());
    let said = |status, message: &str| Reply::json(json!({"message": message})).status(status);
    for (reply, code, told) in [
        (
            said(401, "Invalid credentials."),
            4,
            "was refused: 401 Unauthorized: Invalid credentials.",
        ),
        (said(422, "hunter2 is too short"), 4, "was refused: 422"),
        (said(503, "Later"), 5, "cannot sign in"),
        (said(200, "Hello"), 1, "nor a cookie (login.token_key"),
        (Reply::json(json!({"error": "No"})), 4, "was refused: No"),
        (
            Reply::json(json!({"token": "a\nb"})),
            1,
            "neither a token nor a cookie",
        ),
        (
            Reply::redirect(307, &elsewhere.url("/auth")),
            1,
            "nothing was sent",
        ),
        (Reply::hang_up(), 1, "cannot reach"),
    ] {
        server.on("POST /auth", reply).forget_requests();
        let words = ["--login", "/auth", "--auth", "ida:hunter2", "-v"];
        let run = show(&User::new(), &server, &words).exits(code).tells(told);
        assert!(
            !run.err.contains("hunter2") && run.out.is_empty(),
            "{run:?}"
        );
        assert_eq!(server.requests_to("POST /auth").len(), 1);
    }
    assert!(elsewhere.requests().is_empty());
}

#[test]
fn a_profile_names_the_keys_and_where_the_token_is() {
    let (server, user) = (api(), User::new().with_variable("WORD", "hunter2"));
    server.on(
        "POST /auth",
        Reply::json(json!({"token": "decoy", "session": {"key": "right"}})),
    );
    let config = format!(
        "[profiles.shop]\nentrypoint = '{}'\nuser = 'ida'\npassword_env = 'WORD'\n\
         login = {{ url = '/auth', user_key = 'who.name', password_key = 'who.word', token_key = 'session.key' }}",
        server.url("/me")
    );
    user.write(CONFIG, config);
    user.run(&["--profile", "shop"]).exits(0);
    assert_eq!(
        server.last("POST /auth").json(),
        json!({"who": {"name": "ida", "word": "hunter2"}})
    );
    assert_eq!(
        server.last("GET /me").header("authorization"),
        Some("Bearer right")
    );

    server.forget_requests();
    user.run(&["--profile", "shop", "--bearer", "own"]).exits(0);
    assert!(server.requests_to("POST /auth").is_empty());
}

#[test]
fn the_offline_cache_follows_the_user() {
    let (server, user) = (api(), User::new());
    show(
        &user,
        &server,
        &["--login", "/auth", "--auth", "ida:hunter2"],
    )
    .exits(0);
    server.forget_requests();
    let offline = |words: &[&str]| show(&user, &server, &[words, &["--offline"]].concat());
    offline(&["--login", "/auth", "--auth", "ida"])
        .exits(0)
        .prints("Mine");
    offline(&["--login", "/auth", "--auth", "bob:hunter2"])
        .exits(1)
        .tells("not in the cache");
    offline(&["--login", "/other", "--auth", "ida"]).exits(1);
    offline(&[]).exits(1);
    assert!(server.requests().is_empty());
}

#[test]
fn options_that_do_not_add_up_are_mistakes_of_usage() {
    let (server, user) = (api(), User::new());
    let issuer = server.url("");
    for (words, told) in [
        (&["--login", "/auth"][..], "--login needs a user"),
        (&["--login", "/auth", "--bearer", "a"], "not both"),
        (&["--client-id", "a"], "--oauth ISSUER"),
        (&["--oauth", &issuer], "--client-id"),
        (&["--oauth", &issuer, "--auth", "a:b"], "do not go with"),
        (
            &[
                "--oauth",
                &issuer,
                "--client-id",
                "a",
                "--oauth-flow",
                "client-credentials",
            ],
            "--client-secret",
        ),
    ] {
        show(&user, &server, words).exits(2).tells(told);
    }
    for (keys, told) in [
        ("oauth.client_secret = 'a'", "use client_secret_env"),
        ("oauth.issuer = 'id.example'", "starts with https://"),
        ("oauth.flow = 'implicit'", "\"device\""),
        ("login.user = 'a'", "user_key"),
        ("login = '/auth'\ntoken_env = 'A'", "not both"),
        (
            "oauth.issuer = 'http://localhost'\nuser = 'a'",
            "does not go with",
        ),
    ] {
        user.write(CONFIG, format!("[profiles.shop]\n{keys}"));
        show(&user, &server, &[]).exits(2).tells(told);
    }
    assert!(server.requests().is_empty());
}

/// Stands in for `secret-tool`, with one entry in a file.
#[cfg(all(unix, not(target_os = "macos")))]
#[test]
fn tokens_go_to_the_keyring_if_there_is_one() {
    use std::os::unix::fs::PermissionsExt;

    let tools = User::new();
    let script = "#!/bin/sh\nPATH=/usr/bin:/bin\necho \"$*\" >>arguments\n\
                  case $1 in store) cat >entry ;; lookup) cat entry ;; clear) rm entry ;; esac\n";
    tools.write("secret-tool", script);
    std::fs::set_permissions(tools.path("secret-tool"), PermissionsExt::from_mode(0o755)).unwrap();
    let user = User::new()
        .with_variable("PATH", tools.path("").to_str().unwrap())
        .with_variable("DBUS_SESSION_BUS_ADDRESS", "none");

    let server = api();
    let device = json!({"device_code": "d", "user_code": "ABCD", "verification_uri": server.url("/enter"), "expires_in": 600});
    let tokens = |access: &str, seconds: u64| -> Value {
        json!({"access_token": access, "token_type": "Bearer", "expires_in": seconds, "refresh_token": "r3fresh"})
    };
    server
        .on("POST /device", Reply::json(device))
        .on("POST /token", Reply::json(tokens("t0ken-1", 3600)));
    let config = format!(
        "[profiles.shop.oauth]\nflow = 'device'\nclient_id = 'cli'\ntoken_url = '{}'\ndevice_url = '{}'",
        server.url("/token"),
        server.url("/device")
    );
    user.write(CONFIG, config);
    let asks = |words: &[&str]| {
        let run = show(&user, &server, &[&["--profile", "shop"], words].concat());
        run.exits(0).err.contains("Enter the code ABCD")
    };

    assert!(asks(&["--no-keyring"]) && !user.path("arguments").exists());
    assert!(asks(&[]));
    assert!(!asks(&[]));
    assert_eq!(server.requests_to("POST /token").len(), 2);
    assert_eq!(
        server.last("GET /me").header("authorization"),
        Some("Bearer t0ken-1")
    );
    let entry = std::fs::read_to_string(user.path("entry")).unwrap();
    assert!(
        !std::fs::read_to_string(user.path("arguments"))
            .unwrap()
            .contains(&entry)
    );

    server.on("POST /token", Reply::json(tokens("t0ken-2", 0)));
    assert!(asks(&["--sign-in-again"]));
    assert!(!asks(&[]));
    assert!(
        server
            .last("POST /token")
            .text()
            .contains("refresh_token=r3fresh")
    );

    let refused = Reply::json(json!({"error": "invalid_grant"})).status(400);
    server.on_each(
        "POST /token",
        [refused, Reply::json(tokens("t0ken-3", 3600))],
    );
    assert!(asks(&[]));
    user.write("entry", "damaged");
    assert!(asks(&[]));
}

#[test]
fn a_mistyped_header_is_not_quoted() {
    let server = api();
    for header in [
        "Authorization Bearer hunter2",
        "Authorization Basic hunter2:x",
        "X-Key=hunter2:x",
        "X-Key: hunter2\n2",
    ] {
        let run = show(&User::new(), &server, &["-H", header]);
        let run = run.exits(2).tells("--header");
        assert!(!run.err.contains("hunter2"), "{run:?}");
    }
}

#[test]
fn a_login_without_its_url_does_not_fall_back_to_basic() {
    let (server, user) = (api(), User::new());
    user.write(CONFIG, "[profiles.shop]\nlogin.user_key = 'mail'");
    let words = ["--profile", "shop", "--auth", "ida:hunter2"];
    show(&user, &server, &words).exits(2).tells("has no url");
    assert!(server.requests().is_empty());
    show(
        &user,
        &server,
        &[&words[..], &["--login", "/auth"]].concat(),
    )
    .exits(0);
    assert_eq!(server.last("POST /auth").json()["mail"], "ida");
}
