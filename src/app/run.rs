//! The event loop. It carries out effects, and draws when its queue is empty and something has changed.

use std::{collections::HashMap, io, panic::AssertUnwindSafe, time::Duration};

use crossterm::event::{Event as TerminalEvent, KeyEventKind, MouseButton, MouseEventKind};
use futures_util::FutureExt;
use ratatui::{
    Terminal,
    backend::Backend,
    layout::{Position, Rect},
};
use tokio::{sync::mpsc, task::AbortHandle};

use super::{
    App, Event, Input,
    effect::{Effect, Reaction, Slot},
    scroll::Movement,
};
use crate::{config::Theme, store::Store, ui};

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
    fn outside(&mut self, work: Box<dyn FnOnce() -> Reaction + Send>) -> io::Result<Reaction>;
    fn copy(&mut self, text: &str) -> io::Result<()>;
}

type StoreJob = Box<dyn FnOnce(&Store) -> Reaction + Send>;

pub struct Runner<B: Backend, H> {
    pub app: App,
    pub terminal: Terminal<B>,
    pub host: H,
    theme: Theme,
    sender: mpsc::UnboundedSender<Event>,
    finished: mpsc::UnboundedReceiver<Event>,
    tasks: HashMap<Slot, AbortHandle>,
    store: std::sync::mpsc::Sender<StoreJob>,
    storing: usize,
    frame: usize,
}

