//! Rewrites an IRI template as servers write it into one that RFC 6570 allows.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::iri;

const NOT_IN_A_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'%').remove(b'.').remove(b'-').remove(b'~');
const OPERATORS: &str = "+#./;?&";

/// A template in valid syntax.
pub(crate) struct Normalised {
    pub text: String,
    /// The variables as the server calls them. `text` calls each by its [`alias`].
    pub names: Vec<String>,
    /// Variables that repeat their key or segment.
    pub exploded: Vec<String>,
    pub repaired: bool,
}

pub(crate) fn normalise(template: &str) -> Normalised {
    let mut result = Normalised { text: String::new(), names: Vec::new(), exploded: Vec::new(), repaired: false };
    let mut rest = template.trim();
    while let Some((literal, after)) = rest.split_once('{')
        && let Some((expression, after)) = after.split_once('}')
    {
        result.push_literal(literal);
        result.push_expression(expression.trim());
        rest = after;
    }
    result.push_literal(rest);
    result
}

impl Normalised {
    fn push_literal(&mut self, literal: &str) {
        // `iri-string` refuses a `%` that starts no escape, and panics if a wide character follows it.
        for (position, part) in iri::encode(literal).replace('\'', "%27").split('%').enumerate() {
            if position > 0 {
                let is_escape = part.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
                self.text += if is_escape { "%" } else { "%25" };
            }
            self.text += part;
        }
    }

    fn push_expression(&mut self, expression: &str) {
        let (operator, list) = expression.split_at(usize::from(expression.starts_with(|c| OPERATORS.contains(c))));
        let specs: Vec<String> = list.split(',').filter_map(|spec| self.variable(spec)).collect();
        if !specs.is_empty() {
            self.text += &format!("{{{operator}{}}}", specs.join(","));
        }
    }

    fn variable(&mut self, written: &str) -> Option<String> {
        let spec = written.trim();
        let is_length = |digits: &str| digits.parse::<u16>().is_ok_and(|length| (1..10_000).contains(&length));
        let (name, modifier) = match spec.rsplit_once(':') {
            Some((name, length)) if is_length(length) => spec.split_at(name.len()),
            _ if spec.ends_with("[]") => (spec, "*"),
            _ => spec.split_at(spec.trim_end_matches('*').len()),
        };
        if name.is_empty() {
            return None;
        }
        self.repaired |= spec != written || !name.chars().all(|c| c.is_ascii_alphanumeric() || "_.%".contains(c));
        let position = self.names.iter().position(|known| known == name).unwrap_or(self.names.len());
        if position == self.names.len() {
            self.names.push(name.to_owned());
        }
        if modifier == "*" {
            self.exploded.push(name.to_owned());
        }
        Some(alias(position) + modifier)
    }
}

/// A valid name for any variable. Percent-encoding would be valid too, but `iri-string` encodes
/// such a name a second time when it repeats a key.
pub(crate) fn alias(position: usize) -> String {
    format!("_variable{position}_")
}

/// Puts the server's names in place of their aliases.
pub(crate) fn restore_names(expanded: String, names: &[String]) -> String {
    names.iter().enumerate().fold(expanded, |url, (position, name)| {
        url.replace(&format!("{}=", alias(position)), &format!("{}=", utf8_percent_encode(name, NOT_IN_A_NAME)))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_percent_sign_that_starts_no_escape_is_escaped() {
        assert_eq!(super::normalise("/5%€/a%20b%{?q}%2").text, "/5%25€/a%20b%25{?_variable0_}%252");
    }
}
