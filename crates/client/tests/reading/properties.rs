//! Properties that hold for generated documents. The seed is fixed, so a failure can be repeated.

use std::{cell::Cell, collections::BTreeSet};

use hydra_ld_client::{Client, Error, Page};
use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
    test_runner::{RngSeed, TestRunner},
};
use serde_json::{Value as Json, json};
use tokio::runtime::Runtime;

use crate::{
    pages::*,
    support::{EX, Reply, Server, document, documentation},
    triples,
};

/// One server, runtime and client for all the cases of a property.
struct Bench {
    server: Server,
    client: Client,
    runtime: Runtime,
}

impl Bench {
    fn read(&self, reply: Reply) -> Result<Page, Error> {
        self.server.on("GET /0", reply.documented());
        self.runtime
            .block_on(self.client.open(url(&self.server, "/0")))
    }
}

fn classes() -> Json {
    json!([
        {"@id": "ex:A", "supportedOperation": {"@id": "ex:remove", "method": "DELETE"}},
        {"@id": "ex:B", "subClassOf": "ex:A", "supportedProperty": {
            "property": {"@id": "ex:p", "range": "ex:B", "supportedOperation": {"method": "POST", "expects": "ex:B"}},
        }},
    ])
}

fn check<S: Strategy>(
    cases: u32,
    strategy: S,
    property: impl Fn(&Bench, S::Value) -> Result<(), TestCaseError>,
) {
    let server = Server::start();
    let bench = Bench {
        client: client(server.document_api(classes())),
        server,
        runtime: Runtime::new().unwrap(),
    };
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    };
    TestRunner::new(config)
        .run(&strategy, |value| property(&bench, value))
        .unwrap();
}

