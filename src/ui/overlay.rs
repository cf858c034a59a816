//! Dialogs, pickers, prompts and the sign-in box.

use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    text::Line,
    widgets::{Clear, Widget},
};

use super::{
    bars::{Hint, hint_spans},
    editor, layout, lines,
    list::{self, List},
};
use crate::{
    app::{
        App,
        action::Action,
        keys::Context,
        overlay::{Dialog, Overlay, Picker, Scheme, SignIn},
        prose::{Para, Tone},
    },
    config::Theme,
};

const NARROW: u16 = 60;
const WIDE: u16 = 96;
const WIDEST: u16 = 130;
/// From this width a picker has its details beside the list, not below it.
const DETAILS_BESIDE: u16 = 90;

/// A box in the middle, clear of the top and bottom lines.
fn centred(screen: Rect, width: u16, height: usize) -> Rect {
    // A sliver of the panes at the sides would only be clutter.
    let width = if width + 8 > screen.width {
        screen.width
    } else {
        width
    };
    let height = u16::try_from(height)
        .unwrap_or(u16::MAX)
        .min(screen.height.saturating_sub(2).max(screen.height.min(6)));
    Rect::new(
        (screen.width - width) / 2,
        (screen.height - height)
            .div_ceil(3)
            .min(screen.height - height),
        width,
        height,
    )
}

/// Clears and frames a box with hints on its last line, and returns the area above them.
fn open_box(
    buffer: &mut Buffer,
    area: Rect,
    theme: &Theme,
    (title, tone): (&str, Tone),
    note: &str,
    hints: &[Hint],
) -> Rect {
    // A wide character half under the box would push its border aside.
    for y in area.top()..area.bottom() {
        let beside = area.x.checked_sub(1).and_then(|x| buffer.cell_mut((x, y)));
        beside
            .filter(|cell| unicode_width::UnicodeWidthStr::width(cell.symbol()) > 1)
            .map(|cell| cell.set_char(' '));
    }
    Clear.render(area, buffer);
    buffer.set_style(area, theme.background.patch(theme.text));
    super::frame(
        buffer,
        area,
        theme,
        true,
        vec![lines::span(title, lines::style(theme, tone))],
        note,
    );
    let (content, last) = layout::split_bottom(layout::text_area(area), 1);
    lines::put(buffer, last, [&Line::from(hint_spans(hints, theme))]);
    content
}

/// A dialog's box, its lines, and how many of them are in view.
fn dialog_layout(
    dialog: &Dialog,
    theme: &Theme,
    screen: Rect,
) -> (Rect, Vec<Line<'static>>, usize) {
    let width = if dialog.is_wide { WIDE } else { NARROW };
    let shown = lines::paragraphs(
        &dialog.body,
        theme,
        centred(screen, width, 3).width.saturating_sub(4).into(),
    );
    let area = centred(screen, width, shown.len() + 4);
    (
        area,
        shown,
        usize::from(area.height).saturating_sub(4).max(1),
    )
}

struct PickerLayout {
    area: Rect,
    input: Rect,
    list: Rect,
    details: Rect,
}

fn picker_layout(picker: &Picker, screen: Rect) -> PickerLayout {
    let area = if picker.has_details {
        centred(screen, WIDEST, 40)
    } else {
        centred(screen, 72, picker.total().clamp(3, 14) + 6)
    };
    let (input, rest) = layout::split_top(layout::split_bottom(layout::text_area(area), 2).0, 2);
    let (list, details) = match picker.has_details {
        false => (rest, Rect::default()),
        true if area.width >= DETAILS_BESIDE => {
            let width = rest.width / 2;
            (
                Rect { width, ..rest },
                Rect {
                    x: rest.x + width + 3,
                    width: rest.width.saturating_sub(width + 3),
                    ..rest
                },
            )
        }
        true => {
            let (list, below) = layout::split_top(rest, usize::from(rest.height) / 2);
            (list, layout::split_top(below, 1).1)
        }
    };
    PickerLayout {
        area,
        input,
        list,
        details,
    }
}

struct Picks<'a>(&'a Picker, &'a Theme);

