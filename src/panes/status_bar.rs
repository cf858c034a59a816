//! The top line, which says where you are and how the answer came.

use std::time::Instant;

use hydra_ld_client::{CacheState, Client, Page, Progress, Url};
use ratatui::{buffer::Buffer, layout::Rect, text::Line};

use crate::{
    config::Theme,
    task::Slot,
    text::{self, clip},
    ui::{
        Context,
        actions::PageAction,
        lines::{self, Spans},
        prose::{Piece, Tone},
    },
    wording,
};

const SPINNER: [&str; 10] = ["⠋", "⠙", "⠹", "⠸", "⠼", "⠴", "⠦", "⠧", "⠇", "⠏"];

const CRUMB_WIDTH: usize = 32;

/// A page that is on its way.
pub struct Loading {
    pub url: Url,
    pub progress: Progress,
    pub since: Instant,
}

/// What the bar reports on.
pub struct Status<'a> {
    /// The URL and name of each page that led here, and of this one.
    pub trail: Vec<(&'a Url, &'a str)>,
    pub client: Option<&'a Client>,
    pub page: Option<&'a Page>,
    pub loading: Option<&'a Loading>,
    /// Whether the page follows the server's changes.
    pub live: Option<Piece>,
    pub notices: usize,
}

#[derive(Default)]
pub struct StatusBar {
    spinner_frame: usize,
}

impl StatusBar {
    pub fn turn_spinner(&mut self) {
        self.spinner_frame = (self.spinner_frame + 1) % SPINNER.len();
    }

    pub fn draw(
        &self,
        buffer: &mut Buffer,
        bar: Rect,
        status: &Status<'_>,
        cx: &Context,
        theme: &Theme,
    ) {
        let spinner = SPINNER[self.spinner_frame];
        let mut parts = status.client.map(modes).unwrap_or_default();
        if let Some(loading) = status.loading {
            parts.extend(progress(loading, spinner));
        } else if cx.slots.is_running(Slot::Navigation) {
            parts.push((format!("{spinner} connecting"), Tone::Title));
        } else if let Some(page) = status.page {
            parts.extend(status.live.clone());
            parts.extend(answer(page, cx.slots.is_busy().then_some(spinner)));
            if status.notices > 0 {
                let count = text::count(status.notices, "notice");
                parts.push((
                    format!("{count} ({})", cx.key(PageAction::Notices)),
                    Tone::Warning,
                ));
            }
        }
        let dotted = parts
            .into_iter()
            .flat_map(|part| [(" · ".to_owned(), Tone::Muted), part]);
        let pieces: Vec<Piece> = dotted.skip(1).collect();

        let width = usize::from(bar.width);
        let right = lines::truncate(lines::flat(&pieces, theme), width.saturating_sub(2));
        let room = width.saturating_sub(lines::width(&right) + 3);
        let left = lines::fit(breadcrumbs(&status.trail, theme, room), room);
        buffer.set_style(bar, theme.bar);
        let line = [vec![lines::blank(1)], left, vec![lines::blank(1)], right].concat();
        lines::put(buffer, bar, [&Line::from(line)]);
    }
}

fn modes(client: &Client) -> Vec<Piece> {
    let network = client.network();
    let mut parts = Vec::new();
    for (is_on, name, tone) in [
        (network.is_insecure(), "INSECURE", Tone::Error),
        (network.is_offline(), "offline", Tone::Warning),
        (network.is_read_only(), "read-only", Tone::Warning),
    ] {
        if is_on {
            parts.push((name.to_owned(), tone));
        }
    }
    parts
}

fn progress(loading: &Loading, spinner: &str) -> Vec<Piece> {
    let amount = match (loading.progress.received(), loading.progress.total()) {
        (0, _) => "loading".to_owned(),
        (received, None) => text::bytes(received),
        (received, Some(total)) => format!("{} of {}", text::bytes(received), text::bytes(total)),
    };
    let mut parts = vec![(format!("{spinner} {amount}"), Tone::Title)];
    let waited = loading.since.elapsed().as_secs();
    if waited > 0 {
        parts.push((format!("{waited} s"), Tone::Muted));
    }
    parts
}

fn answer(page: &Page, spinner: Option<&str>) -> Vec<Piece> {
    let response = page.response();
    let code = match spinner {
        Some(spinner) => format!("{spinner} {}", response.status()),
        None => response.status().to_string(),
    };
    let tone = if response.status() < 400 {
        Tone::Success
    } else {
        Tone::Error
    };
    let source = match wording::staleness(response) {
        Some(age) => (age, Tone::Warning),
        None if response.cache_state() == CacheState::Fresh => ("cached".to_owned(), Tone::Muted),
        None => (text::duration(response.elapsed()), Tone::Muted),
    };
    let mut parts = vec![(code, tone), source];
    if response.deprecation().is_some() || response.sunset().is_some() {
        parts.push(("deprecated".to_owned(), Tone::Warning));
    }
    parts
}

/// As many of the latest pages as fit. Coming to a page again, or to another page of the same
/// collection, cuts the trail back to it.
fn breadcrumbs(trail: &[(&Url, &str)], theme: &Theme, room: usize) -> Spans {
    let mut crumbs: Vec<(&str, &str)> = Vec::new();
    for (url, name) in trail {
        let crumb = (&url[..url::Position::AfterPath], *name);
        if let Some(earlier) = crumbs.iter().position(|known| *known == crumb) {
            crumbs.truncate(earlier);
        }
        crumbs.push(crumb);
    }
    let Some((_, last)) = crumbs.pop() else {
        return vec![lines::span("hydra-tui", theme.title)];
    };
    let mut spans = lines::truncate(vec![lines::span(&clip(last), theme.title)], room);
    for (_, name) in crumbs.into_iter().rev() {
        let mut crumb = lines::truncate(vec![lines::span(&clip(name), theme.muted)], CRUMB_WIDTH);
        crumb.push(lines::span(" › ", theme.muted));
        if lines::width(&spans) + lines::width(&crumb) + 4 > room {
            spans.insert(0, lines::span("… › ", theme.muted));
            return lines::truncate(spans, room);
        }
        spans = [crumb, spans].concat();
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::testing::theme;

    #[test]
    fn the_trail_is_cut_at_a_page_seen_before_and_where_room_ends() {
        let url = |path| Url::parse(&format!("http://localhost/{path}")).unwrap();
        let (home, books, book, more) =
            (url(""), url("books"), url("books/1"), url("books?page=2"));
        let trail = [
            (&home, "Home"),
            (&books, "Books"),
            (&book, "Heron"),
            (&more, "Books"),
        ];
        let shown = |room| Line::from(breadcrumbs(&trail, &theme(), room)).to_string();
        assert_eq!(shown(40), "Home › Books");
        assert_eq!(shown(12), "… › Books");
    }
}
