//! The real terminal: taking it over, and giving it back however the program ends.

use std::{
    io::{self, BufWriter, Write},
    mem::ManuallyDrop,
    process::{Command, Stdio},
    sync::{Mutex, PoisonError},
    time::Duration,
};

use crossterm::{
    clipboard::CopyToClipboard,
    cursor::Show,
    event::{
        DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
        Event, EventStream,
    },
    execute,
    terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode},
};
use futures_util::StreamExt;
use ratatui::{Terminal, backend::CrosstermBackend};
use tokio::sync::mpsc;

use super::{
    App,
    effect::Reaction,
    run::{Host, Runner},
};
use crate::config::Theme;

/// Terminals refuse or choke on a longer OSC 52 sequence.
const MAX_OSC52_BYTES: usize = 1 << 20;

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

pub(super) fn last_panic() -> String {
    LAST_PANIC
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .clone()
}

fn take_over(mouse: bool) -> io::Result<()> {
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
    if mouse {
        execute!(io::stdout(), EnableMouseCapture)
    } else {
        Ok(())
    }
}

/// Each step is tried whatever became of the others: the terminal may be gone.
fn give_back() {
    let _ = execute!(
        io::stdout(),
        DisableMouseCapture,
        DisableBracketedPaste,
        LeaveAlternateScreen,
        Show
    );
    let _ = disable_raw_mode();
}

/// Takes the terminal over, until the program ends in whatever way.
///
/// A panic of the event loop restores the terminal before it is printed. One in a task is only
/// noted, since the loop goes on and reports it.
pub fn take_over_for_good(mouse: bool) -> io::Result<()> {
    // The theme has already honoured NO_COLOR. crossterm's way of doing so resets dim and reverse too.
    crossterm::style::force_color_output(true);
    let (print, event_loop) = (std::panic::take_hook(), std::thread::current().id());
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().id() == event_loop {
            give_back();
            print(panic);
        } else {
            *LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner) = panic.to_string();
        }
    }));
    take_over(mouse)
}

/// Runs the browser on the process's terminal.
pub async fn browse(app: App, theme: Theme, mouse: bool) -> io::Result<()> {
    let endings = watch_for_the_end()?;
    let outcome = async {
        take_over_for_good(mouse)?;
        let terminal = Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(
            1 << 16,
            io::stdout(),
        )))?;
        // Dropping it would complain on stderr if the terminal has gone, and panic when that fails too.
        let mut runner = ManuallyDrop::new(Runner::new(
            app,
            terminal,
            Real {
                events: None,
                endings,
                mouse,
            },
            theme,
        )?);
        runner.run().await
    };
    let outcome = outcome.await;
    give_back();
    outcome
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Interrupt,
    Other,
}

#[cfg(unix)]
fn watch_for_the_end() -> io::Result<mpsc::UnboundedReceiver<Ending>> {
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
fn watch_for_the_end() -> io::Result<mpsc::UnboundedReceiver<Ending>> {
    Ok(mpsc::unbounded_channel().1)
}

/// Stops the process, as Ctrl-Z does outside raw mode. It returns when the shell resumes it.
pub(super) fn suspend() {
    #[cfg(unix)]
    let _ = rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
}

struct Real {
    /// Dropped while another program has the terminal, or it would steal that program's keys.
    events: Option<EventStream>,
    endings: mpsc::UnboundedReceiver<Ending>,
    mouse: bool,
}

impl Host for Real {
    async fn next(&mut self) -> Option<Event> {
        tokio::select! {
            biased;
            Some(_) = self.endings.recv() => None,
            event = self.events.get_or_insert_default().next() => event?.ok(),
        }
    }

    fn poll(&mut self) -> Option<Event> {
        // With no time at all, crossterm does not look.
        crossterm::event::poll(Duration::from_micros(20))
            .ok()?
            .then(crossterm::event::read)?
            .ok()
    }

    fn outside(&mut self, work: Box<dyn FnOnce() -> Reaction + Send>) -> io::Result<Reaction> {
        self.events = None;
        give_back();
        let reaction = work();
        // A Ctrl-C in the meantime was meant for the other program.
        let must_end = std::iter::from_fn(|| self.endings.try_recv().ok())
            .any(|ending| ending == Ending::Other);
        take_over(self.mouse)?;
        Ok(Box::new(move |app| {
            reaction(app);
            app.is_quitting |= must_end;
        }))
    }

    /// Both ways at once, since neither says whether it worked: OSC 52 reaches the user's machine over SSH.
    fn copy(&mut self, text: &str) -> io::Result<()> {
        if std::env::var_os("SSH_CONNECTION").is_none() {
            let text = text.to_owned();
            tokio::task::spawn_blocking(move || copy_with_system_tool(&text));
        }
        if text.len() > MAX_OSC52_BYTES {
            Ok(())
        } else {
            execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
        }
    }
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
