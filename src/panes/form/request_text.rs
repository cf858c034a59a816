//! A request as the lines that stand beside its form, and where a field is among them.
//!
//! It works on the indented text and does not parse it, since a body may be half written.

use std::ops::Range;

use hydra_ld_client::local_name;

use crate::ui::json::string_end;

#[derive(Default)]
pub struct RequestText {
    pub request_line: String,
    /// The headers, an empty line, and the body with its contexts folded.
    pub lines: Vec<String>,
    pub body_start: usize,
    pub is_turtle: bool,
}

/// One level of the way to a value: a field, and a position among its values.
pub struct Step<'a> {
    pub name: &'a str,
    pub index: usize,
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn closes(line: &str) -> bool {
    line.trim_start().starts_with(['}', ']'])
}

/// Whether `line` has the key of the field `name`. The server's key may be a compact or full IRI.
fn has_key(line: &str, name: &str) -> bool {
    let line = line.trim_start();
    // In Turtle, the property is the first word.
    if !line.starts_with('"') {
        let word = line
            .split(' ')
            .next()
            .unwrap_or_default()
            .trim_matches(['<', '>']);
        return word.contains(':') && (word == name || local_name(word) == name);
    }
    let Some((quoted, rest)) = line.split_at_checked(string_end(line.as_bytes(), 0)) else {
        return false;
    };
    let key = quoted.trim_matches('"');
    rest.starts_with(':') && (key == name || local_name(key).rsplit(':').next() == Some(name))
}

impl RequestText {
    pub fn new(text: &str) -> RequestText {
        let mut rest = text.lines();
        let request_line = rest.next().unwrap_or_default().to_owned();
        let mut lines = Vec::new();
        while let Some(line) = rest.next() {
            // A context can fill the pane, and is not what the user is editing.
            if line.trim_start().starts_with("\"@context\":")
                && line.ends_with(['{', '['])
                && let Some(length) = rest.clone().position(|end| indent(end) <= indent(line))
                && let Some(end) = rest.clone().nth(length).filter(|end| closes(end))
            {
                lines.push(format!("{line}…{}", end.trim_start()));
                rest.nth(length);
            } else {
                lines.push(line.to_owned());
            }
        }
        let body_start = lines.iter().position(String::is_empty);
        let mut headers = lines.iter().take(body_start.unwrap_or(0));
        let content_type = headers.find_map(|line| line.strip_prefix("Content-Type: "));
        let turtle_types = ["text/turtle", "application/trig", "application/n-"];
        RequestText {
            is_turtle: content_type
                .is_some_and(|own| turtle_types.iter().any(|known| own.starts_with(known))),
            request_line,
            body_start: body_start.unwrap_or(lines.len()),
            lines,
        }
    }

    /// The line of the value that `steps` lead to, or of as much of the way as the body has.
    pub fn line_of(&self, steps: &[Step<'_>]) -> Option<usize> {
        let mut found = None;
        let mut within = self.body_start..self.lines.len();
        for step in steps {
            let keys = within.filter(|at| has_key(&self.lines[*at], step.name));
            let Some(mut at) = keys.min_by_key(|at| indent(&self.lines[*at])) else {
                break;
            };
            if self.lines[at].ends_with('[') && !self.is_turtle {
                at = self.entry(at, step.index).unwrap_or(at);
            }
            (found, within) = (Some(at), self.inside(at));
        }
        found
    }

    /// The lines within the object or array that the line at `head` opens.
    fn inside(&self, head: usize) -> Range<usize> {
        let outer = indent(&self.lines[head]);
        let after = self.lines.iter().skip(head + 1);
        head + 1..head + 1 + after.take_while(|line| indent(line) > outer).count()
    }

    fn entry(&self, head: usize, index: usize) -> Option<usize> {
        let depth = indent(self.lines.get(head + 1)?);
        self.inside(head)
            .filter(|at| indent(&self.lines[*at]) == depth && !closes(&self.lines[*at]))
            .nth(index)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value as Json, json};

    use super::*;

    fn of(body: &Json) -> RequestText {
        RequestText::new(&format!("PUT /a\nAccept: */*\n\n{body:#}\n"))
    }

    #[test]
    fn a_context_of_any_shape_takes_one_line() {
        for (body, folded) in [
            (
                json!({"@context": {"a": {"@id": "x"}}, "a": 1}),
                r#""@context": {…},"#,
            ),
            (
                json!({"@context": ["/c", {"a": "x"}], "a": 1}),
                r#""@context": […],"#,
            ),
            (json!({"@context": "/c", "a": 1}), r#""@context": "/c","#),
            (
                json!({"a": 1, "@context": [{"a": "x"}]}),
                r#""@context": […]"#,
            ),
        ] {
            let lines = of(&body).lines;
            assert_eq!(lines.len(), 6, "{lines:?}");
            assert!(lines.iter().any(|line| line.trim() == folded), "{lines:?}");
        }
    }

    #[test]
    fn a_value_is_found_under_the_servers_key_at_its_depth_and_position() {
        let text =
            of(&json!({"ex:parts": [{"name": "a"}, {"name": "b"}], "http://x.example/name": "c"}));
        let line = |steps: &[(&str, usize)]| {
            let steps: Vec<_> = steps
                .iter()
                .map(|&(name, index)| Step { name, index })
                .collect();
            text.line_of(&steps).map(|at| text.lines[at].trim())
        };
        assert_eq!(line(&[("parts", 1), ("name", 0)]), Some(r#""name": "b""#));
        assert_eq!(
            line(&[("name", 0)]),
            Some(r#""http://x.example/name": "c""#)
        );
        assert_eq!(line(&[("other", 0)]), None);
    }
}
