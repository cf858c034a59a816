//! The values of a page's nodes, against the ranges and constraints of their classes.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    sync::Arc,
};

use serde_json::Value as Json;

use super::{
    Fault, MAX_MEMBERS, Standing,
    fit::{Fit, fit, fit_as_link, has_properties},
};
use crate::{
    base::{iri, secret::is_secret_name},
    description::{
        Description,
        hydra::{HydraApi, SupportedProperty},
    },
    graph::{Literal, Node, Property, Value},
    model::{Choice, Kind, PropertySchema, Schema},
    page::Page,
};

/// How many nodes of a page and values of a property are looked at.
const MAX_NODES: usize = 2000;
const MAX_VALUES: usize = 200;
const QUOTED_CHARACTERS: usize = 40;

/// What the documentation says of the nodes with one set of types.
struct Class {
    name: String,
    supported: Vec<SupportedProperty>,
    schemas: Vec<Schema>,
}

/// How a node came to be looked at, which tells its class if it names none.
enum Standpoint {
    /// The root or a member, whose collection may assert a type.
    Listed,
    /// A value of a property with this class as its range.
    InRange(Arc<str>),
    Elsewhere,
}

pub(super) fn faults(page: &Page) -> Vec<Fault> {
    let members = page.collection().into_iter();
    let members = members.flat_map(|collection| collection.members().iter().take(MAX_MEMBERS));
    let listed = page.root().cloned().into_iter().chain(members);
    let mut queue: VecDeque<_> = listed.map(|node| (node, Standpoint::Listed)).collect();
    let others = page.others().iter();
    queue.extend(others.map(|node| (node.clone(), Standpoint::Elsewhere)));
    let mut seen: HashSet<Node> = queue.iter().map(|(node, _)| node.clone()).collect();
    let mut classes: HashMap<Vec<Arc<str>>, Class> = HashMap::new();
    let mut faults = Vec::from_iter(unreadable_total(page));
    for position in 0..MAX_NODES {
        let Some((node, standpoint)) = queue.pop_front() else {
            break;
        };
        let is_typed = node.types().next().is_some() || matches!(standpoint, Standpoint::Listed);
        let types = match standpoint {
            _ if is_typed => page.types_of(&node),
            Standpoint::InRange(class) => vec![class],
            _ => Vec::new(),
        };
        let class = classes
            .entry(types)
            .or_insert_with_key(|types| Class::read(page.api(), types));
        for key in node.properties().filter(|key| page.is_data(&node, *key)) {
            for inner in key.values().take(MAX_VALUES).filter_map(Value::into_node) {
                if inner.properties().len() > 0 && seen.insert(inner.clone()) {
                    queue.push_back((inner, class.standpoint_under(page.api(), key)));
                }
            }
        }
        let mut inspection = Inspection {
            page,
            node: &node,
            class,
            place: node
                .name()
                .map_or_else(|| format!("{} {position}", page.url()), str::to_owned),
            faults: &mut faults,
        };
        inspection.check_values();
        if is_shown_whole(page, &node) {
            // A part of a page may be only mentioned there, and a range only suggests a class.
            let is_part = page.root() != Some(&node) && node.name().is_some();
            inspection.check_required(is_typed && !is_part);
        }
    }
    faults
}

/// An embedded resource may be a summary. It must have all its properties at its own URL, or if it has none.
fn is_shown_whole(page: &Page, node: &Node) -> bool {
    match node.href() {
        Some(href) => iri::same_resource(iri::without_fragment(href), page.url().as_str()),
        None => node.name().is_none() || page.root() == Some(node),
    }
}

fn unreadable_total(page: &Page) -> Option<Fault> {
    let total = page.root()?.literal(hydra!("totalItems"))?;
    if page.collection()?.total().is_some() {
        return None;
    }
    let place = iri::without_query(page.url().as_str());
    Some(Fault {
        code: "wrong-range",
        cause: "totalItems".to_owned(),
        place: place.to_owned(),
        message: format!("totalItems is {}, which is no count.", quote_literal(total)),
        standing: Standing::Certain,
    })
}

impl Class {
    fn read(api: &HydraApi, types: &[Arc<str>]) -> Class {
        let is_documented = |class: &&Arc<str>| api.lookup(class).is_described();
        let named_by = types.iter().rfind(is_documented).or(types.first());
        let schemas = types.iter().map(|class| api.class(class)).collect();
        Class {
            name: named_by
                .map_or("", |class| iri::local_name(class))
                .to_owned(),
            supported: api.supported(&api.classes_of(types)),
            schemas,
        }
    }

