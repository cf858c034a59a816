//! The generated API: a collection of books with ten properties each, in any size and several shapes.
//!
//! Its context defines every term itself, so that no client has a reason to leave loopback.

use serde_json::{Value as Json, json};

pub const CONTEXT: &str = "/context";
pub const DOCUMENTATION: &str = "/docs";
pub const OPENAPI: &str = "/openapi";
/// How many members each of the endless `/pages/N` has.
pub const PAGE_SIZE: usize = 30;
/// How many members each page of `/linked/N` and `/numbered/N` has. N counts their pages.
pub const LARGE_PAGE: usize = 100;

const PROPERTIES: [&str; 10] = [
    "name",
    "isbn",
    "description",
    "published",
    "pages",
    "price",
    "inStock",
    "language",
    "genre",
    "author",
];

#[derive(Clone, Copy)]
pub struct Api {
    /// Documented classes beside the book and its collection, with 30 properties each.
    other_classes: usize,
    /// Terms in the context beside those that are used.
    other_terms: usize,
    pub has_openapi: bool,
    /// Its answers have an `ETag`, so that a cached copy is not sent again.
    pub has_validators: bool,
}

impl Api {
    pub const SMALL: Api = Api {
        other_classes: 0,
        other_terms: 0,
        has_openapi: false,
        has_validators: false,
    };
    pub const MANY_CLASSES: Api = Api {
        other_classes: 500,
        ..Api::SMALL
    };
    pub const MANY_TERMS: Api = Api {
        other_terms: 3000,
        ..Api::SMALL
    };

    pub fn with_openapi(self) -> Api {
        Api {
            has_openapi: true,
            ..self
        }
    }

    pub fn with_validators(self) -> Api {
        Api {
            has_validators: true,
            ..self
        }
    }

    /// The document at `path`. In `/list/N` and the other shapes of the collection, N counts the members.
    pub fn document(self, path: &str) -> Option<Json> {
        match path {
            CONTEXT => return Some(json!({"@context": self.context()})),
            DOCUMENTATION => return Some(self.documentation()),
            OPENAPI if self.has_openapi => {
                return Some(crate::openapi::document(self.other_classes, &PROPERTIES));
            }
            _ => {}
        }
        let (kind, number) = path.strip_prefix('/')?.split_once('/')?;
        if let Some((pages, page)) = number.split_once("?page=") {
            return Some(under(
                CONTEXT.into(),
                large_page(kind, pages.parse().ok()?, page.parse().ok()?),
            ));
        }
        let number: usize = number.parse().ok()?;
        let books = (1..=number).map(book);
        Some(match kind {
            "books" => under(CONTEXT.into(), book(number)),
            "authors" => under(
                CONTEXT.into(),
                json!({"@id": path, "name": format!("Author {number}")}),
            ),
            "pages" => under(CONTEXT.into(), page(number)),
            "list" => under(CONTEXT.into(), collection(path, books)),
            "embedding" => under(
                CONTEXT.into(),
                collection(path, (1..=number).map(book_with_objects)),
            ),
            "repeating" => under(
                CONTEXT.into(),
                collection(path, books.map(|book| under(CONTEXT.into(), book))),
            ),
            "inline" => under(self.context(), collection(path, books)),
            "repeating-inline" => collection_with_inline_contexts(path, books, &self.context()),
            "flattened" => {
                json!({"@context": CONTEXT, "@graph": flattened(path, number).collect::<Json>()})
            }
            "triples" => {
                json!({"@context": CONTEXT, "@graph": flattened(path, number).flat_map(triples).collect::<Json>()})
            }
            _ => return None,
        })
    }

    fn context(self) -> Json {
        let mut context = json!({
            "hydra": "http://www.w3.org/ns/hydra/core#",
            "xsd": "http://www.w3.org/2001/XMLSchema#",
            "v": "http://books.example/vocabulary#",
        });
        for term in PROPERTIES.into_iter().chain(["Book", "Books"]) {
            context[term] = json!(format!("v:{term}"));
        }
        context["author"] = json!({"@id": "v:author", "@type": "@id"});
        context["published"] = json!({"@id": "v:published", "@type": "xsd:date"});
        for term in [
            "totalItems",
            "title",
            "method",
            "required",
            "supportedProperty",
            "supportedOperation",
        ] {
            context[term] = json!(format!("hydra:{term}"));
        }
        for term in [
            "member",
            "view",
            "next",
            "supportedClass",
            "property",
            "expects",
        ] {
            context[term] = json!({"@id": format!("hydra:{term}"), "@type": "@id"});
        }
        for number in 0..self.other_terms {
            context[format!("term{number}")] =
                json!({"@id": format!("v:term{number}"), "@type": "xsd:string"});
        }
        context
    }

    fn documentation(self) -> Json {
        let operation = |method, title, class: &str| {
            let expects = format!("v:{class}");
            json!({"@type": "hydra:Operation", "method": method, "title": title, "expects": expects})
        };
        let class = |name: &str, properties: Vec<String>, operation: Json| {
            let supported = |name: String| {
                let property = format!("v:{name}");
                json!({"@type": "hydra:SupportedProperty", "property": property, "title": name, "required": false})
            };
            json!({
                "@id": format!("v:{name}"),
                "@type": "hydra:Class",
                "title": name,
                "supportedProperty": properties.into_iter().map(supported).collect::<Json>(),
                "supportedOperation": [operation],
            })
        };
        let others = (0..self.other_classes).map(|number| {
            let name = format!("Class{number}");
            class(
                &name,
                (0..30).map(|at| format!("{name}-{at}")).collect(),
                operation("PUT", "Replace", &name),
            )
        });
        let used = [
            class(
                "Book",
                PROPERTIES.map(String::from).into(),
                operation("PUT", "Replace the book", "Book"),
            ),
            class("Books", Vec::new(), operation("POST", "Add a book", "Book")),
        ];
        json!({
            "@context": CONTEXT,
            "@id": DOCUMENTATION,
            "@type": "hydra:ApiDocumentation",
            "title": "Library",
            "supportedClass": others.chain(used).collect::<Json>(),
        })
    }
}

