//! Resources and pages of them, as the description has them now.

use serde_json::{Value as Json, json};

use super::context::coercion;
use super::{Contexts, Object, collection_class, operation, search};
use crate::datatype;
use crate::model::{Api, Class, Collection, Field, Write};
use crate::record::{Item, Literal, Record};
use crate::store::Resource;
use crate::vocabulary::compact;

/// One page of a collection, and its links to the others by their Hydra terms.
pub struct View {
    pub iri: String,
    pub links: Vec<(&'static str, String)>,
}

#[derive(Clone, Copy)]
pub struct Renderer<'a> {
    pub api: &'a Api,
    pub contexts: &'a Contexts,
}

impl Renderer<'_> {
    /// `page` is the class of the collection that lists it, and `why_kept` why it cannot be deleted.
    pub fn resource(
        self,
        resource: &Resource,
        class: &Class,
        page: Option<&Class>,
        why_kept: Option<&str>,
    ) -> Json {
        let mut node = self
            .start(class, page)
            .with("@id", resource.address.as_str());
        self.add_record(&mut node, class, &resource.record);
        if operation::are_inline(class) {
            node.set("hydra:operation", operation::on_members(class));
        }
        node.with(
            "hydra:retractedOperation",
            why_kept.map(operation::retracted_delete),
        )
        .into()
    }

    /// An object with the context of `class`, unless that is the one around it.
    fn start(self, class: &Class, around: Option<&Class>) -> Object {
        let context = self.contexts.path_for(&class.iri);
        if around.is_some_and(|outer| self.contexts.path_for(&outer.iri) == context) {
            Object::default()
        } else {
            Object::default().with("@context", context)
        }
    }

    fn add_record(self, node: &mut Object, class: &Class, record: &Record) {
        node.set("@type", class.name.as_str());
        for field in class.readable_fields() {
            let items = record.items(field);
            let values = match items.as_slice() {
                [] => continue,
                [only] if !record.is_served_as_list(field) => self.item(class, field, only),
                _ => items
                    .iter()
                    .map(|item| self.item(class, field, item))
                    .collect(),
            };
            node.0.insert(field.key.clone(), values);
        }
    }

    /// One value of a field of `owner`. It is bare where the context gives it the meaning that it was stored with.
    pub fn item(self, owner: &Class, field: &Field, item: &Item) -> Json {
        let range = &field.range;
        match item {
            Item::Iri(iri) if range.takes_only_iris() => json!(iri),
            Item::Iri(iri) => json!({ "@id": iri }),
            Item::Literal(literal) => {
                let is_bare = match (coercion(range), literal.datatype.as_deref()) {
                    _ if literal.language.is_some() || range.takes_only_iris() => false,
                    (Some(given), Some(own)) => given == own,
                    (Some(given), None) => datatype::accepts(given, &literal.value),
                    (None, own) => own.is_none(),
                };
                if is_bare {
                    literal.value.clone()
                } else {
                    value_object(literal)
                }
            }
            Item::Object(record) => {
                let Some(class) = range.embedded.as_ref().and_then(|iri| self.api.class(iri))
                else {
                    return Json::Null;
                };
                let mut node = self.start(class, Some(owner));
                self.add_record(&mut node, class, record);
                node.into()
            }
        }
    }

    pub fn page(
        self,
        class: &Class,
        collection: &Collection,
        view: View,
        total: usize,
        members: Vec<Json>,
    ) -> Json {
        let mut node = Object::named(&view.iri).with("@type", "hydra:PartialCollectionView");
        for (term, iri) in view.links {
            node.set(&format!("hydra:{term}"), iri);
        }
        let mut page = self
            .start(class, None)
            .with("@id", collection.path.as_str())
            .with(
                "@type",
                json!(["hydra:Collection", collection_class(class)]),
            )
            .with("hydra:title", collection.title.as_str())
            .with("hydra:totalItems", total);
        page.0.insert("hydra:member".to_owned(), members.into());
        page.with("hydra:view", node)
            .with("hydra:memberAssertion", search::member_assertion(class))
            .with("hydra:search", search::template(class, collection))
            .with("hydra:operation", operation::describe(class, Write::Create))
            .into()
    }
}

pub(super) fn value_object(literal: &Literal) -> Json {
    let datatype = literal.datatype.as_deref().map(|iri| match iri {
        datatype::JSON => "@json".to_owned(),
        _ => compact(iri),
    });
    let mut object = Object::default();
    object.0.insert("@value".to_owned(), literal.value.clone());
    object
        .with("@type", datatype)
        .with("@language", literal.language.clone())
        .into()
}
