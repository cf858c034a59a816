//! The event loop. It takes in all that has happened, carries out the effects, and draws once.

use std::{io, time::Duration};

use crossterm::event::{
    Event as TerminalEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::{
    Terminal,
    backend::Backend,
    layout::{Position, Rect},
};

use super::{signals, store_thread::StoreThread, task_pool::TaskPool};
use crate::{
    app::{App, Effect, Event, Message},
    config::Theme,
    ui::{input::Input, scroll::Movement},
};

const SPINNER_STEP: Duration = Duration::from_millis(80);

const WHEEL_ROWS: usize = 3;

/// However fast events come, the screen is drawn after this many.
const EVENTS_PER_FRAME: usize = 256;

/// The terminal, beyond drawing on it.
pub trait Host {
    /// The next event, or `None` when the program must end.
    fn next(&mut self) -> impl Future<Output = Option<TerminalEvent>>;
    /// An event that is already waiting.
    fn poll(&mut self) -> Option<TerminalEvent>;
    /// Gives the terminal back for as long as `work` takes.
    /// `None` from a host that has none to give, and has not done the work.
    fn lend_terminal<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<Option<T>>;
    fn copy(&mut self, text: &str) -> io::Result<()>;
}

pub struct Runner<B: Backend, H> {
    pub app: App,
    pub terminal: Terminal<B>,
    pub host: H,
    theme: Theme,
    tasks: TaskPool<Message>,
    store: StoreThread<Message>,
    needs_frame: bool,
}

impl<B: Backend, H: Host> Runner<B, H>
where
    B::Error: Send + Sync + 'static,
{
    pub fn new(app: App, terminal: Terminal<B>, host: H, theme: Theme) -> io::Result<Self> {
        let store = StoreThread::start(app.store())?;
        let mut runner = Runner {
            app,
            terminal,
            host,
            theme,
            tasks: TaskPool::new(),
            store,
            needs_frame: false,
        };
        runner.settle()?;
        runner.draw()?;
        Ok(runner)
    }

    /// Runs until the user quits or the terminal ends, then finishes writing what must be stored.
    pub async fn run(&mut self) -> io::Result<()> {
        let mut outcome = Ok(());
        while outcome.is_ok() && !self.app.is_quitting() {
            outcome = self.turn().await;
        }
        // However the loop ended, the last change to a form is saved.
        let _ = self.update(Event::Quit);
        while self.store.next().await.is_some() {}
        outcome
    }

    /// Whether nothing is going on but waiting for the user.
    pub fn is_idle(&self) -> bool {
        self.app.slots().is_at_rest() && self.store.is_idle()
    }

    /// Waits for something to happen, takes in all that has, and draws once.
    pub async fn turn(&mut self) -> io::Result<()> {
        let is_busy = self.app.slots().is_busy();
        tokio::select! {
            biased;
            event = self.host.next() => match event {
                Some(event) => self.handle_terminal_event(event)?,
                None => self.update(Event::Quit)?,
            },
            Some(outcome) = self.store.next() => self.update(Event::Stored(outcome))?,
            Some((ticket, step)) = self.tasks.next() => self.update(Event::Task(ticket, step))?,
            () = tokio::time::sleep(SPINNER_STEP), if is_busy => self.update(Event::Tick)?,
        }
        for _ in 0..EVENTS_PER_FRAME {
            if self.app.is_quitting() {
                break;
            } else if let Some(outcome) = self.store.poll() {
                self.update(Event::Stored(outcome))?;
            } else if let Some((ticket, step)) = self.tasks.poll() {
                self.update(Event::Task(ticket, step))?;
            } else if let Some(event) = self.host.poll() {
                self.handle_terminal_event(event)?;
            } else {
                break;
            }
        }
        if self.needs_frame && !self.app.is_quitting() {
            self.settle()?;
            self.draw()?;
        }
        Ok(())
    }

    fn screen(&self) -> io::Result<Rect> {
        let size = self.terminal.size().map_err(io::Error::other)?;
        Ok(Rect::from((Position::ORIGIN, size)))
    }

    fn update(&mut self, event: Event) -> io::Result<()> {
        self.needs_frame = true;
        let effects = self.app.update(event);
        self.carry_out(effects)
    }

    fn settle(&mut self) -> io::Result<()> {
        let effects = self.app.settle(self.screen()?, &self.theme);
        self.carry_out(effects)
    }

    fn draw(&mut self) -> io::Result<()> {
        self.needs_frame = false;
        let drawn = self
            .terminal
            .draw(|frame| self.app.draw(frame, &self.theme));
        drawn.map(drop).map_err(io::Error::other)
    }

    /// Makes the next frame write every cell, and not only those that have changed.
    fn repaint(&mut self) -> io::Result<()> {
        self.terminal
            .resize(self.screen()?)
            .map_err(io::Error::other)
    }

    fn handle_terminal_event(&mut self, event: TerminalEvent) -> io::Result<()> {
        let input = match event {
            TerminalEvent::Key(key) if key.kind != KeyEventKind::Release => {
                Some(Input::Key(key.into()))
            }
            TerminalEvent::Paste(text) => Some(Input::Paste(text)),
            TerminalEvent::Mouse(mouse) => self.mouse_input(mouse, self.screen()?),
            TerminalEvent::Resize(..) => {
                self.needs_frame = true;
                None
            }
            TerminalEvent::Key(_) | TerminalEvent::FocusGained | TerminalEvent::FocusLost => None,
        };
        match input {
            Some(input) => self.update(Event::Input(input)),
            None => Ok(()),
        }
    }

    fn mouse_input(&self, mouse: MouseEvent, screen: Rect) -> Option<Input> {
        let at = Position::new(mouse.column, mouse.row);
        let target = || self.app.target_at(screen, &self.theme, at);
        match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => Some(Input::Click(target())),
            MouseEventKind::ScrollUp => Some(Input::Wheel(target(), Movement::Up(WHEEL_ROWS))),
            MouseEventKind::ScrollDown => Some(Input::Wheel(target(), Movement::Down(WHEEL_ROWS))),
            _ => None,
        }
    }

    fn carry_out(&mut self, effects: Vec<Effect>) -> io::Result<()> {
        for effect in effects {
            match effect {
                Effect::Spawn(ticket, task) => self.tasks.spawn(ticket, task),
                Effect::Cancel(slot) => self.tasks.cancel(slot),
                Effect::Store(job) => self.store.submit(job),
                Effect::LendTerminal(job) => {
                    let message = self.host.lend_terminal(job)?;
                    self.repaint()?;
                    if let Some(message) = message {
                        self.update(Event::TerminalReturned(message))?;
                    }
                }
                Effect::Suspend => {
                    self.host.lend_terminal(signals::suspend)?;
                    self.repaint()?;
                }
                Effect::Copy(text) => self.host.copy(&text)?,
                Effect::SetTheme(theme) => self.theme = *theme,
                Effect::Repaint => self.repaint()?,
            }
        }
        Ok(())
    }
}