impl<B: Backend, H: Host> Runner<B, H>
where
    B::Error: Send + Sync + 'static,
{
    pub fn new(app: App, terminal: Terminal<B>, host: H, theme: Theme) -> io::Result<Self> {
        let (sender, finished) = mpsc::unbounded_channel();
        let (store, jobs) = std::sync::mpsc::channel::<StoreJob>();
        let (files, results) = (Store::new(&app.setup.paths), sender.clone());
        // One thread, so that drafts are written in the order in which they were made.
        std::thread::Builder::new()
            .name("store".into())
            .spawn(move || {
                for job in jobs {
                    let reaction = std::panic::catch_unwind(AssertUnwindSafe(|| job(&files)))
                        .unwrap_or_else(|_| Box::new(|app| app.warn(internal_error())));
                    let _ = results.send(Event::Done(reaction));
                }
            })?;
        let mut runner = Runner {
            app,
            terminal,
            host,
            theme,
            sender,
            finished,
            tasks: HashMap::new(),
            store,
            storing: 0,
            frame: 0,
        };
        runner.draw()?;
        Ok(runner)
    }

    /// Runs until the user quits or the terminal ends, then finishes writing what must be stored.
    pub async fn run(&mut self) -> io::Result<()> {
        let mut outcome = Ok(());
        while outcome.is_ok() && !self.app.is_quitting {
            outcome = self.turn().await;
        }
        // However the loop ended, the last change to a form is saved.
        let _ = self.update(Event::Done(Box::new(|app| app.is_quitting = true)));
        while self.storing > 0
            && let Some(event) = self.finished.recv().await
        {
            self.storing -= usize::from(matches!(event, Event::Done(_)));
        }
        outcome
    }

    /// Whether nothing is going on but waiting for the user.
    pub fn is_idle(&self) -> bool {
        self.app.running.is_empty() && self.storing == 0
    }

    /// Waits for something to happen, takes in all that has, and draws once.
    pub async fn turn(&mut self) -> io::Result<()> {
        let mut changed = tokio::select! {
            biased;
            event = self.host.next() => match event {
                Some(event) => self.terminal_event(event)?,
                None => {
                    self.app.is_quitting = true;
                    false
                }
            },
            Some(event) = self.finished.recv() => self.task_event(event)?,
            () = tokio::time::sleep(SPINNER_STEP), if self.app.is_busy() => {
                self.frame += 1;
                true
            }
        };
        for _ in 0..EVENTS_PER_FRAME {
            // Before taking an event: one that is dropped would be waited for at the end.
            if self.app.is_quitting {
                break;
            }
            changed |= match self.finished.try_recv() {
                Ok(event) => self.task_event(event)?,
                Err(_) if let Some(event) = self.host.poll() => self.terminal_event(event)?,
                Err(_) => break,
            };
        }
        if changed && !self.app.is_quitting {
            self.draw()
        } else {
            Ok(())
        }
    }

    fn area(&self) -> io::Result<Rect> {
        Ok(Rect::from((
            Position::ORIGIN,
            self.terminal.size().map_err(io::Error::other)?,
        )))
    }

    fn draw(&mut self) -> io::Result<()> {
        let area = self.area()?;
        ui::fit(&mut self.app, &self.theme, area);
        let effects = self.app.complete();
        self.carry_out(effects)?;
        self.terminal
            .draw(|frame| ui::draw(frame, &self.app, &self.theme, self.frame))
            .map(drop)
            .map_err(io::Error::other)
    }

    /// Says whether the screen may have changed.
    fn terminal_event(&mut self, event: TerminalEvent) -> io::Result<bool> {
        let input = match event {
            TerminalEvent::Key(key) if key.kind != KeyEventKind::Release => Input::Key(key.into()),
            TerminalEvent::Paste(text) => Input::Paste(text),
            TerminalEvent::Mouse(mouse) => {
                let area = self.area()?;
                let target = || {
                    ui::target(
                        &self.app,
                        &self.theme,
                        area,
                        Position::new(mouse.column, mouse.row),
                    )
                };
                match mouse.kind {
                    MouseEventKind::Down(MouseButton::Left) => Input::Click(target()),
                    MouseEventKind::ScrollUp => Input::Wheel(target(), Movement::Up(WHEEL_ROWS)),
                    MouseEventKind::ScrollDown => {
                        Input::Wheel(target(), Movement::Down(WHEEL_ROWS))
                    }
                    _ => return Ok(false),
                }
            }
            other => return Ok(matches!(other, TerminalEvent::Resize(..))),
        };
        self.update(Event::Input(input))
    }

    fn task_event(&mut self, event: Event) -> io::Result<bool> {
        match event {
            Event::Done(_) => self.storing -= 1,
            // The `json-ld` crate may have written a warning over the screen.
            Event::Finished {
                slot: Slot::Raw, ..
            } if self
                .app
                .view()
                .is_some_and(|view| view.raw.form == super::view::raw::RawForm::Expanded) =>
            {
                self.repaint()?
            }
            _ => {}
        }
        self.update(event)
    }

    fn repaint(&mut self) -> io::Result<()> {
        let area = self.area()?;
        self.terminal.resize(area).map_err(io::Error::other)
    }

    fn update(&mut self, event: Event) -> io::Result<bool> {
        let effects = self.app.update(event);
        self.carry_out(effects).map(|()| true)
    }

    fn carry_out(&mut self, effects: Vec<Effect>) -> io::Result<()> {
        for effect in effects {
            match effect {
                Effect::Spawn { slot, ticket, task } => {
                    let sender = self.sender.clone();
                    let handle = tokio::spawn(async move {
                        let crashed = |_| -> Reaction {
                            Box::new(move |app| app.give_up(slot, &internal_error()))
                        };
                        let reaction = AssertUnwindSafe(task)
                            .catch_unwind()
                            .await
                            .unwrap_or_else(crashed);
                        let _ = sender.send(Event::Finished {
                            slot,
                            ticket,
                            reaction,
                        });
                    });
                    self.tasks
                        .insert(slot, handle.abort_handle())
                        .into_iter()
                        .for_each(|superseded| superseded.abort());
                }
                Effect::Cancel(slot) => self
                    .tasks
                    .remove(&slot)
                    .into_iter()
                    .for_each(|task| task.abort()),
                Effect::Store(job) => self.storing += usize::from(self.store.send(job).is_ok()),
                Effect::Theme(theme) => self.theme = *theme,
                Effect::Copy(text) => self.host.copy(&text)?,
                Effect::Outside(work) => {
                    let reaction = self.host.outside(work)?;
                    self.repaint()?;
                    self.update(Event::Done(reaction))?;
                }
            }
        }
        Ok(())
    }
}

fn internal_error() -> String {
    format!(
        "Internal error, please report it: {}",
        super::terminal::last_panic()
    )
}
