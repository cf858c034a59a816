//! Reads what the documentation says of classes and properties, for showing to people.

use super::{DeclaredOperation, HydraApi, MergedDescription, SupportedProperty};
use crate::{
    base::{hash::distinct, iri},
    graph::Node,
    model::{ClassInfo, Declared, Operation, PropertyInfo},
};

impl HydraApi {
    /// Every class that the documents describe.
    pub(crate) fn class_infos(&self) -> Vec<ClassInfo> {
        self.documents()
            .flat_map(|found| &found.classes)
            .map(|class| self.class_info(class))
            .collect()
    }

    fn class_info(&self, node: &Node) -> ClassInfo {
        let class = self.about(node);
        let lineage = self.lineage([class.clone()]);
        let operations = |owner: &MergedDescription| {
            self.operations_of(
                owner,
                &Declared::Class(owner.iri().unwrap_or_default().to_owned()),
            )
        };
        ClassInfo {
            iri: class.iri().map(str::to_owned),
            name: class.title().unwrap_or_else(|| {
                iri::local_name(class.iri().unwrap_or("unnamed class")).to_owned()
            }),
            description: class.description(),
            superclasses: class
                .iris(rdfs!("subClassOf"))
                .iter()
                .map(|parent| parent.to_string())
                .collect(),
            properties: self
                .supported(&lineage)
                .iter()
                .map(|property| self.property_info(property))
                .collect(),
            operations: lineage.iter().flat_map(operations).collect(),
            collection: self.collection_of(class.iri().unwrap_or_default()),
        }
    }

    pub(super) fn property_info(&self, property: &SupportedProperty) -> PropertyInfo {
        let (facts, iri) = (&property.facts, property.iri.clone().unwrap_or_default());
        let name = property
            .word()
            .unwrap_or_else(|| iri::local_name(&iri).to_owned());
        let operations = self.operations_of(facts, &Declared::Link(iri));
        PropertyInfo {
            name,
            iri: property.iri.clone(),
            description: property.presentation().description(),
            range: distinct(
                property
                    .ranges()
                    .iter()
                    .filter_map(Node::name)
                    .map(str::to_owned),
            ),
            is_link: facts.is_a(hydra!("Link")) || !operations.is_empty(),
            is_required: property.is_required(),
            is_writable: Some(property.is_writable()),
            is_deprecated: facts.flag(owl!("deprecated")) == Some(true),
            operations,
        }
    }

    /// The operations that a class or a link supports. They have no target.
    fn operations_of(&self, owner: &MergedDescription, declared: &Declared) -> Vec<Operation> {
        let nodes = distinct(owner.nodes(hydra!("supportedOperation")));
        let operations = nodes
            .iter()
            .filter_map(|node| DeclaredOperation::read(self, node, "", declared.clone()));
        operations
            .map(|mut declared| {
                declared.finish(self);
                declared.operation
            })
            .collect()
    }
}
