//! What a form holds: groups of slots, each with the items typed or stored for one field.

use std::sync::Arc;

use serde_json::{Map, Value as Json, json};

use super::{
    describe::{Describer, stored},
    field::{Cardinality, Field, Kind, Place},
    typed,
};
use crate::{
    document::{Literal, Node, Property, Shape, Value, json_text},
    hydra::{About, Supported},
    iri,
    jsonld::Container,
};

/// One value as text.
#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    pub text: String,
    pub language: Option<String>,
    /// The text is JSON, to be sent as it is.
    pub exact: bool,
    pub original: Option<Box<Original>>,
}

/// The value that an entry came with, which goes back as long as the entry is untouched.
#[derive(Clone, Debug)]
pub(super) struct Original {
    text: String,
    language: Option<String>,
    pub literal: Literal,
    pub is_iri: bool,
}

impl Entry {
    pub(super) fn typed(text: &str) -> Entry {
        Entry { text: text.to_owned(), ..Entry::default() }
    }

    pub(super) fn untouched(&self) -> Option<&Original> {
        self.original.as_deref().filter(|original| original.text == self.text && original.language == self.language)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.text.is_empty() && self.untouched().is_none()
    }

    fn stored(field: &Field, mut literal: Literal, is_iri: bool) -> Entry {
        // Servers that write dates for people still want ISO 8601 back.
        if let (Kind::Date | Kind::DateTime, Json::String(text)) = (field.kind, &literal.value)
            && text.get(..4).is_none_or(|year| year.parse::<i16>().is_err())
            && let Ok(iso) = typed::date_time(text)
        {
            literal.value =
                if field.kind == Kind::Date { iso[..iso.find('T').unwrap_or(iso.len())].into() } else { iso.into() };
        }
        let exact = field.kind == Kind::Json || literal.value.is_array() || literal.value.is_object();
        let text = if exact { literal.value.to_string() } else { literal.text().into_owned() };
        let language = literal.language().filter(|_| field.tagged).map(str::to_owned);
        let original = Original { text: text.clone(), language: language.clone(), literal, is_iri };
        Entry { text, language, exact, original: Some(Box::new(original)) }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Value(Entry),
    Object(Group),
}

impl Item {
    pub(super) fn is_empty(&self) -> bool {
        match self {
            Item::Value(entry) => entry.is_empty(),
            Item::Object(group) => !group.is_stored && group.slots.iter().all(|slot| slot.filled().next().is_none()),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub field: Field,
    pub items: Vec<Item>,
    pub initial: Vec<Item>,
    /// How the resource wrote this property, if it has it.
    pub stored: Option<Shape>,
    /// The user asked for a list, even of one.
    pub listed: bool,
    /// The user cleared it, which counts even if it seemed empty.
    pub cleared: bool,
}

#[derive(Clone)]
pub(super) struct Group {
    pub describer: Arc<Describer>,
    pub class: About,
    /// The name and IRI of each type to send.
    pub types: Vec<(String, String)>,
    pub slots: Vec<Slot>,
    pub samples: Vec<Node>,
    /// Nothing describes it, so fields may be added.
    pub open: bool,
    pub is_stored: bool,
    /// The stored data that no field carries and that is not known to be read-only.
    pub uncarried: Vec<String>,
}

impl std::fmt::Debug for Group {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.slots.iter().map(|slot| &slot.field)).finish()
    }
}

/// What keeps the building of nested groups finite.
#[derive(Default)]
pub(super) struct Trail {
    classes: Vec<String>,
    nodes: Vec<Node>,
    groups: usize,
}

impl Trail {
    fn is_full(&self) -> bool {
        self.groups > 2000 || self.nodes.len() + self.classes.len() > 200
    }
}

impl Slot {
    pub(super) fn new(field: Field) -> Slot {
        let mut slot =
            Slot { field, items: Vec::new(), initial: Vec::new(), stored: None, listed: false, cleared: false };
        slot.settle();
        slot
    }

    /// Takes the present items as the ones that changes are measured against.
    pub(super) fn settle(&mut self) {
        self.keep_a_row();
        self.initial = self.items.clone();
    }

    /// A field of text always has an entry to type in.
    pub(super) fn keep_a_row(&mut self) {
        if self.items.is_empty() && self.field.kind != Kind::Object {
            self.items.push(self.blank_item());
        }
    }

    pub(super) fn blank_item(&self) -> Item {
        match Group::nested(&self.field, None, &mut Trail::default()) {
            Some(group) => Item::Object(group),
            None => Item::Value(Entry { exact: self.field.kind == Kind::Json, ..Entry::default() }),
        }
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, &Item)> {
        self.items.iter().enumerate().filter(|(_, item)| !item.is_empty())
    }

