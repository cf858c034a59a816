//! The yardstick: serde_json parsing a body into a tree, and nothing else.
//!
//! This workspace builds serde_json with `preserve_order` and `arbitrary_precision`, which slow its
//! `Value` down. So the body is also parsed into the tree that a default build has, and the faster counts.

use std::{collections::BTreeMap, fmt, time::Duration};

use serde::de::{Deserialize, DeserializeOwned, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::timing::timed;

/// The key under which `arbitrary_precision` hands over a fraction, as text in a map.
const FRACTION: &str = "$serde_json::private::Number";

pub struct Parses {
    pub value: Duration,
    pub plain: Duration,
}

impl Parses {
    pub fn of(body: &str, runs: usize) -> Parses {
        let value = best::<serde_json::Value>(body, runs);
        let plain = best::<Plain>(body, runs);
        Parses { value, plain }
    }

    pub fn faster(&self) -> (&'static str, Duration) {
        ("serde_json parse", self.value.min(self.plain))
    }
}

/// The best run and not the median, which would depend on the heap that earlier sections left behind.
fn best<T: DeserializeOwned>(body: &str, runs: usize) -> Duration {
    (0..runs)
        .map(|_| timed(|| serde_json::from_str::<T>(body).unwrap()))
        .min()
        .unwrap()
}

#[expect(dead_code, reason = "it is built only to be timed")]
enum Plain {
    Null,
    Bool(bool),
    Number(f64),
    String(String),
    Array(Vec<Plain>),
    Object(BTreeMap<String, Plain>),
}

impl<'de> Deserialize<'de> for Plain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Plain, D::Error> {
        deserializer.deserialize_any(PlainVisitor)
    }
}

struct PlainVisitor;

impl<'de> Visitor<'de> for PlainVisitor {
    type Value = Plain;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Plain, E> {
        Ok(Plain::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Plain, E> {
        Ok(Plain::Bool(flag))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Plain, E> {
        Ok(Plain::Number(number as f64))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Plain, E> {
        Ok(Plain::Number(number as f64))
    }

    fn visit_str<E>(self, text: &str) -> Result<Plain, E> {
        Ok(Plain::String(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Plain, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element()? {
            items.push(item);
        }
        Ok(Plain::Array(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Plain, A::Error> {
        let mut entries = BTreeMap::new();
        while let Some(key) = access.next_key::<&str>()? {
            if key == FRACTION {
                return access
                    .next_value::<String>()?
                    .parse()
                    .map(Plain::Number)
                    .map_err(serde::de::Error::custom);
            }
            entries.insert(key.to_owned(), access.next_value()?);
        }
        Ok(Plain::Object(entries))
    }
}