/// A resource of a generated graph. Its IRI is its position.
#[derive(Clone, Debug)]
struct Resource {
    class: &'static str,
    links: Vec<(&'static str, Index)>,
    offers: Vec<&'static str>,
    retracts: Vec<&'static str>,
}

fn resource() -> impl Strategy<Value = Resource> {
    let methods = || vec(select(&["PUT", "POST", "DELETE"][..]), 0..3);
    (
        select(&["A", "B", "C"][..]),
        vec((select(&["p", "q"][..]), any::<Index>()), 0..4),
        methods(),
        methods(),
    )
        .prop_map(|(class, links, offers, retracts)| Resource {
            class,
            links,
            offers,
            retracts,
        })
}

/// Resource `at` in compacted form, embedding each resource that is not `written` yet.
fn compacted(graph: &[Resource], at: usize, written: &mut BTreeSet<usize>) -> Json {
    let mut node = json!({"@id": format!("/{at}")});
    if !written.insert(at) {
        return node;
    }
    let Resource {
        class,
        links,
        offers,
        retracts,
    } = &graph[at];
    node["@type"] = json!(format!("ex:{class}"));
    for (key, methods) in [("operation", offers), ("retractedOperation", retracts)] {
        node[key] = methods
            .iter()
            .map(|method| json!({"method": method}))
            .collect();
    }
    for key in ["p", "q"] {
        let targets = links.iter().filter(|(name, _)| *name == key);
        node[format!("ex:{key}")] = targets
            .map(|(_, target)| compacted(graph, target.index(graph.len()), written))
            .collect();
    }
    node
}

/// One object for each statement, with the root's last.
fn flattened(graph: &[Resource]) -> Json {
    let mut objects = Vec::new();
    for (
        at,
        Resource {
            class,
            links,
            offers,
            retracts,
        },
    ) in graph.iter().enumerate().rev()
    {
        let id = format!("/{at}");
        objects.push(json!({"@id": id, "@type": [format!("{EX}{class}")]}));
        for (key, target) in links {
            objects
                .push(json!({"@id": id, format!("{EX}{key}"): [{"@id": format!("/{}", target.index(graph.len()))}]}));
        }
        for (key, methods) in [("operation", offers), ("retractedOperation", retracts)] {
            for method in methods {
                let blank = format!("_:{}", objects.len());
                objects.push(json!({"@id": blank, format!("{HYDRA}method"): [{"@value": method}]}));
                objects.push(json!({"@id": id, format!("{HYDRA}{key}"): [{"@id": blank}]}));
            }
        }
    }
    objects.into()
}

#[test]
fn a_graph_affords_the_same_in_every_form() {
    let affordances = |page: &Page| {
        let mut operations = operations(page);
        operations.sort();
        let links = page
            .links()
            .into_iter()
            .map(|link| (link.iri().map(str::to_owned), link.href().to_owned()));
        (operations, links.collect::<BTreeSet<_>>())
    };
    check(100, vec(resource(), 1..6), |bench, graph| {
        let page = bench
            .read(Reply::hydra(compacted(&graph, 0, &mut BTreeSet::new())))
            .unwrap();
        for other in [page.expanded().unwrap(), flattened(&graph)] {
            prop_assert_eq!(
                affordances(&bench.read(Reply::json_ld(other)).unwrap()),
                affordances(&page)
            );
        }
        Ok(())
    });
}

#[test]
fn members_read_on_demand_equal_the_expansion_of_the_whole() {
    let context = json!({
        "@vocab": EX, "@language": "en", "see": {"@type": "@id"}, "names": {"@container": "@language"},
        "part": {"@context": {"size": "urn:part:size"}}, "Tin": {"@context": {"size": "urn:tin:size"}},
        "Shelf": {"@context": {"size": "urn:shelf:size"}},
    });
    let entries = vec![
        ("@type", json!("Tin")),
        ("@context", json!({"size": "urn:own:size"})),
        ("size", json!("large")),
        ("see", json!(["/0", "near"])),
        ("names", json!({"de": "Dose"})),
        (
            "part",
            json!({"size": 2, "part": {"@id": "/shared", "size": 3}}),
        ),
        ("steps", json!({"@list": [1, 2.5]})),
        ("@reverse", json!({"holds": {"@id": "/cupboard"}})),
    ];
    check(
        8,
        vec(vec(select(entries), 0..4), 200..230),
        |bench, members| {
            let member = |(at, entries): (usize, Vec<(&str, Json)>)| match entries.is_empty() {
                true => json!(format!("/m/{at}")),
                false => entries
                    .into_iter()
                    .chain([("@id", json!(format!("/m/{at}")))])
                    .collect(),
            };
            let members: Json = members.into_iter().enumerate().map(member).collect();
            let body = json!({"@context": context, "@id": "/0", "@type": "Shelf", "size": 1, "member": members});
            let page = bench.read(Reply::hydra(body)).unwrap();
            let members = page.collection().unwrap().members();
            prop_assert_ne!(
                members.read(0),
                members.read(0),
                "the list was not left as text"
            );
            prop_assert_eq!(
                triples::of_page(&page),
                triples::of_expansion(&page.expanded().unwrap())
            );
            Ok(())
        },
    );
}

/// JSON made of the words that mean something to the client. No string names another host.
fn any_json() -> impl Strategy<Value = Json> {
    const WORDS: &str = "@context @id @type @value @list @set @graph @included @reverse @nest @index @language @json \
        @container @vocab @base @import @none @propagate member view next first previous totalItems search template mapping \
        variable operation retractedOperation method expects availability reason object property manages supportedClass \
        supportedProperty supportedOperation subClassOf schema:target rdf:type ex:A ex:B ex:p Collection PUT \
        UnsupportedOperation violations errors title /0 /0?p=1 /docs _:b # {?q} é[ %,é a%é a:";
    let word = || select(WORDS.split_whitespace().chain([""]).collect::<Vec<_>>());
    let leaf = prop_oneof![6 => word().prop_map(Json::from), 1 => select(vec![json!(null), json!(true), json!(-1), json!(u64::MAX)])];
    leaf.prop_recursive(5, 40, 5, move |inner| {
        prop_oneof![1 => vec(inner.clone(), 0..4).prop_map(Json::from), 3 => vec((word(), inner), 0..6).prop_map(Json::from_iter)]
    })
}

/// Asks a page everything, and checks what must hold of any page.
fn exercise(page: &Page) -> Result<(), TestCaseError> {
    let mut operations = page.operations().to_vec();
    if let Some(collection) = page.collection() {
        prop_assert_eq!(
            collection.members().iter().count(),
            collection.members().len()
        );
        operations.extend(
            collection
                .members()
                .iter()
                .flat_map(|member| page.member_operations(&member)),
        );
        let _ = (
            collection.offset(),
            collection.page(u64::MAX),
            page.member_properties(),
        );
    }
    operations.extend(page.templates().iter().map(|template| template.operation()));
    operations
        .iter()
        .for_each(|operation| drop(page.fields(operation)));
    for node in page.root().into_iter().chain(page.others()) {
        node.properties()
            .for_each(|property| drop(page.explain(node, property)));
    }
    let _ = (page.title(), page.context(), page.expanded());
    prop_assert!(
        page.links()
            .iter()
            .all(|link| link.href().starts_with("http"))
    );
    prop_assert_eq!(page.problem().is_some(), page.response().status() >= 400);
    // A panic while loading the documentation would surface as this notice.
    prop_assert!(
        !page
            .notices()
            .iter()
            .any(|notice| notice.sent().contains("panicked"))
    );
    Ok(())
}

#[test]
fn any_json_is_a_page() {
    check(
        400,
        (any_json(), any::<bool>(), select(&[200, 200, 422][..])),
        |bench, (json, in_hydra, status)| {
            let body = if in_hydra && json.is_object() {
                document(json)
            } else {
                json
            };
            exercise(&bench.read(Reply::json_ld(body).status(status)).unwrap())
        },
    );
}

fn pointers(json: &Json, here: &str) -> Vec<String> {
    let steps: Vec<(String, &Json)> = match json {
        Json::Array(items) => items
            .iter()
            .enumerate()
            .map(|(at, item)| (at.to_string(), item))
            .collect(),
        Json::Object(entries) => entries
            .iter()
            .map(|(key, value)| (key.replace('/', "~1"), value))
            .collect(),
        _ => Vec::new(),
    };
    steps
        .iter()
        .flat_map(|(step, inner)| pointers(inner, &format!("{here}/{step}")))
        .chain([here.to_owned()])
        .collect()
}

#[test]
fn a_page_and_its_documentation_survive_any_mutation() {
    let page = document(json!({
        "@id": "/0", "@type": ["Collection", "ex:B"], "totalItems": 9, "ex:p": {"@id": "/1", "@type": "ex:B"},
        "member": [{"@id": "/2", "@type": "ex:A", "retractedOperation": {"object": "ex:remove", "reason": "Forbidden"}}],
        "view": {"@id": "/0?p=1", "first": "/0?p=0", "previous": "/0?p=0", "next": "/0?p=2"},
        "search": {"template": "/0{?p}", "mapping": {"variable": "p", "property": "hydra:offset"}},
        "operation": {"method": "PUT", "expects": "ex:B", "availability": "Unavailable"},
    }));
    check(
        80,
        vec((any::<Index>(), any_json()), 1..4),
        |bench, mutations| {
            let mut both = json!([page, documentation(classes())]);
            for (place, value) in mutations {
                let places = [pointers(&both[0], "/0"), pointers(&both[1], "/1")].concat();
                *both.pointer_mut(place.get::<String>(&places)).unwrap() = value;
            }
            bench.server.on("GET /docs", Reply::json_ld(both[1].take()));
            bench.client.refresh();
            exercise(&bench.read(Reply::json_ld(both[0].take())).unwrap())
        },
    );
}

#[test]
fn any_template_gives_a_web_address_or_an_error() {
    let template =
        r"(file:|/)?([a-c/?%é \[\]'}{]{0,3}\{[+#./;?&=]?[a-cé, \[\]*:%0-9.]{0,8}\}?){0,3}";
    let (expanded, refused) = (Cell::new(0), Cell::new(0));
    check(
        300,
        (template, vec("[a-c/:%é\" @^]{0,5}", 0..3)),
        |bench, (template, values)| {
            let page = bench
                .read(Reply::hydra(
                    json!({"@id": "/0", "search": {"template": template}}),
                ))
                .unwrap();
            for template in page.templates() {
                let names = template
                    .variables()
                    .iter()
                    .map(|variable| variable.name().to_owned());
                let pairs: Vec<_> = names
                    .flat_map(|name| {
                        values
                            .iter()
                            .map(move |value| (name.clone(), value.clone()))
                    })
                    .collect();
                match template.expand(&pairs) {
                    Ok(url) => {
                        prop_assert_eq!(url.scheme(), "http");
                        expanded.set(expanded.get() + 1);
                    }
                    Err(error) => {
                        prop_assert!(matches!(error, Error::InvalidUrl { .. }), "{error}");
                        refused.set(refused.get() + 1);
                    }
                }
            }
            exercise(&page)
        },
    );
    // Some of the templates lead to a local file, and most of the rest must be usable.
    assert!(
        expanded.get() > 150 && refused.get() > 20,
        "{expanded:?} expanded, {refused:?} refused"
    );
}
