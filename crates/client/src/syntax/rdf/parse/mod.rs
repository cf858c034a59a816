//! Text to a dataset, by the Oxigraph parsers.
//!
//! They run in their lenient mode, since servers write IRIs with brackets and spaces. They have no limits of
//! their own, and they forget the order of prefixes and the case of language tags. So each text is first
//! surveyed, in one quick pass that follows only its quotes and brackets.

mod turtle;
mod xml;

use std::sync::Arc;

use oxrdf::{BlankNode, GraphName, NamedOrBlankNode, Quad, Term};

use super::{
    RdfFormat,
    dataset::{Annotation, Dataset, Id, Lexical, Object, Statement},
    prefixes::Prefixes,
};
use crate::base::{error::Error, hash::HashMap, iri, json};

/// What the IRIs and literals of one statement may come to on average, once prefixes and entities are written out.
const BYTES_PER_STATEMENT: usize = 400;

/// Why a text gives no dataset.
enum Fault {
    /// `at` is an offset in bytes.
    Syntax {
        at: usize,
        message: String,
    },
    Limit(String),
}

impl Fault {
    fn syntax(at: usize, message: impl Into<String>) -> Fault {
        Fault::Syntax {
            at,
            message: message.into(),
        }
    }

    fn too_deep() -> Fault {
        Fault::Limit(format!("{} levels of nesting", json::MAX_DEPTH))
    }

    fn too_much_text(bytes: usize) -> Fault {
        Fault::Limit(format!(
            "{} MB of text once its prefixes and entities are written out",
            bytes / 1_000_000
        ))
    }

    fn into_error(self, text: &str, format: RdfFormat, url: &str) -> Error {
        let url = url.to_owned();
        match self {
            Fault::Limit(limit) => Error::Limit { url, limit },
            Fault::Syntax { at, message } => {
                /// A message may quote any amount of the text.
                const LONGEST: usize = 200;
                let before = &text[..text.floor_char_boundary(at)];
                let is_break = |c: char| c == '\n' || c == '\r';
                let line = before.matches(is_break).count() - before.matches("\r\n").count() + 1;
                let column = before.chars().rev().take_while(|c| !is_break(*c)).count() + 1;
                let message = &message[..message.floor_char_boundary(LONGEST)];
                let cause =
                    format!("it is not valid {format} at line {line} column {column}: {message}");
                Error::Unreadable { url, cause }
            }
        }
    }
}

/// Parses a whole body. Relative IRIs are resolved against `url`.
pub(super) fn parse(
    text: &str,
    format: RdfFormat,
    url: &str,
    max_statements: usize,
) -> Result<Dataset, Error> {
    // Joining files leaves a byte-order mark that decoding has not taken off.
    let text = text.trim_start_matches('\u{feff}');
    let mut collector = Collector {
        dataset: Dataset::new(Arc::default()),
        prefixes: Prefixes::default(),
        base: iri::without_fragment(url).to_owned(),
        languages: HashMap::default(),
        anonymous: HashMap::default(),
        values: 0,
        bytes: 0,
        max_statements,
    };
    if format == RdfFormat::RdfXml {
        let text = xml::normalised(text);
        xml::parse(&text, &mut collector).map_err(|fault| fault.into_error(&text, format, url))?;
    } else {
        turtle::parse(text, format, &mut collector)
            .map_err(|fault| fault.into_error(text, format, url))?;
    }
    let mut dataset = collector.dataset;
    dataset.prefixes = Arc::new(collector.prefixes);
    dataset.label_anonymous();
    Ok(dataset)
}

impl Dataset {
    /// Parses a body that was written for a request to `target`. Its size was limited when it was read.
    pub(crate) fn of_body(text: &str, format: RdfFormat, target: &str) -> Result<Dataset, String> {
        parse(text, format, target, usize::MAX).map_err(|error| match error {
            Error::Unreadable { cause, .. } => cause,
            other => other.to_string(),
        })
    }
}

/// Takes a parser's statements, within the limits.
struct Collector {
    dataset: Dataset,
    prefixes: Prefixes,
    base: String,
    /// Each language tag as it was first written, by its lower case.
    languages: HashMap<String, Arc<str>>,
    anonymous: HashMap<u128, Id>,
    values: usize,
    bytes: usize,
    max_statements: usize,
}