    pub(super) fn is_changed(&self) -> bool {
        self.cleared || snapshot(&self.items, true) != snapshot(&self.initial, true)
    }

    pub(super) fn is_list(&self) -> bool {
        let as_stored = self.stored.is_some_and(|shape| shape != Shape::Bare);
        let count = self.filled().count();
        match self.stored {
            _ if self.listed || count > 1 => true,
            // One exact JSON value is the whole value, brackets and all.
            _ if self
                .filled()
                .any(|(_, item)| matches!(item, Item::Value(entry) if entry.exact && entry.untouched().is_none())) =>
            {
                false
            }
            Some(_) if !self.is_changed() => as_stored,
            _ => self.field.cardinality == Cardinality::Many,
        }
    }

    fn fill(&mut self, property: Property<'_>, trail: &mut Trail) {
        let field = &self.field;
        self.stored = Some(if property.is_list() || property.data.shape == Shape::List {
            property.data.shape
        } else {
            Shape::Bare
        });
        if let Some(source) = property.data.source.as_deref().filter(|_| field.container != Container::Language) {
            self.stored = Some(Shape::Bare);
            self.items =
                vec![Item::Value(Entry { exact: true, ..Entry::stored(field, Literal::new(source.clone()), false) })];
            return;
        }
        let is_hydrus = field.nesting.as_ref().is_some_and(|nesting| {
            nesting.describer.api.documentation.as_ref().is_some_and(|documentation| documentation.is_hydrus)
        });
        let item = |value: Value<'_>| match &value {
            Value::Literal(literal) => Some(Item::Value(Entry::stored(field, Literal::clone(literal), false))),
            Value::Node(node) if let Some(name) = node.name().filter(|_| !is_hydrus) => {
                let as_written = node.written().filter(|written| {
                    written.starts_with('/') && name.ends_with(written) && !written.starts_with("//")
                });
                Some(Item::Value(Entry::stored(field, Literal::new(as_written.unwrap_or(name).into()), true)))
            }
            Value::Node(node) if trail.is_full() || trail.nodes.contains(node) => None,
            Value::Node(node) => Group::nested(field, Some(node), trail).map(Item::Object),
        };
        self.items = property.values().filter_map(item).collect();
    }

    fn prefill(&mut self, trail: &mut Trail) {
        let field = &self.field;
        if !field.defaults.is_empty() {
            let exact = field.kind == Kind::Json;
            let entry = |default: &Json| Entry {
                exact,
                ..Entry::typed(&if exact { default.to_string().into() } else { json_text(default) })
            };
            self.items = field.defaults.iter().map(entry).map(Item::Value).collect();
        } else if field.kind == Kind::Object
            && !trail.is_full()
            && trail.classes.len() < 4
            && !field.class().is_some_and(|class| trail.classes.iter().any(|outer| outer == class))
        {
            // An optional object is opened only if its defaults alone make it valid.
            let stands_alone = |group: &Group| {
                let is_filled = |slot: &Slot| slot.filled().next().is_some();
                group.slots.iter().any(is_filled)
                    && group.slots.iter().all(|slot| !slot.field.required || is_filled(slot))
            };
            let group = Group::nested(field, None, trail).filter(|group| field.required || stands_alone(group));
            self.items = group.map(Item::Object).into_iter().collect();
        }
    }
}

impl Group {
    /// A group for `class`, holding the values of `node`, or else the defaults.
    pub(super) fn new(
        describer: &Arc<Describer>,
        class: &About,
        fields: Vec<Field>,
        node: Option<&Node>,
        samples: &[Node],
        trail: &mut Trail,
    ) -> Group {
        let supported = describer.supported(class);
        trail.groups += 1;
        trail.classes.push(class.iri().unwrap_or_default().to_owned());
        trail.nodes.extend(node.cloned());
        let slot = |field: Field| {
            let mut slot = Slot::new(field);
            match node
                .filter(|_| slot.field.place == Place::Body)
                .map(|node| stored(node, &slot.field.name, slot.field.iri()))
            {
                Some(Some(property)) => slot.fill(property, trail),
                Some(None) => {}
                None => slot.prefill(trail),
            }
            slot.settle();
            slot
        };
        let slots: Vec<Slot> = fields.into_iter().map(slot).collect();
        trail.classes.pop();
        trail.nodes.truncate(trail.nodes.len() - usize::from(node.is_some()));
        Group {
            types: types(describer, class, node.or(samples.first().filter(|_| class.0.is_empty()))),
            uncarried: node.map(|node| uncarried(node, &slots, &supported)).unwrap_or_default(),
            describer: describer.clone(),
            class: class.clone(),
            samples: samples.to_vec(),
            open: supported.is_empty(),
            is_stored: node.is_some(),
            slots,
        }
    }

