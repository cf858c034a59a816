//! From a request's body to the record that is stored, or to all that is wrong with it.
//!
//! Nothing that was sent is passed over in silence: a key that would not be stored is a violation.

mod keys;
mod objects;
mod terms;
mod values;

use hydra_tui_http::{Problem, Violation};
use serde_json::{Map, Value as Json};

use crate::address::Origin;
use crate::documents::Renderer;
use crate::model::{Api, Class, Write};
use crate::record::Record;
use crate::store::{Data, Resource};
use crate::vocabulary::DOCUMENTATION_PATH;
use keys::UniqueKeys;
use terms::Terms;

const REQUIRED: &str = "This is required.";

/// A record nests deeper than its body, and must stay within what the JSON parser reads back.
const MAX_DEPTH: usize = 32;

const MAX_VIOLATIONS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// A field that is left out is emptied.
    Replace,
    /// RFC 7396: a field that is left out stays.
    Patch,
}

/// A new link to this server, which must lead somewhere.
struct Place {
    path: String,
    address: String,
    /// `None` if it may lead to anything.
    classes: Option<Vec<String>>,
}

/// The one object of a body, which JSON-LD may wrap in an array or a `@graph`.
pub fn parse(body: &[u8]) -> Result<Map<String, Json>, Problem> {
    // Some editors start a file with a byte-order mark.
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    let json: Json = serde_json::from_slice(body)
        .map_err(|error| Problem::bad_request(format!("The body is not JSON: {error}.")))?;
    serde_json::from_slice::<UniqueKeys>(body)
        .map_err(|error| Problem::bad_request(format!("The body has {error}.")))?;
    if depth(&json) > MAX_DEPTH {
        return Err(Problem::bad_request(format!(
            "The body is nested more than {MAX_DEPTH} deep."
        )));
    }
    let only_object = |json: Json| match json {
        Json::Object(object) => Some(object),
        Json::Array(items) => match <[Json; 1]>::try_from(items) {
            Ok([Json::Object(object)]) => Some(object),
            _ => None,
        },
        _ => None,
    };
    let unwrapped = only_object(json).and_then(|mut outer| {
        let Some(graph) = outer.shift_remove("@graph") else {
            return Some(outer);
        };
        let inner = only_object(graph)?;
        let is_clear = inner.keys().all(|key| !outer.contains_key(key));
        outer.extend(inner);
        is_clear.then_some(outer)
    });
    unwrapped.ok_or_else(|| Problem::bad_request("The body must be one JSON object."))
}

fn depth(json: &Json) -> usize {
    match json {
        Json::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Json::Object(object) => 1 + object.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

fn one_or_many(json: &Json) -> &[Json] {
    json.as_array()
        .map_or(std::slice::from_ref(json), Vec::as_slice)
}

/// An object of a body, with the terms that are in force in it.
type Sent<'a> = (&'a Map<String, Json>, &'a Terms<'a>);

pub struct Reader<'a> {
    api: &'a Api,
    renderer: Renderer<'a>,
    origin: &'a Origin,
    /// The path that was written to.
    base: &'a str,
    links: Vec<Place>,
    violations: Vec<Violation>,
    /// Also those beyond [`MAX_VIOLATIONS`].
    faults: usize,
}

impl<'a> Reader<'a> {
    pub fn new(renderer: Renderer<'a>, origin: &'a Origin, base: &'a str) -> Self {
        Self {
            api: renderer.api,
            renderer,
            origin,
            base,
            links: Vec::new(),
            violations: Vec::new(),
            faults: 0,
        }
    }

    /// A new member for the collection of `class`. Its `@type` may make it one of a subclass.
    pub fn create(
        mut self,
        class: &'a Class,
        body: &Map<String, Json>,
        data: &Data<'_>,
    ) -> Result<(&'a Class, Record), Problem> {
        let Some(terms) = self.terms_within(&Terms::default(), body, "") else {
            return Err(self.violations.into());
        };
        let mut class = class;
        for named in self
            .types((body, &terms))
            .into_iter()
            .filter_map(|(_, class)| class)
        {
            if class.includes(named) && named.allows(Write::Create) {
                class = named;
            }
        }
        self.check_identity(class, (body, &terms), None, "");
        let record = self.object(class, (body, &terms), None, Mode::Replace, "");
        self.finish(data).map(|()| (class, record))
    }

    pub fn update(
        mut self,
        class: &Class,
        old: &Resource,
        body: &Map<String, Json>,
        mode: Mode,
        data: &Data<'_>,
    ) -> Result<Record, Problem> {
        let Some(terms) = self.terms_within(&Terms::default(), body, "") else {
            return Err(self.violations.into());
        };
        self.check_identity(class, (body, &terms), Some(&old.address), "");
        let record = self.object(class, (body, &terms), Some(&old.record), mode, "");
        self.finish(data).map(|()| record)
    }

