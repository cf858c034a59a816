//! The entities that a document declares itself, and a bound on how much they may add to it.

use std::borrow::Cow;

use super::Fault;
use crate::base::hash::HashMap;

/// The parser knows these, whatever a document says of them.
const PREDEFINED: [&str; 5] = ["amp", "lt", "gt", "quot", "apos"];

pub(super) struct Entities<'a> {
    /// Each is written out, and has its quotes escaped so that it fits into any attribute.
    values: HashMap<&'a str, String>,
    added_bytes: usize,
    max_added_bytes: usize,
}

impl<'a> Entities<'a> {
    pub(super) fn new(max_added_bytes: usize) -> Entities<'a> {
        Entities {
            values: HashMap::default(),
            added_bytes: 0,
            max_added_bytes,
        }
    }

    /// Counts text that the document does not spell out.
    pub(super) fn count_added(&mut self, bytes: usize) -> Result<(), Fault> {
        self.added_bytes = self.added_bytes.saturating_add(bytes);
        if self.added_bytes > self.max_added_bytes {
            return Err(Fault::too_much_text(self.max_added_bytes));
        }
        Ok(())
    }

    /// Takes what follows an `<!ENTITY` that stands at `at`. Of two declarations of a name, the first holds.
    pub(super) fn declare(&mut self, declaration: &'a str, at: usize) -> Result<(), Fault> {
        let declaration = declaration.trim_start();
        let is_parameter = declaration.starts_with('%');
        let (name, rest) = declaration
            .trim_start_matches('%')
            .trim_start()
            .split_once(|c: char| c.is_ascii_whitespace())
            .ok_or_else(|| Fault::syntax(at, "This entity has no value"))?;
        let refusal = |why: &str| Fault::syntax(at, format!("The entity {name} {why}"));
        let rest = rest.trim_start();
        if rest.starts_with("SYSTEM") || rest.starts_with("PUBLIC") {
            return Err(refusal("is kept elsewhere, and is never loaded"));
        } else if is_parameter || PREDEFINED.contains(&name) || self.values.contains_key(name) {
            return Ok(());
        }
        let (value, _) = ['"', '\'']
            .into_iter()
            .find_map(|quote| rest.strip_prefix(quote)?.split_once(quote))
            .ok_or_else(|| refusal("has no value in quotes"))?;
        if value.contains('<') {
            return Err(refusal("holds markup, which is not supported"));
        }
        let value = value.replace('"', "&quot;").replace('\'', "&apos;");
        let value = self.written_out(&value)?.into_owned();
        self.values.insert(name, value);
        Ok(())
    }

    /// `text` with the value of each declared entity in its place. Other references stay.
    pub(super) fn written_out<'t>(&mut self, text: &'t str) -> Result<Cow<'t, str>, Fault> {
        if self.values.is_empty() || !text.contains('&') {
            return Ok(text.into());
        }
        let references = text.split('&').skip(1);
        let values = references.filter_map(|reference| self.resolve(reference));
        let added = values.fold(0usize, |sum, (value, _)| sum.saturating_add(value.len()));
        self.count_added(added)?;
        let mut pieces = text.split('&');
        let mut whole = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (value, after) = self.resolve(piece).unwrap_or(("&", piece));
            whole.extend([value, after]);
        }
        Ok(whole.into())
    }

    /// The value of the entity that is named at the start of `reference`, and the text after it.
    fn resolve<'t>(&self, reference: &'t str) -> Option<(&str, &'t str)> {
        let (name, after) = reference.split_once(';')?;
        Some((self.values.get(name)?, after))
    }
}
