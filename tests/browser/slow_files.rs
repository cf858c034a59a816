//! The loop takes keys while a file is being read: that of a base64 field, or a certificate.

use std::{path::Path, sync::mpsc, thread::JoinHandle};

use crossterm::event::Event;
use serde_json::json;
use tokio::sync::oneshot;

use crate::{
    controls::{field, form, sent},
    driver::{Browser, PATIENCE, User},
    support::Server,
};

/// A pipe whose reader waits until it is released. From then on it is a file that holds "hi".
struct SlowFile {
    has_reader: oneshot::Receiver<()>,
    release: mpsc::Sender<()>,
    holder: JoinHandle<Result<(), mpsc::RecvTimeoutError>>,
}

impl SlowFile {
    fn at(path: &Path) -> SlowFile {
        let made = std::process::Command::new("mkfifo").arg(path).status();
        assert!(made.unwrap().success());
        let (release, released) = mpsc::channel();
        let (announce_reader, has_reader) = oneshot::channel();
        let pipe = path.to_owned();
        let holder = std::thread::spawn(move || {
            // This returns once the pipe is being read.
            let _held_open = std::fs::File::create(&pipe).unwrap();
            announce_reader.send(()).unwrap();
            let outcome = released.recv_timeout(PATIENCE);
            std::fs::remove_file(&pipe).unwrap();
            std::fs::write(&pipe, "hi").unwrap();
            outcome
        });
        SlowFile {
            has_reader,
            release,
            holder,
        }
    }

    async fn until_read(&mut self) {
        let reading = tokio::time::timeout(PATIENCE, &mut self.has_reader).await;
        reading.expect("the file is read").unwrap();
    }

    fn release(self) {
        self.release.send(()).expect("the loop waited for the file");
        self.holder.join().unwrap().unwrap();
    }
}

async fn scan_form() -> (Server, Browser) {
    form(json!([
        field("scan", "xsd:base64Binary"),
        field("name", "xsd:string")
    ]))
    .await
}

#[tokio::test]
async fn keys_are_answered_while_the_preview_reads_a_file() {
    let (server, mut browser) = scan_form().await;
    let path = browser.user.home().join("scan");
    let mut file = SlowFile::at(&path);
    browser.queue(Event::Paste(path.display().to_string()));
    browser.hit("shift-tab").await;
    file.until_read().await;
    browser.hit("o k").await.sees("name ok");
    file.release();

    browser
        .settle()
        .await
        .sees("\"scan\": \"aGk=\"")
        .sees("\"name\": \"ok\"");
    assert_eq!(
        sent(&server, &mut browser).await,
        json!({"scan": "aGk=", "name": "ok"})
    );
}

#[tokio::test]
async fn the_json_editor_opens_takes_keys_and_closes_without_waiting_for_a_file() {
    let (_server, mut browser) = scan_form().await;
    let path = browser.user.home().join("scan");
    std::fs::write(&path, "hi").unwrap();
    browser
        .paste(&path.display().to_string())
        .await
        .press("shift-tab")
        .await;
    let slow_again = || {
        std::fs::remove_file(&path).unwrap();
        SlowFile::at(&path)
    };

    let mut file = slow_again();
    browser.hit("ctrl-t").await;
    file.until_read().await;
    browser.hit("esc").await.sees("Cancelled.");
    file.release();

    browser.press("ctrl-t").await.sees("JSON · line");
    let mut file = slow_again();
    browser
        .hit("end left left left left left x")
        .await
        .sees("\"xaGk=\"")
        .hit("ctrl-t")
        .await;
    file.until_read().await;
    browser.hit("esc").await.sees("Cancelled.");
    file.release();
}

#[tokio::test]
async fn a_file_that_cannot_be_read_is_why_there_is_no_json() {
    let (_server, mut browser) = scan_form().await;
    let path = browser.user.home().join("missing");
    browser
        .paste(&path.display().to_string())
        .await
        .press("ctrl-t")
        .await;
    browser.lacks("JSON · line").lacks("does not send JSON");
    assert!(
        browser
            .lines()
            .iter()
            .any(|line| line.starts_with(" scan: ")),
        "{}",
        browser.screen()
    );
}

#[tokio::test]
async fn a_profile_whose_certificate_is_slow_shows_it_and_is_cancelled() {
    let (server, user) = (Server::start(), User::new());
    let path = user.home().join("ca.pem");
    let mut file = SlowFile::at(&path);
    let (url, path) = (server.url("/"), path.display());
    let config = format!("[profiles.slow]\nentrypoint = '{url}'\ncacert = '{path}'");
    let mut browser = user.configured(&config).launch(None);
    browser.until("@ slow").await.hit("enter").await;
    file.until_read().await;
    browser.sees("connecting").sees("Esc cancel");
    browser
        .hit("esc")
        .await
        .sees("Cancelled.")
        .lacks("connecting");
    file.release();
}
