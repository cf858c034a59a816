//! Which panes exist and which has the focus. `App` does nothing itself: it routes.
//!
//! [`App::update`] hands an event to the pane or service that it is for, carries their outputs to
//! whoever they concern, and returns the [`Effect`]s that only the event loop can carry out.
//! Nothing here waits. Every `match` on an action or a message names all its cases, so one that
//! has no handler does not compile.

mod action;
mod focus;
mod input;
mod layout;
mod live;
mod message;
mod overlay;
mod route;
mod screen;

use hydra_ld_client::Page;
use hydra_tui_demo::Demo;
use ratatui::layout::Rect;

pub use self::{
    action::AnyAction,
    message::{Effect, Event, Message},
};
use self::{focus::Focus, overlay::Overlay};
use crate::{
    config::Theme,
    message::{Intent, Outputs, StoreOutcome},
    panes::{
        check::CheckPane, details::DetailsPane, exporting::Exports, form::FormPane,
        hint_bar::HintBar, notices::Notices, operations::OperationsPane, search::SearchPane,
        status_bar::StatusBar, write_report::WriteReports,
    },
    services::{
        batch::Batch, drafts::Drafts, form_opener::FormOpener, live::Live, navigation::Navigation,
        sessions::Sessions, titles, writes::Writes,
    },
    session::{Session, Setup},
    store::Store,
    task::{Slot, Slots, TaskStep},
    ui::{Context, actions::definitions, input::Input, keymap::Keymap},
};

pub struct App {
    context: Context,
    focus: Focus,

    // The resource and operations panes belong to a page, and are in the navigation's history.
    details: DetailsPane,
    form: Option<FormPane>,
    overlay: Option<Overlay>,
    status_bar: StatusBar,
    hint_bar: HintBar,
    notices: Notices,
    check: CheckPane,
    search: SearchPane,
    exports: Exports,
    write_reports: WriteReports,

    navigation: Navigation,
    sessions: Sessions,
    writes: Writes,
    batch: Batch,
    form_opener: FormOpener,
    drafts: Drafts,
    live: Live,

    /// The operations as they were at the last key, if a live page has been refreshed since.
    operations_seen: Option<OperationsPane>,
    /// What was typed while a form was opening or at work, and is meant for it.
    typed_ahead: Vec<Input>,
    /// A write has opened an overlay that no frame has shown, so no key can be meant for it.
    is_answer_unseen: bool,
    outputs: Outputs<Message>,
    effects: Vec<Effect>,
    is_quitting: bool,
}

impl App {
    pub fn new(setup: Setup) -> anyhow::Result<App> {
        let actions: Vec<_> = definitions(AnyAction::all()).collect();
        Ok(App {
            context: Context::new(Keymap::new(&actions, &setup.config)?),
            focus: Focus::default(),
            details: DetailsPane::default(),
            form: None,
            overlay: None,
            status_bar: StatusBar::default(),
            hint_bar: HintBar::default(),
            notices: Notices::default(),
            check: CheckPane::default(),
            search: SearchPane::default(),
            exports: Exports::default(),
            write_reports: WriteReports::default(),
            navigation: Navigation::default(),
            writes: Writes::default(),
            batch: Batch::default(),
            form_opener: FormOpener::new(Store::new(&setup.paths)),
            drafts: Drafts::default(),
            live: Live::new(&setup.config),
            sessions: Sessions::new(setup),
            operations_seen: None,
            typed_ahead: Vec::new(),
            is_answer_unseen: false,
            outputs: Outputs::default(),
            effects: Vec::new(),
            is_quitting: false,
        })
    }

    /// The effects of this come with the first [`App::settle`].
    pub fn start(&mut self, session: Option<Session>, demo: Option<Demo>) {
        self.outputs
            .outbox()
            .store_then(Store::column_choices, Intent::ChooseColumns);
        self.sessions
            .start(session, demo, &mut self.outputs.outbox());
        self.route_outputs();
    }

    pub fn page(&self) -> Option<&Page> {
        self.navigation.page()
    }

    pub fn slots(&self) -> &Slots {
        &self.context.slots
    }

    pub fn store(&self) -> Store {
        Store::new(self.sessions.paths())
    }

    pub fn is_quitting(&self) -> bool {
        self.is_quitting
    }

    pub fn update(&mut self, event: Event) -> Vec<Effect> {
        let is_from_write = matches!(&event, Event::Task(ticket, _) if ticket.slot == Slot::Write);
        let had_overlay = self.overlay.is_some();
        match event {
            Event::Input(input) => {
                self.hint_bar.clear();
                self.context.slots.forget_failures();
                self.writes.note_input();
                self.route_input(input);
                self.operations_seen = None;
            }
            Event::Task(ticket, step) => match self.context.slots.admit(ticket, step) {
                Some(TaskStep::Sent(message) | TaskStep::Ended(Some(message))) => {
                    self.route_message(message)
                }
                Some(TaskStep::Crashed(cause)) => self.route_intent(Intent::GiveUp {
                    slot: ticket.slot,
                    cause,
                }),
                Some(TaskStep::Ended(None)) | None => {}
            },
            Event::Stored(StoreOutcome { warning, message }) => {
                if let Some(warning) = warning {
                    self.route_intent(Intent::Warn(warning));
                }
                if let Some(message) = message {
                    self.route_message(message);
                }
            }
            Event::TerminalReturned(message) => self.route_message(message),
            Event::Tick => self.status_bar.turn_spinner(),
            Event::Quit => {
                self.is_quitting = true;
                if let Some(form) = &mut self.form {
                    form.save_draft(&mut self.outputs.outbox());
                }
            }
        }
        self.route_outputs();
        self.is_answer_unseen |= is_from_write && !had_overlay && self.overlay.is_some();
        self.route_typed_ahead();
        if let Some(panes) = self.navigation.panes_mut() {
            panes.follow_selection();
        }
        std::mem::take(&mut self.effects)
    }

    /// Ends a batch of events: scrolls the cursors into view, saves the draft, and starts what the
    /// rows now on screen lack. Doing this once for a burst of keys is what keeps them cheap.
    pub fn settle(&mut self, screen: Rect, theme: &Theme) -> Vec<Effect> {
        self.is_answer_unseen = false;
        self.settle_live();
        self.fit(screen, theme);
        let cx = &mut self.context;
        if let Some(form) = &mut self.form {
            form.settle(cx, &mut self.outputs.outbox());
        }
        self.navigation.settle(cx, &mut self.outputs.outbox());
        self.navigation.load_pages(cx, &mut self.outputs.outbox());
        if let (Some(client), Some(panes)) = (self.navigation.client(), self.navigation.panes()) {
            panes.resource.settle(cx, &mut self.outputs.outbox());
            let links = match &self.form {
                Some(form) => form.untitled_links(cx.geometry.rows),
                None => panes.resource.untitled_links(cx.geometry.rows),
            };
            let out = &mut self.outputs.outbox();
            titles::fetch(links, client, panes.page(), &mut cx.titles, &cx.slots, out);
        }
        self.route_outputs();
        std::mem::take(&mut self.effects)
    }
}
