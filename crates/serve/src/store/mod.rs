//! The resources, in SQLite. Nothing here knows the description, so no change to that can lose any.
//!
//! Each request is one transaction on one connection. What a write has checked (an ETag, that a
//! link's target exists, that nothing links here) therefore still holds when it commits.

mod format;
mod listing;
mod search;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use axum::http::StatusCode;
use hydra_tui_http::Problem;
use rusqlite::{Connection, ErrorCode, OptionalExtension, Row, TransactionBehavior, params};

use crate::record::{Item, Record};
pub use search::{Condition, folded, nested_property};

pub struct Store(Mutex<Connection>);

/// The store within one transaction.
pub struct Data<'a>(&'a Connection);

pub struct Resource {
    pub id: i64,
    pub address: String,
    pub class: String,
    pub record: Record,
}

/// A link from one resource to another.
pub struct Referrer {
    pub address: String,
    pub class: String,
    pub property: String,
}

#[derive(Debug)]
pub struct StoreError(rusqlite::Error);

type Result<T> = std::result::Result<T, StoreError>;

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        Self(error)
    }
}

impl From<StoreError> for anyhow::Error {
    fn from(StoreError(error): StoreError) -> Self {
        Self::new(error).context("the database failed")
    }
}

impl From<StoreError> for Problem {
    fn from(StoreError(error): StoreError) -> Self {
        let status = match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => StatusCode::INSUFFICIENT_STORAGE,
            Some(ErrorCode::DatabaseBusy) => StatusCode::SERVICE_UNAVAILABLE,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Problem::new(status, format!("The database failed: {error}."))
    }
}

impl Store {
    /// Without a file, the data is in memory.
    pub fn open(file: Option<&Path>) -> anyhow::Result<Self> {
        format::open(file).map(|connection| Self(Mutex::new(connection)))
    }

    /// Commits if `work` succeeds. A file has the changes on disk by the time this returns.
    pub fn transaction<T, E: From<StoreError>>(
        &self,
        writes: bool,
        work: impl FnOnce(&Data<'_>) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        // A panic has rolled its transaction back.
        let mut connection = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let behaviour = if writes {
            TransactionBehavior::Immediate
        } else {
            TransactionBehavior::Deferred
        };
        let transaction = connection
            .transaction_with_behavior(behaviour)
            .map_err(StoreError)?;
        let result = work(&Data(&transaction))?;
        transaction.commit().map_err(StoreError)?;
        Ok(result)
    }
}

/// One record that cannot be read back would fail every page that it is on, so none is written.
fn encode(record: &Record) -> Result<String> {
    let text = record.to_json().to_string();
    if Record::parse(&text).as_ref() != Some(record) {
        let why = "these values could not be read back as they are";
        return Err(rusqlite::Error::ToSqlConversionFailure(why.into()).into());
    }
    Ok(text)
}

/// Reads the columns `id, address, class, record`.
fn resource(row: &Row<'_>) -> rusqlite::Result<Resource> {
    let address: String = row.get(1)?;
    let damaged = || {
        let why = format!("the record of {address} is damaged");
        rusqlite::Error::FromSqlConversionFailure(3, rusqlite::types::Type::Text, why.into())
    };
    Ok(Resource {
        id: row.get(0)?,
        class: row.get(2)?,
        record: Record::parse(row.get_ref(3)?.as_str()?).ok_or_else(damaged)?,
        address,
    })
}

impl Data<'_> {
    pub fn get(&self, address: &str) -> Result<Option<Resource>> {
        let sql = "SELECT id, address, class, record FROM resource WHERE address = ?";
        Ok(self
            .0
            .prepare_cached(sql)?
            .query_row([address], resource)
            .optional()?)
    }

    pub fn class_at(&self, address: &str) -> Result<Option<String>> {
        let mut select = self
            .0
            .prepare_cached("SELECT class FROM resource WHERE address = ?")?;
        Ok(select.query_row([address], |row| row.get(0)).optional()?)
    }

