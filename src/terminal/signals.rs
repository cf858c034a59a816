//! Learning that the program must end, and stopping it for the shell.

use std::io;

use tokio::sync::mpsc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Interrupt,
    Other,
}

#[cfg(unix)]
pub fn watch_for_the_end() -> io::Result<mpsc::UnboundedReceiver<Ending>> {
    use rustix::event::{PollFd, PollFlags, poll};
    use tokio::signal::unix::{SignalKind, signal};

    let (sender, endings) = mpsc::unbounded_channel();
    for (kind, ending) in [
        (SignalKind::terminate(), Ending::Other),
        (SignalKind::hangup(), Ending::Other),
        (SignalKind::interrupt(), Ending::Interrupt),
    ] {
        let (mut signals, sender) = (signal(kind)?, sender.clone());
        tokio::spawn(async move {
            while signals.recv().await.is_some() && sender.send(ending).is_ok() {}
        });
    }
    // A terminal can close without a hang-up signal, and reading from it then spins.
    std::thread::Builder::new()
        .name("hang-up".into())
        .spawn(move || {
            let stdout = io::stdout();
            let mut watched = [PollFd::new(&stdout, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0]
                .revents()
                .intersects(PollFlags::HUP | PollFlags::ERR)
            {
                let _ = sender.send(Ending::Other);
            }
        })?;
    Ok(endings)
}

#[cfg(not(unix))]
pub fn watch_for_the_end() -> io::Result<mpsc::UnboundedReceiver<Ending>> {
    Ok(mpsc::unbounded_channel().1)
}

/// Stops the process, as Ctrl-Z does outside raw mode. It returns when the shell resumes it.
pub fn suspend() {
    #[cfg(unix)]
    let _ = rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
}
