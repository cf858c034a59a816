//! Which classes get a collection, and which writes it takes.
//!
//! Documentation is read for what its operations mean, not for their methods: hydrus creates with
//! PUT and replaces with POST, and is served like any other.

use std::collections::HashMap;

use hydra_ld_client::local_name;

use super::Notes;
use super::classes::{ASSERTION, Catalogue, DescribedClass};
use super::graph::{Graph, Resource};
use crate::model::{Wording, Write, Writes};

/// The writes of each class that has a collection, by the IRI of the class.
pub type Offers = HashMap<String, Writes>;

pub fn read<'g>(graph: &'g Graph, catalogue: &Catalogue<'g>, notes: &mut Notes) -> Offers {
    let mut offers = stated(graph, catalogue, notes);
    let classes = catalogue.classes.iter();
    let assertions = graph.all().flat_map(|node| node.objects(ASSERTION));
    let listed: Vec<_> = assertions
        .filter_map(|assertion| catalogue.class(assertion.object("hydra:object")?))
        .collect();
    let has_operations = graph.all().any(|node| node.has("hydra:method"));
    if offers.is_empty() && (listed.is_empty() || !has_operations) {
        let all = [Write::Create, Write::Replace, Write::Patch, Write::Delete];
        let writes = Writes::from(all.map(|write| (write, Wording::default())));
        let served = classes.filter(|class| !class.is_only_embedded);
        return served
            .map(|class| (class.iri.clone(), writes.clone()))
            .collect();
    }
    for class in listed {
        offers.entry(class.iri.clone()).or_default();
    }
    // Many APIs say how to create only on their collections, which are not in the documentation.
    let says_how_to_create = offers
        .values()
        .any(|writes| writes.contains_key(&Write::Create));
    for writes in offers.values_mut() {
        if !says_how_to_create && !writes.is_empty() {
            allow(writes, Write::Create);
        }
        if writes.contains_key(&Write::Replace) || writes.contains_key(&Write::Patch) {
            allow(writes, Write::Replace);
            allow(writes, Write::Patch);
        }
    }
    for class in classes {
        for ancestor in catalogue.lineage(class) {
            let Some(inherited) = offers.get(&ancestor.iri).cloned() else {
                continue;
            };
            let writes = offers.entry(class.iri.clone()).or_default();
            for write in inherited.into_keys() {
                allow(writes, write);
            }
        }
    }
    offers
}

fn allow(writes: &mut Writes, write: Write) {
    writes.entry(write).or_default();
}

fn stated<'g>(graph: &'g Graph, catalogue: &Catalogue<'g>, notes: &mut Notes) -> Offers {
    let mut offers = Offers::new();
    for node in graph.all() {
        let Some(method) = node.text(&["hydra:method"]) else {
            continue;
        };
        let operation = Operation {
            node,
            method: method.to_ascii_uppercase(),
            catalogue,
        };
        let owners = [
            node.subjects(&["hydra:supportedOperation"]),
            node.objects(&["schema:object"]),
        ];
        let owners: Vec<_> = owners
            .concat()
            .into_iter()
            .filter_map(|owner| catalogue.class(owner))
            .collect();
        for owner in &owners {
            let writes = offers.entry(owner.iri.clone()).or_default();
            match operation.write_on_instance(owner) {
                Some(write) => operation.record(writes, write),
                None => operation.leave_out(notes),
            }
        }
        if owners.is_empty() {
            match operation.write_elsewhere() {
                Some((class, write)) => {
                    operation.record(offers.entry(class.iri.clone()).or_default(), write)
                }
                // What a link or a collection offers besides is mostly what its class offers.
                None if operation.method == "POST" && !operation.updates() => {
                    operation.leave_out(notes)
                }
                None => {}
            }
        }
    }
    offers
}

struct Operation<'a, 'g> {
    node: Resource<'g>,
    method: String,
    catalogue: &'a Catalogue<'g>,
}

impl<'a, 'g> Operation<'a, 'g> {
    fn adds(&self) -> bool {
        self.node.is_a(&[
            "schema:AddAction",
            "schema:CreateAction",
            "hydra:CreateResourceOperation",
        ])
    }

    fn updates(&self) -> bool {
        self.node.is_a(&[
            "schema:UpdateAction",
            "schema:ReplaceAction",
            "hydra:ReplaceResourceOperation",
        ])
    }

    fn class_under(&self, predicate: &str) -> Option<&'a DescribedClass<'g>> {
        let node = self.node.object(predicate)?;
        self.catalogue
            .class(node)
            .or_else(|| self.catalogue.namesake(node))
    }

    fn write_on_instance(&self, owner: &DescribedClass<'g>) -> Option<Write> {
        let expected = self.class_under("hydra:expects");
        let expects_owner = expected.is_some_and(|class| class.iri == owner.iri);
        match self.method.as_str() {
            "DELETE" => Some(Write::Delete),
            "PATCH" => Some(Write::Patch),
            "PUT" | "POST" if self.adds() => {
                (expects_owner || expected.is_none()).then_some(Write::Create)
            }
            "PUT" => Some(Write::Replace),
            "POST" if expects_owner && self.updates() => Some(Write::Replace),
            "POST" if expects_owner => Some(Write::Create),
            _ => None,
        }
    }

    /// For an operation of a link or a collection. One may expect an input class, and return the real one.
    fn write_elsewhere(&self) -> Option<(&'a DescribedClass<'g>, Write)> {
        let expected = self.class_under("hydra:expects")?;
        match self.method.as_str() {
            "PUT" if !self.adds() => Some((expected, Write::Replace)),
            "PATCH" => Some((expected, Write::Patch)),
            "PUT" | "POST" if !self.updates() => Some((
                self.class_under("hydra:returns").unwrap_or(expected),
                Write::Create,
            )),
            _ => None,
        }
    }

    fn record(&self, writes: &mut Writes, write: Write) {
        let wording = writes.entry(write).or_default();
        if wording.title.is_none() {
            wording.title = self.node.title();
            wording.description = self.node.description();
        }
    }

    fn leave_out(&self, notes: &mut Notes) {
        if hydra_ld_client::is_safe_method(&self.method) {
            return;
        }
        let name = self.node.title();
        let name = name.as_deref().or(self.node.iri().map(local_name));
        notes.add(format!(
            "the operation {} ({}) is left out: it does not create, replace, patch or delete",
            name.unwrap_or("without a title"),
            self.method
        ));
    }
}
