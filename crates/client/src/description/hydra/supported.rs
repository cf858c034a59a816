//! What a class says of one of its properties, in Hydra, schema.org or SHACL.

use std::borrow::Cow;

use super::{
    MergedDescription,
    shapes::{Force, PropertyEntry},
};
use crate::{base::iri, graph::Node};

/// A property that a class supports.
#[derive(Clone, Debug, Default)]
pub(crate) struct SupportedProperty {
    pub iri: Option<String>,
    /// What the class says of it (a supported property or a shape), then the property itself.
    pub facts: MergedDescription,
    /// Shapes that say what kind of value is meant, and whose other constraints refuse nothing.
    pub advisory: MergedDescription,
    /// Shapes that only name and describe it.
    deactivated: MergedDescription,
}

impl SupportedProperty {
    pub(crate) fn new(iri: Option<String>, facts: MergedDescription) -> SupportedProperty {
        SupportedProperty {
            iri,
            facts,
            ..SupportedProperty::default()
        }
    }

    /// Adds one more entry for it. An earlier one wins, as a class does over its superclass.
    ///
    /// But one class may list a property twice (`is_same_list`), for its output and for its input.
    /// Then the entry for writing is the one that describes the field.
    pub(super) fn add(&mut self, entry: PropertyEntry, is_same_list: bool) {
        let PropertyEntry {
            mut facts, force, ..
        } = entry;
        match force {
            Force::Binding
                if is_same_list && !self.is_writable() && stated_writable(&facts) == Some(true) =>
            {
                facts.extend(&self.facts);
                self.facts = facts;
            }
            Force::Binding => self.facts.extend(&facts),
            Force::Advisory => self.advisory.extend(&facts),
            Force::Deactivated => self.deactivated.extend(&facts),
        }
    }

    /// All that names, describes or orders it, whether it binds or not.
    pub(super) fn presentation(&self) -> Cow<'_, MergedDescription> {
        let mut all = Cow::Borrowed(&self.facts);
        for more in [&self.advisory, &self.deactivated]
            .into_iter()
            .filter(|more| !more.0.is_empty())
        {
            all.to_mut().extend(more);
        }
        all
    }

    /// Its title, if that could be a key.
    pub(crate) fn word(&self) -> Option<String> {
        let facts = self.presentation();
        // The name of a shape with alternative paths is the key of none of them.
        let names_it = |node: &&Node| {
            !node
                .nodes(sh!("path"))
                .any(|path| path.has(sh!("alternativePath")))
        };
        let naming = || facts.0.iter().filter(names_it);
        let title = naming()
            .find_map(|node| node.text(sh!("name")))
            .or_else(|| naming().find_map(Node::title))?;
        title
            .chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'))
            .then_some(title)
    }

    pub(crate) fn is_writable(&self) -> bool {
        let facts = &self.facts;
        let read_only = facts
            .flag(schema!("readonlyValue"))
            .or_else(|| facts.flag("http://datashapes.org/dash#readOnly"));
        stated_writable(facts) != Some(false) && read_only != Some(true)
    }

    /// Whether the server never sends it back: some entry says so, and none says otherwise.
    pub(crate) fn is_write_only(&self) -> bool {
        let is_readable = |node: &Node| {
            node.flag(hydra!("readable"))
                .or_else(|| Some(!node.flag(hydra!("writeonly"))?))
        };
        self.facts.0.iter().filter_map(is_readable).max() == Some(false)
    }

    pub(crate) fn is_required(&self) -> bool {
        let said = self
            .facts
            .flag(hydra!("required"))
            .or_else(|| self.facts.flag(schema!("valueRequired")));
        said == Some(true)
            || self
                .facts
                .0
                .iter()
                .any(|shape| shape.number::<usize>(sh!("minCount")) > Some(0))
    }

    /// The datatypes and classes that its values may have.
    pub(crate) fn ranges(&self) -> Vec<Node> {
        let terms = [
            sh!("datatype"),
            sh!("node"),
            sh!("class"),
            rdfs!("range"),
            schema!("rangeIncludes"),
        ];
        [&self.facts, &self.advisory]
            .into_iter()
            .flat_map(|facts| terms.into_iter().flat_map(|term| facts.nodes(term)))
            .collect()
    }

    /// The one among `all` that describes a key: by IRI, or else by name, since embedded
    /// objects often come without a context of their own.
    pub(crate) fn find<'a>(
        all: &'a [SupportedProperty],
        name: &str,
        iri: Option<&str>,
    ) -> Option<&'a SupportedProperty> {
        let by_iri = all.iter().find(|each| {
            each.iri
                .as_deref()
                .zip(iri)
                .is_some_and(|(a, b)| iri::same_term(a, b))
        });
        by_iri.or_else(|| {
            all.iter().find(|each| {
                each.iri.as_deref().map(iri::local_name) == Some(name)
                    || each.word().as_deref() == Some(name)
            })
        })
    }
}

/// What the nearest description says, in any of the three spellings that Hydra has had.
fn stated_writable(facts: &MergedDescription) -> Option<bool> {
    facts.0.iter().find_map(|node| {
        let not_read_only = node
            .flag(hydra!("readonly"))
            .map(|is_read_only| !is_read_only);
        [
            node.flag(hydra!("writable")),
            node.flag(hydra!("writeable")),
            not_read_only,
        ]
        .into_iter()
        .flatten()
        .min()
    })
}
