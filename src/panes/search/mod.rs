//! The search box for the whole API: the words, what they found, and what was asked for it.
//!
//! It keeps all three while it is closed, so that the user can go from one result to the next.

mod draw;

use crossterm::event::{KeyCode, KeyModifiers};
use futures_util::StreamExt;
use hydra_ld_client::{Client, Page, Url, Visit};

use crate::{
    message::{Intent, Outbox},
    search::{self, News, Report, Request, Words},
    task::Slot,
    ui::{
        Context,
        editor::Editor,
        input::{Input, MouseTarget},
        scroll::{Movement, Scroll},
    },
};

pub struct SearchMessage(News);

/// The part of the box that the arrows and Enter belong to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Part {
    /// They have changed since the last search, so Enter searches.
    #[default]
    Words,
    Hits,
    Asked,
}

/// A row of what was asked.
enum Asked<'a> {
    Reading(&'a str),
    Gap(&'a str),
    Request(&'a Request),
}

#[derive(Default)]
pub struct SearchPane {
    is_open: bool,
    /// The client and the entry point of the API.
    api: Option<(Client, Url)>,
    editor: Editor,
    part: Part,
    /// `None` before the first search.
    report: Option<Report>,
    /// The report's, which are too costly to put into words for each frame.
    readings: Vec<String>,
    was_stopped: bool,
    hits: Scroll,
    asked: Scroll,
    rows_in_view: usize,
    /// The result that is being opened, and its key that the cursor is to be on.
    landing: Option<(Url, String)>,
}

impl SearchPane {
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    pub fn open(&mut self, client: &Client, page: &Page) {
        let api = Some((client.clone(), search::entry_point(client, page)));
        if api != self.api {
            *self = SearchPane {
                api,
                ..SearchPane::default()
            };
        }
        self.is_open = true;
        // Typing then starts afresh, and an arrow keeps the words.
        self.editor.select_all();
    }

    /// Stops the search, or else closes the box.
    pub fn back_out(&mut self, cx: &Context, out: &mut Outbox<SearchMessage>) {
        self.is_open = cx.slots.is_running(Slot::Search);
        self.stop(cx, out);
    }

    /// The key for the cursor, if the page at `url` that has just come is the chosen result.
    pub fn take_landing(&mut self, url: &Url) -> Option<String> {
        let (chosen, key) = self.landing.take()?;
        (chosen == *url).then_some(key)
    }

    pub fn update(&mut self, SearchMessage(news): SearchMessage) {
        let Some(report) = &mut self.report else {
            return;
        };
        // A cursor that was moved stays on its result. At the top it waits for the best.
        let chosen = report.hits.get(self.hits.cursor);
        let chosen = chosen.filter(|_| self.hits.cursor > 0);
        let chosen = chosen.map(|hit| hit.id.clone());
        let is_reading = matches!(news, News::Read(..));
        report.add(news);
        if let Some(row) = chosen.and_then(|id| report.hits.iter().position(|hit| hit.id == id)) {
            self.hits.cursor = row;
        }
        if is_reading {
            self.readings = report.readings();
        }
    }

    pub fn input(&mut self, input: &Input, cx: &Context, out: &mut Outbox<SearchMessage>) {
        match input {
            Input::Key(key) => match (key.code, key.modifiers) {
                (KeyCode::Enter, _) => self.choose(cx, out),
                (KeyCode::Char('r'), KeyModifiers::CONTROL) => self.start(out),
                (KeyCode::Tab | KeyCode::BackTab, _) => self.switch_part(),
                (KeyCode::Up, _) | (KeyCode::Char('p'), KeyModifiers::CONTROL) => {
                    self.go(Movement::Up(1))
                }
                (KeyCode::Down, _) | (KeyCode::Char('n'), KeyModifiers::CONTROL) => {
                    self.go(Movement::Down(1))
                }
                (KeyCode::PageUp, _) => self.go(Movement::Up(self.rows_in_view)),
                (KeyCode::PageDown, _) => self.go(Movement::Down(self.rows_in_view)),
                _ if self.editor.press(*key) => self.part = Part::Words,
                _ => {}
            },
            Input::Paste(text) => {
                self.editor.insert_line(text);
                self.part = Part::Words;
            }
            Input::Click(MouseTarget::Overlay(Some(row))) => self.click(*row, cx, out),
            Input::Click(_) => {}
            Input::Wheel(_, movement) => self.go(*movement),
        }
    }

    fn start(&mut self, out: &mut Outbox<SearchMessage>) {
        let words = Words::new(&self.editor.text());
        let Some((client, entry_point)) = self.api.clone().filter(|_| !words.is_empty()) else {
            return;
        };
        self.report = Some(Report::default());
        self.readings.clear();
        self.was_stopped = false;
        self.part = Part::Hits;
        (self.hits, self.asked) = Default::default();
        let news = search::search(client, entry_point, words);
        out.stream(Slot::Search, news.map(SearchMessage));
    }

    fn stop(&mut self, cx: &Context, out: &mut Outbox<SearchMessage>) {
        self.was_stopped |= cx.slots.is_running(Slot::Search);
        out.cancel(Slot::Search);
    }

    fn choose(&mut self, cx: &Context, out: &mut Outbox<SearchMessage>) {
        match (self.destination(), &self.api) {
            (Some((visit, key)), Some((client, _))) => {
                self.landing = key.map(|key| (visit.url().clone(), key));
                out.ask(Intent::Open(client.clone(), Box::new(visit)));
                self.is_open = false;
                self.stop(cx, out);
            }
            _ if self.would_search(cx) => self.start(out),
            _ => {}
        }
    }

    /// Whether Enter searches, given that it has nowhere to go.
    fn would_search(&self, cx: &Context) -> bool {
        match self.part {
            Part::Words => true,
            Part::Hits => !cx.slots.is_running(Slot::Search),
            Part::Asked => false,
        }
    }

    /// Where Enter goes, and the key that is of interest there.
    fn destination(&self) -> Option<(Visit, Option<String>)> {
        match self.part {
            Part::Words => None,
            Part::Hits => {
                let hit = self.report.as_ref()?.hits.get(self.hits.cursor)?;
                let shown = hit.picked.first().or(hit.found_in.as_ref());
                Some((hit.visit.clone(), shown.map(|shown| shown.key.clone())))
            }
            Part::Asked => match self.asked_rows().nth(self.asked.cursor)? {
                Asked::Request(request) => Some((Visit::new(request.url.clone()), None)),
                Asked::Reading(_) | Asked::Gap(_) => None,
            },
        }
    }

    fn switch_part(&mut self) {
        self.part = match self.part {
            _ if self.report.is_none() => Part::Words,
            Part::Words | Part::Hits => Part::Asked,
            Part::Asked => Part::Hits,
        };
        self.asked = Scroll::default();
    }

    fn go(&mut self, movement: Movement) {
        match self.part {
            Part::Words if self.hit_count() > 0 => self.part = Part::Hits,
            Part::Words => {}
            Part::Hits => self.hits.go(movement, self.hit_count()),
            Part::Asked => self.asked.go(movement, self.asked_rows().count()),
        }
    }

    /// The rows of what was asked are numbered on from the results.
    fn click(&mut self, row: usize, cx: &Context, out: &mut Outbox<SearchMessage>) {
        let (part, scroll, row) = match row.checked_sub(self.hit_count()) {
            None => (Part::Hits, &mut self.hits, row),
            Some(row) => (Part::Asked, &mut self.asked, row),
        };
        if (self.part, scroll.cursor) == (part, row) {
            self.choose(cx, out);
        } else {
            (self.part, scroll.cursor) = (part, row);
        }
    }

    fn hit_count(&self) -> usize {
        self.report.as_ref().map_or(0, |report| report.hits.len())
    }

    fn asked_rows(&self) -> impl Iterator<Item = Asked<'_>> {
        let of_report = self.report.iter().flat_map(|report| {
            let gaps = report.gaps.iter().map(|gap| Asked::Gap(gap));
            gaps.chain(report.requests.iter().map(Asked::Request))
        });
        let readings = self.readings.iter().map(|text| Asked::Reading(text));
        readings.chain(of_report)
    }
}
