//! A text cut into lines for the raw view. JSON is re-indented, but every token stays as it was
//! sent.

use std::{ops::Range, sync::Arc};

use crate::ui::{
    json::string_end,
    rdf::{OpenQuotes, quotes_after},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Plain,
    Json,
    Turtle,
    Xml,
}

#[derive(Clone, Copy)]
struct Line {
    start: u32,
    end: u32,
    /// The line that closes what this one opens, or opens what it closes; else this line itself.
    pair: u32,
    /// The line that opens what this one is in; this line itself at the top.
    parent: u32,
    depth: u16,
}

/// Lines are places in the text, so a large body is not copied.
pub struct Outline {
    text: Arc<String>,
    lines: Vec<Line>,
    pub language: Language,
    /// The lines of Turtle that start inside a string, in order, with its quotes.
    continued: Vec<(usize, &'static str)>,
}

impl Outline {
    pub fn plain(text: Arc<String>) -> Outline {
        let mut outline = Outline {
            text: text.clone(),
            lines: Vec::new(),
            language: Language::Plain,
            continued: Vec::new(),
        };
        let mut start = 0;
        for line in outline_part(&text).split_inclusive('\n') {
            outline.push(
                start..start + line.trim_end_matches(['\r', '\n']).len(),
                &[],
            );
            start += line.len();
        }
        outline
    }

    /// The lines as they were written. One that is not indented folds the indented ones after it.
    pub fn indented(text: Arc<String>, language: Language) -> Outline {
        let mut outline = Outline {
            language,
            ..Outline::plain(text)
        };
        let (mut quotes, mut head) = (None, None);
        for at in 0..outline.lines.len() {
            outline.continued.extend(quotes.map(|quotes| (at, quotes)));
            let line = outline.line(at);
            let is_inner = quotes.is_some() || line.starts_with([' ', '\t']);
            let is_blank = quotes.is_none() && line.trim().is_empty();
            if language == Language::Turtle {
                quotes = quotes_after(line, quotes);
            }
            match head {
                _ if is_blank => {}
                Some(head) if is_inner => outline.extend_fold(head, at),
                _ => head = Some(at),
            }
        }
        outline
    }

    /// Makes the fold that `head` opens end with the line `last`.
    fn extend_fold(&mut self, head: usize, last: usize) {
        let end = self.pair(head);
        self.lines[end].pair = end as u32;
        for line in &mut self.lines[end + 1..=last] {
            line.parent = head as u32;
        }
        self.lines[head].pair = last as u32;
        self.lines[last].pair = head as u32;
    }

    pub fn open_quotes(&self, line: usize) -> OpenQuotes {
        let found = self.continued.binary_search_by_key(&line, |(at, _)| *at);
        Some(self.continued.get(found.ok()?)?.1)
    }

    /// Whether "fold all" closes the fold that a line opens. The one around all of a JSON text stays open.
    pub fn folds_with_all(&self, line: usize) -> bool {
        self.language != Language::Json || self.depth(line) > 0
    }

