//! What a form holds: groups of slots, each with the items typed or stored for one field.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    change::are_alike,
    describe::{FieldBuilder, stored_position},
    field::{Destination, Field, Nesting},
    stored::{RecursionGuard, uncarried},
    type_names::types,
    typed,
};
use crate::{
    base::iri,
    graph::{Literal, Node},
    model::{Cardinality, Kind, Schema},
};

/// One value as text.
#[derive(Clone, Debug, Default)]
pub(super) struct TextValue {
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
    /// The node that it names, if it is a link.
    pub node: Option<Node>,
    /// Its position among the stored values of its property.
    pub stored_at: Option<usize>,
}

impl TextValue {
    pub(super) fn typed(text: &str) -> TextValue {
        TextValue {
            text: text.to_owned(),
            ..TextValue::default()
        }
    }

    pub(super) fn untouched(&self) -> Option<&Original> {
        self.original
            .as_deref()
            .filter(|original| original.text == self.text && original.language == self.language)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.text.is_empty() && self.untouched().is_none()
    }

    /// Whether it names a local file to send. Only the user can name one: what came from the server never does.
    pub(super) fn is_file(&self, field: &Field) -> bool {
        let is_stored = self
            .original
            .as_ref()
            .is_some_and(|original| original.text == self.text);
        field.kind == Kind::File
            && !(self.exact || self.text.is_empty() || is_stored || iri::is_http(&self.text))
    }

