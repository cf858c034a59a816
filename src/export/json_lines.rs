//! A line of JSON for each member.

use std::io::{self, Write};

use hydra_ld_client::Record;
use serde_json::Value as Json;

use super::{Chosen, Output, cells, parse};
use crate::text;

pub(super) struct JsonLines {
    pub out: Output,
    pub chosen: Option<Chosen>,
}

impl JsonLines {
    pub(super) fn write(&mut self, record: &Record) -> io::Result<()> {
        let Some(chosen) = &mut self.chosen else {
            return write_line(&mut self.out, record.json());
        };
        let member = parse(record)?;
        let mut kept = cells::Object::new();
        kept.extend(member.get("@id").map(|id| ("@id".to_owned(), id.clone())));
        for (column, value) in chosen.values(&member, record.data_key()) {
            kept.extend(value.map(|value| (column.to_owned(), value.into_owned())));
        }
        write_line(&mut self.out, &Json::Object(kept).to_string())
    }
}

fn write_line(out: &mut Output, json: &str) -> io::Result<()> {
    // Without a branch for each byte, this is checked many bytes at a time.
    if json.bytes().fold(0, u8::max) < 0x7f {
        out.write_all(json.as_bytes())?;
    } else {
        out.write_all(text::json(json).as_bytes())?;
    }
    out.write_all(b"\n")
}
