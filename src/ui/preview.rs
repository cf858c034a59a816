//! The request that a form would send, beside the form.

use ratatui::{buffer::Buffer, layout::Rect, text::Line};

use super::{layout, lines};
use crate::{
    app::{App, action::Action, form::FormState, prose::clip},
    config::Theme,
    wording,
};

/// The request line, then as much of the rest as fits, scrolled to the field under the cursor.
pub fn draw(buffer: &mut Buffer, pane: Rect, app: &App, state: &FormState, theme: &Theme) {
    let area = layout::text_area(pane);
    let width = usize::from(area.width);
    let (first, rest) = state
        .preview
        .split_once('\n')
        .unwrap_or((&state.preview, ""));
    let request_line = first
        .split_once(' ')
        .map_or(first.to_owned(), |(method, url)| {
            format!("{method} {}", wording::short(&state.page, url))
        });
    let start: Vec<Line<'static>> = lines::hanging(
        Vec::new(),
        &[lines::span(&request_line, theme.title)],
        width,
        4,
    );
    lines::put(buffer, area, &start);
    let area = layout::split_top(area, start.len()).1;
    let mut all: Vec<&str> = rest.lines().collect();
    if let Some(start) = all.iter().position(|line| *line == "  \"@context\": {")
        && let Some(length) = all[start..].iter().position(|line| line.starts_with("  }"))
    {
        all.splice(start..=start + length, ["  \"@context\": {…},"]);
    }
    let body_start = all
        .iter()
        .position(|line| line.is_empty())
        .unwrap_or(all.len());
    let key = state
        .field()
        .map(|field| format!("{}:", serde_json::json!(field.name())));
    let own = all.iter().position(|line| {
        key.as_ref()
            .is_some_and(|key| line.trim_start().starts_with(key))
    });
    let top = all
        .len()
        .saturating_sub(area.height.into())
        .min(own.map_or(usize::MAX, |own| own.saturating_sub(1)));
    let line = |(at, content): (usize, &&str)| {
        let content = clip(content);
        let indent = content.len() - content.trim_start().len();
        let spans = match content.trim_start().chars().next() {
            _ if at < body_start => vec![lines::span(&content, theme.muted)],
            Some('{' | '}' | '[' | ']' | '"') => [
                vec![lines::blank(indent / 2)],
                super::raw::highlight(&content, theme),
            ]
            .concat(),
            _ => vec![lines::span(&content, theme.text)],
        };
        Line::from(lines::truncate(spans, width))
    };
    lines::put(
        buffer,
        area,
        &all.iter()
            .enumerate()
            .skip(top)
            .take(area.height.into())
            .map(line)
            .collect::<Vec<_>>(),
    );
    super::frame(
        buffer,
        pane,
        theme,
        false,
        vec![lines::span("Request", theme.title)],
        &format!("{} shows all", app.key(Action::Preview)),
    );
}
