//! `import` after an interruption, and of the same rows a second time.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::import::{import_as, parts, sent, serve_part};
use crate::support::{Gate, Reply, Server};
use crate::user::User;

const ROWS: &str = "name\nA\nB\nC\n";

fn created(number: u32) -> Reply {
    Reply::empty(201).header("location", &format!("/parts/{number}"))
}

fn busy() -> Reply {
    Reply::empty(503).header("retry-after", "0")
}

fn names(server: &Server) -> String {
    let bodies = sent(server);
    bodies
        .as_array()
        .unwrap()
        .iter()
        .map(|body| body["name"].as_str().unwrap())
        .collect()
}

/// An import of [`ROWS`] in which the second row gets `reply`.
fn interrupted_by(reply: Reply, exit: i32, expected: &str) -> (Server, User) {
    let (server, user) = (parts(), User::new());
    server.on_each("POST /parts", [created(11), reply, created(12)]);
    import_as(&user, &server, ROWS, &[]).exits(exit);
    assert_eq!(names(&server), expected);
    (server, user)
}

#[test]
fn a_refused_row_is_reported_and_can_be_mended() {
    let refusal = json!({"violations": [{"propertyPath": "name", "message": "is taken"}]});
    let (server, user) = (parts(), User::new());
    server.on_each(
        "POST /parts",
        [created(11), Reply::problem(422, refusal), created(12)],
    );
    import_as(&user, &server, ROWS, &[])
        .exits(4)
        .prints("line 3: refused")
        .tells("name: is taken");
    assert_eq!(names(&server), "ABC");
    import_as(&user, &server, "Name\nC\nD\nA\n", &[])
        .exits(0)
        .prints("line 2: done earlier");
    assert_eq!(names(&server), "D");
}

#[test]
fn a_busy_server_stops_it_and_the_row_is_sent_by_the_next_run() {
    let (server, user) = interrupted_by(busy(), 5, "AB");
    import_as(&user, &server, ROWS, &[]).exits(0);
    assert_eq!(names(&server), "BC");
}

#[test]
fn an_unknown_outcome_stops_it_and_is_sent_again_only_when_asked() {
    for (reply, exit) in [
        (Reply::hang_up(), 1),
        (Reply::empty(504), 5),
        (Reply::empty(503), 5),
        (Reply::redirect(303, "/login"), 1),
    ] {
        let (server, user) = interrupted_by(reply, exit, "AB");
        import_as(&user, &server, ROWS, &[])
            .exits(1)
            .prints("line 3: unknown");
        assert_eq!(names(&server), "C");
        import_as(&user, &server, ROWS, &["--retry-unknown"]).exits(0);
        assert_eq!(names(&server), "B");
    }
}

#[test]
fn a_row_that_was_edited_after_it_was_sent_is_not_created_twice() {
    let (server, user) = interrupted_by(busy(), 5, "AB");
    import_as(&user, &server, "name\nA2\nB\nC\n", &[])
        .exits(2)
        .tells("line 2")
        .tells("/parts/11");
    assert_eq!(names(&server), "");
    import_as(&user, &server, "name\nB2\nC\n", &[]).exits(0);
    assert_eq!(names(&server), "B2C");
}

