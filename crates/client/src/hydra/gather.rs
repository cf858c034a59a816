//! Adds up a page's operations and templates from every place that declares them.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    rc::Rc,
    sync::Arc,
};

use indexmap::IndexSet;

use super::{
    About, Api, Declared, Detached, Operation, Supported, Template, member_classes, retraction::Retractor, tally::Tally,
};
use crate::{
    base::iri,
    base::notice::Notices,
    base::vocab::hydra_name,
    document::{Document, Node, Property, Value},
    repair::{Repair, classes, habits},
};

const VOID_SUBSET: &str = "http://rdfs.org/ns/void#subset";

/// What the way by which a resource was reached says about it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arrival {
    /// The types of the linking node, and the name and IRI of its key.
    pub link: Option<(Vec<String>, String, Option<String>)>,
    /// The types that its collection asserts.
    pub types: Vec<Arc<str>>,
}

/// A resource whose operations are being gathered.
struct Subject {
    href: String,
    node: Option<Node>,
    types: Vec<Arc<str>>,
    /// What is documented of each link to it.
    links: Vec<Supported>,
    via: Option<String>,
}

pub(crate) struct Gatherer<'a> {
    api: &'a Api,
    document: &'a Document,
    detached: &'a Detached,
    url: &'a str,
    supported: HashMap<Vec<Arc<str>>, Rc<Vec<Supported>>>,
    known_templates: HashSet<(String, Option<String>, String)>,
    pub notices: Notices,
    pub templates: Vec<Template>,
    /// Templates, operations and types that are only named here, and may be described at their own URL.
    pub undescribed: IndexSet<String>,
}

impl<'a> Gatherer<'a> {
    pub(crate) fn new(api: &'a Api, document: &'a Document, detached: &'a Detached, url: &'a str) -> Self {
        let (supported, notices) = (HashMap::new(), Notices::default());
        Gatherer {
            api,
            document,
            detached,
            url,
            supported,
            notices,
            templates: Vec::new(),
            known_templates: HashSet::new(),
            undescribed: IndexSet::new(),
        }
    }

    /// A node's types, with the documented class that one of them stands for.
    pub(crate) fn types(&mut self, node: &Node) -> Vec<Arc<str>> {
        let mut types: Vec<Arc<str>> = node.types().map(Arc::from).collect();
        let Some(documentation) = &self.api.documentation else {
            return types;
        };
        for class in node.types() {
            let subclass = classes::subclass_meant(documentation, class, self.document.context_name.as_deref());
            if let Some(name) = subclass.as_ref().and_then(Node::name) {
                self.notices.add(Repair::TypedBySuperclass, &format!("{class} for {}", iri::local_name(name)));
                types.push(name.into());
            }
        }
        types
    }

    /// What is documented of the links that lead to the page's resource.
    pub(crate) fn links_to_root(&self, arrival: &Arrival) -> Vec<Supported> {
        let followed = arrival.link.iter().map(|(types, name, iri)| {
            self.api.facts(
                &self.api.supported(&self.api.classes_of(types.iter().map(String::as_str))),
                name,
                iri.as_deref(),
            )
        });
        let here = self.document.root.href().unwrap_or(self.url);
        let names = [here, iri::without_query(here)];
        let leads_here =
            |target: &Node| target.href().is_some_and(|href| names.iter().any(|name| iri::same_resource(href, name)));
        let from_entry = self.api.entry_links().into_iter().filter(|(_, target, _)| leads_here(target));
        followed.chain(from_entry.map(|(.., link)| link)).collect()
    }