    pub(super) fn stored(
        field: &Field,
        mut literal: Literal,
        node: Option<Node>,
        stored_at: Option<usize>,
    ) -> TextValue {
        // Servers that write dates for people still want ISO 8601 back.
        if let (Kind::Date | Kind::DateTime, Json::String(text)) = (field.kind, &literal.value)
            && text
                .get(..4)
                .is_none_or(|year| year.parse::<i16>().is_err())
            && let Ok(iso) = typed::date_time(text)
        {
            // A time of day that the server has is kept, whatever the range says.
            literal.value = match iso.split_once("T00:00:00") {
                Some((day, _)) if field.kind == Kind::Date => day.into(),
                _ => iso.as_str().into(),
            };
        }
        let exact =
            field.kind == Kind::Json || literal.value.is_array() || literal.value.is_object();
        let text = if exact {
            literal.value.to_string()
        } else {
            literal.text().into_owned()
        };
        let language = if field.tagged {
            literal.language().map(str::to_owned)
        } else {
            None
        };
        let original = Original {
            text: text.clone(),
            language: language.clone(),
            literal,
            node,
            stored_at,
        };
        TextValue {
            text,
            language,
            exact,
            original: Some(Box::new(original)),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Value(TextValue),
    Object(Group),
}

impl Item {
    /// The position of the stored value that it came from.
    pub(super) fn stored_at(&self) -> Option<usize> {
        match self {
            Item::Value(entry) => entry.original.as_ref()?.stored_at,
            Item::Object(group) => group.stored_at,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        match self {
            Item::Value(entry) => entry.is_empty(),
            Item::Object(group) => !group.is_stored() && !group.slots.iter().any(Slot::is_filled),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub field: Field,
    pub items: Vec<Item>,
    /// Shared, since copies of it in copies of nested groups would double with each level.
    pub initial: Arc<[Item]>,
    pub stored: Option<StoredKey>,
    /// The user asked for a list, even of one.
    pub listed: bool,
    /// The user cleared it, which counts even if it seemed empty.
    pub cleared: bool,
}

/// The property of the resource that a slot was filled from.
#[derive(Clone, Debug)]
pub(super) struct StoredKey {
    /// Its position among the properties of its node.
    pub position: usize,
    pub name: String,
    /// It holds an array with items. An empty one says nothing, since some servers write an empty object so.
    pub is_list: bool,
    pub is_empty: bool,
}

/// The IRI of an embedded object.
#[derive(Clone)]
pub(super) enum Identity {
    /// A part of the resource, such as a fragment, which always goes back whole.
    Part(String),
    /// Another resource, which goes back as its IRI unless it is edited.
    Resource(String),
}

#[derive(Clone)]
pub(super) struct Group {
    pub identity: Option<Identity>,
    pub builder: Arc<FieldBuilder>,
    pub class: Schema,
    /// The name and IRI of each type to send.
    pub types: Vec<(String, String)>,
    pub slots: Vec<Slot>,
    pub samples: Vec<Node>,
    /// Nothing describes it, so fields may be added.
    pub open: bool,
    /// The object of the resource that it was filled from.
    pub node: Option<Node>,
    /// The position of that object among the stored values of its property.
    pub stored_at: Option<usize>,
    /// The stored data that no field carries and that is not known to be read-only.
    pub uncarried: Vec<String>,
}

impl std::fmt::Debug for Group {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list()
            .entries(self.slots.iter().map(|slot| &slot.field))
            .finish()
    }
}

impl Slot {
    pub(super) fn new(field: Field) -> Slot {
        let mut slot = Slot {
            field,
            items: Vec::new(),
            initial: Arc::default(),
            stored: None,
            listed: false,
            cleared: false,
        };
        slot.settle();
        slot
    }

    /// Whether it was filled from the property at this position of its node.
    pub(super) fn holds(&self, position: usize) -> bool {
        self.stored
            .as_ref()
            .is_some_and(|stored| stored.position == position)
    }

    /// Takes the present items as the ones that changes are measured against.
    pub(super) fn settle(&mut self) {
        self.keep_a_row();
        self.initial = self.items.as_slice().into();
    }

    /// A field of text always has an entry to type in.
    pub(super) fn keep_a_row(&mut self) {
        if self.items.is_empty() && self.field.kind != Kind::Object {
            self.items.push(self.blank_item());
        }
    }

    /// For a field that turns into one for files. Its texts may be the server's, and must not name a file to send.
    pub(super) fn keep_texts_from_being_paths(&mut self) {
        for item in &mut self.items {
            if let Item::Value(entry) = item
                && !entry.exact
                && !entry.is_empty()
                && entry.untouched().is_none()
            {
                (entry.text, entry.exact) = (Json::from(entry.text.as_str()).to_string(), true);
            }
        }
    }

    pub(super) fn blank_item(&self) -> Item {
        match &self.field.nesting {
            Some(nesting) => {
                Item::Object(Group::nested(nesting, None, &mut RecursionGuard::default()))
            }
            None => Item::Value(TextValue {
                exact: self.field.kind == Kind::Json,
                ..TextValue::default()
            }),
        }
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, &Item)> {
        self.items
            .iter()
            .enumerate()
            .filter(|(_, item)| !item.is_empty())
    }

    pub(super) fn is_filled(&self) -> bool {
        self.filled().next().is_some()
    }

    fn has_cleared(&self) -> bool {
        let inside = |item: &Item| matches!(item, Item::Object(group) if group.slots.iter().any(Slot::has_cleared));
        self.cleared || self.items.iter().any(inside)
    }

    pub(super) fn is_changed(&self) -> bool {
        !are_alike((&self.field, &self.items), (&self.field, &self.initial)) || self.has_cleared()
    }

    /// Whether its one value is JSON that the user wrote, which is then the whole value, brackets and all.
    pub(super) fn is_whole_json(&self) -> bool {
        let mut filled = self.filled();
        let is_written = |entry: &TextValue| entry.exact && entry.untouched().is_none();
        !self.listed
            && matches!((filled.next(), filled.next()), (Some((_, Item::Value(entry))), None) if is_written(entry))
    }

    pub(super) fn is_list(&self) -> bool {
        match &self.stored {
            _ if self.listed || self.filled().count() > 1 => true,
            _ if self.is_whole_json() => false,
            Some(stored) if !stored.is_empty => stored.is_list,
            _ => self.field.cardinality == Cardinality::Many,
        }
    }
}

impl Group {
    /// A group for `class`, holding the values of `node`, or else the defaults.
    pub(super) fn new(
        builder: &Arc<FieldBuilder>,
        class: &Schema,
        fields: Vec<Field>,
        node: Option<&Node>,
        samples: &[Node],
        guard: &mut RecursionGuard,
    ) -> Group {
        guard.groups += 1;
        guard
            .classes
            .push(class.iri().unwrap_or_default().to_owned());
        guard.nodes.extend(node.cloned());
        guard.note_opened(node);
        let slot = |field: Field| {
            let mut slot = Slot::new(field);
            match node {
                Some(node) if slot.field.destination == Destination::Body => {
                    slot.fill(builder, node, class, guard)
                }
                _ => slot.prefill(guard),
            }
            slot.settle();
            slot
        };
        let slots: Vec<Slot> = fields.into_iter().map(slot).collect();
        guard.classes.pop();
        guard
            .nodes
            .truncate(guard.nodes.len() - usize::from(node.is_some()));
        Group {
            identity: None,
            types: types(
                builder,
                class,
                if class.class().is_none() {
                    node.or(samples.first())
                } else {
                    node
                },
                &slots,
            ),
            uncarried: node
                .map(|node| uncarried(node, &slots, class))
                .unwrap_or_default(),
            builder: builder.clone(),
            class: class.clone(),
            samples: samples.to_vec(),
            open: class.is_open(),
            node: node.cloned(),
            stored_at: None,
            slots,
        }
    }

    pub(super) fn nested(
        nesting: &Nesting,
        node: Option<&Node>,
        guard: &mut RecursionGuard,
    ) -> Group {
        let samples: Vec<Node> = node.into_iter().chain(&nesting.samples).cloned().collect();
        let fields = nesting.builder.fields_or_samples(&nesting.class, &samples);
        Group::new(
            &nesting.builder,
            &nesting.class,
            fields,
            node,
            &samples,
            guard,
        )
    }

    pub(super) fn is_stored(&self) -> bool {
        self.node.is_some()
    }

    pub(super) fn id(&self) -> Option<&str> {
        self.identity
            .as_ref()
            .map(|(Identity::Part(iri) | Identity::Resource(iri))| iri.as_str())
    }

    /// The uncarried keys that the user has not given a field since.
    pub(super) fn uncarried_now(&self) -> impl Iterator<Item = &String> {
        self.uncarried
            .iter()
            .filter(|name| self.position_of_key(name).is_none())
    }

    /// The IRI that is sent in its place.
    pub(super) fn reference(&self) -> Option<&str> {
        match &self.identity {
            Some(Identity::Resource(iri)) if !self.slots.iter().any(Slot::is_changed) => Some(iri),
            _ => None,
        }
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.slots.iter().position(|slot| slot.field.name == name)
    }

    /// The position of the field with this name or stored under this key.
    pub(super) fn position_of_key(&self, key: &str) -> Option<usize> {
        self.slots
            .iter()
            .position(|slot| {
                slot.stored
                    .as_ref()
                    .is_some_and(|stored| stored.name == key)
            })
            .or_else(|| self.position(key))
    }

    /// Adds a field that the documentation does not list, with what the resource has in it, and returns its position.
    pub(super) fn add_free(&mut self, name: &str) -> usize {
        let beside_class = || {
            // A key with a slash or a colon must mean the IRI that it spells.
            if name.contains(['/', ':', '@']) {
                return None;
            }
            let class = self.class.iri()?;
            Some([class.strip_suffix(iri::local_name(class))?, name].concat())
        };
        let own_meaning = self
            .node
            .as_ref()
            .and_then(Node::naming)
            .and_then(|naming| naming.key(name).iri.as_deref().map(str::to_owned));
        let mut iri = own_meaning
            .or_else(|| self.builder.meaning(name))
            .or_else(beside_class);
        if let Some(node) = &self.node
            && let Some(position) = stored_position(node, &Schema::default(), name, iri.as_deref())
        {
            // Another spelling of a key must not make a second field for the same values.
            if let Some(known) = self.slots.iter().position(|slot| slot.holds(position)) {
                return known;
            }
            iri = node
                .property(position)
                .and_then(|property| property.iri())
                .map(str::to_owned)
                .or(iri);
        }
        let mut slot =
            Slot::new(
                self.builder
                    .free_field(name, iri.as_deref(), &self.class, &self.samples),
            );
        if let Some(node) = &self.node {
            slot.fill(
                &self.builder,
                node,
                &Schema::default(),
                &mut RecursionGuard::inside(node),
            );
            slot.settle();
        }
        self.slots.push(slot);
        self.slots.len() - 1
    }
}
