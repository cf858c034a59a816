//! Carrying keys, actions and the mouse to their owners.

use super::{
    App,
    action::AnyAction,
    focus::Focus,
    live::Pointer,
    message::{Effect, Message},
};
use crate::{
    message::{AfterInput, Intent},
    panes::{
        documentation,
        form::{self, FormAction},
        help,
        operations::OperationsAction,
        palette, request_log, save, themes,
    },
    services::{unannounced, writes},
    task::Slot,
    ui::{
        actions::{
            Action, CursorAction, Gesture, GlobalAction, Group, NavigationAction, PageAction,
        },
        input::{Input, MouseTarget, PaneId},
        keymap::KeyMode,
        prose::Tone,
    },
};

/// These work whatever has the keyboard.
const ALWAYS: [GlobalAction; 3] = [
    GlobalAction::ForceQuit,
    GlobalAction::Suspend,
    GlobalAction::Cancel,
];

impl App {
    pub(super) fn key_mode(&self) -> KeyMode {
        if self.form.is_some() {
            KeyMode::Form
        } else {
            KeyMode::Browsing
        }
    }

    /// The first of these takes an input: the ways out, an overlay, a run on marked members, the search box, a form that is
    /// opening or at work, an action, an open form, the pane under the mouse.
    pub(super) fn route_input(&mut self, input: Input) {
        let cx = &self.context;
        if let Input::Key(key) = input
            && let Some((action, _)) = cx.keymap.find(ALWAYS, key, KeyMode::Typing)
        {
            self.act_globally(action);
        } else if let Some(overlay) = &mut self.overlay {
            if !self.is_answer_unseen
                && overlay.input(&input, cx, &mut self.outputs.outbox()) == AfterInput::Close
            {
                self.overlay = None;
            }
        } else if self.batch.report().is_some() {
            self.batch.input(&input, cx, &mut self.outputs.outbox());
        } else if self.search.is_open() {
            self.search.input(&input, cx, &mut self.outputs.outbox());
        } else if self.is_form_busy() {
            self.typed_ahead.push(input);
        } else if let Some((action, position)) = self.action_of(&input) {
            self.route_action(action, position);
        } else if let Some(form) = &mut self.form {
            form.input(&input, cx, &mut self.outputs.outbox());
        } else {
            self.route_mouse(&input);
        }
    }

    fn is_form_busy(&self) -> bool {
        let cx = &self.context;
        let form = self.form.as_ref();
        cx.slots.is_running(Slot::Form) || form.is_some_and(|form| form.awaits_suggestion(cx))
    }

    /// Gives a form what was typed while it could not take it. If its task ended in a question or a
    /// write, that is dropped: it must neither answer the one nor repeat the other.
    pub(super) fn route_typed_ahead(&mut self) {
        if self.is_form_busy() {
            return;
        }
        let slots = &self.context.slots;
        let typed_ahead = std::mem::take(&mut self.typed_ahead);
        if self.overlay.is_some() || slots.is_running(Slot::Write) {
            return;
        }
        for input in typed_ahead {
            // Without the form they would be commands.
            if self.form.is_some() {
                self.route_input(input);
                self.route_outputs();
            }
        }
    }

    fn action_of(&self, input: &Input) -> Option<(AnyAction, usize)> {
        let Input::Key(key) = input else { return None };
        let all = AnyAction::all().iter().copied();
        let (action, position) = self.context.keymap.find(all, *key, self.key_mode())?;
        // With nothing to remove, Ctrl-D is the editing key that it is in a shell.
        if action == AnyAction::Form(FormAction::RemoveValue) && !self.can(action) {
            return None;
        }
        Some((action, position))
    }

    /// Whether an action would do something now. Hints and the palette list only those that would.
    pub(super) fn can(&self, action: AnyAction) -> bool {
        let (panes, history) = (self.navigation.panes(), self.navigation.history());
        match action {
            AnyAction::Form(action) => self.form.as_ref().is_some_and(|form| form.can(action)),
            AnyAction::Resource(action) => {
                panes.is_some_and(|panes| panes.resource.can(action, &self.context))
            }
            AnyAction::Operations(action) => {
                panes.is_some_and(|panes| panes.operations.can(action))
            }
            AnyAction::Navigation(action) => match action {
                NavigationAction::GoTo | NavigationAction::Places => true,
                NavigationAction::Back => history.can_go(false),
                NavigationAction::Forward => history.can_go(true),
                NavigationAction::Reload
                | NavigationAction::EntryPoint
                | NavigationAction::Bookmark
                | NavigationAction::SignIn => panes.is_some(),
            },
            AnyAction::Global(action) => {
                action.definition().group == Group::General || panes.is_some()
            }
            AnyAction::Page(PageAction::WriteReport) => self.write_reports.can_review(),
            AnyAction::Cursor(_) | AnyAction::Page(_) => panes.is_some(),
        }
    }

