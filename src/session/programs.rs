//! The desktop's programs that help with signing in. None of them has to be there.

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use url::Url;

/// Looks in `PATH` alone, so that a run with an empty environment starts nothing.
pub(super) fn find_program(name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH")?;
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    folders
        .map(|folder| folder.join(name))
        .find(|file| file.is_file())
}

/// Shows a page in the desktop's web browser, and says whether there is one.
pub fn open_in_web_browser(url: &Url) -> bool {
    let opener = if cfg!(target_os = "macos") {
        find_program("open")
    } else if env::var_os("DISPLAY").is_some() || env::var_os("WAYLAND_DISPLAY").is_some() {
        find_program("xdg-open")
    } else {
        // `xdg-open` would start a text browser on our terminal.
        None
    };
    let Some(opener) = opener else { return false };
    let mut command = Command::new(opener);
    command
        .arg(url.as_str())
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    // It may last as long as the web browser does.
    std::thread::spawn(move || command.status());
    true
}