/// The name of a book, which is not the start of any other's.
pub fn name(number: usize) -> String {
    format!("Book {number:06}")
}

fn book(number: usize) -> Json {
    let genre = ["novel", "poetry", "history", "travel"][number % 4];
    json!({
        "@id": format!("/books/{number}"),
        "@type": "Book",
        "name": name(number),
        "isbn": format!("978-{:010}", number * 7919 % 1_000_003),
        "description": format!("Volume {number} of a long series, bound in cloth, with maps and an index."),
        "published": format!("{}-{:02}-{:02}", 1800 + number % 220, 1 + number % 12, 1 + number % 28),
        "pages": 80 + number * 37 % 900,
        "price": (500 + number * 131 % 4000) as f64 / 100.0,
        "inStock": !number.is_multiple_of(3),
        "language": "en",
        "genre": genre,
        "author": format!("/authors/{}", number % 500),
    })
}

/// A book as API Platform writes one, with a list, an embedded resource and a value object.
fn book_with_objects(number: usize) -> Json {
    let (mut book, author) = (book(number), number % 500);
    book["genre"] = json!([book["genre"], format!("series {number}")]);
    book["author"] =
        json!({"@id": book["author"], "@type": "v:Author", "name": format!("Author {author}")});
    book["size"] = json!({
        "@id": format!("/.well-known/genid/{number:020x}"),
        "@type": "v:Size",
        "width": 100 + number % 90,
        "height": 150 + number % 70,
    });
    book
}

/// The collection at `/turtle/N`, which has the statements of `/list/N`.
pub fn turtle(path: &str) -> Option<String> {
    let count: usize = path.strip_prefix("/turtle/")?.parse().ok()?;
    let members: Vec<String> = (1..=count)
        .map(|number| format!("</books/{number}>"))
        .collect();
    let mut text = format!(
        "@prefix hydra: <http://www.w3.org/ns/hydra/core#> .\n\
         @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n\
         @prefix v: <http://books.example/vocabulary#> .\n\
         <> a hydra:Collection, v:Books ; hydra:totalItems {count} ; hydra:member {} .\n",
        members.join(", ")
    );
    for number in 1..=count {
        let book = book(number);
        text += &format!("</books/{number}> a v:Book");
        for name in PROPERTIES {
            text += &match name {
                "author" => format!(" ;\n  v:author <{}>", book[name].as_str()?),
                "published" => format!(" ;\n  v:published {}^^xsd:date", book[name]),
                _ => format!(" ;\n  v:{name} {}", book[name]),
            };
        }
        text += " .\n";
    }
    Some(text)
}

fn collection(path: &str, members: impl Iterator<Item = Json>) -> Json {
    let members: Vec<Json> = members.collect();
    let mut collection =
        json!({"@id": path, "@type": ["hydra:Collection", "Books"], "totalItems": members.len()});
    collection["member"] = members.into();
    collection
}

fn collection_with_inline_contexts(
    path: &str,
    books: impl Iterator<Item = Json>,
    context: &Json,
) -> Json {
    under(
        context.clone(),
        collection(path, books.map(|book| under(context.clone(), book))),
    )
}

fn page(number: usize) -> Json {
    let mut page = collection(
        "/pages",
        (1..=PAGE_SIZE).map(|at| book(number * PAGE_SIZE + at)),
    );
    page["totalItems"] = json!(1_000_000);
    page["view"] =
        json!({"@id": format!("/pages/{number}"), "next": format!("/pages/{}", number + 1)});
    page
}

/// Only the kind `numbered` describes its page numbers.
fn large_page(kind: &str, pages: usize, number: usize) -> Json {
    let path = format!("/{kind}/{pages}");
    let mut page = collection(
        &path,
        (1..=LARGE_PAGE).map(|at| book((number - 1) * LARGE_PAGE + at)),
    );
    page["totalItems"] = json!(pages * LARGE_PAGE);
    let next = (number < pages).then(|| format!("{path}?page={}", number + 1));
    page["view"] = json!({"@id": format!("{path}?page={number}"), "next": next});
    if kind == "numbered" {
        page["hydra:search"] = json!({
            "@type": "hydra:IriTemplate",
            "hydra:template": format!("{path}{{?page}}"),
            "hydra:mapping": {"hydra:variable": "page", "property": "hydra:pageIndex"},
        });
    }
    page
}

/// The collection and its members side by side, as nodes of one graph.
fn flattened(path: &str, count: usize) -> impl Iterator<Item = Json> {
    let links = (1..=count).map(|number| json!(format!("/books/{number}")));
    [collection(path, links)]
        .into_iter()
        .chain((1..=count).map(book))
}

/// A node as one object for each statement about it.
fn triples(node: Json) -> Vec<Json> {
    let mut statements = Vec::new();
    for (key, values) in node
        .as_object()
        .unwrap()
        .iter()
        .filter(|(key, _)| *key != "@id")
    {
        let values = values
            .as_array()
            .map_or(std::slice::from_ref(values), Vec::as_slice);
        statements.extend(
            values
                .iter()
                .map(|value| json!({"@id": node["@id"], key: value})),
        );
    }
    statements
}

fn under(context: Json, mut node: Json) -> Json {
    node.as_object_mut()
        .unwrap()
        .shift_insert(0, "@context".to_owned(), context);
    node
}