    /// The outline of text that is known to be valid JSON.
    ///
    /// One pass: a line ends after each `{`, `[` or `,` outside a string, and a closing bracket has
    /// a line of its own. `open` holds the lines whose brackets are not closed yet.
    pub fn json(text: Arc<String>) -> Outline {
        let mut outline = Outline {
            text: text.clone(),
            lines: Vec::new(),
            language: Language::Json,
            continued: Vec::new(),
        };
        let bytes = outline_part(&text).as_bytes();
        let blank = |from: usize| {
            from + bytes[from..]
                .iter()
                .take_while(|byte| byte.is_ascii_whitespace())
                .count()
        };
        let mut open: Vec<u32> = Vec::new();
        let mut start = blank(0);
        let mut at = start;
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'"' => at = string_end(bytes, at),
                b'{' | b'[' if matches!(bytes.get(blank(at + 1)), Some(b'}' | b']')) => {
                    at = blank(at + 1) + 1
                }
                b'{' | b'[' | b',' => {
                    let line = outline.push(start..at + 1, &open);
                    open.extend((byte != b',').then_some(line));
                    start = blank(at + 1);
                    at = start;
                }
                b'}' | b']' => {
                    if start < at {
                        outline.push(start..at, &open);
                    }
                    let end = if bytes.get(blank(at + 1)) == Some(&b',') {
                        blank(at + 1) + 1
                    } else {
                        at + 1
                    };
                    let opener = open.pop();
                    let closer = outline.push(at..end, &open);
                    if let Some(opener) = opener {
                        outline.lines[opener as usize].pair = closer;
                        outline.lines[closer as usize].pair = opener;
                    }
                    start = blank(end);
                    at = start;
                }
                _ => at += 1,
            }
        }
        if start < at {
            outline.push(start..at, &open);
        }
        outline
    }

    fn push(&mut self, place: Range<usize>, open: &[u32]) -> u32 {
        let own = self.lines.len() as u32;
        let parent = open.last().copied().unwrap_or(own);
        self.lines.push(Line {
            start: place.start as u32,
            end: place.end as u32,
            pair: own,
            parent,
            depth: open.len() as u16,
        });
        own
    }

    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn span(&self, line: usize) -> Range<usize> {
        self.lines
            .get(line)
            .map_or(0..0, |line| line.start as usize..line.end as usize)
    }

    pub fn line(&self, line: usize) -> &str {
        self.text.get(self.span(line)).unwrap_or_default()
    }

    pub fn depth(&self, line: usize) -> usize {
        self.lines.get(line).map_or(0, |line| line.depth.into())
    }

    pub fn pair(&self, line: usize) -> usize {
        self.lines.get(line).map_or(line, |line| line.pair as usize)
    }

    pub fn parent(&self, line: usize) -> Option<usize> {
        Some(self.lines.get(line)?.parent as usize).filter(|parent| *parent != line)
    }

    pub fn line_at(&self, offset: usize) -> usize {
        self.lines
            .partition_point(|line| line.start as usize <= offset)
            .saturating_sub(1)
    }

    /// The value on a line, with all that it opens, but without its key.
    pub fn value(&self, line: usize) -> &str {
        let (first, last) = (line.min(self.pair(line)), line.max(self.pair(line)));
        let whole = self
            .text
            .get(self.span(first).start..self.span(last).end)
            .unwrap_or_default();
        if self.language != Language::Json {
            return whole;
        }
        let after_key = whole
            .starts_with('"')
            .then(|| {
                whole
                    .get(string_end(whole.as_bytes(), 0)..)?
                    .trim_start()
                    .strip_prefix(':')
            })
            .flatten();
        after_key
            .unwrap_or(whole)
            .trim()
            .trim_end_matches(',')
            .trim_end()
    }
}

/// As much of a text as 32-bit places can address.
fn outline_part(text: &str) -> &str {
    &text[..text.floor_char_boundary(u32::MAX as usize)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_is_cut_at_its_structure_and_keeps_its_tokens() {
        let outline = Outline::json(Arc::new(
            r#" {"a,{" : 1.10,"b":[ ],"c":[{"d":"\"]"} ,2]} "#.to_owned(),
        ));
        let lines: Vec<_> = (0..outline.lines())
            .map(|line| (outline.depth(line), outline.line(line)))
            .collect();
        let expected = [
            (0, "{"),
            (1, r#""a,{" : 1.10,"#),
            (1, r#""b":[ ],"#),
            (1, r#""c":["#),
            (2, "{"),
            (3, r#""d":"\"]""#),
            (2, "} ,"),
            (2, "2"),
            (1, "]"),
            (0, "}"),
        ];
        assert_eq!(lines, expected);
        assert_eq!(
            (outline.pair(3), outline.pair(8), outline.parent(5)),
            (8, 3, Some(4))
        );
        assert_eq!(
            (outline.value(1), outline.value(8)),
            ("1.10", r#"[{"d":"\"]"} ,2]"#)
        );
    }
}
