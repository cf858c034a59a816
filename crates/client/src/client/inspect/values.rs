//! The values of a page's nodes, against the ranges and constraints of their classes.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    sync::Arc,
};

use serde_json::Value as Json;

use super::{Fault, Standing};
use crate::{
    base::{
        calendar::{Day, Moment},
        iri,
        secret::is_secret_name,
    },
    description::{
        Description,
        hydra::{HydraApi, SupportedProperty},
    },
    graph::{Literal, Node, Property, Value},
    model::{Choice, Kind, PropertySchema, Schema},
    page::Page,
};

/// How many members of a page, nodes of a page and values of a property are looked at.
const MAX_MEMBERS: usize = 200;
const MAX_NODES: usize = 2000;
const MAX_VALUES: usize = 200;
const QUOTED_CHARACTERS: usize = 40;

/// What the documentation says of the nodes with one set of types.
struct Class {
    name: String,
    supported: Vec<SupportedProperty>,
    schemas: Vec<Schema>,
}

/// How well a value suits a range, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Wrong,
    /// It means the right thing in another type, as `"40"` does for a number.
    Loose,
    Right,
}

impl Fit {
    fn of(is_right: bool, is_loose: bool) -> Fit {
        match (is_right, is_loose) {
            (true, _) => Fit::Right,
            (_, true) => Fit::Loose,
            _ => Fit::Wrong,
        }
    }
}

pub(super) fn faults(page: &Page) -> Vec<Fault> {
    let members = page.collection().into_iter();
    let members = members.flat_map(|collection| collection.members().iter().take(MAX_MEMBERS));
    let given = page.root().cloned().into_iter().chain(members);
    // Only these get types from their collection. A node inside them has its own, or none.
    let mut queue: VecDeque<(Node, bool)> = given.map(|node| (node, true)).collect();
    queue.extend(page.others().iter().map(|node| (node.clone(), false)));
    let mut seen: HashSet<Node> = queue.iter().map(|(node, _)| node.clone()).collect();
    let mut classes: HashMap<Vec<Arc<str>>, Class> = HashMap::new();
    let mut faults = Vec::new();
    for position in 0..MAX_NODES {
        let Some((node, may_be_asserted)) = queue.pop_front() else {
            break;
        };
        let data = node.properties().filter(|key| page.is_data(&node, *key));
        for inner in data
            .flat_map(|key| key.values().take(MAX_VALUES))
            .filter_map(Value::into_node)
        {
            if inner.properties().len() > 0 && seen.insert(inner.clone()) {
                queue.push_back((inner, false));
            }
        }
        if !may_be_asserted && node.types().next().is_none() {
            continue;
        }
        let class = classes
            .entry(page.types_of(&node))
            .or_insert_with_key(|types| Class::read(page.api(), types));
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
            inspection.check_required();
        }
    }
    faults
}

