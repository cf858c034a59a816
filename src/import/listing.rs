//! The members as the collection lists them, which is what an export holds.
//!
//! A row that equals its member needs no request of its own, and no write even if the resource's own
//! URL shows its values in another way.

use std::collections::{HashMap, HashSet};

use hydra_ld_client::{Client, Node, Page, Record, Url, Visit, WalkError};

use super::columns::Columns;
use super::file::{Given, Row};
use super::{Cause, Mistake};
use crate::export::cells::{self, Object, is_anonymous};

/// How many members show what the values look like.
const SAMPLES: usize = 30;
/// How many pages more than there are rows are searched for them. Beyond that, asking for each is cheaper.
const SPARE_PAGES: usize = 20;

pub fn parse(record: &Record) -> Option<Object> {
    let member = cells::parse(record.json()).ok()?;
    Some(cells::unwrapped(member, record.data_key()))
}

pub async fn samples(client: &Client, page: &Page) -> Vec<Record> {
    let first = client.walk(page).limit(SAMPLES as u64).next().await;
    let Ok(Some(batch)) = first else {
        return Vec::new();
    };
    batch.records().collect()
}

pub fn id_of(member: &Object) -> Option<&str> {
    member.get("@id")?.as_str().filter(|id| !is_anonymous(id))
}

/// An identifier in the one spelling by which rows and members are matched.
pub fn key_of(id: &str) -> String {
    Visit::link(id).map_or_else(|_| id.to_owned(), |visit| Url::to_string(visit.url()))
}

/// A member, and the page whose context gives its keys their meaning.
pub struct Listed {
    pub member: Object,
    pub page: Page,
    /// It is at this position of the page or, after members that were left out as repeats, at a later one.
    earliest: usize,
}

impl Listed {
    pub fn node(&self) -> Option<Node> {
        let (members, id) = (self.page.collection()?.members(), id_of(&self.member)?);
        let mut later = (self.earliest..members.len()).filter_map(|at| members.get(at));
        later.find(|node| node.id() == Some(id))
    }
}

#[derive(Default)]
pub struct Listing {
    by_id: HashMap<String, Listed>,
    /// How many members without an identifier have these cells.
    nameless: HashMap<Vec<(String, String)>, usize>,
}

impl Listing {
    /// Looks for the members with these identifiers and, with `wants_nameless`, for all that have none.
    /// Their keys join the `columns`, so that a rare one is not taken for another spelling of a common one.
    pub async fn read(
        client: &Client,
        page: &Page,
        mut wanted: HashSet<String>,
        wants_nameless: bool,
        columns: &mut Columns,
    ) -> Result<Listing, Mistake> {
        let (mut listing, mut walk) = (Listing::default(), client.walk(page));
        // A URL that takes new resources need not list them.
        if page.collection().is_none() {
            return Ok(listing);
        }
        let mut pages_left = wanted.len() + SPARE_PAGES;
        while wants_nameless || (!wanted.is_empty() && pages_left > 0) {
            let batch = match walk.next().await {
                Ok(Some(batch)) => batch,
                Ok(None) => break,
                // An unedited row could be created again, or write the list's view of a value back.
                Err(error) => return Err(unread_page(&error)),
            };
            pages_left = pages_left.saturating_sub(1);
            let members = batch.records().filter_map(|record| parse(&record));
            for (earliest, member) in members.enumerate() {
                match id_of(&member).map(key_of) {
                    Some(id) if wanted.remove(&id) => {
                        columns.add_member(&member);
                        let page = batch.page().clone();
                        listing.by_id.insert(
                            id,
                            Listed {
                                member,
                                page,
                                earliest,
                            },
                        );
                    }
                    Some(_) => {}
                    None => {
                        columns.add_member(&member);
                        *listing.nameless.entry(filled_cells(&member)).or_default() += 1;
                    }
                }
            }
        }
        Ok(listing)
    }

    pub fn get(&self, id: &str) -> Option<&Listed> {
        self.by_id.get(id)
    }

    /// Whether a member without an identifier has exactly this row's values. Each answers for one row.
    pub fn take_nameless(&mut self, row: &Row) -> bool {
        let as_json = |(column, given): &(String, Given)| match given {
            Given::Json(json) => (column.clone(), json.clone()),
            Given::Text { value, .. } => (column.clone(), value.as_str().into()),
        };
        match self
            .nameless
            .get_mut(&filled_cells(&row.cells.iter().map(as_json).collect()))
        {
            Some(count @ 1..) => {
                *count -= 1;
                true
            }
            _ => false,
        }
    }
}

fn unread_page(error: &WalkError) -> Mistake {
    let cause = match error {
        WalkError::Refused(page) => Cause::Status(page.response().status()),
        _ => Cause::Unreachable,
    };
    Mistake::in_file(format!("cannot be compared with the collection: {error}")).because(cause)
}

fn filled_cells(member: &Object) -> Vec<(String, String)> {
    let text = |cell: &cells::Cell<'_>| {
        (
            cell.column(),
            cells::text(cell.value).trim().replace("\r\n", "\n"),
        )
    };
    let mut filled: Vec<(String, String)> = cells::cells(member).iter().map(text).collect();
    filled.retain(|(_, text)| !text.is_empty());
    filled.sort();
    filled
}
