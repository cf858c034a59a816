//! The real terminal: taking it over, and giving it back however the program ends.

use std::{
    io::{self, BufWriter},
    mem::ManuallyDrop,
    time::Duration,
};

use crossterm::{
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
    clipboard, crash,
    runner::{Host, Runner},
    signals::{Ending, watch_for_the_end},
};
use crate::{app::App, config::Theme};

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
    // The theme has already honoured NO_COLOR.
    // crossterm's way of doing so resets dim and reverse too.
    crossterm::style::force_color_output(true);
    let (print, event_loop) = (std::panic::take_hook(), std::thread::current().id());
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().id() == event_loop {
            give_back();
            print(panic);
        } else {
            crash::note(panic.to_string());
        }
    }));
    take_over(mouse)
}

/// Runs the browser on the process's terminal.
pub async fn browse(app: App, theme: Theme, mouse: bool) -> io::Result<()> {
    let host = CrosstermHost {
        events: None,
        endings: watch_for_the_end()?,
        must_end: false,
        mouse,
    };
    let outcome = async {
        take_over_for_good(mouse)?;
        let output = BufWriter::with_capacity(1 << 16, io::stdout());
        let terminal = Terminal::new(CrosstermBackend::new(output))?;
        // Dropping it would complain on stderr if the terminal has gone, and panic when that fails.
        let mut runner = ManuallyDrop::new(Runner::new(app, terminal, host, theme)?);
        runner.run().await
    };
    let outcome = outcome.await;
    give_back();
    outcome
}

struct CrosstermHost {
    /// Dropped while another program has the terminal, or it would steal that program's keys.
    events: Option<EventStream>,
    endings: mpsc::UnboundedReceiver<Ending>,
    /// The signal to end came while another program had the terminal.
    must_end: bool,
    mouse: bool,
}

impl Host for CrosstermHost {
    async fn next(&mut self) -> Option<Event> {
        if self.must_end {
            return None;
        }
        tokio::select! {
            biased;
            Some(_) = self.endings.recv() => None,
            event = self.events.get_or_insert_default().next() => event?.ok(),
        }
    }

    fn poll(&mut self) -> Option<Event> {
        // With no time at all, crossterm does not look.
        if self.must_end || !crossterm::event::poll(Duration::from_micros(20)).ok()? {
            return None;
        }
        crossterm::event::read().ok()
    }

    fn lend_terminal<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<Option<T>> {
        self.events = None;
        give_back();
        let result = work();
        while let Ok(ending) = self.endings.try_recv() {
            // A Ctrl-C in the meantime was meant for the other program.
            self.must_end |= ending != Ending::Interrupt;
        }
        take_over(self.mouse)?;
        Ok(Some(result))
    }

    fn copy(&mut self, text: &str) -> io::Result<()> {
        clipboard::copy(text)
    }
}
