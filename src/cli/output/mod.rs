//! What the commands print. Results go to stdout and all else to stderr, so that a pipe gets only
//! what was asked for.

mod json;
mod later_pages;
mod listing;
mod operations;
mod paged_data;
mod report;

use std::io::{self, BufWriter, ErrorKind, Write};

use hydra_ld_client::mask_secrets;

pub use self::later_pages::LaterPages;
pub use self::operations::{field_rows, operation_line, print_operations};
pub use self::report::{
    report, report_all_pages, report_write, sign_in_advice, tell_remarks, tell_staleness,
    tell_warnings,
};
use crate::text;

/// Writes to stderr, which may be closed. Later lines are indented, so that none can pose as a
/// message of its own. It gets pasted into bug reports, so the secrets in its URLs are masked.
pub fn tell(kind: &str, message: &str) {
    // The client logs its own warnings, and the others are about the values of a write.
    if kind != "warning" {
        tracing::debug!("{kind}: {}", without_quotations(message));
    }
    let message = text::block(&mask_secrets(message)).replace('\n', "\n  ");
    super::progress::clear();
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// A message may quote what the user typed or a body holds, which has no place in a log.
fn without_quotations(message: &str) -> String {
    match message.split_once('"').zip(message.rsplit_once('"')) {
        Some(((before, _), (_, after))) => format!("{before}\"…\"{after}"),
        None => message.to_owned(),
    }
}

/// Writes a result. A reader that has had enough, such as `head`, is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes.as_ref());
    unless_reader_left(written.and_then(|()| stdout.flush()))
}

fn unless_reader_left(outcome: io::Result<()>) -> io::Result<()> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

pub fn print_json(json: &impl serde::Serialize) -> io::Result<()> {
    // Indentation can make deep JSON a thousand times its size, so it is never in memory as a whole.
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written =
        serde_json::to_writer_pretty(EscapedJson(&mut out), json).map_err(io::Error::from);
    unless_reader_left(
        written
            .and_then(|()| writeln!(out))
            .and_then(|()| out.flush()),
    )
}

/// Passes JSON on with its hidden characters escaped. `serde_json` writes only whole characters.
struct EscapedJson<W>(W);

impl<W: Write> Write for EscapedJson<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|byte| *byte < 0x7f) {
            self.0.write_all(bytes)?;
        } else {
            self.0
                .write_all(text::json(&String::from_utf8_lossy(bytes)).as_bytes())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