#[test]
fn a_kill_while_a_row_is_on_its_way_leaves_it_unknown() {
    let (server, user, gate) = (parts(), User::new(), Gate::default());
    server.on_each("POST /parts", [created(11).held_by(&gate), created(12)]);
    let mut command = user.command(&["import", &server.url("/parts"), "-"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(ROWS.as_bytes())
        .unwrap();
    server.wait_for("POST /parts");
    import_as(&user, &server, ROWS, &[])
        .exits(1)
        .tells("another import");
    child.kill().unwrap();
    child.wait().unwrap();
    import_as(&user, &server, ROWS, &[])
        .exits(1)
        .prints("line 2: unknown");
    assert_eq!(names(&server), "BC");
}

#[test]
fn a_finished_file_is_not_created_again_while_its_members_exist() {
    let (server, user) = (parts(), User::new());
    let twins = "name\nA\nA\n";
    serve_part(
        &server,
        json!({"@id": "/parts/9", "@type": "Part", "name": "A"}),
    );
    for (file, options, expected) in [
        (twins, &[][..], "AA"),
        (twins, &[], ""),
        ("name\nA\nA\nB\n", &[], "B"),
        (twins, &["--again"], "AA"),
    ] {
        import_as(&user, &server, file, options).exits(0);
        assert_eq!(names(&server), expected, "{file}");
    }
    server.on("GET /parts/9", Reply::empty(404));
    import_as(&user, &server, twins, &[]).exits(0);
    assert_eq!(names(&server), "AA");
}

#[test]
fn a_journal_may_end_in_a_torn_line_but_must_be_ours() {
    let (server, user) = interrupted_by(busy(), 5, "AB");
    let files = std::fs::read_dir(user.path(".local/state/hydra-tui/imports")).unwrap();
    let journal = files
        .map(|file| file.unwrap().path())
        .find(|path| path.extension().unwrap() == "jsonl")
        .unwrap();
    let whole = std::fs::read_to_string(&journal).unwrap();
    for (content, exit, expected) in [
        (whole.replace("\"version\":1", "\"version\":2"), 1, ""),
        (whole.replace("\"done\"", "done"), 1, ""),
        (whole + "{\"row\":\"ab", 0, "BC"),
    ] {
        std::fs::write(&journal, content).unwrap();
        import_as(&user, &server, ROWS, &[]).exits(exit);
        assert_eq!(names(&server), expected);
    }
}

#[test]
fn a_redirect_into_the_collection_is_a_creation() {
    let (server, user) = (parts(), User::new());
    server.on("POST /parts", Reply::redirect(303, "/parts/77"));
    import_as(&user, &server, ROWS, &[])
        .exits(0)
        .tells("created 3");
}

#[test]
fn an_unknown_row_is_remembered_after_the_rest_is_done() {
    let (server, user) = interrupted_by(Reply::hang_up(), 1, "AB");
    import_as(&user, &server, "name\nA\nC\n", &[]).exits(0);
    import_as(&user, &server, "name\nB\n", &[])
        .exits(1)
        .prints("line 2: unknown");
    assert_eq!(names(&server), "");
}

#[test]
fn an_edited_row_is_noticed_in_a_file_with_a_new_name() {
    let (server, user) = interrupted_by(busy(), 5, "AB");
    server.forget_requests();
    user.write("mended", "name\nA2\nB\nC\n");
    user.run(&["import", &server.url("/parts"), "mended"])
        .exits(2)
        .tells("/parts/11");
    assert_eq!(names(&server), "");
}

#[test]
fn a_list_that_has_grown_creates_only_its_new_rows() {
    let (server, user) = (parts(), User::new());
    server.on("POST /parts", Reply::empty(202));
    for (file, expected) in [
        ("name\nA\n", "A"),
        ("name\nA\nB\n", "B"),
        ("name\nC\nA\nB\n", "C"),
    ] {
        import_as(&user, &server, file, &[]).exits(0);
        assert_eq!(names(&server), expected, "{file}");
    }
}

#[test]
fn a_member_that_the_server_has_tidied_or_cannot_show_is_not_created_again() {
    let (server, user) = (parts(), User::new());
    let file = |other: &str| format!("name,code,made\nA,x,2023-04-19\n{other},,\n");
    let tidied = json!({"@id": "/parts/9", "@type": "Part", "name": "A", "code": "X", "made": "2023-04-19T00:00:00+00:00"});
    serve_part(&server, tidied);
    for (other, expected) in [("B", "AB"), ("C", "C")] {
        import_as(&user, &server, file(other), &[]).exits(0);
        assert_eq!(names(&server), expected);
    }
    server.on("GET /parts/9", Reply::empty(500));
    import_as(&user, &server, file("D"), &[]).exits(0);
    assert_eq!(names(&server), "D");
}
