//! The RDF syntaxes, and how a body shows which one it is in.

use std::fmt;

/// A syntax of RDF other than JSON-LD. It displays as its name, such as `N-Triples`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RdfFormat {
    /// `text/turtle`
    Turtle,
    /// `application/trig`
    TriG,
    /// `application/n-triples`
    NTriples,
    /// `application/n-quads`
    NQuads,
    /// `application/rdf+xml`
    RdfXml,
}

impl RdfFormat {
    /// Its registered media type.
    pub fn media_type(self) -> &'static str {
        match self {
            RdfFormat::Turtle => "text/turtle",
            RdfFormat::TriG => "application/trig",
            RdfFormat::NTriples => "application/n-triples",
            RdfFormat::NQuads => "application/n-quads",
            RdfFormat::RdfXml => "application/rdf+xml",
        }
    }

    /// The syntax of a media type, whatever its parameters. The names from before registration count.
    pub(crate) fn of_content_type(content_type: &str) -> Option<RdfFormat> {
        let media_type = content_type.split(';').next()?.trim().to_ascii_lowercase();
        Some(match media_type.as_str() {
            "text/turtle" | "application/x-turtle" | "application/turtle" => RdfFormat::Turtle,
            "application/trig" | "application/x-trig" => RdfFormat::TriG,
            "application/n-triples" => RdfFormat::NTriples,
            "application/n-quads" | "text/x-nquads" => RdfFormat::NQuads,
            "application/rdf+xml" => RdfFormat::RdfXml,
            _ => return None,
        })
    }

    /// The syntax that a text seems to be in, by how it starts.
    pub(super) fn of_text(text: &str) -> Option<RdfFormat> {
        /// Room for a licence or a list of entities before the first telling line.
        const SAMPLE: usize = 16 << 10;
        let start = &text[..text.floor_char_boundary(SAMPLE)];
        let mut lines = start.lines().map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'))?;
        let words: Vec<&str> = first.split_whitespace().collect();
        let is_iri = |word: &str| word.starts_with('<') && word.contains('>');
        match words[..] {
            ["@prefix" | "@base", ..] => Some(RdfFormat::Turtle),
            [keyword, name, ..]
                if (keyword.eq_ignore_ascii_case("prefix") && name.contains(':'))
                    || (keyword.eq_ignore_ascii_case("base") && is_iri(name)) =>
            {
                Some(RdfFormat::Turtle)
            }
            [subject, predicate, _, ..]
                if (is_iri(subject) || subject.starts_with("_:"))
                    && (predicate == "a" || (is_iri(predicate) && predicate.contains(':'))) =>
            {
                Some(RdfFormat::Turtle)
            }
            _ => has_rdf_root(start).then_some(RdfFormat::RdfXml),
        }
    }
}

/// Whether the first element of an XML text is `rdf:RDF`. Other documents, such as SVG, only embed one.
fn has_rdf_root(start: &str) -> bool {
    let mut tags = start.split('<').skip(1);
    let root = tags.find(|tag| tag.starts_with(char::is_alphabetic));
    let name = root.and_then(|tag| tag.split_whitespace().next());
    start.trim_start().starts_with('<')
        && name.is_some_and(|name| name == "RDF" || name.ends_with(":RDF"))
}

impl fmt::Display for RdfFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            RdfFormat::Turtle => "Turtle",
            RdfFormat::TriG => "TriG",
            RdfFormat::NTriples => "N-Triples",
            RdfFormat::NQuads => "N-Quads",
            RdfFormat::RdfXml => "RDF/XML",
        })
    }
}
