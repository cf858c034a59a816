//! The search box: its input, the results, and below them what was asked.

use hydra_ld_client::{mask_secrets, shorten};
use percent_encoding::percent_decode_str;
use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    text::Line,
};

use super::{Asked, Part, SearchPane};
use crate::{
    config::Theme,
    search::{Hit, Outcome, Request},
    task::Slot,
    text,
    ui::{
        Context,
        actions::GlobalAction,
        area, editor, frame,
        hint::Hint,
        keymap::KeyMode,
        lines::{self, Spans},
        list::{self, List},
        prose::{Para, Tone},
    },
};

const TITLE: &str = "Search the API";
const WIDTH: u16 = 120;
const HEIGHT: usize = 40;
/// A row of what was asked is wrapped to at most so many lines.
const ASKED_LINES: usize = 4;

struct SearchLayout {
    outer: Rect,
    input: Rect,
    hits: Rect,
    rule: Rect,
    asked: Rect,
}

struct HitRows<'a> {
    hits: &'a [Hit],
    theme: &'a Theme,
    /// The widths of the widest collection and title.
    widths: (usize, usize),
}

impl List for HitRows<'_> {
    fn rows(&self) -> usize {
        self.hits.len()
    }

    fn height(&self, _: usize, _: usize) -> usize {
        1
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let (Some(hit), theme) = (self.hits.get(row), self.theme) else {
            return Vec::new();
        };
        let mut values = Spans::new();
        let picked = hit.picked.iter().map(|shown| (shown, theme.title));
        let found_in = hit.found_in.iter().filter(|own| {
            let mut picked = hit.picked.iter();
            !picked.any(|other| other.name == own.name)
        });
        for (shown, style) in picked.chain(found_in.map(|shown| (shown, theme.muted))) {
            values.push(lines::span(&format!("  {} ", shown.name), theme.muted));
            values.push(lines::span(&shown.text, style));
        }
        let collection = self.widths.0.min(width / 5);
        let title = vec![lines::span(&hit.title, theme.text)];
        let line = [
            lines::fit(vec![lines::span(&hit.collection, theme.muted)], collection),
            vec![lines::blank(2)],
            if values.is_empty() {
                title
            } else {
                lines::fit(title, self.widths.1.min(width * 2 / 5))
            },
            values,
        ];
        vec![Line::from(lines::truncate(line.concat(), width))]
    }
}

struct AskedRows<'a>(&'a SearchPane, &'a Theme);

impl AskedRows<'_> {
    fn request(&self, request: &Request, width: usize) -> Vec<Line<'static>> {
        let AskedRows(pane, theme) = self;
        let url = mask_secrets(request.url.as_str());
        let base = pane.api.as_ref().map_or("", |(_, url)| url.as_str());
        let short = shorten(&url, base);
        let target = percent_decode_str(&short).decode_utf8_lossy();
        let (outcome, tone) = match &request.outcome {
            Outcome::Waiting if pane.was_stopped => ("stopped", Tone::Warning),
            Outcome::Waiting => ("…", Tone::Muted),
            Outcome::Answered(text) => (text.as_str(), Tone::Muted),
            Outcome::Found(text) => (text.as_str(), Tone::Success),
            Outcome::Failed(cause) => (cause.as_str(), Tone::Error),
        };
        let target = vec![lines::span(&target, theme.text)];
        let gap = (width * 11 / 20).saturating_sub(lines::width(&target)) + 2;
        let outcome = lines::span(outcome, lines::style(theme, tone));
        let body = [target, vec![lines::blank(gap), outcome]].concat();
        let head = vec![lines::span("GET ", theme.muted)];
        lines::hanging(head, &body, width, ASKED_LINES)
    }
}

impl List for AskedRows<'_> {
    fn rows(&self) -> usize {
        self.0.asked_rows().count()
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let (sentence, tone) = match self.0.asked_rows().nth(row) {
            Some(Asked::Request(request)) => return self.request(request, width),
            Some(Asked::Reading(sentence)) => (sentence, Tone::Text),
            Some(Asked::Gap(sentence)) => (sentence, Tone::Warning),
            None => return Vec::new(),
        };
        let body = [lines::span(sentence, lines::style(self.1, tone))];
        lines::hanging(Vec::new(), &body, width, ASKED_LINES)
    }
}

impl SearchPane {
    fn hit_rows<'a>(&'a self, theme: &'a Theme) -> HitRows<'a> {
        let hits = self.report.as_ref().map_or(&[][..], |report| &report.hits);
        let near = || hits.iter().skip(self.hits.top).take(HEIGHT);
        let width = |text: &str| lines::width(&[lines::span(text, theme.text)]);
        let collections = near().map(|hit| width(&hit.collection)).max();
        let titles = near().map(|hit| width(&hit.title)).max();
        HitRows {
            hits,
            theme,
            widths: (collections.unwrap_or(0), titles.unwrap_or(0)),
        }
    }

    fn layout(&self, screen: Rect) -> SearchLayout {
        let outer = area::centred(screen, WIDTH, HEIGHT);
        let above_hints = area::split_bottom(area::text_area(outer), 2).0;
        let (input, rest) = area::split_top(above_hints, 2);
        let room = usize::from(rest.height);
        // What was asked takes the room that the results leave, and most of it while it has the keys.
        let for_hits = match self.part {
            _ if self.report.is_none() => room,
            Part::Asked => room / 5,
            Part::Words | Part::Hits => (self.hit_count() + 1).max(room / 4).min(room * 3 / 5),
        };
        let (hits, below) = area::split_top(rest, for_hits.max(1));
        let (rule, asked) = area::split_top(below, 1);
        SearchLayout {
            outer,
            input,
            hits,
            rule,
            asked,
        }
    }

