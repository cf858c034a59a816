//! The box that shows an operation going through the marked members, and then what became of each.

use ratatui::{buffer::Buffer, layout::Rect, text::Line};

use crate::{
    config::Theme,
    message::AfterInput,
    ui::{
        Context,
        actions::{CursorAction, Gesture, GlobalAction},
        area::{self, centred},
        frame,
        hint::Hint,
        input::Input,
        keymap::KeyMode,
        lines,
        list::{self, List},
        prose::{Para, Piece, Tone},
        scroll::Scroll,
    },
};

const WIDTH: u16 = 96;
const MOST_LINES_OF_A_ROW: usize = 6;
const MOST_LINES_OF_THE_HEAD: usize = 3;

/// What has become of a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Done,
    /// The server accepted it, but did not store it as sent, or that could not be checked.
    Doubtful,
    /// It had those values already, so nothing was sent.
    Unchanged,
    Skipped,
    Failed,
    /// The request may have reached the server.
    Unknown,
    NotReached,
}

impl Verdict {
    const ALL: [Verdict; 7] = [
        Verdict::Done,
        Verdict::Doubtful,
        Verdict::Unchanged,
        Verdict::Skipped,
        Verdict::Failed,
        Verdict::Unknown,
        Verdict::NotReached,
    ];

    fn look(self) -> (&'static str, &'static str, Tone) {
        match self {
            Verdict::Done => ("✓", "done", Tone::Success),
            Verdict::Doubtful => ("!", "to check", Tone::Warning),
            Verdict::Unchanged => ("=", "unchanged", Tone::Muted),
            Verdict::Skipped => ("⊘", "skipped", Tone::Warning),
            Verdict::Failed => ("✗", "failed", Tone::Error),
            Verdict::Unknown => ("?", "unknown", Tone::Error),
            Verdict::NotReached => ("·", "not sent", Tone::Muted),
        }
    }

    pub fn is_fine(self) -> bool {
        matches!(self, Verdict::Done | Verdict::Unchanged)
    }
}

#[derive(Clone)]
pub struct MemberRow {
    pub title: Option<String>,
    /// Its IRI, shortened. Titles need not differ.
    pub place: String,
    pub verdict: Verdict,
    pub remark: String,
}

impl MemberRow {
    fn sign(&self) -> Piece {
        let (sign, _, tone) = self.verdict.look();
        (format!("{sign} "), tone)
    }

    fn words(&self) -> Vec<Piece> {
        let mut pieces = Vec::from_iter(
            self.title
                .iter()
                .map(|title| (format!("{title} "), Tone::Text)),
        );
        pieces.push((self.place.clone(), Tone::Muted));
        if !self.remark.is_empty() {
            pieces.push((format!("  {}", self.remark), self.verdict.look().2));
        }
        pieces
    }

