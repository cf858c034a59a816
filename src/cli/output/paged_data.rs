//! The data that a resource spreads over its pages without calling it `hydra:member`, as a catalogue may.

use std::collections::HashSet;

use hydra_ld_client::{Node, Page, Property, Value};

/// The values that one page adds, by property.
pub type NewData<'a> = Vec<(Property<'a>, Vec<Value<'a>>)>;

/// The values of a resource that its pages have given so far, each with the name of its key.
#[derive(Default)]
pub struct KnownData(HashSet<(String, String)>);

impl KnownData {
    /// Takes in one more page, and gives those of its values that no earlier page had.
    pub fn add<'a>(&mut self, page: &'a Page) -> NewData<'a> {
        let Some(root) = page.root() else {
            return Vec::new();
        };
        let (mut added, mut keys) = (Vec::new(), Vec::new());
        for property in root
            .properties()
            .filter(|property| page.is_data(root, *property))
        {
            let mut values = Vec::new();
            for value in property.values() {
                let key = (property.name().to_owned(), identity(&value));
                if !self.0.contains(&key) {
                    keys.push(key);
                    values.push(value);
                }
            }
            if !values.is_empty() {
                added.push((property, values));
            }
        }
        self.0.extend(keys);
        added
    }
}

/// What tells a value from those of other pages: its IRI or, if it has none that lasts, its content.
fn identity(value: &Value<'_>) -> String {
    /// Anonymous objects can share their parts, so following all of them for each could take quadratic time.
    const MAX_OBJECTS: usize = 256;
    let mut objects: Vec<Node> = Vec::new();
    let mut identity = outline(value, &mut objects);
    let mut next = 0;
    while next < MAX_OBJECTS
        && let Some(object) = objects.get(next).cloned()
    {
        for property in object.properties() {
            identity += property.name();
            identity.extend(property.values().map(|inner| outline(&inner, &mut objects)));
        }
        next += 1;
    }
    identity
}

/// A value without its properties. An anonymous object is added to `objects`.
fn outline(value: &Value<'_>, objects: &mut Vec<Node>) -> String {
    match value {
        Value::Literal(literal) => format!(
            "{}@{} ",
            literal.json(),
            literal.language().unwrap_or_default()
        ),
        Value::Node(node) => match node
            .id()
            .filter(|id| !id.starts_with("_:") && !id.contains("/.well-known/genid/"))
        {
            Some(id) => format!("<{id}>"),
            None => {
                objects.push(node.clone());
                format!("[{}]", node.types().collect::<String>())
            }
        },
    }
}
