//! Carrying outputs, messages and intents to their owners.

use super::{
    App,
    message::{Effect, Message},
    overlay::Overlay,
};
use crate::{
    message::{AfterInput, Intent, Output, OverlayRequest},
    panes::{check, documentation, exporting, palette::PaletteChoice, request_log, save, themes},
    services::{
        batch,
        form_opener::{self, FormOpenerMessage},
        unannounced, writes,
    },
    task::Slot,
    text,
    ui::{input::PaneId, prose::Tone},
};

impl App {
    /// Carries out the waiting outputs in order, each with all that follows from it before the
    /// next. So a pane can rely on the order in which it asks for things.
    pub(super) fn route_outputs(&mut self) {
        for output in self.outputs.take() {
            self.route_output(output);
            self.route_outputs();
        }
    }

    fn route_output(&mut self, output: Output<Message>) {
        match output {
            Output::Message(message) => self.route_message(message),
            Output::Intent(intent) => self.route_intent(intent),
            Output::Spawn(slot, task) => {
                let ticket = self.context.slots.claim(slot);
                self.effects.push(Effect::Spawn(ticket, task));
            }
            Output::Cancel(slot) => self.cancel(slot),
            Output::Store(job) => self.effects.push(Effect::Store(job)),
            Output::LendTerminal(job) => self.effects.push(Effect::LendTerminal(job)),
            Output::Open(request) => self.open_overlay(request),
            Output::FillPicker { title, picks } => {
                if let Some(Overlay::Picker(picker)) = &mut self.overlay
                    && picker.awaits(title)
                {
                    picker.fill(picks);
                }
            }
        }
    }

    fn open_overlay(&mut self, request: OverlayRequest<Message>) {
        // It belongs to the overlay that is being replaced.
        self.cancel(Slot::SignIn);
        let mut overlay = Overlay::new(request);
        if let Overlay::SignIn(pane) = &mut overlay {
            let configured = self.sessions.claim_sign_in(pane.client());
            pane.start(configured, &mut self.outputs.outbox());
        }
        self.overlay = Some(overlay);
    }

    pub(super) fn cancel(&mut self, slot: Slot) {
        if self.context.slots.release(slot) {
            self.effects.push(Effect::Cancel(slot));
        }
    }

    pub(super) fn route_message(&mut self, message: Message) {
        let (cx, outputs) = (&self.context, &mut self.outputs);
        match message {
            Message::Intent(intent) => self.route_intent(intent),
            Message::Resource(message) => {
                if let Some(panes) = self.navigation.panes_mut() {
                    panes.resource.update(message, cx, &mut outputs.outbox());
                }
            }
            Message::Form(message) => {
                if let Some(form) = &mut self.form {
                    form.update(message, cx, &mut outputs.outbox());
                }
            }
            Message::Palette(PaletteChoice::Action(action)) => self.route_action(action, 0),
            Message::Palette(PaletteChoice::Operation(operation)) => {
                self.route_intent(Intent::run(*operation))
            }
            Message::Documentation(message) => {
                documentation::update(message, &mut outputs.outbox())
            }
            Message::Check(message) => {
                let is_awaited = matches!(&self.overlay, Some(Overlay::Picker(picker)) if picker.awaits(check::TITLE));
                self.check
                    .update(message, is_awaited, &mut outputs.outbox())
            }
            Message::Search(message) => self.search.update(message),
            Message::RequestLog(message) => request_log::update(message, &mut outputs.outbox()),
            Message::Theme(message) => {
                themes::update(message, self.sessions.paths(), &mut outputs.outbox())
            }
            Message::Save(message) => save::update(message, &mut outputs.outbox()),
            Message::Export(message) => self.exports.update(message, &mut outputs.outbox()),
            Message::SignIn(message) => {
                if let Some(Overlay::SignIn(pane)) = &mut self.overlay
                    && pane.update(message, &mut outputs.outbox()) == AfterInput::Close
                {
                    self.overlay = None;
                }
            }
            Message::Navigation(message) => {
                self.navigation
                    .update(message, self.form.is_some(), &mut outputs.outbox())
            }
            Message::Session(message) => {
                let history = self.navigation.history();
                self.sessions
                    .update(message, history, cx, &mut outputs.outbox());
            }
            Message::Live(message) => self.route_live(message),
            Message::Write(message) => self.writes.update(message, &mut outputs.outbox()),
            Message::Batch(message) => self.batch.update(message, &mut outputs.outbox()),
            Message::WriteReport(message) => {
                self.write_reports.update(message, &mut outputs.outbox())
            }
            Message::Unannounced(message) => {
                if let (Some(client), Some(panes)) =
                    (self.navigation.client(), self.navigation.panes())
                {
                    let url = panes.selected_url(self.focus.pane());
                    unannounced::update(
                        message,
                        url,
                        (client, panes.page()),
                        &mut outputs.outbox(),
                    );
                }
            }
            Message::FormOpener(message) => self.show_form(message),
        }
    }

    fn show_form(&mut self, message: FormOpenerMessage) {
        let opened = form_opener::update(
            message,
            &self.drafts,
            &self.context,
            &mut self.outputs.outbox(),
        );
        if opened.is_some() {
            self.form = opened;
            self.focus.set(PaneId::Resource);
            self.context.pattern = None;
        }
    }

