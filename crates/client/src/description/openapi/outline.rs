//! Finds the paths and components of a document in one pass, without parsing what is inside them.

use std::marker::PhantomData;

use indexmap::IndexMap;
use serde::{
    Deserialize, Deserializer,
    de::{IgnoredAny, MapAccess, SeqAccess, Visitor},
};
use serde_json::value::RawValue;

/// `serde_json` hands over a number that it keeps as written, such as `0.5`, as an object with this key.
const NUMBER_KEY: &str = "$serde_json::private::Number";

/// Two levels of the document, read in one pass.
#[derive(Deserialize)]
pub(super) struct Outline<'a> {
    #[serde(borrow)]
    pub openapi: Option<&'a RawValue>,
    /// The key for the version before 3.0.
    #[serde(borrow)]
    pub swagger: Option<&'a RawValue>,
    #[serde(borrow)]
    pub servers: Option<&'a RawValue>,
    #[serde(borrow)]
    pub security: Option<&'a RawValue>,
    #[serde(borrow, default)]
    pub paths: Members<Members<&'a RawValue>>,
    #[serde(borrow, default)]
    pub components: Members<Members<&'a RawValue>>,
}

/// The entries of an object. Anything else has none: PHP writes an empty object as `[]`, and an
/// extension may hold any value.
pub(super) struct Members<T>(pub IndexMap<String, T>);

impl<T> Default for Members<T> {
    fn default() -> Self {
        Members(IndexMap::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Members<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(MembersVisitor(PhantomData))
    }
}

struct MembersVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for MembersVisitor<T> {
    type Value = Members<T>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut entries = IndexMap::new();
        while let Some(key) = access.next_key::<String>()? {
            if key == NUMBER_KEY {
                access.next_value::<IgnoredAny>()?;
            } else {
                entries.insert(key, access.next_value()?);
            }
        }
        Ok(Members(entries))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        while access.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Members::default())
    }

    fn visit_str<E>(self, _: &str) -> Result<Self::Value, E> {
        Ok(Members::default())
    }

    fn visit_bool<E>(self, _: bool) -> Result<Self::Value, E> {
        Ok(Members::default())
    }

    fn visit_u64<E>(self, _: u64) -> Result<Self::Value, E> {
        Ok(Members::default())
    }

    fn visit_i64<E>(self, _: i64) -> Result<Self::Value, E> {
        Ok(Members::default())
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Members::default())
    }
}
