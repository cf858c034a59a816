//! The text that a member was read from, for formats whose controls do not enter the graph.
//!
//! Such a member has a graph of its own. The text is kept on the node before it, which nothing
//! links to, so that no walk through the member's properties meets it.

use serde_json::{Map, Value as Json};

use super::{GraphBuilder, Literal, Node, ValueData};
use crate::base::json;

const KEY: &str = "@source";

impl GraphBuilder {
    /// Starts an empty graph for the member that is written as `text`. The next node is that member.
    pub(crate) fn keep_source_text(&mut self, text: &str) {
        self.holder(KEY, vec![ValueData::Literal(Literal::new(text.into()))]);
    }
}

impl Node {
    /// The JSON of a member of a HAL, Siren or plain list, as the server wrote it.
    pub(crate) fn source_text(&self) -> Option<String> {
        let holder = (self.index() == 1).then(|| self.sibling(0))?;
        let property = holder.property(0)?;
        if property.name() != KEY || !property.data.key.synthetic {
            return None;
        }
        Some(property.value(0)?.into_literal()?.text().into_owned())
    }

    /// That JSON, with the member's URL as its `@id`.
    pub(crate) fn source_object(&self) -> Option<Map<String, Json>> {
        let Ok(Json::Object(mut object)) = json::parse(&self.source_text()?) else {
            return None;
        };
        if let Some(id) = self.id() {
            object.shift_insert(0, "@id".to_owned(), id.into());
        }
        Some(object)
    }
}
