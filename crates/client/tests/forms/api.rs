//! A scripted API with one class, `ex:Thing`, and a client that the tests drive without awaiting.

use std::path::Path;

use hydra_ld_client::{Client, Field, FieldPath, Form, Page, Request, Settings, Url};
use serde_json::{Value, json};
use tokio::runtime::{Builder, Runtime};

use crate::support::{EX, Received, Reply, Server};

pub const THING: &str = "/things/1";

pub struct Api {
    pub server: Server,
    pub client: Client,
    pub runtime: Runtime,
}

/// `base` with the entries of `more`.
pub fn with(mut base: Value, more: Value) -> Value {
    base.as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    base
}

/// The supported property `ex:name`. An empty range is none.
pub fn property(name: &str, range: &str) -> Value {
    let range = if range.is_empty() {
        json!({})
    } else {
        json!({"range": range})
    };
    json!({"property": with(json!({"@id": format!("ex:{name}")}), range)})
}

pub fn required(name: &str, range: &str) -> Value {
    with(property(name, range), json!({"required": true}))
}

pub fn link(name: &str) -> Value {
    json!({"property": {"@id": format!("ex:{name}"), "@type": "Link"}})
}

pub fn class(name: &str, properties: Value) -> Value {
    json!({"@id": format!("ex:{name}"), "@type": "Class", "supportedProperty": properties})
}

pub fn size_class() -> Value {
    class(
        "Size",
        json!([
            property("width", "xsd:integer"),
            property("height", "xsd:integer")
        ]),
    )
}

/// What an operation adds to ask for a body of this type.
pub fn taking(media_type: &str) -> Value {
    json!({"expectsHeader": {"headerName": "Content-Type", "possibleValue": media_type}})
}

impl Api {
    /// `ex:Thing` has these properties. `/things` takes a POST of one, and [`THING`] a PUT or PATCH.
    pub fn of(properties: Value) -> Api {
        Api::with_classes(json!([class("Thing", properties)]))
    }

    pub fn with_classes(classes: Value) -> Api {
        let server = Server::start();
        server.document_api(classes);
        for route in ["POST /things", "PUT /things/1", "PATCH /things/1"] {
            server.on(route, Reply::empty(204));
        }
        let client = Client::new(&server.url("/").parse().unwrap(), Settings::default()).unwrap();
        let runtime = Builder::new_current_thread().enable_all().build().unwrap();
        Api {
            server,
            client,
            runtime,
        }
    }

    pub fn configured(self, settings: Settings) -> Api {
        Api {
            client: Client::new(self.client.home(), settings).unwrap(),
            ..self
        }
    }

    pub fn open(&self, target: &str) -> Page {
        self.runtime
            .block_on(
                self.client
                    .open(Url::parse(&self.server.url(target)).unwrap()),
            )
            .unwrap()
    }

    /// The form of the first operation at `target`.
    pub fn form(&self, target: &str) -> Form {
        let page = self.open(target);
        self.form_for(&page, &page.operations()[0])
    }

    pub fn form_for(&self, page: &Page, operation: &hydra_ld_client::Operation) -> Form {
        self.runtime
            .block_on(self.client.form(page, operation))
            .unwrap()
    }

    pub fn post(&self) -> Form {
        self.post_with(json!({}), json!([]))
    }

    /// The POST, with more said of the operation, to a collection with these members.
    pub fn post_with(&self, operation: Value, members: Value) -> Form {
        let operation = with(json!({"method": "POST", "expects": "ex:Thing"}), operation);
        let collection =
            json!({"@context": {"@vocab": EX}, "@id": "/things", "@type": "Collection"});
        self.server.resource(
            "/things",
            with(
                collection,
                json!({"member": members, "operation": operation}),
            ),
        );
        self.form("/things")
    }

