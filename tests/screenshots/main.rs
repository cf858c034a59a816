//! Remakes screenshots/ from the built program in a pseudo-terminal: `cargo test --test screenshots`.
//!
//! It needs `rsvg-convert` and the DejaVu fonts.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod svg;

use std::{
    io::Write,
    process::{Command, Stdio},
    time::Duration,
};

use test_support::pty::{Pty, command, eventually, size};

const PROGRAM: &str = env!("CARGO_BIN_EXE_hydra-tui");
const DOWN: &str = "\x1b[B";
const ALT_S: &str = "\x1bs";

/// Takes the picture after each pair of keys to send and text to wait for.
fn shoot(name: &str, theme: &str, steps: &[(&str, &str)]) {
    let home = tempfile::TempDir::new().unwrap();
    let mut pty = Pty::start(
        command(home.path(), PROGRAM, &["demo", "--theme", theme]),
        size(112, 26),
    );
    pty.until("Add a book");
    for (keys, text) in steps {
        pty.send(keys).until(text);
    }
    // Titles arrive a few at a time.
    let mut last = String::new();
    eventually(
        || "a still screen".to_owned(),
        || {
            std::thread::sleep(Duration::from_millis(300));
            std::mem::replace(&mut last, pty.screen()) == last
        },
    );
    let picture = svg::render(pty.output().emulator.screen());
    let file = format!("{}/screenshots/{name}.png", env!("CARGO_MANIFEST_DIR"));
    let convert = Command::new("rsvg-convert")
        .args(["--zoom", "1.5", "--output", &file])
        .stdin(Stdio::piped())
        .spawn();
    let mut convert = convert.expect("rsvg-convert is needed");
    convert
        .stdin
        .take()
        .unwrap()
        .write_all(picture.as_bytes())
        .unwrap();
    assert!(convert.wait().unwrap().success());
    println!("{file}");
}

fn main() {
    let (books, second) = (("g/books\r", "of 300"), ("g/books/2\r", "Upload a cover"));
    shoot("collection", "dark", &[books, (DOWN, "On loan")]);
    shoot(
        "retracted",
        "dark",
        &[books, second, ("\t", "expects"), (&DOWN.repeat(2), "409")],
    );
    shoot(
        "form",
        "dark",
        &[
            books,
            second,
            ("1", "Ctrl-S"),
            (
                " (revised)\t\t\t\t\x159790000000001\t\t\x15x\t\t\t\x150",
                "•  width",
            ),
            (ALT_S, "422"),
        ],
    );
    shoot(
        "raw",
        "light",
        &[
            books,
            second,
            ("r", "@context"),
            ("-", "lines"),
            ("/reason\r", "Unavailable"),
        ],
    );
    shoot(
        "search",
        "dark",
        &[
            ("S", "Search the API"),
            ("genre of heron books\r", "q=heron"),
        ],
    );
    shoot(
        "documentation",
        "dark",
        &[("d", "class"), ("book", "listed at")],
    );
}
