//! Reads the operations of one resource or template, merges their twins and applies retractions.

use std::sync::Arc;

use super::{Gatherer, Subject};
use crate::{
    base::{iri, vocab::hydra_name},
    description::{
        Description,
        hydra::{
            DeclaredOperation, HydraApi, MergedDescription, SupportedProperty, creation,
            hold_back_unplaced, is_operation,
        },
    },
    graph::{Node, Property, Value},
    hypermedia::hydra::{operation_set::OperationSet, retraction::Retractor},
    model::{Declared, Operation, Template},
};

impl Gatherer<'_> {
    pub(super) fn template_operations(
        &mut self,
        template: &Template,
        node: &Node,
        link: &SupportedProperty,
        via: &str,
    ) -> Vec<Operation> {
        let (api, target) = (self.api, template.absolute());
        let mut set = OperationSet::default();
        set.extend(self.read(
            api.about(node).nodes(hydra!("operation")),
            &target,
            &Declared::Inline,
        ));
        set.extend(self.read(
            link.facts.nodes(hydra!("supportedOperation")),
            &target,
            &declared_on(link),
        ));
        let mut operations = self.retract(
            finished(api, set.into_operations()),
            &target,
            Some(node),
            None,
        );
        for operation in &mut operations {
            if operation.target == target {
                operation.template = Some(template.clone());
            }
            operation.via = Some(via.to_owned());
        }
        operations
    }

    /// A node with no IRI cannot be acted on, but its operations may name their own target.
    pub(super) fn anonymous_operations(
        &mut self,
        node: &Node,
        via: Option<&str>,
    ) -> Vec<Operation> {
        let mut set = OperationSet::default();
        set.extend(self.read(node.nodes(hydra!("operation")), "", &Declared::Inline));
        self.declare_by_key(&mut set, node, "");
        let mut declared = set.into_operations();
        declared.retain(|declared| !declared.operation.target.is_empty());
        if declared.is_empty() {
            return Vec::new();
        }
        let mut operations = self.retract(finished(self.api, declared), "", Some(node), None);
        for operation in &mut operations {
            operation.via = via.map(str::to_owned);
        }
        operations
    }

    /// The operations of one resource: its own, those of its classes, and those of the links to it.
    pub(super) fn subject_operations(
        &mut self,
        subject: &Subject,
        allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let (api, target) = (self.api, subject.href.as_str());
        let is_documented =
            subject.node.as_ref() == Some(self.root()) || self.is_documented(target);
        let mut set = OperationSet::default();
        if let Some(node) = &subject.node {
            let facts = if is_documented {
                api.about(node)
            } else {
                MergedDescription(vec![node.clone()])
            };
            set.extend(self.read(facts.nodes(hydra!("operation")), target, &Declared::Inline));
            self.declare_by_key(&mut set, node, target);
        }
        let mut documented = Vec::new();
        if is_documented && !subject.types.is_empty() {
            let unknown = subject
                .types
                .iter()
                .filter(|class| !api.lookup(class).is_described());
            self.undescribed.extend(unknown.map(Arc::to_string));
            for class in api.classes_of(&subject.types) {
                let iri = class.iri().or_else(|| class.0.first()?.types().next());
                let declared = Declared::Class(iri.unwrap_or_default().to_owned());
                documented.extend(self.read(
                    class.nodes(hydra!("supportedOperation")),
                    target,
                    &declared,
                ));
            }
        }
        for link in &subject.links {
            documented.extend(self.read(
                link.facts.nodes(hydra!("supportedOperation")),
                target,
                &declared_on(link),
            ));
        }
        if api.quirks().omits_operation_urls {
            hold_back_unplaced(api, &mut documented, target, allowed);
        }
        set.extend(documented);
        let declared = self
            .creation_elsewhere(subject)
            .unwrap_or_else(|| set.into_operations());
        let declared = self.placed(finished(api, declared), subject);
        let mut operations = self.retract(declared, target, subject.node.as_ref(), allowed);
        for operation in &mut operations {
            operation.via.clone_from(&subject.via);
            if operation.target == target {
                operation.subject.clone_from(&subject.node);
            }
        }
        operations
    }

    /// The operations that are declared anywhere with a resource as their `schema:target`.
    pub(super) fn operations_aimed_at(
        &mut self,
        subject: &Subject,
        allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let descriptions = subject.node.iter().flat_map(|node| self.api.about(node).0);
        let aimed: Vec<Node> = descriptions
            .flat_map(|node| node.referrers(schema!("target")))
            .filter(is_operation)
            .collect();
        let mut set = OperationSet::default();
        set.extend(self.read(aimed.into_iter(), &subject.href, &Declared::Inline));
        self.retract(
            finished(self.api, set.into_operations()),
            &subject.href,
            subject.node.as_ref(),
            allowed,
        )
    }

    /// The operations among `nodes`. The others are noted, since they may be described at their own URL.
    fn read(
        &mut self,
        nodes: impl Iterator<Item = Node>,
        target: &str,
        declared: &Declared,
    ) -> Vec<DeclaredOperation> {
        let mut operations = Vec::new();
        for node in nodes {
            match DeclaredOperation::read(self.api, &node, target, declared.clone()) {
                Some(operation) => operations.push(operation),
                None => self.undescribed.extend(node.href().map(str::to_owned)),
            }
        }
        operations
    }

    /// Operations that are the values of the API's own properties, which give them their titles.
    fn declare_by_key(&self, set: &mut OperationSet, node: &Node, target: &str) {
        let is_custom = |property: &Property<'_>| {
            !property.is_reverse() && property.iri().and_then(hydra_name).is_none()
        };
        for property in node.properties().filter(is_custom) {
            for value in property.values().filter_map(Value::into_node) {
                if self.api.about(&value).0.iter().any(is_operation)
                    && let Some(mut declared) =
                        DeclaredOperation::read(self.api, &value, target, Declared::Inline)
                {
                    declared
                        .operation
                        .title
                        .get_or_insert_with(|| iri::in_words(iri::local_name(property.name())));
                    set.add(declared);
                }
            }
        }
    }

    /// The operations with what OpenAPI says of them. That comes before retraction, which has the last word.
    fn placed(
        &self,
        declared: Vec<DeclaredOperation>,
        subject: &Subject,
    ) -> Vec<DeclaredOperation> {
        let Some(placement) = self.api.placement() else {
            return declared;
        };
        let is_start = subject.via.is_none();
        // A link that the page says nothing of has its operations on its own page.
        if !is_start && declared.is_empty() {
            return declared;
        }
        let (operations, facts): (Vec<Operation>, Vec<MergedDescription>) = declared
            .into_iter()
            .map(|declared| (declared.operation, declared.facts))
            .unzip();
        let with_facts = |(twin, operation): (Option<usize>, Operation)| {
            DeclaredOperation::placed(
                operation,
                twin.map(|at| facts[at].clone()).unwrap_or_default(),
            )
        };
        placement
            .operations(&subject.href, &operations, is_start)
            .into_iter()
            .map(with_facts)
            .collect()
    }

    fn retract(
        &mut self,
        mut operations: Vec<DeclaredOperation>,
        target: &str,
        subject: Option<&Node>,
        allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let (api, root) = (self.api, self.root());
        let mut retractor = Retractor {
            api,
            root,
            target,
            operations: &mut operations,
            notices: &mut self.notices,
        };
        retractor.run(subject, &self.body.retractions);
        if let Some(allowed) = allowed {
            retractor.allow(allowed);
        }
        operations
            .into_iter()
            .map(|declared| declared.operation)
            .collect()
    }

    /// Documentation speaks for its own API only.
    fn is_documented(&self, href: &str) -> bool {
        let entrypoint = || {
            self.api
                .documentation
                .as_ref()?
                .summary
                .entrypoint
                .as_deref()
        };
        iri::same_origin(href, self.url)
            || entrypoint().is_some_and(|entry| iri::same_origin(href, entry))
    }

    /// What works on a collection whose advertised operations do not.
    fn creation_elsewhere(&self, subject: &Subject) -> Option<Vec<DeclaredOperation>> {
        let documentation = self
            .api
            .documentation
            .as_ref()
            .filter(|documentation| documentation.quirks.creates_at_class_urls)?;
        let class = self
            .api
            .member_classes(&MergedDescription(vec![subject.node.clone()?]))
            .into_iter()
            .next()?;
        let mut operations = Vec::new();
        if subject.via.is_none()
            && let Some(entry) = &self.api.entry
            && let Some((target, node)) = creation(documentation, &entry.root, &class)
        {
            operations.extend(DeclaredOperation::read(
                self.api,
                &node,
                &target,
                Declared::Class(class.to_string()),
            ));
        }
        Some(operations)
    }
}

fn declared_on(link: &SupportedProperty) -> Declared {
    Declared::Link(link.iri.clone().or_else(|| link.word()).unwrap_or_default())
}

fn finished(api: &HydraApi, mut operations: Vec<DeclaredOperation>) -> Vec<DeclaredOperation> {
    for operation in &mut operations {
        operation.finish(api);
    }
    operations
}
