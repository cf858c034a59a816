//! Recognises passwords and the like, and blanks them in JSON that a person wrote.

use super::{
    Form,
    values::{Group, Item},
};
use crate::base::{iri, secret::is_secret_name};

pub(super) const MASK: &str = "********";
/// Stands in a draft for a secret in JSON that the user wrote. A body that still has it is not sent.
pub(super) const NOT_KEPT: &str = "(type it again: drafts keep no secrets)";

/// The keys of the fields that are secret, whatever their names suggest.
pub(super) struct Secrets(Vec<String>);

impl Form {
    pub(super) fn secrets(&self) -> Secrets {
        fn collect(group: &Group, names: &mut Vec<String>) {
            for slot in &group.slots {
                if slot.field.is_secret() {
                    let keys = [
                        Some(&slot.field.name),
                        slot.stored.as_ref().map(|stored| &stored.name),
                    ];
                    for key in keys.into_iter().flatten() {
                        if !names.contains(key) {
                            names.push(key.clone());
                        }
                    }
                }
                for item in &slot.items {
                    if let Item::Object(inner) = item {
                        collect(inner, names);
                    }
                }
            }
        }
        let mut names = Vec::new();
        collect(&self.root, &mut names);
        Secrets(names)
    }

    /// As [`Form::body`], with each password under a numbered mask that [`Form::set_body`] takes off again.
    pub fn body_to_edit(&mut self) -> Option<String> {
        let mut hidden = Vec::new();
        let body = self.body();
        self.handed_out = Some(body.as_deref().unwrap_or_default().into());
        let masked = self.secrets().replace(&body?, |secret| {
            if secret.trim_matches('"') == NOT_KEPT {
                return NOT_KEPT.to_owned();
            }
            hidden.push(secret.to_owned());
            format!("{MASK}{}", hidden.len())
        });
        self.hidden = hidden;
        Some(masked)
    }

    pub(super) fn unmasked(&self, body: &str) -> String {
        (1..)
            .zip(&self.hidden)
            .fold(body.to_owned(), |body, (number, secret): (usize, _)| {
                body.replace(&format!("\"{MASK}{number}\""), secret)
            })
    }
}

/// The length of the string, mark, space or bare word that `text` starts with. An unclosed string ends with its line.
fn token_length(text: &str) -> usize {
    let is_break = |c: char| c.is_whitespace() || "{}[],:\"".contains(c);
    match text.chars().next() {
        Some('"') => {
            let mut escaped = false;
            let ends = |(at, c): (usize, char)| match c {
                '\n' => Some(at),
                '"' if !escaped => Some(at + 1),
                _ => {
                    escaped = c == '\\' && !escaped;
                    None
                }
            };
            text.char_indices()
                .skip(1)
                .find_map(ends)
                .unwrap_or(text.len())
        }
        Some(first) if is_break(first) => first.len_utf8(),
        _ => text.find(is_break).unwrap_or(text.len()),
    }
}

impl Secrets {
    /// `key` may be an IRI, as in expanded JSON-LD, or a JSON Pointer.
    pub(super) fn has(&self, key: &str) -> bool {
        let name = iri::local_name(key);
        is_secret_name(name) || self.0.iter().any(|secret| secret == key || secret == name)
    }

    /// Puts `mask` for every value under a secret key. The JSON may be half written, and keeps its layout.
    pub(super) fn blank(&self, json: &str, mask: &str) -> String {
        self.replace(json, |_| mask.to_owned())
    }

    fn replace(&self, json: &str, mut mask: impl FnMut(&str) -> String) -> String {
        let (mut out, mut rest) = (String::new(), json);
        // The latest key of each object or array that is open, and the target of a JSON Patch step.
        let (mut keys, mut pointer) = (vec![""], "");
        while !rest.is_empty() {
            let token;
            (token, rest) = rest.split_at(token_length(rest));
            let (word, latest) = (token.trim_matches('"'), keys.len() - 1);
            match token.trim() {
                "{" | "[" => keys.push(""),
                "}" | "]" => keys.truncate(latest.max(1)),
                "" | "," | ":" | "null" | "true" | "false" => {}
                _ if token.starts_with('"') && rest.trim_start().starts_with(':') => {
                    keys[latest] = word
                }
                _ if keys[latest] == "path" => pointer = word,
                _ if keys.contains(&"@context")
                    || ["@type", "@language"].contains(&keys[latest]) => {}
                _ if keys
                    .iter()
                    .any(|key| self.has(if *key == "value" { pointer } else { key })) =>
                {
                    out += &format!("\"{}\"", mask(token));
                    continue;
                }
                _ => {}
            }
            out += token;
        }
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn secrets_are_blanked_in_any_shape_and_the_rest_is_kept() {
        for (json, blanked) in [
            (
                r#"{"password": "a://\"b", "n": "é"}"#,
                r#"{"password": "*", "n": "é"}"#,
            ),
            (
                r#"{"a": {"word": 1234}, "b": 1}"#,
                r#"{"a": {"word": "*"}, "b": 1}"#,
            ),
            (
                r#"[{"urn:x#password": [{"@value": "x"}]}]"#,
                r#"[{"urn:x#password": [{"@value": "*"}]}]"#,
            ),
            (
                r#"[{"path": "/password", "value": "x"}]"#,
                r#"[{"path": "/password", "value": "*"}]"#,
            ),
            (
                r#"{"@context": {"password": "urn:p"}}"#,
                r#"{"@context": {"password": "urn:p"}}"#,
            ),
            (
                "]} \"password\": \"half\n\"n\": 1",
                "]} \"password\": \"*\"\n\"n\": 1",
            ),
        ] {
            assert_eq!(Secrets(vec!["word".into()]).blank(json, "*"), blanked);
        }
    }
}
