//! A resource as it is stored: by the IRIs of its properties, so that it outlives keys and descriptions.
//!
//! In the database it is JSON-LD without a context. That form is part of the database's format.

use serde_json::{Map, Value as Json};

use crate::datatype;
use crate::model::Field;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Record {
    pub properties: Vec<Property>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    pub iri: String,
    pub items: Vec<Item>,
    /// Whether it was sent as an array, or has several values.
    pub is_list: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Literal(Literal),
    /// A path, if it is on this server.
    Iri(String),
    Object(Record),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    /// As it was sent: a number keeps its digits, and one that came as text stays text.
    pub value: Json,
    /// `None` for plain text, and for what its JSON type says enough of.
    pub datatype: Option<String>,
    pub language: Option<String>,
}

impl Literal {
    pub fn text(&self) -> String {
        datatype::lexical_form(&self.value)
    }

    /// Its text, spelled the same for all numbers that are equal.
    pub fn comparable(&self) -> String {
        let is_numeric = self.datatype.as_deref().is_some_and(datatype::is_numeric);
        if is_numeric || self.value.is_number() {
            datatype::plain_number(&self.text())
        } else {
            self.text()
        }
    }
}

impl Item {
    pub fn means_the_same(&self, other: &Item) -> bool {
        match (self, other) {
            (Item::Literal(own), Item::Literal(other)) => {
                own.comparable() == other.comparable() && own.language == other.language
            }
            _ => self == other,
        }
    }

    fn to_json(&self) -> Json {
        let mut object = Map::new();
        match self {
            Item::Literal(literal) => {
                object.insert("@value".into(), literal.value.clone());
                let tags = [
                    ("@type", &literal.datatype),
                    ("@language", &literal.language),
                ];
                for (keyword, tag) in tags {
                    object.extend(tag.clone().map(|tag| (keyword.into(), tag.into())));
                }
            }
            Item::Iri(iri) => {
                object.insert("@id".into(), iri.as_str().into());
            }
            Item::Object(record) => return record.to_json(),
        }
        object.into()
    }

    fn from_json(json: Json) -> Option<Item> {
        let Json::Object(mut object) = json else {
            return None;
        };
        let mut text = |keyword| match object.swap_remove(keyword) {
            Some(Json::String(text)) => Some(text),
            _ => None,
        };
        if let Some(iri) = text("@id") {
            return Some(Item::Iri(iri));
        }
        let (datatype, language) = (text("@type"), text("@language"));
        match object.swap_remove("@value") {
            Some(value) => Some(Item::Literal(Literal {
                value,
                datatype,
                language,
            })),
            None => Record::from_object(object).map(Item::Object),
        }
    }
}

impl Record {
    pub fn to_json(&self) -> Json {
        let entry = |property: &Property| {
            let values = match property.items.as_slice() {
                [only] if !property.is_list => only.to_json(),
                items => items.iter().map(Item::to_json).collect(),
            };
            (property.iri.clone(), values)
        };
        Json::Object(self.properties.iter().map(entry).collect())
    }

    pub fn parse(text: &str) -> Option<Record> {
        Self::from_object(serde_json::from_str(text).ok()?)
    }

    fn from_object(object: Map<String, Json>) -> Option<Record> {
        let property = |(iri, values): (String, Json)| {
            let is_list = values.is_array();
            let items = match values {
                Json::Array(values) => values.into_iter().map(Item::from_json).collect(),
                value => Item::from_json(value).map(|item| vec![item]),
            };
            Some(Property {
                iri,
                items: items?,
                is_list,
            })
        };
        let properties = object.into_iter().map(property).collect::<Option<_>>()?;
        Some(Record { properties })
    }

    fn of<'a>(&'a self, field: &Field) -> impl Iterator<Item = &'a Property> {
        let properties = self.properties.iter();
        properties.filter(|property| field.is_stored_as(&property.iri))
    }

    /// The values that a field has.
    pub fn items<'a>(&'a self, field: &Field) -> Vec<&'a Item> {
        let all = self.of(field).flat_map(|property| &property.items);
        all.filter(|item| field.can_show(item)).collect()
    }

    /// Whether a field is an array even if it has just one value.
    pub fn is_served_as_list(&self, field: &Field) -> bool {
        let was_sent_so = || self.of(field).any(|property| property.is_list);
        field.rules.max_count != Some(1)
            && !field.range.is_json()
            && (field.rules.is_list || was_sent_so())
    }

    /// Replaces what [`Record::items`] gives. Values that the field cannot show stay.
    pub fn set(&mut self, field: &Field, mut items: Vec<Item>, is_list: bool) {
        let replaced = self
            .properties
            .extract_if(.., |property| field.is_stored_as(&property.iri));
        let old = replaced.flat_map(|property| property.items);
        items.extend(old.filter(|item| !field.can_show(item)));
        if !items.is_empty() {
            self.properties.push(Property {
                iri: field.iri.clone(),
                is_list: is_list || items.len() > 1,
                items,
            });
        }
    }
}
