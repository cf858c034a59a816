//! What the commands print. Results go to stdout and all else to stderr, so that a pipe gets only
//! what was asked for.

mod json;
mod listing;
mod paged_data;
mod report;

use std::io::{self, ErrorKind, Write};

pub use self::listing::operation_line;
pub use self::paged_data::KnownData;
pub use self::report::{report, sign_in_advice, tell_remarks, tell_staleness, tell_warnings};
use crate::text;

/// Writes to stderr, which may be closed. Later lines are indented, so that none can pose as a
/// message of its own.
pub fn tell(kind: &str, message: &str) {
    let message = text::block(message).replace('\n', "\n  ");
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// Writes a result. A reader that has had enough, such as `head`, is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes.as_ref());
    match written.and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

pub fn print_json(json: &serde_json::Value) -> io::Result<()> {
    print(text::json(&format!("{json:#}\n")).as_bytes())
}
