//! The tools as an assistant is told of them, and the reading of its calls.

use rmcp::model::{Tool, ToolAnnotations};
use serde_json::{Map, Value as Json, json};

use crate::cli::exit::{Exit, Failure};

pub enum Call {
    Describe {
        class: Option<String>,
    },
    Show {
        url: String,
        skip: usize,
    },
    Search {
        url: String,
        values: Map<String, Json>,
    },
    Invoke {
        url: String,
        operation: String,
        fields: Map<String, Json>,
    },
}

pub fn list(allows_writes: bool) -> Vec<Tool> {
    let url = json!({"type": "string", "description": "A URL or path from an earlier answer"});
    let mut tools = vec![
        tool(
            "describe",
            "The API's entry point and its classes, with their properties, operations and collections. Begin here.",
            json!({"class": {"type": "string", "description": "Only the class with this name, in full"}}),
            &[],
        ),
        tool(
            "show",
            "Read a resource, or one page of a collection: its data, links, search variables and operations. \
             An operation with \"retracted\" cannot be run now, for the reason given; a member lists such under \
             \"@retracted\". * marks a required field.",
            json!({"url": url, "skip": {"type": "integer", "minimum": 0, "description": "Leave out this many members of the page"}}),
            &["url"],
        ),
        tool(
            "search",
            "Search a collection on the server. show lists its variables under \"search\".",
            json!({"url": url, "values": {"type": "object", "description": "A value, or an array of them, for each variable to use"}}),
            &["url", "values"],
        ),
    ];
    if allows_writes {
        let invoke = tool(
            "invoke",
            "Run an operation that show lists for a resource. It is sent once, and may not be undoable. An update \
             keeps the fields that are left out. \"differences\" in the answer names what was not stored as sent.",
            json!({
                "url": url,
                "operation": {"type": "string", "description": "Its name, or its method"},
                "fields": {"type": "object", "description": "Values by field name. A link is its URL, an array replaces the whole list, and null clears"},
            }),
            &["url", "operation"],
        );
        let writes = ToolAnnotations::new().read_only(false).destructive(true);
        tools.push(invoke.with_annotations(writes.idempotent(false)));
    }
    tools
}

fn tool(
    name: &'static str,
    description: &'static str,
    properties: Json,
    required: &[&str],
) -> Tool {
    let schema = [
        ("type", json!("object")),
        ("properties", properties),
        ("required", json!(required)),
        ("additionalProperties", json!(false)),
    ];
    let schema = Map::from_iter(schema.map(|(key, value)| (key.to_owned(), value)));
    Tool::new(name, description, schema).with_annotations(ToolAnnotations::new().read_only(true))
}

/// The arguments of a call that have not been taken yet.
struct Given(Map<String, Json>);

fn mistake(message: String) -> Failure {
    Failure::new(Exit::Usage, message)
}

impl Given {
    fn take(&mut self, name: &str) -> Json {
        self.0.shift_remove(name).unwrap_or_default()
    }

    fn optional_text(&mut self, name: &str) -> Result<Option<String>, Failure> {
        match self.take(name) {
            Json::Null => Ok(None),
            Json::String(text) => Ok(Some(text).filter(|text| !text.trim().is_empty())),
            _ => Err(mistake(format!("{name} must be a string"))),
        }
    }

    fn text(&mut self, name: &str) -> Result<String, Failure> {
        self.optional_text(name)?
            .ok_or_else(|| mistake(format!("{name} is required")))
    }

    fn object(&mut self, name: &str) -> Result<Map<String, Json>, Failure> {
        match self.take(name) {
            Json::Null => Ok(Map::new()),
            Json::Object(entries) => Ok(entries),
            _ => Err(mistake(format!("{name} must be an object"))),
        }
    }

    fn count(&mut self, name: &str) -> Result<usize, Failure> {
        match self.take(name) {
            Json::Null => Ok(0),
            given => given
                .as_u64()
                .and_then(|count| count.try_into().ok())
                .ok_or_else(|| mistake(format!("{name} must be a whole number, 0 or more"))),
        }
    }
}

impl Call {
    /// `None` if there is no such tool. A mistake in the arguments is for the assistant to read and mend.
    pub fn read(
        tool: &str,
        arguments: Map<String, Json>,
        allows_writes: bool,
    ) -> Option<Result<Call, Failure>> {
        let read: fn(&mut Given) -> Result<Call, Failure> = match tool {
            "describe" => |given| {
                Ok(Call::Describe {
                    class: given.optional_text("class")?,
                })
            },
            "show" => |given| {
                Ok(Call::Show {
                    url: given.text("url")?,
                    skip: given.count("skip")?,
                })
            },
            "search" => |given| {
                Ok(Call::Search {
                    url: given.text("url")?,
                    values: given.object("values")?,
                })
            },
            "invoke" if allows_writes => |given| {
                Ok(Call::Invoke {
                    url: given.text("url")?,
                    operation: given.text("operation")?,
                    fields: given.object("fields")?,
                })
            },
            _ => return None,
        };
        let mut given = Given(arguments);
        let call = read(&mut given);
        // Ignoring one, such as a `dry_run`, would do something else than was meant.
        Some(match given.0.keys().next() {
            Some(unknown) if call.is_ok() => {
                Err(mistake(format!("{tool} has no argument {unknown}")))
            }
            _ => call,
        })
    }
}