    /// [`THING`] with `data`, whose keys are in the `ex:` vocabulary, and this operation.
    pub fn thing(operation: Value, mut data: Value) -> Reply {
        let own = data
            .as_object_mut()
            .unwrap()
            .shift_remove("@context")
            .unwrap_or(json!({}));
        let operation = with(json!({"expects": "ex:Thing"}), operation);
        let context = with(json!({"@vocab": EX}), own);
        let head =
            json!({"@context": context, "@id": THING, "@type": "Thing", "operation": operation});
        Reply::hydra(with(head, data)).documented()
    }

    pub fn form_of(&self, thing: Reply) -> Form {
        self.server.on("GET /things/1", thing);
        self.form(THING)
    }

    pub fn put(&self, data: Value) -> Form {
        self.form_of(Api::thing(json!({"method": "PUT"}), data))
    }

    pub fn patch(&self, data: Value) -> Form {
        self.form_of(Api::thing(json!({"method": "PATCH"}), data))
    }

    /// Sends the form, and gives the request as the server got it.
    pub fn send(&self, form: &Form) -> Received {
        self.send_request(&form.request().unwrap())
    }

    pub fn send_request(&self, request: &Request) -> Received {
        self.server.forget_requests();
        self.runtime.block_on(self.client.send(request)).unwrap();
        self.server.requests().remove(0)
    }

    /// The JSON that arrives, without its keywords.
    pub fn data(&self, form: &Form) -> Value {
        let mut body = self.send(form).json();
        body.as_object_mut()
            .unwrap()
            .retain(|key, _| !key.starts_with('@'));
        body
    }

    /// The node that a JSON-LD processor reads in the body that arrives.
    pub fn meaning(&self, form: &Form) -> Value {
        self.server
            .on("GET /echo", Reply::json_ld(self.send(form).json()));
        self.open("/echo").expanded().unwrap()[0].take()
    }

    /// Sends the form, and says in words how the answer differs.
    pub fn differences(&self, form: &Form) -> Vec<String> {
        let answer = self
            .runtime
            .block_on(self.client.send(&form.request().unwrap()))
            .unwrap();
        self.runtime
            .block_on(self.client.verify(form, &answer))
            .unwrap()
            .iter()
            .map(ToString::to_string)
            .collect()
    }

    /// What the form would do besides its edits, in words.
    pub fn side_effects(&self, form: &Form) -> Vec<String> {
        let found = self
            .runtime
            .block_on(self.client.side_effects(&form.request().unwrap()))
            .unwrap();
        found.iter().map(ToString::to_string).collect()
    }

    /// The request as it is shown to the user.
    pub fn preview(&self, form: &Form) -> String {
        self.client.preview(&form.masked_request().unwrap())
    }
}

pub fn filled(mut form: Form, words: &[&str]) -> Form {
    form.assign(words, false).unwrap();
    form
}

/// Why the words are refused, on assigning them or on making the request.
pub fn refusal(mut form: Form, words: &[&str]) -> String {
    form.assign(words, false)
        .and_then(|()| form.request())
        .unwrap_err()
        .to_string()
}

pub fn paths(form: &Form) -> Vec<String> {
    form.rows()
        .iter()
        .map(|row| row.path().to_string())
        .collect()
}

pub fn at(form: &Form, path: &str) -> FieldPath {
    let found = form
        .rows()
        .iter()
        .map(|row| row.path().clone())
        .find(|own| own.to_string() == path);
    found.unwrap_or_else(|| panic!("no row {path} among {:?}", paths(form)))
}

pub fn field(form: &Form, path: &str) -> Field {
    form.row(&at(form, path)).unwrap().field().clone()
}

pub fn type_in(form: &mut Form, path: &str, text: &str) {
    form.set_text(&at(form, path), text);
}

pub fn ex(name: &str) -> String {
    format!("{EX}{name}")
}

/// Writes a file, and gives its path.
pub fn file(folder: &Path, name: &str, content: &[u8]) -> String {
    let path = folder.join(name);
    std::fs::write(&path, content).unwrap();
    path.display().to_string()
}
