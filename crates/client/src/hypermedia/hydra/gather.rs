//! Adds up a page's operations and templates from every place that declares them.

use std::{
    cell::LazyCell,
    collections::{HashMap, HashSet, VecDeque},
    rc::Rc,
    sync::Arc,
};

use indexmap::{IndexMap, IndexSet};

use super::{HydraBody, operation_set::OperationSet, repair, retraction::Retractor};
use crate::{
    base::{Repair, iri, notice::Notices, vocab::hydra_name},
    description::{
        Description,
        hydra::{
            DeclaredOperation, HydraApi, MergedDescription, SupportedProperty, creation, hold_back_unplaced,
            is_operation, namesake_meant, read_template,
        },
    },
    graph::{Node, Property, Value},
    hypermedia::PageContext,
    model::{Declared, FollowedLink, LinkProvenance, Operation, Template},
};

/// Each link takes on every operation of its class, so a small page could have millions.
const MAX_OPERATIONS: usize = 20_000;

const VOID_SUBSET: &str = "http://rdfs.org/ns/void#subset";

/// A resource whose operations are being gathered.
struct Subject {
    href: String,
    node: Option<Node>,
    types: Vec<Arc<str>>,
    /// What is documented of each link to it.
    links: Vec<SupportedProperty>,
    /// The key of the starting resource under which it was found.
    via: Option<String>,
}

/// The state of one walk from a resource through all that it embeds.
struct Walk {
    seen: HashSet<Node>,
    /// The nodes still to be looked into, each with its types and its [`Subject::via`].
    queue: VecDeque<(Node, Vec<Arc<str>>, Option<String>)>,
    subjects: IndexMap<String, Subject>,
    /// The operations of templates and of nodes without an IRI.
    other_operations: Vec<Operation>,
}

pub(super) struct Gatherer<'a> {
    api: &'a HydraApi,
    body: &'a HydraBody,
    url: &'a str,
    supported_by_types: HashMap<Vec<Arc<str>>, Rc<Vec<SupportedProperty>>>,
    known_templates: HashSet<(String, Option<String>, String)>,
    pub notices: Notices,
    pub templates: Vec<Template>,
    pub undescribed: IndexSet<String>,
}

impl<'a> Gatherer<'a> {
    pub(super) fn new(body: &'a HydraBody, context: &PageContext<'a>) -> Self {
        Gatherer {
            api: context.api,
            body,
            url: context.response.url().as_str(),
            supported_by_types: HashMap::new(),
            known_templates: HashSet::new(),
            notices: Notices::default(),
            templates: Vec::new(),
            undescribed: IndexSet::new(),
        }
    }

