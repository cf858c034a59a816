//! The request that a form would send: beside the form, in a dialog, or as a curl command.

use hydra_ld_client::{Client, Form, InvalidForm};
use ratatui::{buffer::Buffer, layout::Rect, text::Line};

use super::{FormAction, FormMessage, FormPane};
use crate::{
    config::Theme,
    message::{Dialog, Intent, Outbox},
    task::Slot,
    text::clip,
    ui::{
        Context, area, frame, json, lines,
        prose::{Para, Tone},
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

pub fn dialog(request: String) -> Dialog<FormMessage> {
    Dialog::reading("The request", vec![Para::text(request)]).choice(
        'y',
        "copy as curl",
        FormMessage::CopyCurl,
    )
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
    /// Reading a file cannot be stopped, so one read at a time is under way, however fast the keys
    /// come. The preview stays stale meanwhile, and is made again when that read has ended.
    pub(super) fn refresh_preview(&mut self, cx: &Context, out: &mut Outbox<FormMessage>) {
        if !self.is_preview_stale || (cx.slots.is_running(Slot::Preview) && self.names_a_file()) {
            return;
        }
        self.is_preview_stale = false;
        self.make_request(Slot::Preview, out, |form, client| {
            FormMessage::Previewed(request_text(form, client))
        });
    }

    pub(super) fn read_request(&self, out: &mut Outbox<FormMessage>) {
        self.make_request(Slot::Form, out, |form, client| {
            FormMessage::ReadRequest(request_text(form, client))
        });
    }

    pub(super) fn copy_curl(&self, has_credentials: bool, out: &mut Outbox<FormMessage>) {
        self.make_request(Slot::Form, out, move |form, client| {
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

    /// The request line, then as much of the rest as fits, scrolled to the field under the cursor.
    pub fn draw_preview(&self, buffer: &mut Buffer, pane: Rect, cx: &Context, theme: &Theme) {
        let inside = area::text_area(pane);
        let width = usize::from(inside.width);
        let (first, rest) = self.preview.split_once('\n').unwrap_or((&self.preview, ""));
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
        let all = lines_with_context_folded(rest);
        let body_start = all
            .iter()
            .position(|line| line.is_empty())
            .unwrap_or(all.len());
        let mut top = all.len().saturating_sub(below.height.into());
        if let Some(field) = self.field() {
            let key = format!("{}:", serde_json::json!(field.name()));
            if let Some(own) = all
                .iter()
                .position(|line| line.trim_start().starts_with(&key))
            {
                top = top.min(own.saturating_sub(1));
            }
        }
        let mut shown = Vec::new();
        for (at, line) in all.iter().enumerate().skip(top).take(below.height.into()) {
            let spans = styled(&clip(line), at >= body_start, theme);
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

/// A context can fill the pane, and is not what the user is editing.
fn lines_with_context_folded(text: &str) -> Vec<&str> {
    let mut all: Vec<&str> = text.lines().collect();
    if let Some(start) = all.iter().position(|line| *line == "  \"@context\": {")
        && let Some(length) = all[start..].iter().position(|line| line.starts_with("  }"))
    {
        all.splice(start..=start + length, ["  \"@context\": {…},"]);
    }
    all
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