    /// The operations of the page's resource, then those of what it links to or embeds.
    pub(crate) fn page(&mut self, arrival: &Arrival, allow: Option<&[&str]>) -> Vec<Operation> {
        let root = &self.document.root;
        let href = root.href().unwrap_or(self.url).to_owned();
        let collections = root.referrers(hydra!("member"));
        let asserted = collections.iter().flat_map(|collection| member_classes(self.api, &self.api.about(collection)));
        let asserted: Vec<Arc<str>> = asserted.chain(arrival.types.iter().cloned()).collect();
        let types = self.types(root).into_iter().chain(asserted).collect();
        let subject = Subject {
            href: href.clone(),
            node: Some(root.clone()),
            types,
            links: self.links_to_root(arrival),
            via: None,
        };
        let allow = allow.filter(|_| iri::same_resource(iri::without_query(&href), iri::without_query(self.url)));
        let operations = self.from(subject, allow);
        // Members that are still text cannot be told from resources that the page lacks.
        if !self.document.has_unread_members() {
            let considered = operations.iter().map(Operation::target).chain([href.as_str()]);
            self.detached.report_strays(considered, &mut self.notices);
        }
        // Fragment servers put the search form on the dataset that the page is a subset of.
        let owners = root.nodes(hydra!("view")).chain(root.referrers(VOID_SUBSET)).filter(|owner| owner != root);
        for owner in owners.chain(self.document.others.iter().filter(|other| other.is_a(hydra!("Collection"))).cloned())
        {
            for property in owner.properties() {
                property
                    .values()
                    .filter_map(Value::into_node)
                    .for_each(|node| drop(self.template(&owner, property, &node)));
            }
        }
        operations
    }

    /// The operations of a member, and of what it links to or embeds.
    pub(crate) fn member(&mut self, member: &Node, asserted: &[Arc<str>]) -> Vec<Operation> {
        let Some(href) = member.href() else {
            return Vec::new();
        };
        let types = self.types(member).into_iter().chain(asserted.iter().cloned()).collect();
        self.from(
            Subject { href: href.to_owned(), node: Some(member.clone()), types, links: Vec::new(), via: None },
            None,
        )
    }

    fn from(&mut self, start: Subject, allow: Option<&[&str]>) -> Vec<Operation> {
        let mut seen: HashSet<Node> = start.node.iter().chain([&self.document.root]).cloned().collect();
        let mut queue: VecDeque<_> =
            start.node.iter().map(|node| (node.clone(), start.types.clone(), None::<String>)).collect();
        let mut places = HashMap::from([(start.href.clone(), 0)]);
        let mut subjects = vec![start];
        let mut without_subject = Vec::new();
        while let Some((owner, types, via)) = queue.pop_front() {
            let supported = self.supported(types);
            if owner.href().is_none() && via.is_some() {
                without_subject.extend(self.on_anonymous(&owner, via.as_deref()));
            }
            for property in owner.properties().filter(|property| leads_on(*property)) {
                let link = std::cell::LazyCell::new(|| match property.is_reverse() {
                    true => Supported { iri: None, facts: About::default() },
                    false => self.api.facts(&supported, property.name(), property.iri()),
                });
                let via = || via.clone().unwrap_or_else(|| property.name().to_owned());
                for value in property.values() {
                    let href = match &value {
                        Value::Node(node) if let Some(template) = self.template(&owner, property, node) => {
                            without_subject.extend(self.on_template(&template, node, &link, &via()));
                            continue;
                        }
                        Value::Node(node) if node.is_operation() => continue,
                        Value::Node(node) => node.href().map(str::to_owned),
                        Value::Literal(literal) => {
                            let reference =
                                literal.json().as_str().filter(|text| text.starts_with('/') || iri::is_http(text));
                            reference
                                .filter(|_| link.facts.has(hydra!("supportedOperation")))
                                .map(|text| iri::resolve(self.url, text))
                        }
                    };
                    let node = value.into_node();
                    let types = node.as_ref().map(|node| self.types(node)).unwrap_or_default();
                    queue.extend(
                        node.iter()
                            .filter(|node| seen.insert((*node).clone()))
                            .map(|node| (node.clone(), types.clone(), Some(via()))),
                    );
                    if let Some(href) = href {
                        let place = *places.entry(href.clone()).or_insert(subjects.len());
                        if place == subjects.len() {
                            subjects.push(Subject { href, node, types, links: Vec::new(), via: Some(via()) });
                        }
                        subjects[place]
                            .links
                            .extend(link.facts.has(hydra!("supportedOperation")).then(|| link.clone()));
                    }
                }
            }
        }
        let allows = [allow].into_iter().chain(std::iter::repeat(None));
        subjects
            .iter()
            .zip(allows)
            .flat_map(|(subject, allow)| self.on(subject, allow))
            .chain(without_subject)
            .collect()
    }

