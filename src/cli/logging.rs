//! `-v` and `--log`: where the `tracing` events of the client and the program go.
//!
//! Events at `INFO` are the requests and cache decisions that `-v` shows. The log file also gets
//! `DEBUG`, which adds headers and warnings. Events of other crates are dropped, since the HTTP
//! libraries would write headers unmasked. Every field is masked and escaped here, so that no
//! event can forget to.

use std::collections::VecDeque;
use std::fmt;
use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use hydra_ld_client::mask_secrets;
use tracing::Level;
use tracing::field::Field;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::{Writer, debug_fn};
use tracing_subscriber::fmt::writer::BoxMakeWriter;
use tracing_subscriber::prelude::*;

use crate::text;

const HEADING: &str = "Diagnostics";
const MAX_HELD_LINES: usize = 1000;

// Not a doc comment, which clap would take for the description of the whole command.
#[derive(clap::Args)]
pub struct LogOptions {
    /// Show requests and cache decisions on stderr; the browser shows them when it ends
    #[arg(short, long, global = true, help_heading = HEADING)]
    verbose: bool,

    /// Add a log for a bug report to this file, with secrets masked
    #[arg(long, global = true, help_heading = HEADING, value_name = "FILE")]
    log: Option<PathBuf>,
}

/// The running log. Dropping it prints the lines that were held back.
pub struct Logging {
    held: Arc<HeldLines>,
}

impl LogOptions {
    /// Starts logging. While the browser `has_screen`, lines for the same terminal are held back.
    pub fn start(&self, has_screen: bool) -> Result<Logging> {
        let held = Arc::<HeldLines>::default();
        if !self.verbose && self.log.is_none() {
            return Ok(Logging { held });
        }
        let layer = || {
            tracing_subscriber::fmt::layer()
                .fmt_fields(debug_fn(write_field).delimited(" "))
                .log_internal_errors(false)
        };
        let mut layers = Vec::new();
        if self.verbose {
            let writer = if has_screen && io::stderr().is_terminal() {
                BoxMakeWriter::new(Arc::clone(&held))
            } else {
                BoxMakeWriter::new(io::stderr)
            };
            let bare = layer().without_time().with_level(false).with_target(false);
            layers.push(
                bare.with_writer(writer)
                    .with_filter(ours(Level::INFO))
                    .boxed(),
            );
        }
        if let Some(path) = &self.log {
            let to_file = layer().with_writer(open_log(path)?);
            layers.push(to_file.with_filter(ours(Level::DEBUG)).boxed());
        }
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(layers))?;
        // Not the arguments, which may hold passwords.
        tracing::debug!(
            "hydra-tui {} on {} {}",
            env!("CARGO_PKG_VERSION"),
            std::env::consts::OS,
            std::env::consts::ARCH
        );
        Ok(Logging { held })
    }
}

impl Drop for Logging {
    fn drop(&mut self) {
        let mut lines = self.held.0.lock().unwrap_or_else(PoisonError::into_inner);
        for line in lines.drain(..) {
            let _ = io::stderr().write_all(&line);
        }
    }
}

fn ours(level: Level) -> Targets {
    Targets::new().with_targets([("hydra_ld_client", level), ("hydra_tui", level)])
}

fn write_field(writer: &mut Writer<'_>, field: &Field, value: &dyn fmt::Debug) -> fmt::Result {
    if field.name() != "message" {
        write!(writer, "{field}=")?;
    }
    writer.write_str(&text::line(&mask_secrets(&format!("{value:?}"))))
}

/// Appends, so that a mistyped name destroys nothing and several runs can share a log.
fn open_log(path: &Path) -> Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let opened = options.create(true).append(true).open(path);
    opened.with_context(|| format!("cannot write the log to {}", path.display()))
}

/// The latest lines. The subscriber writes each event in one call.
#[derive(Default)]
struct HeldLines(Mutex<VecDeque<Vec<u8>>>);

impl Write for &HeldLines {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let mut lines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if lines.len() == MAX_HELD_LINES {
            lines.pop_front();
        }
        lines.push_back(line.to_vec());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
