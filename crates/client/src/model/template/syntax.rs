//! Rewrites an IRI template as servers write it into one that RFC 6570 allows.

use std::collections::HashSet;

use indexmap::IndexSet;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::base::iri;

const NOT_IN_A_NAME: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'_')
    .remove(b'%')
    .remove(b'.')
    .remove(b'-')
    .remove(b'~');
const NOT_IN_A_LITERAL: &AsciiSet = &CONTROLS.add(b'\'').add(b'{').add(b'}');
const ALIAS: &str = "_variable";
const OPERATORS: &str = "+#./;?&";

/// A template in valid syntax.
pub(crate) struct Normalised {
    pub text: String,
    /// The variables as the server calls them. `text` calls each by its [`alias`].
    pub names: IndexSet<String>,
    /// Variables that repeat their key or segment.
    pub exploded: HashSet<String>,
    pub repaired: bool,
}

pub(crate) fn normalise(template: &str) -> Normalised {
    let mut result = Normalised {
        text: String::new(),
        names: IndexSet::new(),
        exploded: HashSet::new(),
        repaired: false,
    };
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
        for (position, part) in iri::encode(literal).split('%').enumerate() {
            // `iri-string` panics on a stray percent sign before a character that is not ASCII.
            let is_escape = part
                .as_bytes()
                .get(..2)
                .is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
            if position > 0 {
                self.text += if is_escape { "%" } else { "%25" };
            }
            self.text
                .extend(utf8_percent_encode(part, NOT_IN_A_LITERAL));
        }
    }

    fn push_expression(&mut self, expression: &str) {
        let (operator, list) = expression.split_at(usize::from(
            expression.starts_with(|c| OPERATORS.contains(c)),
        ));
        let specs: Vec<String> = list
            .split(',')
            .filter_map(|spec| self.variable(spec))
            .collect();
        if !specs.is_empty() {
            self.text += &format!("{{{operator}{}}}", specs.join(","));
        }
    }

    fn variable(&mut self, written: &str) -> Option<String> {
        let spec = written.trim();
        let is_length = |digits: &str| {
            digits
                .parse::<u16>()
                .is_ok_and(|length| (1..10_000).contains(&length))
        };
        let (name, modifier) = match spec.rsplit_once(':') {
            Some((name, length)) if is_length(length) => spec.split_at(name.len()),
            _ if spec.ends_with("[]") => (spec, "*"),
            _ => spec.split_at(spec.trim_end_matches('*').len()),
        };
        if name.is_empty() {
            return None;
        }
        self.repaired |= spec != written
            || !name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "_.%".contains(c));
        let (position, _) = self.names.insert_full(name.to_owned());
        if modifier == "*" {
            self.exploded.insert(name.to_owned());
        }
        Some(alias(position) + modifier)
    }
}

/// A valid name for any variable. Percent-encoding would be valid too, but `iri-string` encodes
/// such a name a second time when it repeats a key.
pub(crate) fn alias(position: usize) -> String {
    format!("{ALIAS}{position}_")
}

/// Puts the server's names in place of their aliases.
pub(crate) fn restore_names(expanded: &str, names: &IndexSet<String>) -> String {
    let mut parts = expanded.split(ALIAS);
    let mut url = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let named = part
            .split_once("_=")
            .and_then(|(position, rest)| Some((names.get_index(position.parse().ok()?)?, rest)));
        match named {
            Some((name, rest)) => {
                url.extend(utf8_percent_encode(name, NOT_IN_A_NAME).chain(["=", rest]))
            }
            None => url.extend([ALIAS, part]),
        }
    }
    url
}
