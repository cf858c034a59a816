//! A dataset as text, with absolute IRIs: a request has no base that every server agrees on.
//!
//! Oxigraph's serialisers are not used. That for Turtle spells out every list and nested object as labelled
//! statements, which nobody can check in a preview, and that for XML makes an invalid element of some classes.

mod terms;
mod turtle;
mod xml;

use std::borrow::Cow;

use terms::Terms;
pub(super) use terms::is_language_tag;

use super::{
    RdfFormat,
    dataset::{Annotation, Dataset, Id, Lexical, Object},
    prefixes::Prefixes,
};
use crate::base::hash::{HashMap, HashSet};

impl Dataset {
    /// The text, or why this syntax cannot hold it. One that has no named graphs gets their statements.
    pub(crate) fn write(&self, format: RdfFormat) -> Result<String, String> {
        for statement in &self.statements {
            if let Object::Literal(lexical) = &statement.object
                && let Annotation::Language(tag) = &lexical.annotation
                && !is_language_tag(tag)
            {
                return Err(format!("has {tag:?} as a language, which is no tag"));
            }
        }
        match format {
            RdfFormat::Turtle => Ok(as_turtle(self)),
            RdfFormat::TriG => Ok(turtle::write(self)),
            RdfFormat::NTriples => Ok(as_lines(&self.in_one_graph())),
            RdfFormat::NQuads => Ok(as_lines(self)),
            RdfFormat::RdfXml => xml::write(self),
        }
    }

    /// Puts `mask` for the literals of the properties that `is_secret` picks, and in the objects and lists under them.
    pub(crate) fn mask(&mut self, is_secret: impl Fn(&str) -> bool, mask: &str) {
        let mut verdicts: HashMap<Id, bool> = HashMap::default();
        let mut inner: HashMap<Id, Vec<usize>> = HashMap::default();
        let mut waiting = Vec::new();
        for (at, statement) in self.statements.iter().enumerate() {
            let verdict = verdicts.entry(statement.predicate);
            if *verdict.or_insert_with(|| is_secret(self.name(statement.predicate))) {
                waiting.push(at);
            } else if self.is_blank(statement.subject) {
                inner.entry(statement.subject).or_default().push(at);
            }
        }
        while let Some(at) = waiting.pop() {
            match &mut self.statements[at].object {
                Object::Literal(lexical) => *lexical = Lexical::plain(mask),
                Object::Resource(id) => waiting.extend(inner.remove(id).into_iter().flatten()),
            }
        }
    }

    fn in_one_graph(&self) -> Cow<'_, Dataset> {
        if self.statements.iter().all(|each| each.graph.is_none()) {
            return Cow::Borrowed(self);
        }
        let mut merged = self.clone();
        for statement in &mut merged.statements {
            statement.graph = None;
        }
        Cow::Owned(merged)
    }
}

pub(super) fn as_turtle(dataset: &Dataset) -> String {
    turtle::write(&dataset.in_one_graph())
}

/// N-Quads, which without graphs is N-Triples.
fn as_lines(dataset: &Dataset) -> String {
    let no_prefixes = Prefixes::default();
    let mut terms = Terms::new(dataset, &no_prefixes);
    let (mut text, mut seen) = (String::new(), HashSet::default());
    for statement in dataset.statements.iter().filter(|each| seen.insert(*each)) {
        let mut words = vec![
            terms.resource(statement.subject),
            terms.resource(statement.predicate),
            match &statement.object {
                Object::Resource(id) => terms.resource(*id),
                Object::Literal(lexical) => terms.quoted(lexical),
            },
        ];
        words.extend(statement.graph.map(|graph| terms.resource(graph)));
        text += &words.join(" ");
        text += " .\n";
    }
    text
}