    fn standpoint_under(&self, api: &HydraApi, key: Property<'_>) -> Standpoint {
        let supported = SupportedProperty::find(&self.supported, key.name(), key.iri());
        let ranges = supported.map(SupportedProperty::ranges).unwrap_or_default();
        match &ranges[..] {
            [only]
                if !key.is_reverse()
                    && let Some(class) = only.name()
                    && has_properties(api, class) =>
            {
                Standpoint::InRange(class.into())
            }
            _ => Standpoint::Elsewhere,
        }
    }

    fn schema_of(&self, supported: &SupportedProperty) -> Option<&PropertySchema> {
        let mut all = self.schemas.iter().flat_map(Schema::properties);
        all.find(|property| property.iri.is_some() && property.iri == supported.iri)
    }

    /// The keys of `node` that the class lists, each with what it says of it.
    fn keys_of<'n>(
        &self,
        node: &'n Node,
    ) -> impl Iterator<Item = (Property<'n>, &SupportedProperty)> {
        let has_own_key = |supported: &SupportedProperty| {
            let mut keys = node.properties();
            keys.any(|key| key.iri().is_some() && key.iri() == supported.iri.as_deref())
        };
        let forward = node.properties().filter(|key| !key.is_reverse());
        forward.filter_map(move |key| {
            let supported = SupportedProperty::find(&self.supported, key.name(), key.iri())?;
            // A key that only shares the property's name is another one, if the node has that too.
            (key.iri() == supported.iri.as_deref() || !has_own_key(supported))
                .then_some((key, supported))
        })
    }
}

struct Inspection<'a> {
    page: &'a Page,
    node: &'a Node,
    class: &'a Class,
    place: String,
    faults: &'a mut Vec<Fault>,
}

