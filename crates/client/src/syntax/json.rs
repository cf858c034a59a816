//! JSON whose keys have no vocabulary, as in HAL and Siren.
//!
//! Their readers make the graph that is shown. All else treats it as JSON-LD without a context, so
//! that an update has the same editor and the same guard as any other.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    Editor, ListFilter, Syntax, UnrepairedGraph,
    jsonld::{Contexts, JsonLd, Source},
};
use crate::base::{error::Error, json::MAX_VALUES};

pub(crate) struct PlainJson {
    text: Arc<String>,
    url: String,
}

impl PlainJson {
    pub(crate) fn new(text: Arc<String>, url: &str) -> PlainJson {
        PlainJson {
            text,
            url: url.to_owned(),
        }
    }

    fn as_json_ld(&self) -> Result<JsonLd, Error> {
        let source = Source::read(&self.text, &self.url, false, MAX_VALUES)?;
        let text = self.text.clone();
        Ok(JsonLd::new(text, source, &self.url, Contexts::default()))
    }
}

impl Syntax for PlainJson {
    fn read(&mut self, may_stay_unread: ListFilter) -> Result<UnrepairedGraph, Error> {
        self.as_json_ld()?.read(may_stay_unread)
    }

    fn expanded(&self) -> Result<Json, Error> {
        self.as_json_ld()?.expanded()
    }

    fn read_for_editing(&self) -> Result<(UnrepairedGraph, Arc<dyn Editor>), Error> {
        self.as_json_ld()?.read_for_editing()
    }
}
