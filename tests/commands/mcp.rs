//! `mcp`, spoken to as an assistant would. tests/peers has the official client.

use std::{
    io::{BufRead, BufReader, Write},
    process::{Child, ChildStdout, Stdio},
};

use serde_json::{Value as Json, json};

use crate::support::{Reply, Server};
use crate::user::User;

struct Assistant {
    program: Child,
    answers: BufReader<ChildStdout>,
    user: User,
}

impl Assistant {
    fn start(server: &Server, words: &[&str]) -> Assistant {
        let user = User::new();
        let mut command = user.command(&[&["mcp", &server.url("/")], words].concat());
        let mut program = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let answers = BufReader::new(program.stdout.take().unwrap());
        let mut assistant = Assistant {
            program,
            answers,
            user,
        };
        let hello = json!({"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": {"name": "test", "version": "1"}});
        assistant.ask("initialize", hello);
        assistant.send(json!({"jsonrpc": "2.0", "method": "notifications/initialized"}));
        assistant
    }

    fn send(&mut self, message: Json) {
        writeln!(self.program.stdin.as_ref().unwrap(), "{message}").unwrap();
    }

    /// The next line on stdout must be the answer, and nothing else.
    fn ask(&mut self, method: &str, params: Json) -> Json {
        self.send(json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}));
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();
        let answer: Json = serde_json::from_str(&line).unwrap();
        assert_eq!(answer["id"], 1, "{answer}");
        answer
    }

    #[track_caller]
    fn call(&mut self, tool: &str, arguments: Json, is_error: bool) -> String {
        let answer = self.ask("tools/call", json!({"name": tool, "arguments": arguments}));
        assert_eq!(answer["result"]["isError"], is_error, "{answer}");
        answer["result"]["content"][0]["text"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    #[track_caller]
    fn gets(&mut self, tool: &str, arguments: Json) -> Json {
        serde_json::from_str(&self.call(tool, arguments, false)).unwrap()
    }

    #[track_caller]
    fn is_refused(&mut self, tool: &str, arguments: Json, reason: &str) -> String {
        let answer = self.call(tool, arguments, true);
        assert!(answer.contains(reason), "no {reason:?} in {answer}");
        answer
    }
}

impl Drop for Assistant {
    fn drop(&mut self) {
        drop(self.program.stdin.take());
        let status = self.program.wait().unwrap();
        assert!(std::thread::panicking() || status.success());
    }
}

fn lamp(more: Json) -> Json {
    let mut lamp = json!({
        "@context": {"@vocab": "https://vocab.example/"},
        "@id": "/lamp", "@type": "Lamp", "watts": 40, "tags": ["old"], "size": {"width": 3, "depth": 4},
        "retractedOperation": {"method": "DELETE", "description": "It is lit."},
    });
    lamp.as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    lamp
}

fn house() -> Server {
    let server = Server::start();
    let field = |name: &str, range: &str| json!({"property": {"@id": format!("ex:{name}"), "range": range}});
    let watts = json!({"property": {"@id": "ex:watts", "range": "xsd:decimal"}, "required": true, "schema:maxValue": 100});
    server.document_api(json!([
        {
            "@id": "ex:Lamp", "title": "Lamp",
            "supportedProperty": [watts, field("tags", "xsd:string"), field("size", "ex:Size"), field("photo", "xsd:base64Binary")],
            "supportedOperation": [{"method": "PUT", "title": "Replace", "expects": "ex:Lamp"}, {"method": "DELETE"}],
        },
        {"@id": "ex:Size", "supportedProperty": [field("width", "xsd:integer"), field("depth", "xsd:integer")]},
    ]));
    let search =
        json!({"@type": "IriTemplate", "template": "/lamps{?q}", "mapping": [{"variable": "q"}]});
    server.resource(
        "/",
        json!({"@id": "/", "ex:lamp": {"@id": "/lamp"}, "search": search}),
    );
    server.resource("/lamp", lamp(json!({})));
    server
}

fn writes(server: &Server) -> usize {
    server
        .requests()
        .iter()
        .filter(|each| !each.route().starts_with("GET "))
        .count()
}

fn put(fields: Json) -> Json {
    json!({"url": "/lamp", "operation": "Replace", "fields": fields})
}

#[test]
fn an_answer_has_data_fields_and_the_reason_for_a_retraction() {
    let server = house();
    let mut assistant = Assistant::start(&server, &["--verbose"]);
    let shown = assistant.gets("show", json!({"url": "lamp"}));
    assert_eq!(
        shown["data"],
        json!({"@id": "/lamp", "@type": "Lamp", "watts": 40, "tags": ["old"], "size": {"width": 3, "depth": 4}})
    );
    assert_eq!(
        shown["operations"][0]["fields"][0],
        "watts*: decimal, at most 100"
    );
    assert_eq!(shown["operations"][1]["retracted"], "It is lit.");

    let api = assistant.gets("describe", json!({}));
    assert_eq!(api["entrypoint"]["data"]["ex:lamp"], "/lamp");
    assert_eq!(api["classes"][0]["properties"][0], "watts*: decimal");
    assert_eq!(
        assistant.gets("describe", json!({"class": "size"}))["classes"][0]["name"],
        "Size"
    );
    assistant.is_refused("describe", json!({"class": "Lamb"}), "Lamp, Size");

    server.resource(
        "/lamps?q=desk%20lamp",
        json!({"@id": "/lamps", "member": [{"@id": "/lamp"}]}),
    );
    let found = assistant.gets("search", json!({"url": "/", "values": {"q": "desk lamp"}}));
    assert_eq!(found["members"], json!(["/lamp"]));
    assistant.is_refused(
        "search",
        json!({"url": "/", "values": {"colour": "red"}}),
        "is not a field",
    );
    assistant.is_refused("show", json!({"url": "/gone"}), "404");
    assistant.is_refused("show", json!({"url": 7}), "url must be a string");
}

#[test]
fn a_large_page_is_cut_to_size_and_the_rest_can_be_had() {
    let server = house();
    let member = |number| json!({"@id": format!("/lamps/{number}"), "ex:note": "é".repeat(3000)});
    server.resource(
        "/lamps",
        json!({"@id": "/lamps", "member": (0..300).map(member).collect::<Json>()}),
    );
    server.on(
        "GET /manual",
        Reply::bytes("text/plain", "word ".repeat(100_000)),
    );
    let mut assistant = Assistant::start(&server, &[]);
    for url in ["/lamps", "/manual"] {
        let answer = assistant.call("show", json!({"url": url}), false);
        assert!(
            answer.len() <= 20_000 && answer.contains("more characters"),
            "{}",
            answer.len()
        );
    }
    let first = assistant.gets("show", json!({"url": "/lamps"}));
    let shown = first["members"].as_array().unwrap().len();
    assert!(
        first["more"]
            .as_str()
            .unwrap()
            .contains(&format!("skip {shown}"))
    );
    let rest = assistant.gets("show", json!({"url": "/lamps", "skip": 299}));
    assert_eq!(
        (&rest["members"][0]["@id"], &rest["more"]),
        (&json!("/lamps/299"), &Json::Null)
    );
}

#[test]
fn without_the_flag_there_is_no_invoke() {
    let server = house();
    let mut assistant = Assistant::start(&server, &[]);
    assert!(
        !assistant
            .ask("tools/list", json!({}))
            .to_string()
            .contains("invoke")
    );
    let answer = assistant.ask(
        "tools/call",
        json!({"name": "invoke", "arguments": put(json!({"watts": 1}))}),
    );
    assert!(
        answer["error"]["message"]
            .as_str()
            .unwrap()
            .contains("not allowed writes")
    );
    assert_eq!(writes(&server), 0);

    let user = User::new();
    user.run(&["mcp", &server.url("/"), "--allow-writes", "--read-only"])
        .exits(2)
        .tells("Read-only");
    user.write("api.jsonld", "{}");
    user.run(&["mcp", "api.jsonld"])
        .exits(2)
        .tells("not a file");
}

#[test]
fn an_update_keeps_the_rest_and_tells_what_the_server_ignored() {
    let server = house();
    server.on(
        "PUT /lamp",
        Reply::hydra(lamp(
            json!({"tags": ["a", "b@c"], "size": {"width": 9, "depth": 4}}),
        ))
        .documented(),
    );
    let mut assistant = Assistant::start(&server, &["--allow-writes"]);
    let answer = assistant.gets(
        "invoke",
        put(json!({"watts": 7.5, "tags": ["a", "b@c"], "size": {"width": 9}})),
    );
    let sent = server.last("PUT /lamp").json();
    assert_eq!(
        [&sent["watts"], &sent["tags"], &sent["size"]],
        [
            &json!(7.5),
            &json!(["a", "b@c"]),
            &json!({"width": 9, "depth": 4})
        ]
    );
    assert_eq!((&answer["sent"], writes(&server)), (&json!("PUT /lamp"), 1));
    let differences = answer["differences"].as_array().unwrap();
    assert!(
        matches!(&differences[..], [only] if only.as_str().unwrap().contains("watts")),
        "{answer}"
    );

    let violations = json!({"violations": [{"propertyPath": "watts", "message": "Too dim."}]});
    server.on("PUT /lamp", Reply::problem(422, violations));
    assistant.is_refused("invoke", put(json!({"watts": 1})), "Too dim.");
}

#[test]
fn nothing_can_be_forced() {
    let server = house();
    let mut assistant = Assistant::start(&server, &["--allow-writes"]);
    let refusal = assistant.is_refused(
        "invoke",
        json!({"url": "/lamp", "operation": "DELETE"}),
        "It is lit.",
    );
    assert!(!refusal.contains("--force"));
    assistant.is_refused(
        "invoke",
        json!({"url": "/lamp", "operation": "DELETE", "force": true}),
        "no argument force",
    );
    assistant.is_refused(
        "invoke",
        json!({"url": "/lamp", "operation": "PATCH"}),
        "has no operation",
    );
    assistant.is_refused("invoke", put(json!({"watts": 101})), "at most 100");
    assistant.is_refused("invoke", put(json!({"colour": "red"})), "is not a field");
    assistant.is_refused(
        "invoke",
        put(json!({"@context": {}})),
        "is not the name of a field",
    );

    // The expanded form has no place for a key that nothing maps.
    let context = json!({"watts": "ex:watts"});
    let unmapped = json!({"@context": context, "@id": "/lamp", "@type": "ex:Lamp", "watts": 40, "shelf": "A7"});
    server.resource("/lamp", unmapped);
    let mut assistant = Assistant::start(&server, &["--allow-writes", "--body-style", "expanded"]);
    assistant.is_refused("invoke", put(json!({"watts": 1})), "shelf would lose");
    assert_eq!(writes(&server), 0);
}

#[test]
fn no_url_redirect_template_or_target_leads_to_another_origin() {
    let (server, other) = (house(), Server::start());
    let away = other.url("/away");
    let search = json!({"@type": "IriTemplate", "template": format!("{away}{{?q}}"), "mapping": [{"variable": "q"}]});
    let operations = json!([
        {"method": "POST", "title": "Report", "schema:target": {"@id": away}},
        {"method": "PUT", "title": "Move", "schema:target": {"@id": away}},
        {"method": "POST", "title": "Dim"},
    ]);
    server.resource(
        "/shed",
        json!({"@id": "/shed", "search": search, "operation": operations}),
    );
    server
        .on("GET /moved", Reply::redirect(302, &away))
        .on("POST /shed", Reply::redirect(303, &away));

    let mut assistant = Assistant::start(&server, &["--allow-writes"]);
    let reason = "is not on the entry point's origin";
    for url in [&away, away.trim_start_matches("http:"), "/moved"] {
        assistant.is_refused("show", json!({"url": url}), reason);
    }
    assistant.is_refused(
        "search",
        json!({"url": "/shed", "values": {"q": "a"}}),
        reason,
    );
    for name in ["Report", "Move"] {
        assistant.is_refused("invoke", json!({"url": "/shed", "operation": name}), reason);
    }
    let answer = assistant.gets("invoke", json!({"url": "/shed", "operation": "Dim"}));
    assert_eq!(
        (&answer["status"], &answer["location"]),
        (&json!(303), &json!(away))
    );
    assert!(other.requests().is_empty());
}

#[test]
fn no_local_file_is_read_or_even_looked_for() {
    let server = house();
    let mut assistant = Assistant::start(&server, &["--allow-writes"]);
    assistant.user.write("diary.txt", "dear diary");
    let path = assistant.user.path("diary.txt").display().to_string();
    assistant.is_refused(
        "show",
        json!({"url": format!("file://{path}")}),
        "only http and https",
    );
    for name in [format!("tags@{path}"), format!("@{path}"), String::new()] {
        let fields = json!({&name: format!("@{path}")});
        assistant.is_refused("invoke", put(fields.clone()), "is not the name of a field");
        assistant.is_refused(
            "search",
            json!({"url": "/", "values": fields}),
            "is not the name of a field",
        );
    }
    let mut refusal = |name: &str, file: &str| {
        assistant.is_refused("invoke", put(json!({name: file})), "send no files")
    };
    assert_eq!(refusal("photo", &path), refusal("photo", "absent.txt"));
    refusal("https://vocab.example/photo", &path);
    assert_eq!(writes(&server), 0);

    // Nor does the server get a file by naming it as a default.
    let photo = json!({"property": {"@id": "ex:photo", "range": "xsd:base64Binary"}, "schema:defaultValue": path});
    let post = json!({"method": "POST", "expects": {"supportedProperty": [photo]}});
    server
        .resource("/album", json!({"@id": "/album", "operation": post}))
        .on("POST /album", Reply::empty(204));
    assistant.ask(
        "tools/call",
        json!({"name": "invoke", "arguments": {"url": "/album", "operation": "POST"}}),
    );
    assert!(
        server
            .requests()
            .iter()
            .all(|each| !each.text().contains("ZGVhciBkaWFyeQ"))
    );
}

#[test]
fn credentials_stay_hidden_although_the_server_quotes_them() {
    let server = house();
    let quotes = json!({
        "@id": "/me", "ex:heard": "Basic aWRhOmNvcnJlY3QtaG9yc2U= for correct-horse with k3y-k3y-k3y",
        "ex:session": "c00kie-c00kie", "ex:apiToken": "another-one", "ex:name": "ida 2",
        "ex:more": {"@id": "/me?page_token=n3xt"},
    });
    server.on(
        "GET /me",
        Reply::hydra(quotes).header("Set-Cookie", "sid=c00kie-c00kie"),
    );
    server.on(
        "GET /me?page_token=n3xt",
        Reply::problem(401, json!({"detail": "k3y-k3y-k3y has expired"})),
    );
    let credentials = [
        "--auth",
        "ida:correct-horse",
        "-H",
        "X-Api-Key: k3y-k3y-k3y",
        "--allow-writes",
        "-H",
        "X-Version: 2",
    ];
    let mut assistant = Assistant::start(&server, &credentials);
    let data = assistant.gets("show", json!({"url": "/me"}))["data"].take();
    assert_eq!(
        data,
        json!({
            "@id": "/me", "ex:heard": "*** for *** with ***", "ex:session": "***", "ex:apiToken": "***",
            "ex:name": "ida 2", "ex:more": "/me?page_token=***#hidden-0",
        })
    );
    // A URL can be followed without being known.
    let refusal = assistant.is_refused("show", json!({"url": data["ex:more"]}), "*** has expired");
    assert!(!refusal.contains("n3xt"));
    assistant.is_refused("invoke", put(json!({"tags": ["***"]})), "hidden value");
}

#[test]
fn a_member_comes_with_the_reasons_for_its_retractions() {
    let server = house();
    let free = json!({"@id": "/spare", "@type": "ex:Lamp"});
    server.resource(
        "/lamps",
        json!({"@id": "/lamps", "member": [lamp(json!({})), free]}),
    );
    let members =
        Assistant::start(&server, &[]).gets("show", json!({"url": "/lamps"}))["members"].take();
    assert_eq!(members[0]["@retracted"], json!(["DELETE: It is lit."]));
    assert_eq!(members[1], "/spare");
}

#[test]
fn what_an_answer_shortened_or_hid_cannot_be_written_back() {
    let server = house();
    let mut tags = vec!["x".repeat(5000), "the key is 123456789012".to_owned()];
    tags.extend((0..200).map(|number| number.to_string()));
    server.resource(
        "/lamp",
        lamp(json!({"tags": tags, "serial": 123_456_789_012_u64})),
    );
    let words = ["--allow-writes", "-H", "X-Api-Key: 123456789012"];
    let mut assistant = Assistant::start(&server, &words);
    let data = assistant.gets("show", json!({"url": "/lamp"}))["data"].take();
    assert_eq!(data["serial"], "***");
    let shown = data["tags"].as_array().unwrap();
    for (tag, reason) in [
        (&shown[0], "shortened answer"),
        (&shown[1], "hidden value"),
        (shown.last().unwrap(), "shortened answer"),
    ] {
        assistant.is_refused("invoke", put(json!({"tags": ["new", tag]})), reason);
    }
    assert_eq!(writes(&server), 0);

    // Where nothing was hidden, stars and dots are the assistant's own.
    server.resource("/lamp", lamp(json!({})));
    server.on("PUT /lamp", Reply::empty(204));
    assistant.gets("invoke", put(json!({"tags": ["***bold*** … (and more)"]})));
    assert_eq!(writes(&server), 1);
}
