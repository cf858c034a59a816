//! Copying, in two ways at once, since neither says whether it worked: through a tool of the
//! system, and by OSC 52, which reaches the user's machine over SSH.

use std::{
    io::{self, Write},
    process::{Command, Stdio},
};

use crossterm::{clipboard::CopyToClipboard, execute};

/// Terminals refuse or choke on a longer OSC 52 sequence.
const MAX_OSC52_BYTES: usize = 1 << 20;

pub fn copy(text: &str) -> io::Result<()> {
    if std::env::var_os("SSH_CONNECTION").is_none() {
        let text = text.to_owned();
        tokio::task::spawn_blocking(move || copy_with_system_tool(&text));
    }
    if text.len() > MAX_OSC52_BYTES {
        return Ok(());
    }
    execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
}

/// A tool keeps the text after the browser has quit, which a library inside it could not on X11.
fn copy_with_system_tool(text: &str) {
    let tools: [(&str, &[&str]); 5] = [
        ("pbcopy", &[]),
        ("wl-copy", &[]),
        ("xclip", &["-selection", "clipboard"]),
        ("xsel", &["--clipboard", "--input"]),
        ("clip.exe", &[]),
    ];
    let run = |(program, arguments): &(&str, &[&str])| -> io::Result<bool> {
        let mut child = Command::new(program)
            .args(*arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let written = child
            .stdin
            .take()
            .is_some_and(|mut input| input.write_all(text.as_bytes()).is_ok());
        Ok(child.wait()?.success() && written)
    };
    let _ = tools.iter().any(|tool| run(tool).unwrap_or(false));
}