    fn nested(field: &Field, node: Option<&Node>, trail: &mut Trail) -> Option<Group> {
        let nesting = field.nesting.as_ref()?;
        let samples: Vec<Node> = node.into_iter().chain(&nesting.samples).cloned().collect();
        let fields = nesting.describer.fields_or_samples(&nesting.class, &samples);
        Some(Group::new(&nesting.describer, &nesting.class, fields, node, &samples, trail))
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.slots.iter().position(|slot| slot.field.name == name)
    }

    /// Adds a field that the documentation does not list, and returns its position.
    pub(super) fn add_free(&mut self, name: &str) -> usize {
        let beside_class = || {
            let class = self.class.iri()?;
            Some([class.strip_suffix(iri::local_name(class))?, name].concat())
        };
        let iri = self.describer.meaning(name).or_else(beside_class);
        self.slots.push(Slot::new(self.describer.free(name, iri.as_deref(), &self.samples)));
        self.slots.len() - 1
    }
}

fn types(describer: &Describer, class: &About, node: Option<&Node>) -> Vec<(String, String)> {
    let of_instances = class.iris(sh!("targetClass")).first().map(|target| target.to_string());
    let inline = || {
        class.0.iter().flat_map(Node::types).find(|class| !class.starts_with("http://www.w3.org/")).map(str::to_owned)
    };
    let expected = of_instances.or_else(|| class.iri().map(str::to_owned)).or_else(inline);
    let own: Vec<String> = node.into_iter().flat_map(Node::types).map(str::to_owned).collect();
    // Replacing a resource must not cost it its other types.
    let keeps_own = expected.as_ref().is_none_or(|expected| own.contains(expected));
    let name = |iri: &str| {
        let title = class.title().filter(|title| class.iri() == Some(iri) && title.chars().all(char::is_alphanumeric));
        // hydrus maps the key of an embedded object to its class, so that term is no name for the class.
        let is_hydrus = describer.api.documentation.as_ref().is_some_and(|documentation| documentation.is_hydrus);
        describer.term_for(iri).filter(|_| !is_hydrus).or(title).unwrap_or_else(|| iri::local_name(iri).to_owned())
    };
    if keeps_own { own } else { expected.into_iter().collect() }.into_iter().map(|iri| (name(&iri), iri)).collect()
}

fn uncarried(node: &Node, slots: &[Slot], supported: &[Supported]) -> Vec<String> {
    let is_lost = |property: &Property<'_>| {
        let slot = slots.iter().find(|slot| {
            stored(node, &slot.field.name, slot.field.iri()).is_some_and(|held| std::ptr::eq(held.data, property.data))
        });
        let is_carried =
            slot.is_some_and(|slot| slot.field.kind == Kind::Json || slot.filled().count() >= property.values().len());
        let is_read_only =
            Supported::find(supported, property.name(), property.iri()).is_some_and(|known| !known.is_writable());
        let repeats_iri = || {
            property
                .values()
                .filter_map(Value::into_literal)
                .any(|id| node.id().map(iri::local_name) == Some(&id.text()))
        };
        !(is_carried
            || is_read_only
            || property.is_control()
            || property.is_reverse()
            || property.values().len() == 0
            || (property.name() == "id" && repeats_iri()))
    };
    node.properties().filter(is_lost).map(|property| property.name().to_owned()).collect()
}

/// The items that are not empty, as JSON: the measure of change, and the format of drafts.
pub(super) fn snapshot(items: &[Item], with_secrets: bool) -> Json {
    let item = |item: &Item| match item {
        Item::Value(entry) if entry.language.is_none() && !entry.exact => json!(entry.text),
        Item::Value(entry) => json!({"text": entry.text, "language": entry.language, "exact": entry.exact}),
        Item::Object(group) => {
            let kept = group
                .slots
                .iter()
                .filter(|slot| slot.filled().next().is_some() && (with_secrets || !slot.field.is_secret()));
            json!({"fields": kept.map(|slot| (slot.field.name.clone(), snapshot(&slot.items, with_secrets))).collect::<Map<_, _>>()})
        }
    };
    items.iter().filter(|item| !item.is_empty()).map(item).collect()
}
