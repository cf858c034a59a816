//! The raw view: one of a page's texts, with folds. A move costs the same whatever its length.

mod draw;
mod outline;

use std::{collections::HashSet, sync::Arc};

use hydra_ld_client::{Content, Page, RdfFormat};
use regex::Regex;

use self::outline::Language;
pub use self::{draw::RawRows, outline::Outline};
use crate::{
    ui::scroll::{Movement, Scroll},
    wording,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RawForm {
    #[default]
    Body,
    Expanded,
    Context,
    Headers,
    Turtle,
}

impl RawForm {
    pub const ALL: [RawForm; 5] = [
        RawForm::Body,
        RawForm::Expanded,
        RawForm::Context,
        RawForm::Headers,
        RawForm::Turtle,
    ];

    pub fn name(self) -> &'static str {
        match self {
            RawForm::Body => "body",
            RawForm::Expanded => "expanded",
            RawForm::Context => "context",
            RawForm::Headers => "headers",
            RawForm::Turtle => "turtle",
        }
    }

    pub fn next(self) -> RawForm {
        RawForm::ALL[(self as usize + 1) % RawForm::ALL.len()]
    }

    /// This form of a page. It may take long.
    pub fn outline(self, page: &Page) -> Outline {
        let plain = |text: String| Outline::plain(Arc::new(text));
        let json = |json: serde_json::Value| Outline::json(Arc::new(json.to_string()));
        let response = page.response();
        match (self, page.content()) {
            (RawForm::Body, Content::Data(_)) => match page.rdf_format() {
                None => Outline::json(page.source().clone()),
                Some(RdfFormat::RdfXml) => Outline::indented(page.source().clone(), Language::Xml),
                Some(_) => Outline::indented(page.source().clone(), Language::Turtle),
            },
            (RawForm::Turtle, _) => match page.turtle() {
                Ok(turtle) => Outline::indented(Arc::new(turtle), Language::Turtle),
                Err(_) => plain("Only JSON and RDF can be shown as Turtle.".to_owned()),
            },
            (RawForm::Body, Content::Binary) => plain(hex_dump(response.body())),
            (RawForm::Body, _) => Outline::plain(page.source().clone()),
            (RawForm::Expanded, _) => page
                .expanded()
                .map_or_else(|error| plain(error.to_string()), json),
            (RawForm::Context, _) => page
                .context()
                .map_or_else(|| plain("Only JSON has a context.".to_owned()), json),
            (RawForm::Headers, _) => {
                let headers: String = response
                    .headers()
                    .map(|(name, value)| format!("{name}: {value}\n"))
                    .collect();
                plain(format!(
                    "{}\n{}\n\n{headers}",
                    page.url(),
                    wording::status(response)
                ))
            }
        }
    }
}

fn hex_dump(bytes: &[u8]) -> String {
    let line = |(number, chunk): (usize, &[u8])| {
        let hex: String = chunk.iter().map(|byte| format!("{byte:02x} ")).collect();
        let text: String = chunk
            .iter()
            .map(|byte| {
                if byte.is_ascii_graphic() {
                    char::from(*byte)
                } else {
                    '.'
                }
            })
            .collect();
        format!("{:06x}  {hex:48} {text}\n", number * 16)
    };
    bytes.chunks(16).take(4096).enumerate().map(line).collect()
}

#[derive(Clone, Default)]
pub struct Raw {
    pub form: RawForm,
    /// `None` while it is being made.
    pub outline: Option<Arc<Outline>>,
    /// The outline is of an earlier state of a live page, and is shown until the next is made.
    pub is_stale: bool,
    pub scroll: Scroll,
    all_folded: bool,
    /// The folds that differ from all the others.
    toggled: HashSet<usize>,
}

impl Raw {
    pub fn of(form: RawForm) -> Raw {
        Raw {
            form,
            ..Raw::default()
        }
    }

    /// The value under the cursor. A string comes without its quotes and escapes.
    pub fn selected_value(&self) -> Option<String> {
        let value = self.outline.as_ref()?.value(self.scroll.cursor);
        Some(serde_json::from_str(value).unwrap_or_else(|_| value.to_owned()))
    }