    /// Gives it the next number under `collection`. No number is given out twice.
    pub fn insert(&self, collection: &str, class: &str, record: Record) -> Result<Resource> {
        let sql = "INSERT INTO sequence VALUES (?, 1) ON CONFLICT DO UPDATE SET last = last + 1 RETURNING last";
        let number: i64 = self
            .0
            .prepare_cached(sql)?
            .query_row([collection], |row| row.get(0))?;
        let address = format!("{collection}/{number}");
        let sql = "INSERT INTO resource (address, class, record) VALUES (?, ?, ?)";
        let id = self
            .0
            .prepare_cached(sql)?
            .insert(params![address, class, encode(&record)?])?;
        self.index(id, &record)?;
        Ok(Resource {
            id,
            address,
            class: class.to_owned(),
            record,
        })
    }

    pub fn update(&self, resource: &Resource) -> Result<()> {
        let Resource { id, record, .. } = resource;
        let mut update = self
            .0
            .prepare_cached("UPDATE resource SET record = ? WHERE id = ?")?;
        update.execute(params![encode(record)?, id])?;
        self.0
            .prepare_cached("DELETE FROM link WHERE source = ?")?
            .execute([id])?;
        self.0
            .prepare_cached("DELETE FROM value WHERE resource = ?")?
            .execute([id])?;
        self.index(*id, record)
    }

    /// Fails if another resource links to it.
    pub fn delete(&self, resource: &Resource) -> Result<()> {
        self.0
            .prepare_cached("DELETE FROM resource WHERE id = ?")?
            .execute([resource.id])?;
        Ok(())
    }

    fn index(&self, id: i64, record: &Record) -> Result<()> {
        for property in &record.properties {
            self.add_links(id, &property.iri, &property.items)?;
            self.add_values(id, &property.iri, &property.items)?;
        }
        Ok(())
    }

    /// A link to itself keeps nothing from being deleted, so it is not among them.
    fn add_links(&self, source: i64, property: &str, items: &[Item]) -> Result<()> {
        let sql = "INSERT OR IGNORE INTO link SELECT id, ?1, ?2 FROM resource WHERE address = ?3 AND id != ?1";
        for item in items {
            match item {
                Item::Iri(iri) => {
                    let address = iri.split(['?', '#']).next();
                    self.0
                        .prepare_cached(sql)?
                        .execute(params![source, property, address])?;
                }
                Item::Object(record) => {
                    for inner in &record.properties {
                        self.add_links(source, property, &inner.items)?;
                    }
                }
                Item::Literal(_) => {}
            }
        }
        Ok(())
    }

    /// The first two links to a resource: enough to name one, and to tell whether there are more.
    pub fn referrers(&self, target: &Resource) -> Result<Vec<Referrer>> {
        let sql = "SELECT address, class, property FROM link JOIN resource ON id = source \
                   WHERE target = ? ORDER BY source LIMIT 2";
        let mut select = self.0.prepare_cached(sql)?;
        let rows = select.query_map([target.id], |row| {
            Ok(Referrer {
                address: row.get(0)?,
                class: row.get(1)?,
                property: row.get(2)?,
            })
        })?;
        Ok(rows.collect::<rusqlite::Result<_>>()?)
    }

    /// The IRIs of the classes that have ever had a resource.
    pub fn classes(&self) -> Result<Vec<String>> {
        self.distinct("SELECT min(class) FROM tally WHERE class > ?")
    }

    /// The IRIs of the properties that have values.
    pub fn properties(&self) -> Result<Vec<String>> {
        let paths = self.distinct("SELECT min(property) FROM value WHERE property > ?")?;
        let mut iris: Vec<String> = paths
            .iter()
            .flat_map(|path| path.split(' '))
            .map(str::to_owned)
            .collect();
        iris.sort();
        iris.dedup();
        Ok(iris)
    }

    /// Steps through an index from one value to the next, where DISTINCT would read all of it.
    fn distinct(&self, next_after: &str) -> Result<Vec<String>> {
        let mut select = self.0.prepare(next_after)?;
        let mut found: Vec<String> = Vec::new();
        loop {
            let last = found.last().map_or("", String::as_str);
            match select.query_row([last], |row| row.get(0))? {
                Some(next) => found.push(next),
                None => return Ok(found),
            }
        }
    }
}
