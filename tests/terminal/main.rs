//! The built program in a real pseudo-terminal: what only a terminal and a process can show.

#![cfg(unix)]
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use std::io::Read;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::json;
use tempfile::TempDir;
use test_support::pty::{Pty, command, eventually, size};
use test_support::{Reply, Server};

const PROGRAM: &str = env!("CARGO_BIN_EXE_hydra-tui");

fn start(home: &TempDir, arguments: &[&str], environment: &[(&str, &str)]) -> Pty {
    let mut command = command(home.path(), PROGRAM, arguments);
    environment
        .iter()
        .for_each(|(name, value)| command.env(name, value));
    Pty::start(command, size(80, 24))
}

fn demo(home: &TempDir) -> Pty {
    let mut pty = start(home, &["demo"], &[]);
    pty.until("Add a book");
    assert!(!pty.is_restored());
    pty
}

fn signal(pty: &Pty, signal: Signal) {
    kill_process(
        Pid::from_raw(pty.child.process_id().unwrap() as i32).unwrap(),
        signal,
    )
    .unwrap();
}

fn note() -> Server {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::hydra(
            json!({"@id": "/a", "title": "Old \x1b]0;renamed\x07", "operation": {"method": "PUT", "title": "Rewrite"}}),
        ),
    );
    server.on("PUT /a", Reply::empty(204));
    server
}

#[test]
fn the_terminal_is_restored_on_quit_and_on_signals() {
    let home = TempDir::new().unwrap();
    let endings: [fn(&mut Pty); 4] = [
        |pty| _ = pty.send("q"),
        |pty| _ = pty.send("2").until("title*").send("\x03"),
        |pty| signal(pty, Signal::TERM),
        |pty| signal(pty, Signal::INT),
    ];
    for end in endings {
        let mut pty = demo(&home);
        end(&mut pty);
        assert_eq!(pty.until_restored().exit_code(), 0);
    }
}

/// No input makes the program panic, so this test runs itself in a terminal and panics there.
#[test]
fn the_terminal_is_restored_before_a_panic_is_printed() {
    const NAME: &str = "the_terminal_is_restored_before_a_panic_is_printed";
    if std::env::var_os("PANIC_IN_THE_TERMINAL").is_some() {
        hydra_tui::terminal::take_over_for_good(true).unwrap();
        panic!("on purpose");
    }
    let home = TempDir::new().unwrap();
    let mut itself = command(
        home.path(),
        std::env::current_exe().unwrap().to_str().unwrap(),
        &["--exact", NAME, "--nocapture"],
    );
    itself.env("PANIC_IN_THE_TERMINAL", "1");
    let mut pty = Pty::start(itself, size(120, 40));
    assert_ne!(pty.exit_code(), 0);
    pty.until("on purpose").until_restored();
    assert!(String::from_utf8_lossy(&pty.output().bytes).contains("\x1b[?1049h"));
}

#[test]
fn the_process_ends_when_its_terminal_goes_away() {
    // Without a controlling terminal there is no hang-up signal either.
    for is_controlling in [true, false] {
        let home = TempDir::new().unwrap();
        let pair = portable_pty::native_pty_system()
            .openpty(size(80, 24))
            .unwrap();
        let mut command = command(home.path(), PROGRAM, &["demo"]);
        command.set_controlling_tty(is_controlling);
        let mut child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, mut seen, mut chunk) = (
            pair.master.try_clone_reader().unwrap(),
            String::new(),
            [0; 4096],
        );
        while !seen.contains("Restock") {
            let length = reader.read(&mut chunk).unwrap();
            assert!(length > 0 || child.try_wait().unwrap().is_none(), "{seen}");
            seen += &String::from_utf8_lossy(&chunk[..length]);
        }
        drop((reader, pair));
        eventually(
            || "the process to end".to_owned(),
            || child.try_wait().unwrap().is_some(),
        );
    }
}

#[test]
fn ctrl_z_gives_the_terminal_to_the_shell_and_fg_takes_it_back() {
    let home = TempDir::new().unwrap();
    let mut pty = Pty::start(command(home.path(), "sh", &["-i"]), size(80, 24));
    pty.send(&format!("'{PROGRAM}' demo\n"))
        .until("Restock")
        .send("\x1a")
        .until("Stopped")
        .until_restored();
    pty.send("fg\n")
        .until("Restock")
        .send("r")
        .until("@context")
        .send("q")
        .until_restored();
}

#[test]
fn resizing_redraws_even_after_a_tiny_window() {
    let home = TempDir::new().unwrap();
    let mut pty = demo(&home);
    pty.resize(size(3, 2))
        .send("2")
        .resize(size(130, 30))
        .until("title*");
    eventually(
        || pty.screen(),
        || pty.screen().lines().any(|line| line.chars().count() == 130),
    );
}