    fn is_folded(&self, line: usize) -> bool {
        let Some(outline) = &self.outline else {
            return false;
        };
        let by_default = self.all_folded && outline.folds_with_all(line);
        outline.pair(line) > line && by_default != self.toggled.contains(&line)
    }

    /// The next line on screen, past what is folded.
    fn after(&self, line: usize) -> Option<usize> {
        let outline = self.outline.as_ref()?;
        let last = if self.is_folded(line) {
            outline.pair(line)
        } else {
            line
        };
        (last + 1 < outline.lines()).then_some(last + 1)
    }

    fn before(&self, line: usize) -> Option<usize> {
        let previous = line.checked_sub(1)?;
        Some(self.outline.as_ref()?.pair(previous))
            .filter(|opener| self.is_folded(*opener))
            .or(Some(previous))
    }

    pub fn go(&mut self, movement: Movement) {
        let cursor = self.scroll.cursor;
        let moved = match movement {
            Movement::Up(rows) => std::iter::successors(Some(cursor), |line| self.before(*line))
                .take(rows + 1)
                .last(),
            Movement::Down(rows) => std::iter::successors(Some(cursor), |line| self.after(*line))
                .take(rows + 1)
                .last(),
            Movement::Top => Some(0),
            Movement::Bottom => self
                .outline
                .as_ref()
                .and_then(|outline| self.before(outline.lines())),
        };
        self.scroll.cursor = moved.unwrap_or(0);
    }

    fn flip(&mut self, line: usize) {
        if !self.toggled.remove(&line) {
            self.toggled.insert(line);
        }
    }

    /// Opens or closes the fold under the cursor. Says whether there is one.
    pub fn toggle(&mut self) -> bool {
        let cursor = self.scroll.cursor;
        let Some(pair) = self
            .outline
            .as_ref()
            .map(|outline| outline.pair(cursor))
            .filter(|pair| *pair != cursor)
        else {
            return false;
        };
        self.scroll.cursor = cursor.min(pair);
        self.flip(self.scroll.cursor);
        true
    }

    pub fn fold(&mut self) {
        if self.is_folded(self.scroll.cursor) || !self.toggle() {
            self.scroll.cursor = self
                .outline
                .as_ref()
                .and_then(|outline| outline.parent(self.scroll.cursor))
                .unwrap_or(self.scroll.cursor);
        }
    }

    pub fn unfold(&mut self) {
        if self.is_folded(self.scroll.cursor) {
            self.toggle();
        } else {
            self.go(Movement::Down(1));
        }
    }

    pub fn set_all(&mut self, open: bool) {
        self.toggled.clear();
        self.all_folded = !open;
        if !open && let Some(outline) = self.outline.clone() {
            let outermost = |line: usize| {
                let outward = std::iter::successors(Some(line.min(outline.pair(line))), |line| {
                    outline.parent(*line)
                });
                outward
                    .take_while(|line| outline.folds_with_all(*line))
                    .last()
                    .unwrap_or(line)
            };
            self.scroll = Scroll {
                cursor: outermost(self.scroll.cursor),
                top: 0,
            };
        }
    }

    pub fn reveal(&mut self, line: usize) {
        let Some(outline) = self.outline.clone() else {
            return;
        };
        for fold in std::iter::successors(outline.parent(line), |line| outline.parent(*line))
            .chain((outline.pair(line) < line).then(|| outline.pair(line)))
        {
            if self.is_folded(fold) {
                self.flip(fold);
            }
        }
        self.scroll.cursor = line;
    }
}

/// The next line that matches, going round at the end.
pub fn find(
    outline: &Outline,
    pattern: &Regex,
    line: usize,
    backward: bool,
    inclusive: bool,
) -> Option<usize> {
    let (text, here) = (outline.text(), outline.span(line));
    let found = if backward {
        let last_in = |text| pattern.find_iter(text).last();
        text.get(..here.start)
            .and_then(last_in)
            .or_else(|| last_in(text))
    } else {
        pattern
            .find_at(text, if inclusive { here.start } else { here.end })
            .or_else(|| pattern.find(text))
    };
    Some(outline.line_at(found?.start()))
}
