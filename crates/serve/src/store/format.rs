//! Opens a database, if it is ours and of a format that this version knows.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use rusqlite::{Connection, TransactionBehavior, config::DbConfig};

const APPLICATION_ID: i32 = i32::from_be_bytes(*b"HydS");
const FORMAT: i32 = 1;

/// How long to wait for another program, such as a backup, to let go of the file.
const PATIENCE: Duration = Duration::from_secs(10);

pub fn open(file: Option<&Path>) -> Result<Connection> {
    let Some(file) = file else {
        return prepare(Connection::open_in_memory()?);
    };
    let open = || {
        // To SQLite, some relative names such as `:memory:` are not files.
        let file = std::path::absolute(file)?;
        check_header(&file)?;
        prepare(Connection::open(file)?)
    };
    open().with_context(|| format!("cannot use the database {}", file.display()))
}

/// Looks before SQLite does, since merely opening a database may replay its journal into it.
fn check_header(file: &Path) -> Result<()> {
    let mut header = Vec::new();
    match File::open(file) {
        Ok(file) => file.take(100).read_to_end(&mut header)?,
        Err(error) if error.kind() == ErrorKind::NotFound => 0,
        Err(error) => return Err(error.into()),
    };
    if header.is_empty() {
        return Ok(());
    }
    let number_at = |offset: usize| Some(i32::from_be_bytes(*header.get(offset..)?.first_chunk()?));
    match (number_at(68), number_at(60)) {
        (Some(application), Some(format)) if header.starts_with(b"SQLite format 3\0") => {
            check_format(application, format)
        }
        _ => bail!("it is not an SQLite database. It was left as it is"),
    }
}

fn check_format(application: i32, format: i32) -> Result<()> {
    if application != APPLICATION_ID {
        bail!("it belongs to another program. It was left as it is");
    } else if format != FORMAT {
        bail!(
            "it has format {format}, and this hydra-serve knows only format {FORMAT}. \
             It was left as it is, for a newer version"
        );
    }
    Ok(())
}

fn prepare(mut connection: Connection) -> Result<Connection> {
    connection.busy_timeout(PATIENCE)?;
    connection.set_prepared_statement_cache_capacity(64);
    // Otherwise SQLite plans a cached statement anew whenever other values are bound to it.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
    // The journal is SQLite's default and not a write-ahead log, so that all that was
    // acknowledged is in the one file, also after a kill.
    connection.execute_batch("PRAGMA foreign_keys = ON; PRAGMA synchronous = EXTRA;")?;
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let number = |sql| transaction.query_row(sql, [], |row| row.get::<_, i32>(0));
    if number("SELECT count(*) FROM sqlite_schema")? == 0 {
        transaction.execute_batch(include_str!("schema.sql"))?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", FORMAT)?;
    }
    check_format(
        number("PRAGMA application_id")?,
        number("PRAGMA user_version")?,
    )?;
    transaction.commit()?;
    Ok(connection)
}
