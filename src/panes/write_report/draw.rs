//! Drawing the latest report below the panes.

use ratatui::{buffer::Buffer, layout::Rect, text::Line};

use super::{Remedy, Report, WriteReports};
use crate::{
    config::Theme,
    ui::{
        Context,
        actions::{GlobalAction, PageAction},
        area, frame,
        hint::Hint,
        lines,
    },
};

/// The review has the rest.
const MOST_LINES: usize = 6;

/// The two borders and the line of hints.
const FRAME_LINES: usize = 3;

impl Report {
    fn lines(&self, within: Rect, theme: &Theme) -> Vec<Line<'static>> {
        lines::paragraphs(&self.body, theme, area::text_area(within).width.into())
    }
}

impl WriteReports {
    /// How much of `body` it takes, which is never more than half.
    pub fn height(&self, body: Rect, theme: &Theme) -> usize {
        self.unread.last().map_or(0, |report| {
            let wanted = report.lines(body, theme).len().min(MOST_LINES) + FRAME_LINES;
            wanted.min(usize::from(body.height / 2))
        })
    }

    pub fn draw(
        &self,
        buffer: &mut Buffer,
        pane: Rect,
        is_form_open: bool,
        cx: &Context,
        theme: &Theme,
    ) {
        let Some(report) = self.unread.last() else {
            return;
        };
        let shown = report.lines(pane, theme);
        let mut notes = Vec::new();
        if shown.len() + FRAME_LINES > pane.height.into() {
            notes.push("↓ more in the review".to_owned());
        }
        if self.unread.len() > 1 {
            notes.push(format!("1 of {} writes", self.unread.len()));
        }
        let title = (report.title.as_str(), report.tone);
        let hints = hints(report, is_form_open, cx);
        let content = frame::open_box(buffer, pane, theme, title, &notes.join(" · "), &hints);
        lines::put(buffer, content, &shown);
    }
}

fn hints(report: &Report, is_form_open: bool, cx: &Context) -> Vec<Hint> {
    let review = match &report.remedy {
        _ if is_form_open => "review, once you have left the form",
        Remedy::Mend(verification) if verification.can_put_back() => {
            "review, and put the earlier values back"
        }
        Remedy::Mend(verification) if verification.draft.is_some() => "review, and edit again",
        Remedy::SignIn(..) => "review, and give credentials",
        Remedy::Mend(_) | Remedy::Reload | Remedy::None => "review",
    };
    let mut hints = Vec::from_iter(cx.hint_as(PageAction::WriteReport, review));
    if !is_form_open {
        hints.extend(cx.hint_as(GlobalAction::Cancel, "dismiss"));
    }
    hints
}