    fn supported(&mut self, types: Vec<Arc<str>>) -> Rc<Vec<Supported>> {
        let api = self.api;
        let find = |types: &Vec<Arc<str>>| Rc::new(api.supported(&api.classes_of(types.iter().map(|class| &**class))));
        self.supported.entry(types).or_insert_with_key(find).clone()
    }

    fn template(&mut self, owner: &Node, property: Property<'_>, node: &Node) -> Option<Template> {
        let is_search = property.iri() == Some(hydra!("search"));
        let template = Template::read(self.api, node, property, owner, self.url, &mut self.notices);
        match &template {
            Some(template) if self.known_templates.insert(template.identity()) => self.templates.push(template.clone()),
            None if is_search || node.is_a(hydra!("IriTemplate")) => {
                self.undescribed.extend(node.href().map(str::to_owned))
            }
            _ => {}
        }
        template
    }

    fn on_template(&mut self, template: &Template, node: &Node, link: &Supported, via: &str) -> Vec<Operation> {
        let (api, target) = (self.api, template.absolute());
        let mut tally = Tally::default();
        self.declare(&mut tally, api.about(node).nodes(hydra!("operation")), &target, &Declared::Inline);
        self.declare(&mut tally, link.facts.nodes(hydra!("supportedOperation")), &target, &declared_on(link));
        let mut operations = tally.into_operations();
        self.retract(&mut operations, &target, Some(node), None);
        for operation in &mut operations {
            operation.template = Some(template.clone());
            operation.via = Some(via.to_owned());
        }
        operations
    }

    /// A node with no IRI cannot be acted on, but its operations may name their own target.
    fn on_anonymous(&mut self, node: &Node, via: Option<&str>) -> Vec<Operation> {
        let mut tally = Tally::default();
        self.declare(&mut tally, node.nodes(hydra!("operation")), "", &Declared::Inline);
        self.declare_by_key(&mut tally, node, "");
        let mut operations = tally.into_operations();
        operations.retain(|operation| !operation.target.is_empty());
        if !operations.is_empty() {
            self.retract(&mut operations, "", Some(node), None);
        }
        operations.iter_mut().for_each(|operation| operation.via = via.map(str::to_owned));
        operations
    }

    fn declare(&mut self, tally: &mut Tally, nodes: impl Iterator<Item = Node>, target: &str, declared: &Declared) {
        for node in nodes {
            match Operation::read(self.api, &node, target, declared.clone()) {
                Some(operation) => tally.add(operation),
                None => self.undescribed.extend(node.href().map(str::to_owned)),
            }
        }
    }

    /// Operations that are the values of the API's own properties, which give them their titles.
    fn declare_by_key(&self, tally: &mut Tally, node: &Node, target: &str) {
        let is_custom =
            |property: &Property<'_>| !property.is_reverse() && property.iri().and_then(hydra_name).is_none();
        for property in node.properties().filter(is_custom) {
            let nodes = property
                .values()
                .filter_map(Value::into_node)
                .filter(|value| self.api.about(value).0.iter().any(Node::is_operation));
            for mut operation in nodes.filter_map(|value| Operation::read(self.api, &value, target, Declared::Inline)) {
                operation.title.get_or_insert_with(|| iri::in_words(iri::local_name(property.name())));
                tally.add(operation);
            }
        }
    }

