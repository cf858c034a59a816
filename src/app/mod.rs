//! The browser's state, and how each event changes it.
//!
//! [`App::update`] never waits: it changes the state and returns [`Effect`]s, which the
//! [`run::Runner`] carries out. Drawing, in [`crate::ui`], only reads.

pub mod action;
mod browse;
pub mod editor;
pub mod effect;
pub mod explain;
mod export;
mod find;
pub mod form;
pub mod history;
pub mod keys;
mod lists;
pub mod navigate;
mod operate;
pub mod overlay;
mod places;
pub mod prose;
pub mod run;
pub mod scroll;
pub mod terminal;
pub mod titles;
pub mod view;

use std::collections::HashMap;

use action::Action;
use effect::{Effect, Reaction, Slot};
use hydra_ld_client::Client;
use hydra_tui_demo::Demo;
use keys::{Context, Key, Keymap};
use prose::Tone;
use scroll::Movement;
use view::View;

use crate::session::{Session, Setup};

const KEPT_WARNINGS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    /// The resource, or the form in its place.
    Resource,
    Operations,
    Details,
}

/// What the mouse is over: a place, and the row there if it is over one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pane(Pane, Option<usize>),
    /// The heading of a column of the table.
    Column(usize),
    Overlay(Option<usize>),
    Nothing,
}

#[derive(Clone, Debug)]
pub enum Input {
    Key(Key),
    Paste(String),
    Click(Target),
    Wheel(Target, Movement),
}

pub enum Event {
    Input(Input),
    /// A task has finished. It is dropped if another has taken its slot.
    Finished {
        slot: Slot,
        ticket: u64,
        reaction: Reaction,
    },
    Done(Reaction),
}

/// The sizes that movements depend on, as the layout last found them.
#[derive(Clone, Copy, Default)]
pub struct Geometry {
    pub rows: usize,
    pub overlay_rows: usize,
    pub has_side_panes: bool,
}

pub struct App {
    setup: Setup,
    /// Every API that has been opened, the latest last.
    sessions: Vec<Session>,
    demo: Option<Demo>,
    pub keymap: Keymap,
    pub history: history::History,
    pub loading: Option<navigate::Loading>,
    pub titles: titles::Titles,
    pub focus: Pane,
    /// The pane whose selection the details pane explains.
    pub explained: Pane,
    pub is_zoomed: bool,
    pub details_top: usize,
    pub form: Option<form::FormState>,
    /// What was typed while a form was opening.
    typed_ahead: Vec<Input>,
    /// The drafts of this run, in case they cannot be stored.
    drafts: HashMap<String, serde_json::Value>,
    pub overlay: Option<overlay::Overlay>,
    pub pattern: Option<regex::Regex>,
    /// Shown until the next key.
    pub message: Option<prose::Piece>,
    /// What has gone wrong on this machine, listed with the notices.
    pub warnings: Vec<String>,
    pub geometry: Geometry,
    pub is_quitting: bool,
    running: HashMap<Slot, u64>,
    failed: Vec<Slot>,
    tickets: u64,
    effects: Vec<Effect>,
}

impl App {
    pub fn new(setup: Setup) -> anyhow::Result<App> {
        Ok(App {
            keymap: Keymap::new(&setup.config)?,
            setup,
            sessions: Vec::new(),
            demo: None,
            history: history::History::default(),
            loading: None,
            titles: titles::Titles::default(),
            focus: Pane::Resource,
            explained: Pane::Resource,
            is_zoomed: false,
            details_top: 0,
            form: None,
            typed_ahead: Vec::new(),
            drafts: HashMap::new(),
            overlay: None,
            pattern: None,
            message: None,
            warnings: Vec::new(),
            geometry: Geometry::default(),
            is_quitting: false,
            running: HashMap::new(),
            failed: Vec::new(),
            tickets: 0,
            effects: Vec::new(),
        })
    }

    pub fn view(&self) -> Option<&View> {
        self.history.current()?.view.as_ref()
    }

