//! From a description to an [`Api`]. The client reads the file, so every syntax and repair of its holds here.

mod classes;
mod fields;
mod graph;
pub mod names;
mod operations;
mod properties;
mod rules;
mod shapes;

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, anyhow, bail};
use hydra_ld_client::{Client, Documentation, Page, Settings, Url, local_name};

use crate::address::encode_segment;
use crate::model::{Api, Class, Collection, Field, Write, Writes};
use classes::{Catalogue, DescribedClass};
use fields::FieldReader;
use graph::{Graph, Resource};
use names::{Names, capitalised, plural, words};

/// The notices that mean that a part of the description went unread.
const LOSSES: &[&str] = &[
    "context-unavailable",
    "invalid-context",
    "unmapped-key",
    "no-context",
];

/// What the author should know of how the description was read. Each is said once.
#[derive(Default)]
pub struct Notes(pub Vec<String>);

impl Notes {
    fn add(&mut self, note: String) {
        if !self.0.contains(&note) {
            self.0.push(note);
        }
    }
}

/// Reads the file or the http(s) URL at `location`.
pub async fn load(location: &str) -> Result<(Api, Notes)> {
    let url = url_of(location)?;
    let page = Client::new(&url, Settings::default())?.open(url).await?;
    if let Some(problem) = page.problem() {
        bail!(
            "{location} answered {} {}",
            problem.status(),
            problem.title()
        );
    } else if page.root().is_none() {
        bail!("{location} is not JSON-LD, Turtle or another syntax of RDF");
    }
    let mut notes = Notes::default();
    for notice in page
        .notices()
        .iter()
        .filter(|notice| LOSSES.contains(&notice.code()))
    {
        notes.add(format!("{}. {}", notice.sent(), notice.why()));
    }
    let api = read(&page, &mut notes);
    if api.collections().next().is_none() {
        let linked = page.documentation().map(Documentation::url);
        if let Some(linked) = linked.filter(|linked| *linked != page.url().as_str()) {
            bail!("{location} describes no class to serve. Its documentation is at {linked}");
        }
        let causes: String = notes.0.iter().map(|note| format!(" {note}")).collect();
        bail!(
            "{location} describes no class to serve: it has no hydra:supportedClass, rdfs:Class, \
             owl:Class, rdfs:domain or sh:targetClass of its own.{causes}"
        );
    }
    note_impossible_links(&api, &mut notes);
    note_unfilled(&api, &mut notes);
    Ok((api, notes))
}

fn url_of(location: &str) -> Result<Url> {
    if location.starts_with("http://") || location.starts_with("https://") {
        return Url::parse(location).with_context(|| format!("{location} is not a URL"));
    }
    let path =
        std::fs::canonicalize(location).with_context(|| format!("cannot read {location}"))?;
    Url::from_file_path(path).map_err(|()| anyhow!("{location} cannot be named by a URL"))
}

fn read(page: &Page, notes: &mut Notes) -> Api {
    let graph = Graph::of(page);
    let catalogue = Catalogue::read(&graph);
    let mut offers = operations::read(&graph, &catalogue, notes);
    note_unchecked(&graph, &catalogue, notes);

    let described = catalogue.classes.iter();
    let mut descendants: HashMap<&str, Vec<String>> = HashMap::new();
    let mut linkable = HashSet::new();
    for class in described.clone() {
        for ancestor in catalogue.lineage(class) {
            if offers.contains_key(&class.iri) {
                linkable.insert(ancestor.iri.as_str());
            }
            if ancestor.iri != class.iri {
                descendants
                    .entry(&ancestor.iri)
                    .or_default()
                    .push(class.iri.clone());
            }
        }
    }
    let superclasses = descendants.keys().copied();
    let reader = FieldReader {
        catalogue: &catalogue,
        linkable,
        abstract_classes: superclasses
            .filter(|iri| !offers.contains_key(*iri))
            .collect(),
    };
    let mut paths = Names::default();
    paths.reserve(&["docs", "contexts"]);
    let mut classes = Vec::new();
    for class in described {
        let iris = |classes: Vec<&DescribedClass<'_>>| {
            classes.iter().map(|each| each.iri.clone()).collect()
        };
        let writes = offers.remove(&class.iri);
        let shapes = class.node.subjects(&["sh:targetClass"]);
        classes.push(Class {
            iri: class.iri.clone(),
            former_iris: catalogue.former_iris(class),
            label: class.node.label(),
            description: class
                .node
                .description()
                .or_else(|| shapes.first()?.description()),
            parents: iris(catalogue.parents(class)),
            descendants: descendants.remove(class.iri.as_str()).unwrap_or_default(),
            fields: reader.fields(class, notes),
            collection: writes.map(|writes| collection(&class.name, writes, &mut paths)),
            name: class.name.clone(),
        });
    }
    drop_unused(&mut classes, notes);

    let head = graph
        .all()
        .find(|node| node.is_a(&["hydra:ApiDocumentation", "owl:Ontology"]));
    let file_name = local_name(page.url().path())
        .split('.')
        .next()
        .unwrap_or_default();
    let title = head.and_then(|head| head.title());
    let title = title.unwrap_or_else(|| capitalised(&words(&names::word(file_name)).join(" ")));
    Api::new(title, head.and_then(|head| head.description()), classes)
}

