//! Styled text, escaped and made to fit: cut, padded or wrapped by its width on screen.

use hydra_ld_client::is_safe_method;
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::Style,
    text::{Line, Span},
};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::prose::{Para, Piece, Tone};
use crate::{config::Theme, text};

pub type Spans = Vec<Span<'static>>;

pub fn style(theme: &Theme, tone: Tone) -> Style {
    match tone {
        Tone::Text => theme.text,
        Tone::Muted => theme.muted,
        Tone::Title => theme.title,
        Tone::Key => theme.key,
        Tone::Unmapped => theme.unmapped,
        Tone::Link => theme.link,
        Tone::Number => theme.number,
        Tone::Boolean => theme.boolean,
        Tone::Success => theme.success,
        Tone::Warning => theme.warning,
        Tone::Error => theme.error,
    }
}

pub fn method_style(theme: &Theme, method: &str) -> Style {
    match method {
        _ if is_safe_method(method) => theme.method_get,
        "DELETE" => theme.method_delete,
        _ => theme.method_write,
    }
}

/// Text for one line.
pub fn span(content: &str, style: Style) -> Span<'static> {
    Span::styled(text::line(content).into_owned(), style)
}

pub fn blank(width: usize) -> Span<'static> {
    Span::raw(" ".repeat(width))
}

/// Pieces for one line, where a line break is only a space.
pub fn flat(pieces: &[Piece], theme: &Theme) -> Spans {
    pieces
        .iter()
        .map(|(content, tone)| {
            span(
                &content.replace("\r\n", " ").replace(['\n', '\t'], " "),
                style(theme, *tone),
            )
        })
        .collect()
}

/// Pieces that keep their line breaks, for [`wrap`].
pub fn flowing(pieces: &[Piece], theme: &Theme) -> Spans {
    pieces
        .iter()
        .map(|(content, tone)| {
            Span::styled(
                text::block(content).replace('\t', "    "),
                style(theme, *tone),
            )
        })
        .collect()
}

pub fn width(spans: &[Span<'_>]) -> usize {
    spans.iter().map(Span::width).sum()
}

/// The longest start of `content` that fits in `room` columns.
fn fitting(content: &str, room: usize) -> &str {
    let mut used = 0;
    let overflow = content.grapheme_indices(true).find(|(_, grapheme)| {
        used += grapheme.width();
        used > room
    });
    &content[..overflow.map_or(content.len(), |(at, _)| at)]
}

pub fn truncate(spans: Spans, room: usize) -> Spans {
    if width(&spans) <= room {
        return spans;
    }
    if room == 0 {
        return Vec::new();
    }
    let (mut kept, mut left) = (Vec::new(), room.saturating_sub(1));
    for span in spans {
        let start = fitting(&span.content, left);
        if start.len() < span.content.len() {
            kept.push(Span::styled(format!("{start}…"), span.style));
            break;
        }
        left -= start.width().min(left);
        kept.push(span);
    }
    kept
}

/// Exactly `room` columns: cut, or padded on the right.
pub fn fit(spans: Spans, room: usize) -> Spans {
    let mut spans = truncate(spans, room);
    spans.push(blank(room.saturating_sub(width(&spans))));
    spans
}

/// Breaks at spaces where it can, into at most `most` lines. There is always one.
///
/// A word that fits stays on the line, one that would fit on a line of its own moves there, and
/// a longer one is cut where the line ends. Each round takes some of the word or starts a line.
pub fn wrap(spans: &[Span<'_>], room: usize, most: usize) -> Vec<Spans> {
    let room = room.max(2);
    let (mut lines, mut line, mut used): (Vec<Spans>, Spans, usize) = (Vec::new(), Vec::new(), 0);
    for span in spans {
        for word in span.content.split_inclusive([' ', '\n']) {
            let mut rest = word.trim_end_matches('\n');
            let mut breaks = word.ends_with('\n');
            while !rest.is_empty() || breaks {
                let needed = fitting(rest.trim_end_matches(' '), 2 * room).width();
                let start = if used + needed <= room {
                    rest
                } else if needed <= room {
                    ""
                } else {
                    // A grapheme wider than the whole line still has to go somewhere.
                    Some(fitting(rest, room.saturating_sub(used)))
                        .filter(|start| !start.is_empty() || used > 0)
                        .or(rest.graphemes(true).next())
                        .unwrap_or(rest)
                };
                used += start.width();
                match line.last_mut() {
                    Some(last) if last.style == span.style => last.content.to_mut().push_str(start),
                    _ => line.push(Span::styled(start.to_owned(), span.style)),
                }
                rest = &rest[start.len()..];
                if !rest.is_empty() || std::mem::take(&mut breaks) {
                    if lines.len() + 1 >= most {
                        line.push(Span::styled("…", span.style));
                        lines.push(truncate(line, room));
                        return lines;
                    }
                    lines.push(std::mem::take(&mut line));
                    used = 0;
                }
            }
        }
    }
    lines.push(line);
    lines
}

/// Wrapped text that hangs from a head: the later lines are indented by the head's width.
pub fn hanging(head: Spans, body: &[Span<'_>], room: usize, most: usize) -> Vec<Line<'static>> {
    let indent = width(&head);
    let heads = [head]
        .into_iter()
        .chain(std::iter::repeat_with(|| vec![blank(indent)]));
    heads
        .zip(wrap(body, room.saturating_sub(indent), most))
        .map(|(head, line)| Line::from([head, line].concat()))
        .collect()
}

pub fn paragraphs(paras: &[Para], theme: &Theme, room: usize) -> Vec<Line<'static>> {
    let labels = paras
        .iter()
        .map(|para| text::line(&para.label).width())
        .max()
        .unwrap_or(0)
        .min(room * 2 / 5);
    let lay_out = |para: &Para| {
        let head = if para.label.is_empty() {
            Vec::new()
        } else {
            [
                fit(vec![span(&para.label, theme.muted)], labels),
                vec![blank(if room < 40 { 1 } else { 2 })],
            ]
            .concat()
        };
        hanging(head, &flowing(&para.pieces, theme), room, usize::MAX)
    };
    paras.iter().flat_map(lay_out).collect()
}

/// Draws lines from the top of `area`, as many as fit.
pub fn put<'a>(
    buffer: &mut Buffer,
    area: Rect,
    lines: impl IntoIterator<Item = &'a Line<'static>>,
) {
    let area = area.intersection(buffer.area);
    if area.width == 0 {
        return;
    }
    for (y, line) in (area.top()..area.bottom()).zip(lines) {
        buffer.set_line(area.x, y, line, area.width);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrapped(content: &str, room: usize, most: usize) -> Vec<String> {
        wrap(&[Span::raw(content)], room, most)
            .into_iter()
            .map(|line| Line::from(line).to_string().trim_end().to_owned())
            .collect()
    }

    #[test]
    fn text_breaks_at_spaces_then_inside_words() {
        assert_eq!(
            wrapped("one two three\n\nfour", 7, 9),
            ["one two", "three", "", "four"]
        );
        assert_eq!(wrapped("a 0123456789", 5, 9), ["a 012", "34567", "89"]);
        assert_eq!(wrapped("犬犬犬e\u{301}", 5, 9), ["犬犬", "犬e\u{301}"]);
        assert_eq!(wrapped("one two three four", 9, 2), ["one two", "three …"]);
    }

    #[test]
    fn a_cut_never_splits_a_wide_character() {
        let cut = fit(vec![Span::raw("犬犬犬")], 4);
        assert_eq!(
            (Line::from(cut.clone()).to_string(), width(&cut)),
            ("犬… ".to_owned(), 4)
        );
    }
}
