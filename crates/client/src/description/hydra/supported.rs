//! What a class says of one of its properties, in Hydra, schema.org or SHACL.

use super::MergedDescription;
use crate::{base::iri, graph::Node};

/// A property that a class supports.
#[derive(Clone, Debug)]
pub(crate) struct SupportedProperty {
    pub iri: Option<String>,
    /// What the class says of it (a supported property or a shape), then the property itself.
    pub facts: MergedDescription,
}

impl SupportedProperty {
    /// Its title, if that could be a key.
    pub(crate) fn word(&self) -> Option<String> {
        let title = self.facts.text(sh!("name")).or_else(|| self.facts.title())?;
        title.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-')).then_some(title)
    }

    pub(crate) fn is_writable(&self) -> bool {
        let facts = &self.facts;
        let read_only =
            facts.flag(schema!("readonlyValue")).or_else(|| facts.flag("http://datashapes.org/dash#readOnly"));
        facts.flag(hydra!("writable")) != Some(false)
            && facts.flag(hydra!("writeable")) != Some(false)
            && read_only != Some(true)
    }

    pub(crate) fn is_required(&self) -> bool {
        let said = self.facts.flag(hydra!("required")).or_else(|| self.facts.flag(schema!("valueRequired")));
        said == Some(true) || self.facts.number::<usize>(sh!("minCount")).is_some_and(|least| least > 0)
    }

    /// The datatypes and classes that its values may have.
    pub(crate) fn ranges(&self) -> Vec<Node> {
        let terms = [sh!("datatype"), sh!("node"), sh!("class"), rdfs!("range"), schema!("rangeIncludes")];
        terms.into_iter().flat_map(|term| self.facts.nodes(term)).collect()
    }

    /// The one among `all` that describes a key: by IRI, or else by name, since embedded
    /// objects often come without a context of their own.
    pub(crate) fn find<'a>(
        all: &'a [SupportedProperty],
        name: &str,
        iri: Option<&str>,
    ) -> Option<&'a SupportedProperty> {
        let by_iri = all.iter().find(|each| each.iri.as_deref().zip(iri).is_some_and(|(a, b)| iri::same_term(a, b)));
        by_iri.or_else(|| {
            all.iter().find(|each| {
                each.iri.as_deref().map(iri::local_name) == Some(name) || each.word().as_deref() == Some(name)
            })
        })
    }
}
