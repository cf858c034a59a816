//! Finds resources by their values, through indexes.

use std::ops::Range;

use rusqlite::{params, params_from_iter};

use super::{Data, Resource, Result, resource};
use crate::record::Item;

/// What a resource must have among the values of these `properties`.
pub enum Condition {
    /// Text that holds this word, in any case.
    Contains {
        properties: Vec<String>,
        word: String,
    },
    /// One of these, where text is in lower case.
    Equals {
        properties: Vec<String>,
        spellings: Vec<String>,
    },
}

/// The name that a property inside an embedded object is searched by.
pub fn nested_property(outer: &str, inner: &str) -> String {
    format!("{outer} {inner}")
}

impl Condition {
    /// A query for the ids of the resources that match. Its parameters go to `values`.
    fn sql(&self, values: &mut Vec<String>) -> &'static str {
        let array = |texts: &[String]| serde_json::Value::from(texts).to_string();
        match self {
            Condition::Equals {
                properties,
                spellings,
            } => {
                values.extend([array(properties), array(spellings)]);
                "SELECT resource FROM value WHERE property IN (SELECT atom FROM json_each(?)) \
                 AND text IN (SELECT atom FROM json_each(?))"
            }
            Condition::Contains { properties, word } if word.chars().count() >= 3 => {
                let phrase = format!("\"{}\"", word.to_lowercase().replace('"', "\"\""));
                values.extend([array(properties), phrase]);
                // The plus keeps SQLite from starting at the property, which nearly every value has.
                "SELECT resource FROM value WHERE +property IN (SELECT atom FROM json_each(?)) \
                 AND id IN (SELECT rowid FROM trigram WHERE trigram MATCH ?)"
            }
            Condition::Contains { properties, word } => {
                values.extend([array(properties), word.to_lowercase()]);
                "SELECT resource FROM value WHERE property IN (SELECT atom FROM json_each(?)) \
                 AND instr(text, ?) AND is_literal"
            }
        }
    }
}

impl Data<'_> {
    /// How many resources of a class meet all `conditions`, and those of them at these positions.
    pub fn find(
        &self,
        class: &str,
        conditions: &[Condition],
        positions: Range<usize>,
    ) -> Result<(usize, Vec<Resource>)> {
        let count = self.count(class)?;
        if conditions.is_empty() && positions.start < count && !positions.is_empty() {
            return Ok((count, self.list(class, positions)?));
        } else if conditions.is_empty() || count == 0 {
            return Ok((count, Vec::new()));
        }
        let mut values = Vec::new();
        let matches: Vec<&str> = conditions
            .iter()
            .map(|condition| condition.sql(&mut values))
            .collect();
        values.push(class.to_owned());
        let sql = format!(
            "SELECT id FROM resource WHERE id IN ({}) AND class = ? ORDER BY id",
            matches.join(" INTERSECT ")
        );
        let mut select_ids = self.0.prepare_cached(&sql)?;
        let mut select = self
            .0
            .prepare_cached("SELECT id, address, class, record FROM resource WHERE id = ?")?;
        let mut ids = select_ids.query(params_from_iter(values))?;
        let (mut total, mut found) = (0, Vec::new());
        while let Some(row) = ids.next()? {
            if positions.contains(&total) {
                found.push(select.query_row([row.get::<_, i64>(0)?], resource)?);
            }
            total += 1;
        }
        Ok((total, found))
    }

    /// Objects are searched one level deep.
    pub(super) fn add_values(&self, resource: i64, property: &str, items: &[Item]) -> Result<()> {
        let sql = "INSERT INTO value (resource, property, text, is_literal) VALUES (?, ?, ?, ?)";
        for item in items {
            let (mut spellings, is_literal) = match item {
                Item::Literal(literal) => {
                    let spellings = [literal.text(), literal.comparable()];
                    (spellings.map(|text| text.to_lowercase()).to_vec(), true)
                }
                Item::Iri(iri) => (vec![iri.clone()], false),
                Item::Object(_) if property.contains(' ') => continue,
                Item::Object(record) => {
                    for inner in &record.properties {
                        self.add_values(
                            resource,
                            &nested_property(property, &inner.iri),
                            &inner.items,
                        )?;
                    }
                    continue;
                }
            };
            spellings.dedup();
            for text in spellings {
                self.0
                    .prepare_cached(sql)?
                    .execute(params![resource, property, text, is_literal])?;
            }
        }
        Ok(())
    }
}