    fn retract(&mut self, operations: &mut [Operation], target: &str, subject: Option<&Node>, allow: Option<&[&str]>) {
        let (api, root) = (self.api, &self.document.root);
        let mut retractor = Retractor { api, root, target, operations, notices: &mut self.notices };
        retractor.run(subject, self.detached);
        if let Some(allowed) = allow {
            retractor.allow(allowed);
        }
    }

    /// Documentation speaks for its own API only.
    fn is_documented(&self, href: &str) -> bool {
        let documentation = self.api.documentation.iter();
        iri::same_origin(href, self.url)
            || documentation
                .filter_map(|documentation| documentation.entrypoint())
                .any(|entry| iri::same_origin(href, &entry))
    }

    fn on(&mut self, subject: &Subject, allow: Option<&[&str]>) -> Vec<Operation> {
        let (api, target) = (self.api, subject.href.as_str());
        let is_own = subject.node.as_ref() == Some(&self.document.root) || self.is_documented(target);
        let mut tally = Tally::default();
        if let Some(node) = &subject.node {
            let about = if is_own { api.about(node) } else { About(vec![node.clone()]) };
            self.declare(&mut tally, about.nodes(hydra!("operation")), target, &Declared::Inline);
            self.declare_by_key(&mut tally, node, target);
        }
        if is_own && !subject.types.is_empty() {
            let unknown = subject.types.iter().filter(|class| !api.lookup(class).is_described());
            self.undescribed.extend(unknown.map(Arc::to_string));
            for class in api.classes_of(subject.types.iter().map(|class| &**class)) {
                let declared = Declared::Class(class.iri().unwrap_or_default().to_owned());
                self.declare(&mut tally, class.nodes(hydra!("supportedOperation")), target, &declared);
            }
        }
        for link in &subject.links {
            self.declare(&mut tally, link.facts.nodes(hydra!("supportedOperation")), target, &declared_on(link));
        }
        let mut operations = self.creation_elsewhere(subject).unwrap_or_else(|| tally.into_operations());
        self.retract(&mut operations, target, subject.node.as_ref(), allow);
        for operation in &mut operations {
            operation.via.clone_from(&subject.via);
            operation.subject = subject.node.clone().filter(|_| operation.target == target);
        }
        operations
    }

    /// What works on a collection whose advertised operations do not.
    fn creation_elsewhere(&self, subject: &Subject) -> Option<Vec<Operation>> {
        let documentation =
            self.api.documentation.as_ref().filter(|documentation| documentation.habits.creates_at_class_urls)?;
        let class = member_classes(self.api, &About(vec![subject.node.clone()?])).into_iter().next()?;
        let entry = self.api.entry.as_ref().filter(|_| subject.via.is_none());
        let creation = entry.and_then(|entry| habits::creation(documentation, &entry.root, &class));
        let operation = creation
            .and_then(|(target, node)| Operation::read(self.api, &node, &target, Declared::Class(class.to_string())));
        Some(operation.into_iter().collect())
    }
}

/// Whether the values of a property are resources in their own right.
fn leads_on(property: Property<'_>) -> bool {
    let skipped = [
        "member",
        "operation",
        "retractedOperation",
        "forbiddenOperation",
        "first",
        "previous",
        "next",
        "last",
        "memberAssertion",
        "manages",
        "supportedClass",
        "supportedProperty",
        "supportedOperation",
    ];
    match property.iri().and_then(hydra_name) {
        // A view is the same resource again, unless it has operations of its own.
        Some("view") => property.values().filter_map(Value::into_node).any(|view| view.has(hydra!("operation"))),
        term => !term.is_some_and(|term| skipped.contains(&term)),
    }
}

fn declared_on(link: &Supported) -> Declared {
    Declared::Link(link.iri.clone().or_else(|| link.word()).unwrap_or_default())
}