    /// `position` says which of the action's keys it was.
    pub(super) fn route_action(&mut self, action: AnyAction, position: usize) {
        let pointer = match action {
            AnyAction::Operations(OperationsAction::Run) => Some(Pointer::Number(position)),
            AnyAction::Cursor(CursorAction::Activate)
                if self.focus.pane() == PaneId::Operations =>
            {
                Some(Pointer::Cursor)
            }
            _ => None,
        };
        if pointer.is_some_and(|pointer| self.refuses_changed_operation(pointer)) {
            return;
        }
        let (cx, outputs) = (&self.context, &mut self.outputs);
        match action {
            AnyAction::Global(action) => self.act_globally(action),
            AnyAction::Navigation(action) => self.navigate(action),
            AnyAction::Page(action) => self.act_on_page(action),
            AnyAction::Cursor(action) => self.route_gesture(
                self.focus.pane(),
                action.gesture(self.context.geometry.rows),
            ),
            AnyAction::Resource(action) => {
                if let Some(panes) = self.navigation.panes_mut() {
                    panes.resource.act(action, cx, &mut outputs.outbox());
                }
            }
            AnyAction::Operations(action) => {
                if let Some(panes) = self.navigation.panes() {
                    panes
                        .operations
                        .act(action, position, cx, &mut outputs.outbox());
                }
            }
            AnyAction::Form(action) => {
                if let Some(form) = &mut self.form {
                    form.act(action, cx, &mut outputs.outbox());
                }
            }
        }
    }

    fn act_globally(&mut self, action: GlobalAction) {
        let (keymap, mode) = (&self.context.keymap, self.key_mode());
        match action {
            GlobalAction::Help => {
                let dialog =
                    help::dialog::<Message>(AnyAction::all(), &form::CONTROLS, keymap, mode);
                self.outputs.outbox().open(dialog);
            }
            GlobalAction::Palette => {
                let operations = match self.navigation.panes() {
                    Some(panes) if self.form.is_none() => panes.operations.listed(),
                    Some(_) | None => &[],
                };
                let mut actions = AnyAction::all().to_vec();
                actions.retain(|action| self.can(*action));
                self.outputs
                    .outbox()
                    .open(palette::picker(operations, actions, keymap, mode));
            }
            GlobalAction::Cancel => self.back_out(),
            GlobalAction::Quit if let Some(reason) = self.reason_to_stay() => {
                let force = keymap.label(GlobalAction::ForceQuit, mode, 1);
                self.hint_bar
                    .tell(Tone::Warning, format!("{reason} {force} quits anyway."));
            }
            GlobalAction::Quit | GlobalAction::ForceQuit => self.is_quitting = true,
            GlobalAction::Suspend => self.effects.push(Effect::Suspend),
            GlobalAction::NextPane | GlobalAction::PreviousPane => {
                self.focus.cycle(action == GlobalAction::NextPane);
                self.details.rewind();
            }
            GlobalAction::Zoom => self.focus.toggle_zoom(),
        }
    }

