//! RDF/XML in its plainest form: one `rdf:Description` for each subject.

use indexmap::IndexMap;

use crate::syntax::rdf::{
    dataset::{Annotation, Dataset, Id, Object, Statement},
    index::Index,
    prefixes::Prefixes,
};

struct Writer<'a> {
    dataset: &'a Dataset,
    prefixes: Prefixes,
    /// The prefix of each namespace that has been used.
    used: IndexMap<String, String>,
}

pub(super) fn write(dataset: &Dataset) -> Result<String, String> {
    let index = Index::new(dataset);
    let mut writer = Writer {
        dataset,
        prefixes: dataset.prefixes.with_common(),
        used: IndexMap::from([(rdf!("").to_owned(), "rdf".to_owned())]),
    };
    let mut body = String::new();
    for &subject in &index.subjects {
        body += &format!(
            "  <rdf:Description {}>\n",
            writer.attribute("about", subject)?
        );
        for group in index.groups(subject) {
            for statement in group.distinct().iter() {
                body += &writer.property(statement)?;
            }
        }
        body += "  </rdf:Description>\n";
    }
    let mut text = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<rdf:RDF".to_owned();
    for (namespace, prefix) in &writer.used {
        text += &format!("\n    xmlns:{prefix}=\"{}\"", escaped(namespace)?);
    }
    Ok(format!("{text}>\n{body}</rdf:RDF>\n"))
}

impl Writer<'_> {
    /// The attribute that names a resource: the one called `name`, unless it is blank.
    fn attribute(&self, name: &str, id: Id) -> Result<String, String> {
        if self.dataset.is_blank(id) {
            return Ok(format!("rdf:nodeID=\"b{id}\""));
        }
        Ok(format!(
            "rdf:{name}=\"{}\"",
            escaped(self.dataset.name(id))?
        ))
    }

    fn property(&mut self, statement: &Statement) -> Result<String, String> {
        let name = self.element_name(self.dataset.name(statement.predicate))?;
        let lexical = match &statement.object {
            Object::Resource(id) => {
                return Ok(format!(
                    "    <{name} {}/>\n",
                    self.attribute("resource", *id)?
                ));
            }
            Object::Literal(lexical) => lexical,
        };
        let attribute = match &lexical.annotation {
            Annotation::None => String::new(),
            Annotation::Language(tag) => format!(" xml:lang=\"{tag}\""),
            Annotation::Datatype(datatype) => format!(" rdf:datatype=\"{}\"", escaped(datatype)?),
        };
        Ok(format!(
            "    <{name}{attribute}>{}</{name}>\n",
            escaped(&lexical.text)?
        ))
    }

    fn element_name(&mut self, iri: &str) -> Result<String, String> {
        let head = iri.trim_end_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c));
        let local = iri[head.len()..].trim_start_matches(|c: char| !c.is_alphabetic() && c != '_');
        if local.is_empty() {
            return Err(format!(
                "cannot have {iri}, since RDF/XML needs a property to end in a word"
            ));
        }
        let namespace = &iri[..iri.len() - local.len()];
        if !self.used.contains_key(namespace) {
            let is_free = |prefix: &str| {
                !prefix.is_empty()
                    && !prefix.starts_with("xml")
                    && !self.used.values().any(|taken| taken == prefix)
            };
            let declared = self.prefixes.iter().filter(|(_, own)| *own == namespace);
            let made_up = (self.used.len()..).map(|number| format!("ns{number}"));
            let mut candidates = declared.map(|(prefix, _)| prefix.to_owned()).chain(made_up);
            let prefix = candidates
                .find(|prefix| is_free(prefix))
                .unwrap_or_default();
            drop(candidates);
            self.used.insert(namespace.to_owned(), prefix);
        }
        Ok(format!("{}:{local}", self.used[namespace]))
    }
}

fn escaped(text: &str) -> Result<String, String> {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            // A parser would take a bare one for the end of a line.
            '\r' => escaped += "&#13;",
            '\n' | '\t' | ' '..='\u{fffd}' | '\u{10000}'.. => escaped.push(character),
            _ => {
                let code = u32::from(character);
                return Err(format!(
                    "has the character U+{code:04X}, which XML cannot hold"
                ));
            }
        }
    }
    Ok(escaped)
}
