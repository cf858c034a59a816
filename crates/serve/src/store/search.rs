//! Finds resources by their values, through indexes.

use std::ops::Range;

use rusqlite::{params, params_from_iter};

use super::{Data, Resource, Result, resource};
use crate::record::Item;

/// What a resource must have among the values of these `properties`.
pub enum Condition {
    /// Text that holds this word in any case, or one of these IRIs.
    Contains {
        properties: Vec<String>,
        word: String,
        iris: Vec<String>,
    },
    /// One of these, where text is [`folded`].
    Equals {
        properties: Vec<String>,
        spellings: Vec<String>,
    },
}

/// Text without its case. Lower case alone would leave `ß` unlike `SS`, and a final `ς` unlike `σ`.
pub fn folded(text: &str) -> String {
    let capitals = text.to_lowercase().to_uppercase();
    capitals.chars().flat_map(char::to_lowercase).collect()
}

/// The name that a property inside an embedded object is searched by.
pub fn nested_property(outer: &str, inner: &str) -> String {
    format!("{outer} {inner}")
}

const EQUALS: &str = "SELECT resource FROM value WHERE property IN (SELECT atom FROM json_each(?)) \
                      AND text IN (SELECT atom FROM json_each(?))";

fn array(texts: &[String]) -> String {
    serde_json::Value::from(texts).to_string()
}

impl Condition {
    /// A query for the ids of the resources that match. Its parameters go to `values`.
    fn sql(&self, values: &mut Vec<String>) -> String {
        match self {
            Condition::Equals {
                properties,
                spellings,
            } => {
                values.extend([array(properties), array(spellings)]);
                EQUALS.to_owned()
            }
            Condition::Contains {
                properties,
                word,
                iris,
            } => {
                let in_text = contains(properties, folded(word), values);
                if iris.is_empty() {
                    return in_text.to_owned();
                }
                values.extend([array(properties), array(iris)]);
                format!("SELECT resource FROM ({in_text} UNION ALL {EQUALS})")
            }
        }
    }
}

fn contains(properties: &[String], word: String, values: &mut Vec<String>) -> &'static str {
    if word.chars().count() < 3 {
        values.extend([array(properties), word]);
        return "SELECT resource FROM value WHERE property IN (SELECT atom FROM json_each(?)) \
                AND instr(text, ?) AND is_literal";
    }
    let phrase = format!("\"{}\"", word.replace('"', "\"\""));
    values.extend([array(properties), phrase]);
    // The plus keeps SQLite from starting at the property, which nearly every value has.
    "SELECT resource FROM value WHERE +property IN (SELECT atom FROM json_each(?)) \
     AND id IN (SELECT rowid FROM trigram WHERE trigram MATCH ?)"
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
        let matches: Vec<String> = conditions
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
                    (spellings.map(|text| folded(&text)).to_vec(), true)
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