    fn finish(mut self, data: &Data<'_>) -> Result<(), Problem> {
        for link in std::mem::take(&mut self.links) {
            if let Some(why) = self.fault_of(&link, data)? {
                self.refuse(&link.path, why);
            }
        }
        if self.violations.is_empty() {
            Ok(())
        } else {
            Err(self.violations.into())
        }
    }

    fn fault_of(&self, link: &Place, data: &Data<'_>) -> Result<Option<String>, Problem> {
        let Place {
            address, classes, ..
        } = link;
        let path = address.split(['?', '#']).next().unwrap_or_default();
        let found = data.class_at(if classes.is_some() { address } else { path })?;
        let found = found.and_then(|iri| self.api.served_class(&iri));
        let is_fixed =
            path == "/" || path == DOCUMENTATION_PATH || self.api.collection_at(path).is_some();
        let wanted: Vec<&Class> = classes
            .iter()
            .flatten()
            .filter_map(|iri| self.api.class(iri))
            .collect();
        let names: Vec<&str> = wanted.iter().map(|class| class.name.as_str()).collect();
        Ok(match found {
            Some(_) if classes.is_none() => None,
            None if classes.is_none() => {
                (!is_fixed).then(|| format!("There is nothing at {address}."))
            }
            Some(found) if wanted.iter().any(|class| class.includes(found)) => None,
            Some(_) | None => Some(format!("There is no {} at {address}.", names.join(" or "))),
        })
    }

    fn refuse(&mut self, path: &str, message: impl Into<String>) {
        self.faults += 1;
        if self.violations.len() < MAX_VIOLATIONS {
            self.violations.push(Violation::new(path, message));
        }
    }

    /// A term of this server's documentation as a path. A description may also have written it in full.
    fn own(&self, iri: &str) -> Option<String> {
        if !iri.contains(DOCUMENTATION_PATH) {
            return None;
        }
        self.origin.resolve(self.base, iri)
    }

    fn terms_within<'b>(
        &mut self,
        outer: &Terms<'b>,
        object: &'b Map<String, Json>,
        prefix: &str,
    ) -> Option<Terms<'b>> {
        let terms = outer.within(object);
        if terms.is_none() {
            self.refuse(&format!("{prefix}@context"), "These are too many contexts.");
        }
        terms
    }

    fn under<'b>(keyword: &str, (object, terms): Sent<'b>) -> Vec<&'b Json> {
        let entries = object
            .iter()
            .filter(|(key, _)| terms.expand(key) == keyword);
        entries
            .flat_map(|(_, values)| one_or_many(values))
            .collect()
    }

    /// Each type as it was written, with the class that it names.
    fn types<'b>(&self, sent: Sent<'b>) -> Vec<(&'b Json, Option<&'a Class>)> {
        let (api, (_, terms)) = (self.api, sent);
        let class = |written: &Json| {
            let meaning = terms.expand(written.as_str()?);
            let by_name = || api.classes().iter().find(|class| class.name == meaning);
            api.class(&meaning)
                .or_else(by_name)
                .or_else(|| api.class(&self.own(&meaning)?))
        };
        let written = Self::under("@type", sent).into_iter();
        written.map(|written| (written, class(written))).collect()
    }

    /// Refuses an `@id` or a `@type` that would not hold of what is stored.
    fn check_identity(
        &mut self,
        class: &Class,
        sent: Sent<'_>,
        address: Option<&str>,
        prefix: &str,
    ) {
        for (written, named) in self.types(sent) {
            if !named.is_some_and(|named| named.includes(class)) {
                let message = format!("This must be {}, and not {written}.", class.name);
                self.refuse(&format!("{prefix}@type"), message);
            }
        }
        for written in Self::under("@id", sent)
            .into_iter()
            .filter(|id| !id.is_null())
        {
            let written = written.as_str().unwrap_or(" ");
            let names_nothing = written.is_empty() || written.starts_with("_:");
            let resolved = self.origin.resolve(self.base, written);
            let message = match address {
                _ if names_nothing => continue,
                Some(address) if resolved.as_deref() == Some(address) => continue,
                Some(address) => format!("This must be {address}, or be left out."),
                None if prefix.is_empty() => "The server gives a new resource its IRI.".to_owned(),
                None => "An embedded object has no IRI of its own.".to_owned(),
            };
            self.refuse(&format!("{prefix}@id"), message);
        }
    }
}
