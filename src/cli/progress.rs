//! What a long command says while it works, and how it learns that it is to stop.

use std::{
    io::{self, IsTerminal, Write},
    sync::atomic::{AtomicBool, Ordering},
    time::{Duration, Instant},
};

use hydra_ld_client::Client;

use super::output::tell;
use crate::{text, wording};

/// The longest `Retry-After` that a command of a few requests waits out.
pub const BRIEF_WAIT: Duration = Duration::from_secs(5);
const REDRAW_AFTER: Duration = Duration::from_millis(100);

/// There is one stderr, and whatever is told there must first take the line of progress away.
static IS_SHOWN: AtomicBool = AtomicBool::new(false);

/// One line on stderr that is drawn over and over, if that is a terminal. It goes when this is dropped.
pub struct ProgressLine {
    is_on: bool,
    drawn_at: Instant,
}

impl ProgressLine {
    pub fn new() -> ProgressLine {
        ProgressLine {
            is_on: io::stderr().is_terminal(),
            drawn_at: Instant::now(),
        }
    }

    /// `line` must be short, and hold no text of a server.
    pub fn show(&mut self, line: impl FnOnce() -> String) {
        if self.is_on && self.drawn_at.elapsed() >= REDRAW_AFTER {
            self.drawn_at = Instant::now();
            IS_SHOWN.store(true, Ordering::Relaxed);
            let _ = write!(io::stderr(), "\r{}\x1b[K", line());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        clear();
    }
}

/// Takes the line of progress away, if there is one.
pub fn clear() {
    if IS_SHOWN.swap(false, Ordering::Relaxed) {
        let _ = write!(io::stderr(), "\r\x1b[K");
    }
}

/// Has the client wait out a 429 or 503, and says so each time.
pub fn wait_when_busy(client: &Client, longest: Duration) {
    client.wait_when_busy(longest, |response, delay| {
        let (status, delay) = (wording::status(response), text::duration(delay));
        let url = response.url();
        tell(
            "notice",
            &format!("{url} answered {status}. Asking again in {delay}."),
        );
    });
}

/// Ends at the first Ctrl-C, so that a command can leave things in order. A second one ends the process.
pub async fn interruption() {
    if tokio::signal::ctrl_c().await.is_err() {
        return std::future::pending().await;
    }
    tokio::spawn(async {
        if tokio::signal::ctrl_c().await.is_ok() {
            std::process::exit(super::exit::Exit::Unreachable as i32);
        }
    });
}
