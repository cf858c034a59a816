//! What the later pages of a collection add to its first.
//!
//! A page takes many times the memory of what is printed of it, so each is put into its printed form
//! as it comes and then let go. The members, of which there may be millions, wait in a temporary file.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Seek, Write};

use hydra_ld_client::{Batch, Notice, Page, Value, Walk};
use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::Value as Json;
use tempfile::SpooledTempFile;

use super::paged_data::KnownData;
use super::{json, listing};

/// Members that take less than this need no file.
const IN_MEMORY: usize = 4 << 20;

pub struct LaterPages {
    as_json: bool,
    known: KnownData,
    pub(super) count: usize,
    /// Each cause that the first page does not have, once.
    pub(super) notices: Vec<Notice>,
    /// What the last page says.
    pub(super) total: Option<u64>,
    pub(super) unread_next: Option<String>,
    pub(super) text: listing::Continuation,
    pub(super) json: json::Continuation,
    /// Lines of the listing, or a line of JSON for each identifier.
    members: RefCell<SpooledTempFile>,
}

impl LaterPages {
    pub fn none() -> LaterPages {
        LaterPages {
            as_json: false,
            known: KnownData::default(),
            count: 0,
            notices: Vec::new(),
            total: None,
            unread_next: None,
            text: listing::Continuation::default(),
            json: json::Continuation::default(),
            members: RefCell::new(SpooledTempFile::new(IN_MEMORY)),
        }
    }

    /// Also says whether `first` [has items](Self::add) in its own data.
    pub fn after(first: &Page, as_json: bool) -> (LaterPages, bool) {
        let mut later = LaterPages {
            as_json,
            ..LaterPages::none()
        };
        let has_items = has_items(&later.known.add(first));
        (later, has_items)
    }

    /// Takes in one more page, and says whether it adds to a list in the resource's own data.
    pub fn add(&mut self, first: &Page, batch: &Batch, walk: &Walk) -> io::Result<bool> {
        let page = batch.page();
        self.count += 1;
        for notice in page.notices() {
            let mut known = first.notices().iter().chain(&self.notices);
            if !known.any(|known| known.code() == notice.code()) {
                self.notices.push(notice.clone());
            }
        }
        let collection = page.collection();
        self.total = collection.and_then(|collection| collection.total());
        let next = collection.and_then(|collection| collection.next());
        self.unread_next = next.filter(|next| !walk.has_read(next)).map(str::to_owned);

        let data = self.known.add(page);
        let has_items = has_items(&data);
        let members = if self.as_json {
            self.json.add(page, data);
            batch
                .nodes()
                .map(|member| format!("{}\n", Json::from(member.id())))
                .collect()
        } else {
            self.text.add(first, batch, data)
        };
        self.members.get_mut().write_all(members.as_bytes())?;
        Ok(has_items)
    }

    /// Prints a listing, with the later members where those of the first page end.
    pub(super) fn print_listing(
        &self,
        before: &str,
        after: &str,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut members = self.members.borrow_mut();
        members.rewind()?;
        out.write_all(before.as_bytes())?;
        io::copy(&mut *members, out)?;
        out.write_all(after.as_bytes())?;
        out.flush()
    }

    /// The description of the first page, with the later members after its own.
    pub(super) fn in_description<'a>(&'a self, description: &'a Json) -> impl Serialize + 'a {
        WithMembers {
            json: description,
            path: &["collection", "members"],
            later: self,
        }
    }
}

/// A lone text that changes, such as the time of the answer, does not count: it would keep empty pages going for ever.
fn has_items(data: &super::paged_data::NewData<'_>) -> bool {
    data.iter().any(|(property, values)| {
        property.is_list() || values.iter().any(|value| matches!(value, Value::Node(_)))
    })
}

/// JSON in which the list at `path` goes on with the later members.
struct WithMembers<'a> {
    json: &'a Json,
    path: &'a [&'a str],
    later: &'a LaterPages,
}

impl Serialize for WithMembers<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.json, self.path) {
            (Json::Object(object), [step, path @ ..]) => {
                let mut map = serializer.serialize_map(Some(object.len()))?;
                for (key, json) in object {
                    if key == step {
                        map.serialize_entry(
                            key,
                            &WithMembers {
                                json,
                                path,
                                later: self.later,
                            },
                        )?;
                    } else {
                        map.serialize_entry(key, json)?;
                    }
                }
                map.end()
            }
            (Json::Array(own), []) => {
                let mut list = serializer.serialize_seq(None)?;
                for id in own {
                    list.serialize_element(id)?;
                }
                let mut members = self.later.members.borrow_mut();
                members.rewind().map_err(S::Error::custom)?;
                for line in BufReader::new(&mut *members).lines() {
                    let id: Json = serde_json::from_str(&line.map_err(S::Error::custom)?)
                        .map_err(S::Error::custom)?;
                    list.serialize_element(&id)?;
                }
                list.end()
            }
            (json, _) => json.serialize(serializer),
        }
    }
}