    fn root(&self) -> &'a Node {
        &self.body.document.root
    }

    /// A node's types, with the documented class that one of them stands for.
    pub(super) fn types(&mut self, node: &Node) -> Vec<Arc<str>> {
        let mut types: Vec<Arc<str>> = node.types().map(Arc::from).collect();
        let Some(documentation) = &self.api.documentation else {
            return types;
        };
        let hint = self.body.class_hint.as_deref();
        for (position, class) in node.types().enumerate() {
            if let Some(key) = namesake_meant(self.api, documentation, node, class, hint) {
                types[position] = key.into();
            }
            let subclass = repair::subclass_meant(documentation, class, hint);
            if let Some(name) = subclass.as_ref().and_then(Node::name) {
                self.notices.add(Repair::TypedBySuperclass, &format!("{class} for {}", iri::local_name(name)));
                types.push(name.into());
            }
        }
        types
    }

    /// What is documented of the links that lead to `here`: the one followed, and the entry point's.
    pub(super) fn links_to(&self, here: &str, provenance: &LinkProvenance) -> Vec<SupportedProperty> {
        let api = self.api;
        let mut links = Vec::new();
        if let Some(FollowedLink { owner_types, name, iri }) = &provenance.link {
            links.push(api.facts(&api.supported(&api.classes_of(owner_types)), name, iri.as_deref()));
        }
        let names = [here, iri::without_query(here)];
        for (_, target, link) in api.entry_links() {
            if target.href().is_some_and(|href| names.iter().any(|name| iri::same_resource(href, name))) {
                links.push(link);
            }
        }
        links
    }

    /// The operations of the page's resource, then those of what it links to or embeds.
    pub(super) fn root_operations(
        &mut self,
        asserted: &[Arc<str>],
        links: Vec<SupportedProperty>,
        mut allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let (document, root) = (&self.body.document, self.root());
        let href = root.href().unwrap_or(self.url);
        let mut types = self.types(root);
        for collection in root.referrers(hydra!("member")) {
            types.extend(self.api.member_classes(&self.api.about(&collection)));
        }
        types.extend(unstated(root, asserted));
        // `Allow` is about the URL that was asked for, which need not be the resource's.
        if !iri::same_resource(iri::without_query(href), iri::without_query(self.url)) {
            allowed = None;
        }
        let subject = Subject { href: href.to_owned(), node: Some(root.clone()), types, links, via: None };
        let operations = self.collect_operations(subject, allowed);

        // Members that are still text cannot be told from resources that the page lacks.
        if document.unread_members.is_none() {
            let considered = operations.iter().map(Operation::target).chain([href]);
            self.body.retractions.report_strays(considered, &mut self.notices);
        }
        self.collect_outer_templates();
        operations
    }

    /// Fragment servers put the search form on the dataset that the page is a subset of, others on a view.
    fn collect_outer_templates(&mut self) {
        let root = self.root();
        let around = root.nodes(hydra!("view")).chain(root.referrers(VOID_SUBSET)).filter(|owner| owner != root);
        let beside = self.body.document.others.iter().filter(|other| other.is_a(hydra!("Collection")));
        for owner in around.chain(beside.cloned()) {
            for property in owner.properties() {
                for node in property.values().filter_map(Value::into_node) {
                    self.collect_template(&owner, property, &node);
                }
            }
        }
    }

    /// The operations of a member, and of what it links to or embeds.
    pub(super) fn member_operations(&mut self, member: &Node, asserted: &[Arc<str>]) -> Vec<Operation> {
        let Some(href) = member.href() else {
            return Vec::new();
        };
        let types = self.types(member).into_iter().chain(unstated(member, asserted)).collect();
        let subject =
            Subject { href: href.to_owned(), node: Some(member.clone()), types, links: Vec::new(), via: None };
        self.collect_operations(subject, None)
    }

    /// The operations of the page's URL when it cannot be read, by what this body and the links to it say of it.
    pub(super) fn unread_operations(
        &mut self,
        provenance: &LinkProvenance,
        allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let is_it = |node: &Node| node.href().is_some_and(|href| iri::same_resource(href, self.url));
        let node = self.body.document.graph.all().find(is_it).or_else(|| self.api.lookup(self.url).0.pop());
        let mut types = provenance.types.clone();
        for described in node.iter().flat_map(|node| self.api.about(node).0) {
            types.extend(self.types(&described));
        }
        let links = self.links_to(self.url, provenance);
        self.subject_operations(&Subject { href: self.url.to_owned(), node, types, links, via: None }, allowed)
    }

    /// Walks breadth first from `start`, and reads the operations of every resource on the way.
    ///
    /// All links to a resource are found before its operations are read, since each may add some.
    /// The walk ends because no node is queued twice. It never enters the page's root, so a member
    /// that links back to its collection does not take on the collection's links.
    fn collect_operations(&mut self, start: Subject, mut allowed: Option<&[&str]>) -> Vec<Operation> {
        let mut walk = Walk {
            seen: start.node.iter().chain([self.root()]).cloned().collect(),
            queue: start.node.iter().map(|node| (node.clone(), start.types.clone(), None)).collect(),
            subjects: IndexMap::from([(start.href.clone(), start)]),
            other_operations: Vec::new(),
        };
        while let Some((owner, types, via)) = walk.queue.pop_front() {
            let supported = self.supported(types);
            if owner.href().is_none() && via.is_some() {
                walk.other_operations.extend(self.anonymous_operations(&owner, via.as_deref()));
            }
            for property in owner.properties().filter(|property| leads_on(*property)) {
                self.follow(&mut walk, &owner, property, &supported, via.as_deref().unwrap_or(property.name()));
            }
        }
        let mut operations = Vec::new();
        for subject in walk.subjects.values() {
            if operations.len() >= MAX_OPERATIONS {
                self.notices.add(Repair::TooManyOperations, "");
                break;
            }
            // The header speaks of the first subject only.
            operations.extend(self.subject_operations(subject, allowed.take()));
        }
        operations.append(&mut walk.other_operations);
        operations
    }

    /// Adds the values of one property to the walk.
    fn follow(
        &mut self,
        walk: &mut Walk,
        owner: &Node,
        property: Property<'_>,
        supported: &[SupportedProperty],
        via: &str,
    ) {
        let api = self.api;
        // Most values are plain text, for which the documentation need not be searched.
        let link = LazyCell::new(|| {
            if property.is_reverse() {
                return SupportedProperty::default();
            }
            api.facts(supported, property.name(), property.iri())
        });
        let has_operations = || link.facts.has(hydra!("supportedOperation"));
        for value in property.values() {
            let href = match &value {
                Value::Node(node) if let Some(template) = self.collect_template(owner, property, node) => {
                    if walk.other_operations.len() < MAX_OPERATIONS {
                        walk.other_operations.extend(self.template_operations(&template, node, &link, via));
                    } else {
                        self.notices.add(Repair::TooManyOperations, "");
                    }
                    continue;
                }
                Value::Node(node) if is_operation(node) => continue,
                Value::Node(node) => node.href().map(str::to_owned),
                Value::Literal(literal) => match literal.json().as_str() {
                    Some(text) if (text.starts_with('/') || iri::is_http(text)) && has_operations() => {
                        Some(iri::resolve(self.url, text))
                    }
                    _ => None,
                },
            };
            let node = value.into_node();
            let types = node.as_ref().map(|node| self.types(node)).unwrap_or_default();
            if let Some(node) = &node
                && walk.seen.insert(node.clone())
            {
                walk.queue.push_back((node.clone(), types.clone(), Some(via.to_owned())));
            }
            let Some(href) = href else { continue };
            let subject = walk.subjects.entry(href.clone()).or_insert_with(|| Subject {
                href,
                node,
                types,
                links: Vec::new(),
                via: Some(via.to_owned()),
            });
            if has_operations() {
                subject.links.push(link.clone());
            }
        }
    }

    fn supported(&mut self, types: Vec<Arc<str>>) -> Rc<Vec<SupportedProperty>> {
        let api = self.api;
        self.supported_by_types
            .entry(types)
            .or_insert_with_key(|types| Rc::new(api.supported(&api.classes_of(types))))
            .clone()
    }

    /// Reads `node` as a template, if it is one, and adds it to the page's.
    fn collect_template(&mut self, owner: &Node, property: Property<'_>, node: &Node) -> Option<Template> {
        let Some(template) = read_template(self.api, node, property, owner, self.url, &mut self.notices) else {
            if property.iri() == Some(hydra!("search")) || node.is_a(hydra!("IriTemplate")) {
                self.undescribed.extend(node.href().map(str::to_owned));
            }
            return None;
        };
        if self.known_templates.insert(template.identity()) {
            self.templates.push(template.clone());
        }
        Some(template)
    }

    fn template_operations(
        &mut self,
        template: &Template,
        node: &Node,
        link: &SupportedProperty,
        via: &str,
    ) -> Vec<Operation> {
        let (api, target) = (self.api, template.absolute());
        let mut set = OperationSet::default();
        set.extend(self.read(api.about(node).nodes(hydra!("operation")), &target, &Declared::Inline));
        set.extend(self.read(link.facts.nodes(hydra!("supportedOperation")), &target, &declared_on(link)));
        let mut operations = self.retract_and_finish(set.into_operations(), &target, Some(node), None);
        for operation in &mut operations {
            operation.template = Some(template.clone());
            operation.via = Some(via.to_owned());
        }
        operations
    }

    /// A node with no IRI cannot be acted on, but its operations may name their own target.
    fn anonymous_operations(&mut self, node: &Node, via: Option<&str>) -> Vec<Operation> {
        let mut set = OperationSet::default();
        set.extend(self.read(node.nodes(hydra!("operation")), "", &Declared::Inline));
        self.declare_by_key(&mut set, node, "");
        let mut declared = set.into_operations();
        declared.retain(|declared| !declared.operation.target.is_empty());
        if declared.is_empty() {
            return Vec::new();
        }
        let mut operations = self.retract_and_finish(declared, "", Some(node), None);
        for operation in &mut operations {
            operation.via = via.map(str::to_owned);
        }
        operations
    }

    /// The operations of one resource: its own, those of its classes, and those of the links to it.
    fn subject_operations(&mut self, subject: &Subject, allowed: Option<&[&str]>) -> Vec<Operation> {
        let (api, target) = (self.api, subject.href.as_str());
        let is_documented = subject.node.as_ref() == Some(self.root()) || self.is_documented(target);
        let mut set = OperationSet::default();
        if let Some(node) = &subject.node {
            let facts = if is_documented { api.about(node) } else { MergedDescription(vec![node.clone()]) };
            set.extend(self.read(facts.nodes(hydra!("operation")), target, &Declared::Inline));
            self.declare_by_key(&mut set, node, target);
        }
        let mut documented = Vec::new();
        if is_documented && !subject.types.is_empty() {
            let unknown = subject.types.iter().filter(|class| !api.lookup(class).is_described());
            self.undescribed.extend(unknown.map(Arc::to_string));
            for class in api.classes_of(&subject.types) {
                let iri = class.iri().or_else(|| class.0.first()?.types().next());
                let declared = Declared::Class(iri.unwrap_or_default().to_owned());
                documented.extend(self.read(class.nodes(hydra!("supportedOperation")), target, &declared));
            }
        }
        for link in &subject.links {
            documented.extend(self.read(link.facts.nodes(hydra!("supportedOperation")), target, &declared_on(link)));
        }
        if api.quirks().omits_operation_urls {
            hold_back_unplaced(api, &mut documented, target, allowed);
        }
        set.extend(documented);
        let declared = self.creation_elsewhere(subject).unwrap_or_else(|| set.into_operations());
        let mut operations = self.retract_and_finish(declared, target, subject.node.as_ref(), allowed);
        for operation in &mut operations {
            operation.via.clone_from(&subject.via);
            if operation.target == target {
                operation.subject.clone_from(&subject.node);
            }
        }
        operations
    }

    /// The operations among `nodes`. The others are noted, since they may be described at their own URL.
    fn read(&mut self, nodes: impl Iterator<Item = Node>, target: &str, declared: &Declared) -> Vec<DeclaredOperation> {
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
        let is_custom =
            |property: &Property<'_>| !property.is_reverse() && property.iri().and_then(hydra_name).is_none();
        for property in node.properties().filter(is_custom) {
            for value in property.values().filter_map(Value::into_node) {
                if self.api.about(&value).0.iter().any(is_operation)
                    && let Some(mut declared) = DeclaredOperation::read(self.api, &value, target, Declared::Inline)
                {
                    declared.operation.title.get_or_insert_with(|| iri::in_words(iri::local_name(property.name())));
                    set.add(declared);
                }
            }
        }
    }

    fn retract_and_finish(
        &mut self,
        mut operations: Vec<DeclaredOperation>,
        target: &str,
        subject: Option<&Node>,
        allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let (api, root) = (self.api, self.root());
        let mut retractor = Retractor { api, root, target, operations: &mut operations, notices: &mut self.notices };
        retractor.run(subject, &self.body.retractions);
        if let Some(allowed) = allowed {
            retractor.allow(allowed);
        }
        operations.into_iter().map(|declared| declared.finish(api)).collect()
    }

    /// Documentation speaks for its own API only.
    fn is_documented(&self, href: &str) -> bool {
        let entrypoint = || self.api.documentation.as_ref()?.summary.entrypoint.as_deref();
        iri::same_origin(href, self.url) || entrypoint().is_some_and(|entry| iri::same_origin(href, entry))
    }

    /// What works on a collection whose advertised operations do not.
    fn creation_elsewhere(&self, subject: &Subject) -> Option<Vec<DeclaredOperation>> {
        let documentation =
            self.api.documentation.as_ref().filter(|documentation| documentation.quirks.creates_at_class_urls)?;
        let class = self.api.member_classes(&MergedDescription(vec![subject.node.clone()?])).into_iter().next()?;
        let mut operations = Vec::new();
        if subject.via.is_none()
            && let Some(entry) = &self.api.entry
            && let Some((target, node)) = creation(documentation, &entry.root, &class)
        {
            operations.extend(DeclaredOperation::read(self.api, &node, &target, Declared::Class(class.to_string())));
        }
        Some(operations)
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

/// The `asserted` types that a node does not state itself. Those that it does may stand for a narrower class.
fn unstated<'a>(node: &'a Node, asserted: &'a [Arc<str>]) -> impl Iterator<Item = Arc<str>> {
    asserted.iter().filter(|class| !node.is_a(class)).cloned()
}

fn declared_on(link: &SupportedProperty) -> Declared {
    Declared::Link(link.iri.clone().or_else(|| link.word()).unwrap_or_default())
}