impl Inspection<'_> {
    fn add(&mut self, code: &'static str, standing: Standing, key: &str, what: &str) {
        let (class, key) = (&self.class.name, iri::local_name(key));
        let url = self.page.url().as_str();
        let within = match self.node.href() {
            Some(href) if self.page.root() != Some(self.node) => {
                format!(" of {}", iri::shorten(href, url))
            }
            _ => String::new(),
        };
        self.faults.push(Fault {
            code,
            cause: format!("{class}.{key}"),
            place: self.place.clone(),
            message: format!("{class}.{key}{within} {what}."),
            standing,
        });
    }

    fn check_required(&mut self, is_certain: bool) {
        let class = self.class;
        let present: Vec<_> = class.keys_of(self.node).collect();
        for supported in &class.supported {
            let name = supported.word().or(supported.iri.clone());
            let Some(name) = name.filter(|_| supported.is_required() && !supported.is_write_only())
            else {
                continue;
            };
            let keys = present
                .iter()
                .filter(|(_, known)| std::ptr::eq(*known, supported));
            let keys: Vec<Property<'_>> = keys.map(|(key, _)| *key).collect();
            // A password is required and never shown, whether or not the documentation says so.
            let is_secret = is_secret_name(iri::local_name(&name));
            // A collection may be empty, and a page may be its last.
            let is_of_paging = self.page.collection().is_some()
                && supported
                    .iri
                    .as_deref()
                    .is_some_and(|iri| iri.starts_with(hydra!("")));
            if keys.iter().any(|key| key.values().len() > 0) || is_secret || is_of_paging {
                continue;
            }
            // To many authors, "required" asks only for the key of a list.
            let is_empty_list = keys.iter().any(Property::is_list);
            let is_habit = self.page.api().quirks().shares_fields_between_operations;
            let standing = Standing::certain_if(is_certain && !is_empty_list).or_habit(is_habit);
            self.add(
                "missing-required",
                standing,
                &name,
                "is required, and the resource has no value for it",
            );
        }
    }

    fn check_values(&mut self) {
        let (class, node) = (self.class, self.node);
        for (key, supported) in class.keys_of(node) {
            if key.is_control() {
                continue;
            }
            let (schema, ranges) = (class.schema_of(supported), supported.ranges());
            if let Some(Err(reason)) =
                schema.map(|schema| schema.limits.check_count(key.values().len()))
            {
                let what = format!("has {} values, but {reason}", key.values().len());
                self.add("wrong-range", Standing::Certain, key.name(), &what);
            }
            // Under a key that nothing maps, even a link is only text.
            let is_link = supported.facts.is_a(hydra!("Link")) && key.iri().is_some();
            for value in key.values().take(MAX_VALUES) {
                let fits = ranges
                    .iter()
                    .map(|range| fit(self.page.api(), &value, range));
                let without_range = is_link.then(|| fit_as_link(&value));
                match fits.max().or(without_range).unwrap_or(Fit::Right) {
                    Fit::Right => {}
                    fit => self.report_misfit(key, supported, &value, fit),
                }
                if let Some(schema) = schema {
                    self.check_constraints(key, supported, schema, &value);
                }
            }
        }
    }

    fn report_misfit(
        &mut self,
        key: Property<'_>,
        supported: &SupportedProperty,
        value: &Value<'_>,
        fit: Fit,
    ) {
        let (quirks, url) = (self.page.api().quirks(), self.page.url().as_str());
        let ranges = supported.ranges();
        let names = ranges.iter().filter_map(Node::name);
        let names: Vec<_> = names.map(|range| iri::shorten(range, url)).collect();
        let expected = if ranges.is_empty() {
            "it is documented as a link".to_owned()
        } else {
            format!("its range is {}", names.join(" or "))
        };
        let what = format!("is {}, but {expected}", quote(key, value, url));
        if fit == Fit::Loose {
            let standing = Standing::Likely.or_habit(quirks.ignores_context);
            return self.add("loose-type", standing, key.name(), &what);
        }
        // `rangeIncludes` lists some of the ranges, and a shape may be only advice.
        let binding = [rdfs!("range"), sh!("datatype"), sh!("class")];
        let is_binding =
            ranges.is_empty() || binding.into_iter().any(|term| supported.facts.has(term));
        // In RDFS a resource can have further types than those that it states.
        let is_typed = matches!(value, Value::Node(node) if node.types().next().is_some())
            && ranges
                .iter()
                .all(|range| range.name().and_then(Kind::of_datatype).is_none());
        // Such a server gives the range of a map as that of its values.
        let is_map =
            quirks.replaces_maps && matches!(value, Value::Node(node) if node.name().is_none());
        let is_http_date = quirks.writes_http_dates
            && matches!(value, Value::Literal(literal) if literal.text().ends_with(" GMT"));
        let standing =
            Standing::certain_if(is_binding && !is_typed).or_habit(is_map || is_http_date);
        self.add("wrong-range", standing, key.name(), &what);
    }

    fn check_constraints(
        &mut self,
        key: Property<'_>,
        supported: &SupportedProperty,
        schema: &PropertySchema,
        value: &Value<'_>,
    ) {
        let url = self.page.url().as_str();
        if let Value::Literal(literal) = value
            && let Err(reason) = schema.limits.check(literal.json())
        {
            let what = format!("is {}, but {reason}", quote(key, value, url));
            self.add("wrong-range", Standing::Certain, key.name(), &what);
        }
        let choices = &schema.choices;
        if !choices.is_empty() && !choices.iter().any(|choice| is_choice(value, choice)) {
            // Without a list, the choices are the instances that the documentation happens to name.
            let standing = Standing::certain_if(supported.facts.has(sh!("in")));
            let listed: Vec<&str> = choices.iter().take(6).map(Choice::label).collect();
            let more = if choices.len() > listed.len() {
                ", …"
            } else {
                ""
            };
            let what = format!(
                "is {}, but must be one of {}{more}",
                quote(key, value, url),
                listed.join(", ")
            );
            self.add("wrong-range", standing, key.name(), &what);
        }
    }
}

fn is_choice(value: &Value<'_>, choice: &Choice) -> bool {
    let allowed = choice.text();
    match value {
        Value::Node(node) => node
            .name()
            .is_none_or(|name| iri::same_term(name, &allowed)),
        Value::Literal(literal) => {
            let text = literal.text();
            let as_numbers = text.parse::<f64>().ok().zip(allowed.parse::<f64>().ok());
            text == allowed
                || as_numbers.is_some_and(|(own, allowed)| own == allowed)
                || (choice.is_iri && iri::local_name(&text) == iri::local_name(&allowed))
        }
    }
}

/// A value in a few words, unless it may be a secret.
fn quote(key: Property<'_>, value: &Value<'_>, base: &str) -> String {
    match value {
        Value::Node(node) => match (node.types().next(), node.name()) {
            (Some(class), _) => format!("of the class {}", iri::local_name(class)),
            (None, Some(name)) => format!("a link to {}", iri::shorten(name, base)),
            (None, None) => "an object".to_owned(),
        },
        Value::Literal(_) if is_secret_name(key.name()) => "a secret value".to_owned(),
        Value::Literal(literal) => quote_literal(literal),
    }
}

fn quote_literal(literal: &Literal) -> String {
    let text = literal.text();
    let mut start: String = text.chars().take(QUOTED_CHARACTERS).collect();
    if start.len() < text.len() {
        start.push('…');
    }
    match literal.json() {
        Json::String(_) => format!("the text \"{start}\""),
        _ => start,
    }
}