    /// What the user would never hear the end of, if the program quit now.
    fn reason_to_stay(&self) -> Option<&'static str> {
        let slots = &self.context.slots;
        if slots.is_running(Slot::Write) {
            Some("A request is on its way.")
        } else if slots.is_verifying() {
            Some("What a write stored is still being checked.")
        } else if slots.is_running(Slot::Export) {
            Some("An export is running.")
        } else {
            None
        }
    }

    /// Esc undoes the innermost thing that is going on.
    fn back_out(&mut self) {
        let (slots, outputs) = (&self.context.slots, &mut self.outputs);
        if let Some(overlay) = self.overlay.take() {
            overlay.cancel(&mut outputs.outbox());
        } else if self.batch.report().is_some() {
            self.batch.back_out(&self.context, &mut outputs.outbox());
        } else if self.search.is_open() {
            self.search.back_out(&self.context, &mut outputs.outbox());
        } else if slots.is_running(Slot::Write) {
            self.writes.stop_waiting(&mut outputs.outbox());
        } else if slots.is_running(Slot::Form) {
            self.typed_ahead.clear();
            self.cancel(Slot::Form);
            self.hint_bar.tell(Tone::Muted, "Cancelled.".to_owned());
        } else if let Some(form) = &mut self.form {
            self.typed_ahead.clear();
            form.back_out(&mut outputs.outbox());
        } else if slots.is_running(Slot::Navigation) {
            self.navigation.stop_loading(&mut outputs.outbox());
            self.hint_bar.tell(Tone::Muted, "Cancelled.".to_owned());
        } else if self.write_reports.is_shown() {
            self.write_reports.dismiss();
        } else if self.context.pattern.take().is_some() {
            self.cancel(Slot::Find);
        } else {
            let panes = self.navigation.panes_mut();
            if !panes.is_some_and(|panes| panes.resource.back_out(&mut outputs.outbox())) {
                if self.focus.pane() == PaneId::Resource && !self.focus.is_zoomed() {
                    self.exports.stop();
                }
                self.focus = Focus::default();
            }
        }
    }

    fn navigate(&mut self, action: NavigationAction) {
        let App {
            navigation,
            sessions,
            outputs,
            ..
        } = self;
        match action {
            NavigationAction::Back => navigation.travel(false, &mut outputs.outbox()),
            NavigationAction::Forward => navigation.travel(true, &mut outputs.outbox()),
            NavigationAction::Reload => navigation.reload_everything(&mut outputs.outbox()),
            NavigationAction::EntryPoint => navigation.go_to_entry_point(&mut outputs.outbox()),
            NavigationAction::SignIn => navigation.sign_in(&mut outputs.outbox()),
            NavigationAction::GoTo => sessions.show_go_to(&mut outputs.outbox()),
            NavigationAction::Places => sessions.show_places(&mut outputs.outbox()),
            NavigationAction::Bookmark => {
                sessions.toggle_bookmark(navigation.history(), &mut outputs.outbox())
            }
        }
    }

    fn act_on_page(&mut self, action: PageAction) {
        let App {
            navigation,
            outputs,
            ..
        } = self;
        match action {
            // Both lead to a form, which would take the answer to that request for its own.
            PageAction::Request | PageAction::WriteReport
                if self.context.slots.is_running(Slot::Write) =>
            {
                self.hint_bar
                    .tell(Tone::Warning, writes::STILL_SENDING.to_owned())
            }
            PageAction::Request => {
                if navigation.page().is_some() {
                    unannounced::ask_method(&mut outputs.outbox());
                }
            }
            PageAction::WriteReport => self.write_reports.review(&mut outputs.outbox()),
            PageAction::Documentation => {
                if let Some((client, page)) = navigation.client_and_page() {
                    documentation::open(client, page, &mut outputs.outbox());
                }
            }
            PageAction::Live => {
                if let Some((client, page)) = navigation.client_and_page() {
                    self.live
                        .toggle(client, page, &self.context, &mut outputs.outbox());
                }
            }
            PageAction::Notices => self.notices.open(navigation.page(), &mut outputs.outbox()),
            PageAction::Check => {
                if let Some((client, page)) = navigation.client_and_page() {
                    let allowed = self.sessions.allowed_findings(client);
                    self.check
                        .open(client, page, allowed, &mut outputs.outbox());
                }
            }
            PageAction::SearchApi => {
                if let Some((client, page)) = navigation.client_and_page() {
                    self.search.open(client, page);
                }
            }
            PageAction::Log => {
                if let Some(client) = navigation.client() {
                    request_log::open(client, &mut outputs.outbox());
                }
            }
            PageAction::CopyValue => {
                let selected = navigation
                    .panes()
                    .and_then(|panes| panes.resource.selected_text());
                self.route_intent(match selected {
                    Some(text) => Intent::Copy {
                        text,
                        what: "the value",
                    },
                    None => Intent::Tell(Tone::Muted, "There is no value here.".to_owned()),
                });
            }
            PageAction::CopyIri => {
                if let Some(panes) = navigation.panes() {
                    let text = panes.selected_iri(self.focus.pane());
                    self.route_intent(Intent::Copy {
                        text,
                        what: "the IRI",
                    });
                }
            }
            PageAction::Theme => themes::open(&mut outputs.outbox()),
            PageAction::Save => {
                if let Some(page) = navigation.page() {
                    save::open(page, &mut outputs.outbox());
                }
            }
        }
    }

    fn route_gesture(&mut self, pane: PaneId, gesture: Gesture) {
        let Some(panes) = self.navigation.panes_mut() else {
            return;
        };
        if pane != PaneId::Details && matches!(gesture, Gesture::Move(_)) {
            self.details.rewind();
        }
        match (pane, gesture) {
            // The details are those of the resource pane's row, so Enter there opens that row.
            (PaneId::Resource, _) | (PaneId::Details, Gesture::Activate) => {
                panes.resource.gesture(gesture, &mut self.outputs.outbox())
            }
            (PaneId::Operations, _) => {
                panes
                    .operations
                    .gesture(gesture, &self.context, &mut self.outputs.outbox())
            }
            (PaneId::Details, Gesture::Move(movement)) => self.details.scroll(movement),
            (PaneId::Details, Gesture::Left | Gesture::Right) => {}
        }
    }

    /// A click selects, and a click on what is selected is Enter.
    fn route_mouse(&mut self, input: &Input) {
        let Some(panes) = self.navigation.panes_mut() else {
            return;
        };
        match *input {
            Input::Wheel(MouseTarget::Pane(pane, _), movement) => {
                self.route_gesture(pane, Gesture::Move(movement))
            }
            Input::Click(MouseTarget::Column(column)) => panes
                .resource
                .sort_by_column(column, &mut self.outputs.outbox()),
            Input::Click(MouseTarget::Pane(pane, row)) => {
                let had_focus = self.focus.pane() == pane;
                self.focus.set(pane);
                let was_selected = match pane {
                    PaneId::Resource => row.is_some_and(|row| panes.resource.select(row)),
                    PaneId::Operations => row.is_some_and(|row| panes.operations.select(row)),
                    PaneId::Details => false,
                };
                if had_focus && was_selected {
                    self.route_action(AnyAction::Cursor(CursorAction::Activate), 0);
                }
            }
            Input::Click(MouseTarget::Overlay(_) | MouseTarget::Nothing)
            | Input::Wheel(..)
            | Input::Key(_)
            | Input::Paste(_) => {}
        }
    }
}
