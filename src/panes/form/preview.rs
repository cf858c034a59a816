//! The request that a form would send: beside the form, in a dialog, or as a curl command.

use hydra_ld_client::{Client, Form, InvalidForm};
use ratatui::{buffer::Buffer, layout::Rect, text::Line};

use super::{
    FormAction, FormMessage, FormPane,
    request_text::{RequestText, Step},
};
use crate::{
    config::Theme,
    message::{Dialog, Intent, Outbox},
    task::Slot,
    text::clip,
    ui::{
        Context, area, frame, json, lines,
        prose::{Para, Tone},
        rdf,
    },
    wording,
};

/// The request with its secrets masked, or why there is none.
fn request_text(form: &Form, client: &Client) -> String {
    match form.masked_request() {
        Ok(request) => client.preview(&request),
        Err(invalid) => invalid.to_string(),
    }
}

pub fn dialog(mut notes: Vec<Para>, request: String) -> Dialog<FormMessage> {
    notes.push(Para::text(request));
    Dialog::reading("The request", notes).choice('y', "copy as curl", FormMessage::CopyCurl)
}

pub fn copy_command(
    command: Result<String, InvalidForm>,
    has_credentials: bool,
    out: &mut Outbox<FormMessage>,
) {
    let what = if has_credentials {
        "the curl command with credentials"
    } else {
        "the curl command without credentials"
    };
    match command {
        Ok(text) => out.ask(Intent::Copy { text, what }),
        Err(invalid) => out.tell(Tone::Error, invalid.to_string()),
    }
}

impl FormPane {
    /// Making a request cannot be stopped, so one is made at a time, however fast the keys come.
    /// The preview stays stale meanwhile, and is made again when that one is done.
    pub(super) fn refresh_preview(&mut self, cx: &Context, out: &mut Outbox<FormMessage>) {
        if !self.is_preview_stale || self.marked.is_some() || cx.slots.is_running(Slot::Preview) {
            return;
        }
        self.is_preview_stale = false;
        self.in_task(Slot::Preview, out, |form, client| {
            FormMessage::Previewed(RequestText::new(&request_text(&form, client)))
        });
    }

    pub(super) fn read_request(&self, out: &mut Outbox<FormMessage>) {
        self.in_task(Slot::Form, out, |form, client| {
            FormMessage::ReadRequest(request_text(&form, client))
        });
    }

    pub(super) fn copy_curl(&self, has_credentials: bool, out: &mut Outbox<FormMessage>) {
        self.in_task(Slot::Form, out, move |form, client| {
            let request = if has_credentials {
                form.unchecked_request()
            } else {
                form.masked_request()
            };
            let command = request.map(|request| client.curl(&request, has_credentials));
            FormMessage::CurlMade {
                command,
                has_credentials,
            }
        });
    }

    /// The way from the top of the body to the row under the cursor.
    fn steps_to_cursor(&self) -> Vec<Step<'_>> {
        let mut steps = Vec::new();
        for position in self.outline.way_up(self.cursor) {
            steps.extend(self.row_in(position).map(|row| Step {
                name: row.field().name(),
                index: row.path().index(),
            }));
        }
        steps.reverse();
        steps
    }

    /// The request line, then as much of the rest as fits, scrolled to the field under the cursor.
    pub fn draw_preview(&self, buffer: &mut Buffer, pane: Rect, cx: &Context, theme: &Theme) {
        if self.marked.is_some() {
            let changes = self.changes_for_marked();
            return frame::text_pane(buffer, pane, theme, false, "Set on each", &changes, 0);
        }
        let inside = area::text_area(pane);
        let width = usize::from(inside.width);
        let first = &self.preview.request_line;
        let request_line = match first.split_once(' ') {
            Some((method, url)) => format!("{method} {}", wording::short(&self.page, url)),
            None => first.to_owned(),
        };
        let head = lines::hanging(
            Vec::new(),
            &[lines::span(&request_line, theme.title)],
            width,
            4,
        );
        lines::put(buffer, inside, &head);

        let below = area::split_top(inside, head.len()).1;
        let all = &self.preview.lines;
        let mut top = all.len().saturating_sub(below.height.into());
        let find_line = || self.preview.line_of(&self.steps_to_cursor());
        if let Some(own) = self.preview_line.get_or_init(find_line) {
            top = top.min(own.saturating_sub(1));
        }
        let mut shown = Vec::new();
        for (at, line) in all.iter().enumerate().skip(top).take(below.height.into()) {
            let is_body = at >= self.preview.body_start;
            let spans = if is_body && self.preview.is_turtle {
                rdf::highlight_turtle(&clip(line), None, theme)
            } else {
                styled(&clip(line), is_body, theme)
            };
            shown.push(Line::from(lines::truncate(spans, width)));
        }
        lines::put(buffer, below, &shown);

        let note = format!("{} shows all", cx.key(FormAction::Preview));
        frame::border(
            buffer,
            pane,
            theme,
            false,
            vec![lines::span("Request", theme.title)],
            &note,
        );
    }
}

fn styled(line: &str, is_body: bool, theme: &Theme) -> lines::Spans {
    if !is_body {
        return vec![lines::span(line, theme.muted)];
    }
    if !line.trim_start().starts_with(['{', '}', '[', ']', '"']) {
        return vec![lines::span(line, theme.text)];
    }
    let indent = line.len() - line.trim_start().len();
    [vec![lines::blank(indent / 2)], json::highlight(line, theme)].concat()
}