/// An embedded resource may be a summary. Only at its own URL must it have all its properties.
fn is_shown_whole(page: &Page, node: &Node) -> bool {
    let is_here = |href| iri::same_resource(iri::without_fragment(href), page.url().as_str());
    page.root() == Some(node) && page.collection().is_none() && node.href().is_none_or(is_here)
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

    fn check_required(&mut self) {
        let class = self.class;
        let present: Vec<&SupportedProperty> =
            class.keys_of(self.node).map(|(_, known)| known).collect();
        for supported in &class.supported {
            let name = supported.word().or(supported.iri.clone());
            let Some(name) = name.filter(|_| supported.is_required() && !supported.is_write_only())
            else {
                continue;
            };
            // A password is required and never shown, whether or not the documentation says so.
            if present.iter().any(|known| std::ptr::eq(*known, supported))
                || is_secret_name(iri::local_name(&name))
            {
                continue;
            }
            let is_habit = self.page.api().quirks().shares_fields_between_operations;
            let standing = Standing::Certain.or_habit(is_habit);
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
            for value in key.values().take(MAX_VALUES) {
                let fits = ranges
                    .iter()
                    .map(|range| fit(self.page.api(), &value, range));
                match fits.max().unwrap_or(Fit::Right) {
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
        let what = format!(
            "is {}, but its range is {}",
            quote(key, value, url),
            names.join(" or ")
        );
        if fit == Fit::Loose {
            let standing = Standing::Likely.or_habit(quirks.ignores_context);
            return self.add("loose-type", standing, key.name(), &what);
        }
        // `rangeIncludes` lists some of the ranges, and a shape may be only advice.
        let binding = [rdfs!("range"), sh!("datatype"), sh!("class")];
        let is_binding = binding.into_iter().any(|term| supported.facts.has(term));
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
        Value::Literal(literal) => {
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
    }
}

fn fit(api: &HydraApi, value: &Value<'_>, range: &Node) -> Fit {
    let Some(name) = range.name() else {
        return Fit::Right;
    };
    match (Kind::of_datatype(name), value) {
        (Some(kind), Value::Literal(literal)) => fit_of_literal(literal, kind, name),
        (Some(Kind::Json), Value::Node(_)) => Fit::Right,
        (Some(kind), Value::Node(node)) => {
            let is_bare_link = node.properties().len() == 0 && node.name().is_some();
            let takes_urls = matches!(iri::local_name(name), "anyURI" | "URL" | "anyType");
            Fit::of(takes_urls, kind == Kind::Text && is_bare_link)
        }
        // Only a class with properties is surely one of resources, and no datatype or enumeration.
        (None, _) if !has_properties(api, name) => Fit::Right,
        (None, Value::Literal(literal)) => {
            let is_link = literal.json().as_str().is_some_and(iri::looks_like_link);
            Fit::of(literal.datatype() == Some(Literal::JSON), is_link)
        }
        (None, Value::Node(node)) => {
            let types: Vec<&str> = node.types().collect();
            let is_related =
                |class: &&str| api.is_subclass(&[class], name) || api.is_subclass(&[name], class);
            let is_other_class = |class: &&str| has_properties(api, class) && !is_related(class);
            // A link with the members' class as its range often leads to their collection.
            let is_other = !types.is_empty()
                && types.iter().all(is_other_class)
                && !api.is_subclass(&types, hydra!("Collection"))
                && !api.lookup(name).is_a(sh!("NodeShape"));
            Fit::of(!is_other, false)
        }
    }
}

fn has_properties(api: &HydraApi, class: &str) -> bool {
    api.lookup(class)
        .nodes(hydra!("supportedProperty"))
        .next()
        .is_some()
}

fn fit_of_literal(literal: &Literal, kind: Kind, range: &str) -> Fit {
    let (json, text) = (literal.json(), literal.text());
    let text = text.trim();
    // RDF writes numbers and booleans as text with a datatype.
    let is_typed = literal
        .datatype()
        .and_then(Kind::of_datatype)
        .is_some_and(|own| own != Kind::Text);
    let spelled = |is_right: bool| Fit::of(is_right && (is_typed || !json.is_string()), is_right);
    let number = text.parse::<f64>().ok();
    let day = Day::split(text).filter(|_| Moment::parse(text).is_some());
    let has_time = day.is_some_and(|(_, rest)| rest.starts_with(['T', ' ']));
    match kind {
        Kind::Integer => spelled(number.is_some_and(|number| number.fract() == 0.0)),
        Kind::Decimal => spelled(number.is_some()),
        Kind::Boolean if matches!(text, "0" | "1") => Fit::of(is_typed, true),
        Kind::Boolean => spelled(matches!(text, "true" | "false")),
        Kind::Date => Fit::of(day.is_some() && !has_time, day.is_some()),
        Kind::DateTime => Fit::of(has_time, day.is_some()),
        Kind::Time => Fit::of(day.is_none() && Moment::parse(text).is_some(), has_time),
        // The other datatypes of text include years, which JSON may write as numbers.
        Kind::Text if matches!(iri::local_name(range), "string" | "Text" | "langString") => {
            Fit::of(json.is_string(), literal.datatype() == Some(range))
        }
        _ => Fit::Right,
    }
}
