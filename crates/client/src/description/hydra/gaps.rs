//! Finds what is named but not described, and so may be described at its own URL.

use std::collections::HashSet;

use super::{HydraApi, MergedDescription, schema::HydraSchema};
use crate::model::Operation;

impl HydraApi {
    /// What nothing describes among `types`, their superclasses and the `others` that a page names.
    pub(crate) fn undescribed_types(&self, types: &[&str], others: &[String]) -> Vec<String> {
        let named = types
            .iter()
            .copied()
            .chain(others.iter().map(String::as_str));
        let unknown = named
            .filter(|iri| !self.lookup(iri).is_described())
            .map(str::to_owned);
        unknown
            .chain(undescribed(&self.classes_of(types)))
            .collect()
    }

    /// What nothing describes among the classes that `operations` expect, their superclasses and their fields' ranges.
    pub(crate) fn undescribed_input(&self, operations: &[Operation]) -> Vec<String> {
        let schemas = operations
            .iter()
            .flat_map(|operation| &operation.input.classes);
        let nodes = schemas.filter_map(|schema| schema.source::<HydraSchema>()?.class.0.first());
        let mut seen = HashSet::new();
        let mut classes = self.lineage(
            nodes
                .filter(|node| seen.insert(*node))
                .map(|node| self.about(node)),
        );
        let supported = self.supported(&classes);
        let ranges = supported
            .iter()
            .filter(|property| property.is_writable())
            .flat_map(|property| property.ranges());
        classes.extend(self.lineage(ranges.map(|range| self.about(&range))));
        undescribed(&classes)
    }
}

fn undescribed(classes: &[MergedDescription]) -> Vec<String> {
    classes
        .iter()
        .filter(|class| !class.is_described())
        .filter_map(|class| class.iri().map(str::to_owned))
        .collect()
}
