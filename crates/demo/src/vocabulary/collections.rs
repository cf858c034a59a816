//! The collections of the API, their members' IRIs and their search templates.

use serde_json::{Value, json};

use super::Field;
use super::classes::{self, Class};
use super::operations::{self, Operation};

pub struct Collection {
    /// From the root, or for reviews from their book.
    pub path: &'static str,
    pub title: &'static str,
    pub class: &'static Class,
    pub create: &'static Operation,
    /// Search variables besides `q` and `page`, with the field that each one compares.
    filters: &'static [(&'static str, &'static Field)],
}

pub static BOOKS: Collection = Collection {
    path: "/books",
    title: "Books",
    class: &classes::BOOK,
    create: &operations::ADD_BOOK,
    filters: &[
        ("genre", &classes::GENRE),
        ("author", &classes::WRITTEN_BY),
        ("availability", &classes::STATUS),
    ],
};

pub static REVIEWS: Collection = Collection {
    path: "/reviews",
    title: "Reviews",
    class: &classes::REVIEW,
    create: &operations::ADD_REVIEW,
    filters: &[],
};

pub static AUTHORS: Collection = Collection {
    path: "/authors",
    title: "Authors",
    class: &classes::AUTHOR,
    create: &operations::ADD_AUTHOR,
    filters: &[],
};

pub static MEMBERS: Collection = Collection {
    path: "/members",
    title: "Members",
    class: &classes::MEMBER,
    create: &operations::SIGN_UP,
    filters: &[],
};

impl Collection {
    pub fn iri(&self, id: u32) -> String {
        format!("{}/{id}", self.path)
    }

    /// The id in a member's IRI. Any origin will do, as loopback goes by several names.
    pub fn id_in(&self, iri: &str) -> Option<u32> {
        let (parent, id) = iri.rsplit_once('/')?;
        format!("/{parent}")
            .ends_with(self.path)
            .then(|| id.parse().ok())?
    }

    pub fn filters(&self) -> impl Iterator<Item = (&'static str, &'static Field)> {
        self.filters.iter().copied()
    }

    pub fn member_assertion(&self) -> Value {
        json!({ "property": "rdf:type", "object": self.class.iri() })
    }

    /// The template that searches the collection when it is served at `path`.
    pub fn search(&self, path: &str) -> Value {
        let mut variables = vec![("q", "hydra:freetextQuery", Vec::new())];
        variables.extend(
            self.filters()
                .map(|(name, field)| (name, field.iri, field.kind.constraints())),
        );
        variables.push(("page", "hydra:pageIndex", Vec::new()));

        let names: Vec<_> = variables.iter().map(|(name, ..)| *name).collect();
        let mappings = variables.into_iter().map(|(name, property, constraints)| {
            let mut mapping = json!({ "variable": name, "property": property, "required": false });
            for (key, value) in constraints {
                mapping[key] = value;
            }
            mapping
        });
        json!({
            "@type": "IriTemplate",
            "template": format!("{path}{{?{}}}", names.join(",")),
            "variableRepresentation": "BasicRepresentation",
            "mapping": mappings.collect::<Value>(),
        })
    }
}