impl Collector {
    fn max_bytes(&self) -> usize {
        self.max_statements.saturating_mul(BYTES_PER_STATEMENT)
    }

    /// Gives a parser the document's URL. It takes only a valid one, which brackets in a query are not.
    fn with_base<P: Clone, E>(&self, parser: P, set: impl Fn(P, String) -> Result<P, E>) -> P {
        let url = iri::encode(&self.base).into_owned();
        let stray_percent_signs = url.replace('%', "%25");
        set(parser.clone(), url)
            .or_else(|_| set(parser.clone(), stray_percent_signs))
            .unwrap_or(parser)
    }

    fn note_language(&mut self, tag: &str) -> Arc<str> {
        if let Some(written) = self.languages.get(tag) {
            return written.clone();
        }
        let entry = self.languages.entry(tag.to_ascii_lowercase());
        entry.or_insert_with(|| tag.into()).clone()
    }

    fn add(&mut self, quad: Quad) -> Result<(), Fault> {
        let statement = Statement {
            subject: match quad.subject {
                NamedOrBlankNode::NamedNode(node) => self.iri(node.as_str()),
                NamedOrBlankNode::BlankNode(node) => self.blank(&node),
            },
            predicate: self.iri(quad.predicate.as_str()),
            object: match quad.object {
                Term::NamedNode(node) => Object::Resource(self.iri(node.as_str())),
                Term::BlankNode(node) => Object::Resource(self.blank(&node)),
                Term::Literal(literal) => Object::Literal(self.literal(literal)),
            },
            graph: match quad.graph_name {
                GraphName::NamedNode(node) => Some(self.iri(node.as_str())),
                GraphName::BlankNode(node) => Some(self.blank(&node)),
                GraphName::DefaultGraph => None,
            },
        };
        self.dataset.statements.push(statement);
        self.values += 1;
        if self.values > self.max_statements {
            return Err(Fault::Limit(format!("{} values", self.max_statements)));
        } else if self.bytes > self.max_bytes() {
            return Err(Fault::too_much_text(self.max_bytes()));
        }
        Ok(())
    }

    fn iri(&mut self, written: &str) -> Id {
        self.bytes += written.len();
        if written.starts_with("http://") || iri::has_scheme(written) {
            return self.dataset.named(written);
        }
        // N-Quads has no base, but a server that writes a relative IRI there can mean only one thing.
        self.bytes += self.base.len();
        let mut resolved = iri::resolve(&self.base, written);
        // What is no valid reference is taken for a path, so that it cannot pose as a blank node.
        if !iri::has_scheme(&resolved) {
            resolved = iri::resolve(&self.base, &format!("./{written}"));
        }
        self.dataset.named(&resolved)
    }

    fn blank(&mut self, node: &BlankNode) -> Id {
        /// The parsers name a node that has no label by a random number, in about 32 hexadecimal digits.
        const RANDOM_DIGITS: usize = 20;
        match node.as_ref().unique_id() {
            Some(number) if node.as_str().len() >= RANDOM_DIGITS => {
                let entry = self.anonymous.entry(number);
                *entry.or_insert_with(|| self.dataset.anonymous())
            }
            _ => self.dataset.named(&["_:", node.as_str()].concat()),
        }
    }

    fn literal(&mut self, literal: oxrdf::Literal) -> Lexical {
        let (text, datatype, language) = literal.destruct();
        self.bytes += text.len();
        let annotation = match (language, datatype) {
            // In XML, an empty tag takes back the language of the elements around it.
            (Some(tag), _) if !tag.is_empty() => Annotation::Language(self.note_language(&tag)),
            (_, Some(datatype)) => {
                if datatype.as_str() == rdf!("JSON") {
                    self.values += json::count_values(&text, usize::MAX, self.max_statements);
                }
                let id = self.iri(datatype.as_str());
                Annotation::Datatype(self.dataset.name(id).clone())
            }
            _ => Annotation::None,
        };
        Lexical { text, annotation }
    }
}
