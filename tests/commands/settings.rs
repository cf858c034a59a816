//! Options, profiles and the environment.

use serde_json::json;

use crate::{
    support::{Reply, Server},
    user::User,
};

const CONFIG: &str = ".config/hydra-tui/config.toml";

fn note() -> Reply {
    Reply::hydra(json!({"@id": "", "title": "Note", "operation": {"method": "DELETE"}}))
}

#[test]
fn options_work_before_and_after_the_command() {
    let server = Server::start();
    server.on("GET /a", note());
    User::new()
        .run(&[
            "-H",
            "X-A: 1",
            "--auth",
            "u:p",
            "show",
            &server.url("/a"),
            "-H",
            "X-B: 2",
        ])
        .exits(0);
    let sent = server.last("GET /a");
    assert_eq!(
        ["x-a", "x-b", "authorization"].map(|name| sent.header(name)),
        ["1", "2", "Basic dTpw"].map(Some)
    );
}

#[test]
fn a_profile_gives_the_address_credentials_and_mode() {
    let (server, other) = (Server::start(), Server::start());
    server.on("GET /api/a", note());
    other.on("GET /a", note());
    let user = User::new().with_variable("SHOP_TOKEN", "t0ken");
    let profile = "token_env = 'SHOP_TOKEN'\nheaders = { X-Tenant = 'north' }\nread_only = true";
    user.write(
        CONFIG,
        format!(
            "[profiles.shop]\nentrypoint = '{}'\n{profile}",
            server.url("/api")
        ),
    );

    user.run(&["--profile", "shop", "show", "a", "-H", "X-Tenant: south"])
        .exits(0)
        .prints("Note");
    let sent = server.last("GET /api/a");
    assert_eq!(
        [sent.header("authorization"), sent.header("x-tenant")],
        [Some("Bearer t0ken"), Some("south")]
    );
    user.run(&["--profile", "shop", "invoke", "a", "DELETE"])
        .exits(3);
    user.run(&["--profile", "shop", "show", &other.url("/a")])
        .exits(0);
    assert_eq!(other.last("GET /a").header("authorization"), None);
    user.run(&["--profile", "shpo", "show", "a"])
        .exits(2)
        .tells("shop");
}

#[test]
fn a_mistake_in_the_config_names_its_file_and_key() {
    let (server, user) = (Server::start(), User::new());
    user.write(CONFIG, "thme = 'dark'");
    user.run(&["show", server.origin()])
        .exits(2)
        .tells("config.toml")
        .tells("thme");
}

#[test]
fn http_proxy_is_used_except_for_loopback() {
    let (proxy, direct) = (Server::start(), Server::start());
    // The name is reserved, and only the proxy ever sees it.
    proxy.on("GET http://api.invalid/a", note());
    direct.on("GET /a", note());
    let user = User::new().with_variable("http_proxy", proxy.origin());
    user.run(&["show", "http://api.invalid/a"])
        .exits(0)
        .prints("Note");
    user.run(&["show", &direct.url("/a")])
        .exits(0)
        .prints("Note");
    assert_eq!(proxy.requests().len(), 1);
}

#[test]
fn credentials_either_stay_on_this_computer_or_are_warned_of() {
    let (proxy, direct) = (Server::start(), Server::start());
    proxy.on("GET http://api.invalid/a", note());
    direct.on("GET /a", note());
    let user = User::new().with_variable("http_proxy", proxy.origin());
    for host in ["localhost", "api.localhost", "0.0.0.0"] {
        let url = direct.url("/a").replace("127.0.0.1", host);
        let run = user.run(&["show", &url, "--bearer", "t0ken"]).exits(0);
        assert_eq!(run.err, "", "{host}");
    }
    assert_eq!((proxy.requests().len(), direct.requests().len()), (0, 3));
    user.run(&["show", "http://api.invalid/a", "--bearer", "t0ken"])
        .exits(0)
        .tells("Credentials go to http://api.invalid unencrypted");
}

#[test]
fn a_netrc_password_or_a_key_over_http_is_warned_of_like_any_other() {
    const WARNING: &str = "Credentials go to http://api.invalid unencrypted";
    let proxy = Server::start();
    proxy.on("GET http://api.invalid/a", note());
    let user = User::new().with_variable("http_proxy", proxy.origin());
    let show = |header: &str| {
        user.run(&["show", "http://api.invalid/a", "-H", header])
            .exits(0)
    };

    user.write(".netrc", "machine other.invalid login u password p");
    assert_eq!(show("X-Tenant: north").err, "");
    show("X-Api-Key: k").tells(WARNING);
    user.write(".netrc", "machine API.invalid login u password p");
    show("X-Tenant: north").tells(WARNING);
    assert_eq!(
        proxy
            .last("GET http://api.invalid/a")
            .header("authorization"),
        Some("Basic dTpw")
    );
}
