//! The curl command for a request, run by a real shell. These tests need `sh` and `curl`.

use std::process::Command;

use hydra_ld_client::{Credentials, Form, Network, Settings};
use serde_json::json;
use tempfile::tempdir;

use crate::{api::*, support::Received};

const AWKWARD: &str =
    "note=@it's \"$(echo no)\" `echo no` \\n %s {a,b} [1-2] ;type=x\r\n\t\u{1b}[0m é\u{202e}\n";

fn run(api: &Api, form: &Form, with_credentials: bool) -> Received {
    let command = api.client.curl(&form.request().unwrap(), with_credentials);
    assert!(
        !command.contains(['\r', '\u{1b}', '\u{202e}']),
        "{command:?}"
    );
    api.server.forget_requests();
    // Without the user's environment there is no proxy, and no .curlrc.
    let home = tempdir().unwrap();
    let mut shell = Command::new("sh");
    shell
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .env("HOME", home.path());
    let output = shell.args(["-c", &command]).output().unwrap();
    assert!(
        output.status.success(),
        "{command}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    api.server.requests().remove(0)
}

/// What must not differ between two clients. Each chooses its own boundary.
fn essence(request: &Received) -> String {
    let headers = ["content-type", "if-match", "accept"].map(|name| request.header(name));
    let all = format!(
        "{} {headers:?} {}",
        request.route(),
        request.body.escape_ascii()
    );
    let boundary = headers[0].and_then(|media_type| media_type.split_once("boundary="));
    boundary.map_or(all.clone(), |(_, boundary)| all.replace(boundary, "B"))
}

#[test]
fn it_reproduces_every_format() {
    let folder = tempdir().unwrap();
    let upload = format!(
        "image@{}",
        file(folder.path(), "it's a, b;c.webp", b"\x89\0\r\n\xff")
    );
    let api = Api::of(json!([
        property("note", "xsd:string"),
        property("image", "schema:ImageObject")
    ]));
    let post = |operation| api.post_with(operation, json!([]));
    for form in [
        filled(
            api.form_of(Api::thing(json!({"method": "PUT"}), json!({})).header("etag", "\"v'1\"")),
            &[AWKWARD],
        ),
        filled(api.patch(json!({})), &[AWKWARD]),
        filled(post(json!({"method": "GET"})), &[AWKWARD]),
        filled(
            post(taking("application/x-www-form-urlencoded")),
            &[AWKWARD],
        ),
        filled(post(taking("multipart/form-data")), &[AWKWARD, &upload]),
        filled(post(taking("image/*")), &[&upload]),
        post(json!({"method": "DELETE", "expects": "owl:Nothing"})),
    ] {
        assert_eq!(essence(&run(&api, &form, false)), essence(&api.send(&form)));
    }
}

#[test]
fn credentials_are_in_it_only_when_asked_for_and_never_in_the_preview() {
    let network = Network::default()
        .credentials(Credentials::bearer("t0ken"))
        .header("X-Key", "k3y");
    let api = Api::of(json!([])).configured(Settings::default().network(network));
    let form = api.post();
    for (asked, expected) in [
        (false, [None, None]),
        (true, [Some("Bearer t0ken"), Some("k3y")]),
    ] {
        let sent = run(&api, &form, asked);
        assert_eq!(
            [sent.header("authorization"), sent.header("x-key")],
            expected
        );
    }
    let preview = api.preview(&form);
    assert!(
        preview.contains("Authorization") && !preview.contains("t0ken") && !preview.contains("k3y"),
        "{preview}"
    );
}