#[test]
fn a_draft_survives_being_killed() {
    let (home, server) = (TempDir::new().unwrap(), note());
    let mut pty = start(&home, &[&server.url("/a")], &[]);
    pty.until("Rewrite")
        .send("1\x15\x1b[200~first\rsecond\x1b[201~")
        .until("second");
    let drafts = home.path().join(".local/state/hydra-tui/drafts");
    let is_saved = |entry: std::fs::DirEntry| {
        entry.path().extension().is_some_and(|kind| kind == "json")
            && std::fs::read_to_string(entry.path()).is_ok_and(|text| text.contains("second"))
    };
    eventually(
        || "the draft".to_owned(),
        || {
            std::fs::read_dir(&drafts)
                .into_iter()
                .flatten()
                .flatten()
                .any(is_saved)
        },
    );
    signal(&pty, Signal::KILL);
    start(&home, &[&server.url("/a")], &[])
        .until("Rewrite")
        .send("1")
        .until("draft is back")
        .send("\x13")
        .until("204");
    assert_eq!(server.last("PUT /a").json()["title"], "first\nsecond");
}

#[test]
fn the_body_is_edited_in_the_users_editor_which_gets_the_keyboard() {
    let (home, server) = (TempDir::new().unwrap(), note());
    let editor = r#"sh -c 'echo Editing; read title; echo "{\"title\": \"$title\"}" > "$0"'"#;
    let mut pty = start(&home, &[&server.url("/a")], &[("EDITOR", editor)]);
    pty.until("Rewrite")
        .send("1")
        .until("Ctrl-S")
        .send("\x0f")
        .until("Editing")
        .send("From outside\n")
        .until("Ctrl-S")
        .send("\x13")
        .until("204");
    assert_eq!(server.last("PUT /a").json()["title"], "From outside");
}

#[test]
fn what_an_editor_saved_before_it_failed_is_offered() {
    let editor = r#"sh -c 'echo "{\"title\": \"Rescued\"}" > "$0"; exit 1'"#;
    for (answer, is_kept) in [("y", true), ("n", false)] {
        let (home, server) = (TempDir::new().unwrap(), note());
        let mut pty = start(&home, &[&server.url("/a")], &[("EDITOR", editor)]);
        pty.until("Rewrite")
            .send("1")
            .until("Ctrl-S")
            .send("\x0f")
            .until("edited")
            .send(answer)
            .send("\x13")
            .until("204");
        assert_eq!(server.last("PUT /a").json()["title"] == "Rescued", is_kept);
    }
}

#[test]
fn copying_uses_osc_52_and_a_servers_escapes_never_reach_the_terminal() {
    let (home, server) = (TempDir::new().unwrap(), note());
    let mut pty = start(&home, &[&server.url("/a")], &[]);
    pty.until("renamed")
        .send("Y")
        .until("Copied")
        .send("r")
        .until("@context");
    let written = String::from_utf8_lossy(&pty.output().bytes).into_owned();
    assert!(written.contains("\x1b]52;c;") && !written.contains("\x1b]0;"));
}

#[test]
fn no_color_leaves_out_colours_but_keeps_the_selection_and_the_dimming() {
    let home = TempDir::new().unwrap();
    let mut pty = start(&home, &["demo", "--theme", "dark"], &[("NO_COLOR", "1")]);
    pty.until("Add a book");
    let output = pty.output();
    let cells = || {
        (0..24)
            .flat_map(|row| (0..80).map(move |column| (row, column)))
            .filter_map(|(row, column)| output.emulator.screen().cell(row, column))
    };
    assert!(
        cells().all(|cell| (cell.fgcolor(), cell.bgcolor())
            == (vt100::Color::Default, vt100::Color::Default))
    );
    assert!(
        cells().any(vt100::Cell::inverse)
            && cells().any(|cell| cell.contents() == "⊘" && cell.dim()),
        "{:?}",
        String::from_utf8_lossy(&output.bytes)
    );
}

#[test]
fn a_password_that_is_left_out_is_asked_for_without_echo() {
    let (home, server) = (TempDir::new().unwrap(), note());
    let mut pty = start(&home, &["--auth", "ida", &server.url("/a")], &[]);
    pty.until("assword")
        .until_echo_is_off()
        .send("s3cret\r")
        .until("Rewrite");
    assert_eq!(
        server.last("GET /a").header("authorization"),
        Some("Basic aWRhOnMzY3JldA==")
    );
    assert!(!String::from_utf8_lossy(&pty.output().bytes).contains("s3cret"));
}

#[test]
fn a_burst_of_keys_arrives_whole() {
    let (home, server) = (TempDir::new().unwrap(), note());
    let mut pty = start(&home, &[&server.url("/a")], &[]);
    let text = "0123456789".repeat(300);
    pty.until("Rewrite")
        .send(&format!("1\x15{text}\x13"))
        .until("204");
    assert_eq!(server.last("PUT /a").json()["title"], text);
}