    pub fn para(&self) -> Para {
        Para {
            label: String::new(),
            pieces: [vec![self.sign()], self.words()].concat(),
        }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub enum BatchState {
    Running,
    /// It ends once the request that has left is answered.
    Stopping,
    /// With why it ended early, if it did.
    Ended(Option<&'static str>),
}

pub struct BatchReport {
    pub title: String,
    pub rows: Vec<MemberRow>,
    pub state: BatchState,
    pub scroll: Scroll,
}

struct Rows<'a>(&'a [MemberRow], &'a Theme);

impl List for Rows<'_> {
    fn rows(&self) -> usize {
        self.0.len()
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let (Some(row), theme) = (self.0.get(row), self.1) else {
            return Vec::new();
        };
        let (sign, words) = (
            lines::flat(&[row.sign()], theme),
            lines::flat(&row.words(), theme),
        );
        lines::hanging(sign, &words, width, MOST_LINES_OF_A_ROW)
    }
}

impl BatchReport {
    pub fn is_ended(&self) -> bool {
        matches!(self.state, BatchState::Ended(_))
    }

    fn count(&self, verdict: Verdict) -> usize {
        self.rows
            .iter()
            .filter(|row| row.verdict == verdict)
            .count()
    }

    /// "3 done, 1 skipped".
    pub fn summary(&self) -> String {
        let mut parts = Vec::new();
        for verdict in Verdict::ALL {
            let is_pending = verdict == Verdict::NotReached && !self.is_ended();
            let word = if is_pending {
                "to go"
            } else {
                verdict.look().1
            };
            match self.count(verdict) {
                0 => {}
                count => parts.push(format!("{count} {word}")),
            }
        }
        parts.join(", ")
    }

    pub fn tone(&self) -> Tone {
        let has = |verdict| self.count(verdict) > 0;
        if has(Verdict::Failed) || has(Verdict::Unknown) {
            Tone::Error
        } else if self.rows.iter().all(|row| row.verdict.is_fine()) {
            Tone::Success
        } else {
            Tone::Warning
        }
    }

    pub fn head(&self) -> Vec<Para> {
        let mut head = vec![Para::new(Tone::Title, self.summary())];
        match self.state {
            BatchState::Stopping => head.push(Para::new(
                Tone::Warning,
                "Stopping once the request that has left is answered.",
            )),
            BatchState::Ended(Some(why)) => head.push(Para::new(Tone::Warning, why)),
            BatchState::Running | BatchState::Ended(None) => {}
        }
        head
    }

    /// It takes every key, so that none acts on the table while that is being changed.
    pub fn input(&mut self, input: &Input, cx: &Context) -> AfterInput {
        let (keymap, mode) = (&cx.keymap, KeyMode::Browsing);
        let gesture = match input {
            Input::Key(key) if keymap.find([GlobalAction::Quit], *key, mode).is_some() => {
                Some(Gesture::Activate)
            }
            Input::Key(key) => keymap
                .find(CursorAction::ALL.iter().copied(), *key, mode)
                .map(|(action, _)| action.gesture(cx.geometry.rows / 2)),
            Input::Wheel(_, movement) => Some(Gesture::Move(*movement)),
            Input::Click(_) | Input::Paste(_) => None,
        };
        match gesture {
            Some(Gesture::Activate) if self.is_ended() => return AfterInput::Close,
            Some(Gesture::Move(movement)) => self.scroll.go(movement, self.rows.len()),
            Some(Gesture::Activate | Gesture::Left | Gesture::Right) | None => {}
        }
        AfterInput::Stay
    }

    /// The box, the lines above the list, and the list's area.
    fn layout(&self, screen: Rect, theme: &Theme) -> (Rect, Vec<Line<'static>>, Rect) {
        let width = usize::from(area::text_area(centred(screen, WIDTH, 3)).width);
        let mut head = lines::paragraphs(&self.head(), theme, width);
        head.truncate(MOST_LINES_OF_THE_HEAD);
        let rows = Rows(&self.rows, theme);
        let in_reach = 0..self.rows.len().min(screen.height.into());
        let height: usize = in_reach.map(|row| rows.height(row, width)).sum();
        let outer = centred(screen, WIDTH, head.len() + 1 + height + 4);
        let content = area::split_bottom(area::text_area(outer), 2).0;
        let list = area::split_top(content, head.len() + 1).1;
        (outer, head, list)
    }

    pub fn fit(&mut self, screen: Rect, theme: &Theme) {
        let (.., list) = self.layout(screen, theme);
        self.scroll.top = list::top_for(&Rows(&self.rows, theme), self.scroll, list);
    }

    pub fn draw(&self, buffer: &mut Buffer, screen: Rect, cx: &Context, theme: &Theme) {
        let (outer, head, list) = self.layout(screen, theme);
        let (escape, tone) = match self.state {
            BatchState::Running => ("stop", Tone::Title),
            BatchState::Stopping => ("stop waiting", Tone::Title),
            BatchState::Ended(_) => ("close", self.tone()),
        };
        let hints = [
            cx.hint_in(KeyMode::Typing, GlobalAction::Cancel, escape),
            Hint::new("↑↓", "scroll"),
        ];
        let hints: Vec<Hint> = hints.into_iter().flatten().collect();
        let note = format!("{} of {}", self.scroll.cursor + 1, self.rows.len());
        let content = frame::open_box(buffer, outer, theme, (&self.title, tone), &note, &hints);
        lines::put(buffer, content, &head);
        let rows = Rows(&self.rows, theme);
        list::draw(buffer, &rows, self.scroll, list, Some(theme.selection_blur));
    }
}