    pub fn view_mut(&mut self) -> Option<&mut View> {
        self.history.current_mut()?.view.as_mut()
    }

    pub fn client(&self) -> Option<&Client> {
        self.history.current().map(|entry| &entry.client)
    }

    fn tell(&mut self, tone: Tone, message: impl Into<String>) {
        self.message = Some((crate::wording::with_advice(message.into()), tone));
    }

    fn warn(&mut self, warning: String) {
        let warning = crate::wording::with_advice(warning);
        self.tell(Tone::Warning, &warning);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
            self.warnings
                .drain(..self.warnings.len().saturating_sub(KEPT_WARNINGS));
        }
    }

    /// The key to name when telling the user of an action.
    pub fn key(&self, action: Action) -> String {
        self.keymap.label(action, self.context(), 1)
    }

    pub fn update(&mut self, event: Event) -> Vec<Effect> {
        match event {
            Event::Input(input) => {
                self.message = None;
                self.failed.clear();
                self.input(input);
            }
            Event::Finished {
                slot,
                ticket,
                reaction,
            } if self.running.get(&slot) == Some(&ticket) => {
                self.running.remove(&slot);
                reaction(self);
            }
            Event::Finished { .. } => {}
            Event::Done(reaction) => reaction(self),
        }
        if self.focus != Pane::Details {
            self.explained = self.focus;
        }
        self.view_mut().into_iter().for_each(View::follow_selection);
        if self.is_quitting {
            self.settle_form();
        }
        std::mem::take(&mut self.effects)
    }

    /// Starts the work that the screen, as it is now laid out, calls for.
    pub fn complete(&mut self) -> Vec<Effect> {
        self.settle_form();
        self.complete_page();
        self.fetch_titles();
        std::mem::take(&mut self.effects)
    }

    fn input(&mut self, input: Input) {
        let action = |context| match input {
            Input::Key(key) => self.keymap.action(key, context),
            _ => None,
        };
        let anywhere = action(Context::Typing).map(|(action, _)| action);
        // With nothing to remove, Ctrl-D is the editing key that it is in a shell.
        let here = action(self.context())
            .filter(|(action, _)| *action != Action::RemoveValue || self.can(*action));
        match (anywhere, here) {
            (Some(action @ (Action::ForceQuit | Action::Suspend | Action::Cancel)), _) => {
                self.act(action, 0)
            }
            _ if self.overlay.is_some() => self.overlay_input(&input),
            _ if self.is_running(Slot::Form) && self.form.is_none() => self.typed_ahead.push(input),
            (_, Some((action, position))) => self.act(action, position),
            _ if self.form.is_some() => self.form_input(&input),
            _ => self.point(&input),
        }
    }

    /// `position` says which of the action's keys it was.
    fn act(&mut self, action: Action, position: usize) {
        match action {
            Action::Quit if self.is_running(Slot::Write) => self.tell(
                Tone::Warning,
                format!(
                    "A request is on its way. {} quits anyway.",
                    self.key(Action::ForceQuit)
                ),
            ),
            Action::Quit | Action::ForceQuit => self.is_quitting = true,
            Action::Suspend => self.outside(terminal::suspend, |_, ()| {}),
            Action::Help => self.show_help(),
            Action::Palette => self.show_palette(),
            Action::Cancel => self.back_out(),
            _ if self.form.is_some() => self.form_act(action),
            _ => self.browse(action, position),
        }
    }

    /// Esc undoes the innermost thing that is going on.
    fn back_out(&mut self) {
        if self.overlay.is_some() {
            self.close_overlay();
        } else if self.is_running(Slot::Write) {
            self.stop_waiting_for_write();
        } else if self.is_running(Slot::Form) {
            self.cancel(Slot::Form);
            self.typed_ahead.clear();
        } else if self.form.is_some() {
            self.leave_form();
        } else if self.stop_loading() {
            self.tell(Tone::Muted, "Cancelled.");
        } else if self.pattern.take().is_some() {
            self.cancel(Slot::Find);
        } else {
            self.reset_view();
        }
    }
}
