//! Finds the paths and components of a document in one pass, without parsing what is inside them.

use indexmap::IndexMap;
use serde::{
    Deserialize, Deserializer,
    de::{IgnoredAny, MapAccess, SeqAccess, Visitor},
};
use serde_json::value::RawValue;

type Entries<'a> = IndexMap<String, &'a RawValue>;

/// Two levels of the document, read in one pass.
#[derive(Deserialize)]
pub(super) struct Outline<'a> {
    #[serde(borrow)]
    pub openapi: Option<&'a RawValue>,
    #[serde(borrow)]
    pub servers: Option<&'a RawValue>,
    #[serde(borrow)]
    pub security: Option<&'a RawValue>,
    #[serde(borrow, default)]
    pub paths: IndexMap<String, Members<'a>>,
    #[serde(borrow, default)]
    pub components: IndexMap<String, Members<'a>>,
}

/// The entries of an object. Anything else has none: PHP writes an empty object as `[]`.
pub(super) struct Members<'a>(pub Entries<'a>);

impl<'de: 'a, 'a> Deserialize<'de> for Members<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(MembersVisitor)
    }
}

struct MembersVisitor;

impl<'de> Visitor<'de> for MembersVisitor {
    type Value = Members<'de>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut entries = Entries::new();
        while let Some(key) = access.next_key::<String>()? {
            entries.insert(key, access.next_value()?);
        }
        Ok(Members(entries))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        while access.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Members(Entries::new()))
    }

    fn visit_str<E>(self, _: &str) -> Result<Self::Value, E> {
        Ok(Members(Entries::new()))
    }

    fn visit_bool<E>(self, _: bool) -> Result<Self::Value, E> {
        Ok(Members(Entries::new()))
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Members(Entries::new()))
    }
}