impl List for Picks<'_> {
    fn rows(&self) -> usize {
        self.0.rows()
    }

    fn height(&self, _: usize, _: usize) -> usize {
        1
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let (Some(pick), theme) = (self.0.row(row), self.1) else {
            return Vec::new();
        };
        let label = vec![lines::span(&pick.label, lines::style(theme, pick.tone))];
        let note = lines::truncate(
            vec![lines::span(&pick.note, theme.muted)],
            width
                .saturating_sub(lines::width(&label) + 2)
                .max(width / 3),
        );
        vec![Line::from(
            [
                lines::fit(label, width.saturating_sub(lines::width(&note) + 1)),
                vec![lines::blank(1)],
                note,
            ]
            .concat(),
        )]
    }
}

pub fn fit(app: &mut App, theme: &Theme, screen: Rect) {
    match &mut app.overlay {
        Some(Overlay::Dialog(dialog)) => {
            let (_, shown, rows) = dialog_layout(dialog, theme, screen);
            (dialog.top, app.geometry.overlay_rows) =
                (dialog.top.min(shown.len().saturating_sub(rows)), rows);
        }
        Some(Overlay::Picker(picker)) => {
            let area = picker_layout(picker, screen).list;
            (picker.scroll.top, app.geometry.overlay_rows) = (
                list::top_for(&Picks(picker, theme), picker.scroll, area),
                area.height.into(),
            );
        }
        _ => {}
    }
}

pub fn row_at(overlay: &Overlay, theme: &Theme, screen: Rect, at: Position) -> Option<usize> {
    let Overlay::Picker(picker) = overlay else {
        return None;
    };
    list::row_at(
        &Picks(picker, theme),
        picker.scroll,
        picker_layout(picker, screen).list,
        at,
    )
}

/// Draws an overlay, and returns the cursor's place in it.
pub fn draw(
    buffer: &mut Buffer,
    screen: Rect,
    app: &App,
    overlay: &Overlay,
    theme: &Theme,
) -> Option<Position> {
    let close = (
        app.keymap.label(Action::Cancel, Context::Typing, 1),
        "close".to_owned(),
    );
    match overlay {
        Overlay::Dialog(dialog) => {
            let (area, shown, rows) = dialog_layout(dialog, theme, screen);
            let scrolls = (shown.len() > rows).then(|| ("↑↓".to_owned(), "scroll".to_owned()));
            let note = scrolls.as_ref().map(|_| {
                format!(
                    "{}–{} of {}",
                    dialog.top + 1,
                    (dialog.top + rows).min(shown.len()),
                    shown.len()
                )
            });
            let has_no = dialog.choices.iter().any(|choice| choice.label == "no");
            let choices = dialog
                .choices
                .iter()
                .map(|choice| (choice.key.to_string(), choice.label.clone()));
            let hints: Vec<Hint> = choices
                .chain(scrolls)
                .chain((!has_no).then_some(close))
                .collect();
            let content = open_box(
                buffer,
                area,
                theme,
                (&dialog.title, dialog.tone),
                &note.unwrap_or_default(),
                &hints,
            );
            lines::put(buffer, content, shown.iter().skip(dialog.top).take(rows));
            None
        }
        Overlay::Picker(picker) => draw_picker(buffer, screen, picker, theme, close),
        Overlay::Prompt(prompt) => {
            let bar = layout::split_bottom(screen, 1).1;
            buffer.set_style(bar, theme.bar);
            editor::draw_line(
                buffer,
                bar,
                vec![lines::span(&format!(" {}: ", prompt.label), theme.accent)],
                &prompt.editor,
                theme.text,
                false,
            )
        }
        Overlay::SignIn(sign_in) => draw_sign_in(buffer, screen, sign_in, theme, close),
    }
}

