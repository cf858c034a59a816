//! CSV by RFC 4180.
//!
//! The header comes first, but a column may first appear on the last page. So unless the columns
//! were chosen, the rows wait in a temporary file.

use std::{
    borrow::Cow,
    collections::HashMap,
    fs::File,
    io::{self, Seek},
};

use csv::{ByteRecord, ReaderBuilder, Terminator, Writer, WriterBuilder};
use hydra_ld_client::Record;
use serde_json::Value as Json;

use super::{Chosen, Output, cells, parse};
use crate::text;

pub(super) struct Table {
    out: Writer<Output>,
    columns: Columns,
    is_for_terminal: bool,
}

enum Columns {
    Chosen { chosen: Chosen, has_header: bool },
    Found(Box<Spool>),
}

/// Rows that are as long as the columns known when each was written.
struct Spool {
    rows: Writer<File>,
    names: Vec<String>,
    positions: HashMap<String, usize>,
}

impl Table {
    pub(super) fn new(
        out: Output,
        chosen: Option<Chosen>,
        is_for_terminal: bool,
    ) -> io::Result<Table> {
        let columns = match chosen {
            Some(chosen) => Columns::Chosen {
                chosen,
                has_header: false,
            },
            None => Columns::Found(Box::new(Spool::new()?)),
        };
        Ok(Table {
            out: WriterBuilder::new()
                .terminator(Terminator::CRLF)
                .from_writer(out),
            columns,
            is_for_terminal,
        })
    }

    pub(super) fn write(&mut self, record: &Record) -> io::Result<()> {
        let member = parse(record)?;
        self.write_chosen_header()?;
        match &mut self.columns {
            Columns::Found(spool) => spool.add(&member, self.is_for_terminal),
            Columns::Chosen { chosen, .. } => {
                let row = chosen.values(&member, record.data_key()).map(|(_, value)| {
                    field(
                        value.as_deref().unwrap_or(&Json::Null),
                        self.is_for_terminal,
                    )
                    .into_owned()
                });
                self.out.write_record(row).map_err(io_error)
            }
        }
    }

    fn write_chosen_header(&mut self) -> io::Result<()> {
        if let Columns::Chosen { chosen, has_header } = &mut self.columns
            && !std::mem::replace(has_header, true)
        {
            let names = chosen
                .names()
                .map(|name| heading(name, self.is_for_terminal));
            self.out.write_record(names).map_err(io_error)?;
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Gives back the columns that were chosen.
    pub(super) fn finish(mut self) -> io::Result<Option<Chosen>> {
        self.write_chosen_header()?;
        let chosen = match self.columns {
            Columns::Chosen { chosen, .. } => Some(chosen),
            Columns::Found(spool) => {
                spool.copy_to(&mut self.out, self.is_for_terminal)?;
                None
            }
        };
        self.out.flush()?;
        Ok(chosen)
    }
}

impl Spool {
    fn new() -> io::Result<Spool> {
        let file = tempfile::tempfile().map_err(|error| {
            let message = format!("no temporary file can be made for the rows: {error}");
            io::Error::new(error.kind(), message)
        })?;
        Ok(Spool {
            rows: WriterBuilder::new()
                .flexible(true)
                .buffer_capacity(1 << 16)
                .from_writer(file),
            names: Vec::new(),
            positions: HashMap::new(),
        })
    }

    fn add(&mut self, member: &cells::Object, is_for_terminal: bool) -> io::Result<()> {
        let mut row = vec![Cow::Borrowed(""); self.names.len()];
        for cell in cells::cells(member) {
            let position = self.position(cell.column());
            row.resize(self.names.len(), "".into());
            if let Some(place) = row.get_mut(position) {
                *place = field(cell.value, is_for_terminal);
            }
        }
        // The reader would take a byte-order mark off a first cell, so an empty one comes before it.
        let fields = [""].into_iter().chain(row.iter().map(AsRef::as_ref));
        self.rows.write_record(fields).map_err(io_error)
    }

    fn position(&mut self, name: String) -> usize {
        *self.positions.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        })
    }

    fn copy_to(self, out: &mut Writer<Output>, is_for_terminal: bool) -> io::Result<()> {
        if self.names.is_empty() {
            return Ok(());
        }
        let names = self.names.iter().map(|name| heading(name, is_for_terminal));
        out.write_record(names).map_err(io_error)?;
        let mut file = self.rows.into_inner().map_err(|error| error.into_error())?;
        file.rewind()?;
        let mut rows = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .from_reader(file);
        let mut row = ByteRecord::new();
        while rows.read_byte_record(&mut row).map_err(io_error)? {
            let padded = row.iter().skip(1).chain(std::iter::repeat(&b""[..]));
            out.write_record(padded.take(self.names.len()))
                .map_err(io_error)?;
        }
        Ok(())
    }
}

fn heading(name: &str, is_for_terminal: bool) -> String {
    if matches!(name, "@id" | "@type") {
        return name.to_owned();
    }
    field(&name.into(), is_for_terminal).into_owned()
}

fn field(value: &Json, is_for_terminal: bool) -> Cow<'_, str> {
    let mut field = cells::text(value);
    if !value.is_number() {
        field = cells::guard(field);
    }
    if is_for_terminal {
        field = text::block(&field).into();
    }
    field
}

/// Keeps the kind of the error, which tells a closed pipe from a full disk.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