fn collection(class: &str, writes: Writes, paths: &mut Names) -> Collection {
    let mut parts = words(class);
    let last = parts.pop().unwrap_or_else(|| "item".to_owned());
    parts.push(plural(&last));
    let segment = paths.claim_numbered(&parts.join("-"));
    let spaced = segment.replace('-', " ");
    Collection {
        path: format!("/{}", encode_segment(&segment)),
        key: names::word(&spaced),
        title: capitalised(&spaced),
        writes,
    }
}

/// Keeps the classes with a collection, their superclasses, and those that any of these embed.
fn drop_unused(classes: &mut Vec<Class>, notes: &mut Notes) {
    let served = classes.iter().filter(|class| class.collection.is_some());
    let mut waiting: Vec<&String> = served.map(|class| &class.iri).collect();
    let by_iri: HashMap<&String, &Class> =
        classes.iter().map(|class| (&class.iri, class)).collect();
    let mut used = HashSet::new();
    while let Some(iri) = waiting.pop() {
        if let Some(class) = by_iri.get(iri)
            && used.insert(iri.clone())
        {
            waiting.extend(&class.parents);
            waiting.extend(class.fields.iter().flat_map(|field| &field.range.embedded));
        }
    }
    for class in classes.extract_if(.., |class| !used.contains(&class.iri)) {
        notes.add(format!(
            "the class {} is left out: it has no operations, and nothing embeds it",
            class.name
        ));
    }
    for class in classes {
        class.descendants.retain(|iri| used.contains(iri));
    }
}

/// Imports, and rules on a node as a whole. Those on a property are noted with their field.
fn note_unchecked<'g>(graph: &'g Graph, catalogue: &Catalogue<'g>, notes: &mut Notes) {
    for node in graph.all() {
        let imports = node.objects(&["owl:imports"]).into_iter();
        for iri in imports.filter_map(Resource::iri) {
            notes.add(format!("{iri} is not imported"));
        }
        let class = catalogue.class(node);
        if node.has("sh:path") || !(class.is_some() || node.has("sh:property")) {
            continue;
        }
        let name = node.iri().map(local_name);
        let name = name
            .or(class.map(|class| &*class.name))
            .unwrap_or("a shape");
        for rule in rules::unchecked_on_node(node) {
            notes.add(format!("{rule} on {name} is not checked"));
        }
    }
}

/// Names what is served, but that no write can fill.
fn note_unfilled(api: &Api, notes: &mut Notes) {
    for (class, collection) in api.collections() {
        let kinds = api.stored_kinds(class);
        if !kinds.iter().any(|(_, kind)| kind.allows(Write::Create)) {
            notes.add(format!(
                "nothing can be added to {}: no POST is documented that expects {}",
                collection.path, class.name
            ));
            continue;
        }
        let is_unfilled = |field: &&Field| {
            !field.is_writable && field.defaults.is_empty() && field.rules.max_count != Some(0)
        };
        let unfilled = class.fields.iter().filter(is_unfilled);
        let keys: Vec<&str> = unfilled.map(|field| &*field.key).collect();
        if !keys.is_empty() {
            notes.add(format!(
                "a new {} gets no value for what is read-only and has no default: {}",
                class.name,
                keys.join(", ")
            ));
        }
    }
}

/// Finds the classes whose first instance cannot be created, since it needs a link to one that cannot either.
fn note_impossible_links(api: &Api, notes: &mut Notes) {
    let blocker = |class: &'_ Class, possible: &HashSet<&str>| {
        let is_blocked = |field: &&Field| {
            let range = &field.range;
            let targets = range.classes.iter().filter_map(|iri| api.class(iri));
            let mut kinds =
                targets.flat_map(|target| target.descendants.iter().chain([&target.iri]));
            field.is_writable
                && field.rules.min_count > 0
                && range.takes_only_iris()
                && !range.takes_any_iri
                && !kinds.any(|kind| possible.contains(kind.as_str()))
        };
        class
            .fields
            .iter()
            .find(is_blocked)
            .map(|field| field.key.clone())
    };
    let mut waiting: Vec<&Class> = api
        .classes()
        .iter()
        .filter(|class| class.allows(Write::Create))
        .collect();
    let mut possible = HashSet::new();
    loop {
        let freed: Vec<&Class> = waiting
            .extract_if(.., |class| blocker(class, &possible).is_none())
            .collect();
        if freed.is_empty() {
            break;
        }
        possible.extend(freed.iter().map(|class| class.iri.as_str()));
    }
    for class in waiting {
        notes.add(format!(
            "no first {} can be created: its required link {} has nothing to lead to",
            class.name,
            blocker(class, &possible).unwrap_or_default()
        ));
    }
}