fn draw_picker(
    buffer: &mut Buffer,
    screen: Rect,
    picker: &Picker,
    theme: &Theme,
    close: Hint,
) -> Option<Position> {
    let places = picker_layout(picker, screen);
    let selected = picker.row(picker.scroll.cursor);
    let hints = [
        selected
            .filter(|pick| pick.can_be_chosen())
            .map(|_| ("Enter".to_owned(), picker.verb.to_owned())),
        selected
            .and_then(|pick| pick.completion.as_ref())
            .map(|_| ("Tab".to_owned(), "complete".to_owned())),
        Some(close),
        Some(("↑↓".to_owned(), "choose".to_owned())).filter(|_| places.area.width >= NARROW),
    ];
    let note = if picker.total() > places.list.height.into() {
        format!("{} of {}", picker.rows(), picker.total())
    } else {
        String::new()
    };
    open_box(
        buffer,
        places.area,
        theme,
        (&picker.title, Tone::Title),
        &note,
        &hints.into_iter().flatten().collect::<Vec<_>>(),
    );
    let prompt = || lines::span("› ", theme.accent);
    if picker.editor.text().is_empty() {
        lines::put(
            buffer,
            places.input,
            [&Line::from(vec![
                prompt(),
                lines::span(picker.placeholder, theme.muted),
            ])],
        );
    }
    list::draw(
        buffer,
        &Picks(picker, theme),
        picker.scroll,
        places.list,
        Some(theme.selection),
    );
    if picker.rows() == 0 && picker.total() > 0 {
        super::prose(
            buffer,
            places.list,
            theme,
            &[Para::new(Tone::Muted, "Nothing matches.")],
            0,
        );
    }
    if let Some(details) = selected.and_then(|pick| pick.details.as_ref()) {
        super::prose(buffer, places.details, theme, &details(), 0);
    }
    if picker.has_details && places.details.y > places.list.y {
        let rule = Line::styled("─".repeat(places.list.width.into()), theme.border);
        lines::put(
            buffer,
            Rect {
                y: places.list.bottom(),
                height: 1,
                ..places.list
            },
            [&rule],
        );
    }
    editor::draw_line(
        buffer,
        places.input,
        vec![prompt()],
        &picker.editor,
        theme.text,
        false,
    )
}

fn draw_sign_in(
    buffer: &mut Buffer,
    screen: Rect,
    sign_in: &SignIn,
    theme: &Theme,
    close: Hint,
) -> Option<Position> {
    let fault = sign_in
        .fault
        .iter()
        .map(|fault| Para::new(Tone::Error, fault));
    let mut shown = lines::paragraphs(
        &sign_in
            .reason
            .iter()
            .cloned()
            .chain(fault)
            .collect::<Vec<_>>(),
        theme,
        centred(screen, NARROW, 3).width.saturating_sub(4).into(),
    );
    shown.truncate(8);
    let tab = |scheme: Scheme| {
        if scheme == sign_in.scheme {
            lines::span(&format!("◉ {}  ", scheme.name()), theme.accent)
        } else {
            lines::span(&format!("○ {}  ", scheme.name()), theme.muted)
        }
    };
    shown.extend([
        Line::default(),
        Line::from(Scheme::ALL.map(tab).to_vec()),
        Line::default(),
    ]);
    let hints = [
        ("Enter".to_owned(), "sign in".to_owned()),
        ("↑↓".to_owned(), "kind".to_owned()),
        close,
    ];
    let content = open_box(
        buffer,
        centred(screen, NARROW, shown.len() + 6),
        theme,
        ("Sign in", Tone::Title),
        "",
        &hints,
    );
    lines::put(buffer, content, &shown);
    let (name_label, secret_label) = sign_in.scheme.labels();
    let inputs = name_label
        .map(|label| (label, &sign_in.name, true))
        .into_iter()
        .chain([(secret_label, &sign_in.secret, false)]);
    let mut cursor = None;
    for (line, (label, text, is_name)) in inputs.enumerate() {
        let (area, is_focused) = (
            layout::split_top(layout::split_top(content, shown.len() + line).1, 1).0,
            is_name == sign_in.in_name,
        );
        let style = if is_focused {
            theme.input_focus
        } else {
            theme.input
        };
        buffer.set_style(
            Rect {
                x: area.x + 9,
                width: area.width.saturating_sub(9),
                ..area
            },
            style,
        );
        let at = editor::draw_line(
            buffer,
            area,
            vec![lines::span(&format!("{label:9}"), theme.key)],
            text,
            style,
            !is_name,
        );
        cursor = cursor.or(at.filter(|_| is_focused));
    }
    cursor
}