    pub fn fit(&mut self, screen: Rect, theme: &Theme) {
        let layout = self.layout(screen);
        self.hits.top = list::top_for(&self.hit_rows(theme), self.hits, layout.hits);
        self.asked.top = list::top_for(&AskedRows(self, theme), self.asked, layout.asked);
        self.rows_in_view = match self.part {
            Part::Asked => layout.asked.height.into(),
            Part::Words | Part::Hits => layout.hits.height.into(),
        };
    }

    pub fn row_at(&self, screen: Rect, theme: &Theme, at: Position) -> Option<usize> {
        let layout = self.layout(screen);
        list::row_at(&self.hit_rows(theme), self.hits, layout.hits, at).or_else(|| {
            let row = list::row_at(&AskedRows(self, theme), self.asked, layout.asked, at)?;
            Some(self.hit_count() + row)
        })
    }

    fn hints(&self, cx: &Context) -> Vec<Hint> {
        let is_running = cx.slots.is_running(Slot::Search);
        let (enter, tab) = match self.part {
            _ if self.report.is_none() => (Some("search"), None),
            Part::Asked => (self.destination().map(|_| "open"), Some("results")),
            _ if self.destination().is_some() => (Some("go there"), Some("what was asked")),
            _ => (
                self.would_search(cx).then_some("search"),
                Some("what was asked"),
            ),
        };
        let leave = if is_running { "stop" } else { "close" };
        let has_rows = self.part == Part::Asked || self.hit_count() > 1;
        let may_repeat = self.part != Part::Words && !is_running;
        let hints = [
            enter.and_then(|what| Hint::new("Enter", what)),
            cx.hint_in(KeyMode::Typing, GlobalAction::Cancel, leave),
            tab.and_then(|what| Hint::new("Tab", what)),
            Hint::new("↑↓", "choose").filter(|_| has_rows),
            Hint::new("Ctrl-R", "again").filter(|_| may_repeat),
        ];
        hints.into_iter().flatten().collect()
    }

    /// What stands in place of the results while there are none.
    fn without_hits(&self, cx: &Context) -> Vec<Para> {
        let Some(report) = &self.report else {
            return vec![
                Para::new(Tone::Muted, "The words go to each collection's own search."),
                Para::gap(),
                Para::labelled("A class or collection", "narrows the search to it"),
                Para::labelled("A property", "shows its value beside each result"),
                Para::labelled("\"Words in quotes\"", "are only searched for"),
            ];
        };
        vec![match report.failures() {
            _ if cx.slots.is_running(Slot::Search) => Para::new(Tone::Muted, "Searching…"),
            _ if self.was_stopped => Para::new(Tone::Muted, "Stopped before anything was found."),
            0 if report.gaps.is_empty() => Para::text("Nothing was found."),
            _ => Para::new(
                Tone::Warning,
                "Nothing was found, but not all was searched.",
            ),
        }]
    }

    /// The number of results, and whether that is final.
    fn progress(&self, cx: &Context) -> String {
        let count = text::count(self.hit_count(), "result");
        match self.report {
            None => String::new(),
            Some(_) if cx.slots.is_running(Slot::Search) => format!("{count} so far"),
            Some(_) if self.was_stopped => format!("{count}, stopped"),
            Some(_) => count,
        }
    }

    fn draw_asked(&self, buffer: &mut Buffer, layout: &SearchLayout, theme: &Theme) {
        let Some(report) = &self.report else { return };
        let selection = (self.part == Part::Asked).then_some(theme.selection);
        let rows = AskedRows(self, theme);
        let has_more = list::draw(buffer, &rows, self.asked, layout.asked, selection);
        let requests = text::count(report.requests.len(), "request");
        let mut heading = vec![
            lines::span("── ", theme.border),
            lines::span("Asked", theme.title),
            lines::span(&format!(" {requests}"), theme.muted),
        ];
        if let failures @ 1.. = report.failures() {
            let style = lines::style(theme, Tone::Error);
            heading.push(lines::span(&format!(", {failures} failed"), style));
        }
        heading.push(lines::span(if has_more { " ↓ " } else { " " }, theme.muted));
        let rest = usize::from(layout.rule.width).saturating_sub(lines::width(&heading));
        heading.push(lines::span(&"─".repeat(rest), theme.border));
        lines::put(buffer, layout.rule, [&Line::from(heading)]);
    }

    /// Returns the cursor's place.
    pub fn draw(
        &self,
        buffer: &mut Buffer,
        screen: Rect,
        cx: &Context,
        theme: &Theme,
    ) -> Option<Position> {
        let layout = self.layout(screen);
        let (title, note) = ((TITLE, Tone::Title), self.progress(cx));
        frame::open_box(buffer, layout.outer, theme, title, &note, &self.hints(cx));
        if self.hit_count() == 0 {
            frame::prose(buffer, layout.hits, theme, &self.without_hits(cx), 0);
        }
        let selection = (self.part == Part::Hits).then_some(theme.selection);
        list::draw(
            buffer,
            &self.hit_rows(theme),
            self.hits,
            layout.hits,
            selection,
        );
        self.draw_asked(buffer, &layout, theme);

        let mark = lines::span("› ", theme.accent);
        if self.editor.text().is_empty() {
            let placeholder = lines::span("Type what you are looking for", theme.muted);
            let line = Line::from(vec![mark.clone(), placeholder]);
            lines::put(buffer, layout.input, [&line]);
        }
        editor::draw_line(
            buffer,
            layout.input,
            vec![mark],
            &self.editor,
            theme.text,
            false,
        )
    }
}