    pub(super) fn route_intent(&mut self, intent: Intent) {
        let App {
            context,
            navigation,
            outputs,
            ..
        } = self;
        match intent {
            Intent::Tell(tone, text) => self.hint_bar.tell(tone, text),
            Intent::ClearMessage => self.hint_bar.clear(),
            Intent::Warn(warning) => {
                self.hint_bar.tell(Tone::Warning, warning.clone());
                self.notices.add_warning(warning);
            }
            Intent::Copy { text, what } => {
                // Pasted into a terminal it must not act, so hidden characters are spelled out.
                self.effects.push(Effect::Copy(text::block(&text)));
                self.hint_bar.tell_copied(&text, what);
            }
            Intent::Focus(pane) => self.focus.set(pane),
            Intent::SetPattern(pattern) => context.pattern = pattern,
            Intent::Export(source) => {
                if let Some(client) = navigation.client() {
                    exporting::open(client, *source, context, &mut outputs.outbox());
                }
            }
            Intent::ChooseColumns(choices) => {
                let keyed = choices
                    .into_iter()
                    .map(|each| (each.collection.clone(), each));
                context.column_choices.extend(keyed);
            }
            Intent::SetTheme(theme) => self.effects.push(Effect::SetTheme(theme)),
            Intent::Repaint => self.effects.push(Effect::Repaint),
            Intent::DismissPicker { title, reason } => {
                if matches!(&self.overlay, Some(Overlay::Picker(picker)) if picker.awaits(title)) {
                    self.overlay = None;
                    self.hint_bar.tell(Tone::Warning, reason);
                }
            }
            Intent::GiveUp { slot, cause } => {
                context.slots.note_failure(slot);
                if slot == Slot::Navigation {
                    navigation.stop_loading(&mut outputs.outbox());
                }
                self.hint_bar.tell(Tone::Error, cause);
            }

            Intent::Follow(visit, placement) => {
                navigation.follow(*visit, placement, &mut outputs.outbox())
            }
            Intent::Open(client, visit) => navigation.open(&client, *visit, &mut outputs.outbox()),
            Intent::Reload => navigation.reload(&mut outputs.outbox()),
            Intent::StopLoading => navigation.stop_loading(&mut outputs.outbox()),
            Intent::OutdatePages => navigation.outdate(),
            Intent::PageChanged => {
                self.focus.set(PaneId::Resource);
                self.details.rewind();
                let shown = navigation.history().current();
                if let Some(key) =
                    shown.and_then(|entry| self.search.take_landing(entry.visit.url()))
                    && let Some(panes) = navigation.panes_mut()
                {
                    panes.resource.land_on(&key);
                }
            }
            Intent::RecordVisit => self
                .sessions
                .record_visit(navigation.history(), &mut outputs.outbox()),
            Intent::RememberTitle { href, title } => context.titles.set(href, title),
            Intent::ForgetTitles => context.titles.clear(),
            Intent::SignIn => navigation.sign_in(&mut outputs.outbox()),

            // As a form, a login would show the token and leave the user signed out.
            Intent::RunOperation { operation, .. }
                if navigation
                    .page()
                    .is_some_and(|page| page.is_login(&operation)) =>
            {
                navigation.sign_in(&mut outputs.outbox())
            }
            Intent::RunOperation { operation, forced } => {
                if let (Some(client), Some(panes)) = (navigation.client(), navigation.panes()) {
                    let out = &mut outputs.outbox();
                    self.writes
                        .run(*operation, forced, client, panes, context, out);
                }
            }
            Intent::RunOnMarked(operation) => {
                if let (Some(client), Some(panes)) = (navigation.client(), navigation.panes()) {
                    batch::start(*operation, client, panes, context, &mut outputs.outbox());
                }
            }
            Intent::OpenMarkedForm(form) => self
                .form_opener
                .open_for_marked(*form, &mut outputs.outbox()),
            Intent::MarkedFormFilled(form) => self.batch.take_values(*form, &mut outputs.outbox()),
            Intent::Unmark(ids) => navigation.unmark(&ids),
            Intent::KeepReport { title, tone, body } => {
                self.write_reports.keep_as_read(title, tone, body)
            }
            Intent::ExplainRetraction(operation) => {
                writes::explain_retraction(*operation, context, &mut outputs.outbox())
            }
            Intent::AskRequestUrl { method, url } => {
                if let Some(shown) = navigation.client_and_page() {
                    unannounced::ask_url(method, &url, shown, &mut outputs.outbox());
                }
            }
            Intent::ConfirmWrite {
                client,
                page,
                operation,
            } => writes::confirm(client, page, *operation, context, &mut outputs.outbox()),
            Intent::OpenForm {
                client,
                page,
                operation,
                forced,
            } => {
                let out = &mut outputs.outbox();
                self.form_opener.open(client, page, *operation, forced, out);
            }
            Intent::PutBack(write, differences) => {
                form_opener::put_back(*write, differences, &self.drafts, &mut outputs.outbox())
            }
            Intent::CloseForm => self.form = None,
            Intent::KeepDraft { key, draft } => self.drafts.keep(key, draft, &mut outputs.outbox()),
            Intent::RescueDraft { key, draft } => {
                self.drafts.rescue(key, draft, &mut outputs.outbox())
            }
            Intent::SendForm(submission) => {
                self.writes.send_form(*submission, &mut outputs.outbox())
            }
            Intent::FormAccepted => {
                if let Some(form) = &self.form {
                    form.accepted(&mut outputs.outbox());
                }
            }
            Intent::FormRefused(answer) => {
                if let Some(form) = &mut self.form {
                    form.refused(*answer, &mut outputs.outbox());
                }
            }
            Intent::FormUnanswered(warning) => {
                if let Some(form) = &mut self.form {
                    form.unanswered(warning);
                }
            }
            Intent::ShowAnswer(answer) => navigation.show_answer(*answer, &mut outputs.outbox()),
            Intent::Verify(write) => self.write_reports.verify(write, &mut outputs.outbox()),
            Intent::ReportFailure(failure) => self.write_reports.add_failure(*failure),
            Intent::ReportHeldBack { what, side_effects } => {
                self.write_reports.add_held_back(&what, &side_effects)
            }
        }
    }
}
