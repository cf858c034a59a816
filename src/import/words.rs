//! The words that put one value into one field.
//!
//! A value goes as text wherever the field can read and check it, and as exact JSON where text would change its type.

use hydra_ld_client::{Field, Kind};
use serde_json::Value as Json;

use crate::export::cells::{self, Object, is_anonymous, lasting};

/// A column, and what is known of the values that it takes.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub column: &'a str,
    pub field: Option<&'a Field>,
    /// The top field that it is inside.
    pub outer: Option<&'a Field>,
    /// A value that the server has there.
    pub example: Option<&'a Json>,
    /// The value that it replaces.
    pub stored: Option<&'a Json>,
    pub is_new: bool,
}

/// Whether the keys of an object can be steps in a word. Keywords other than these make it a value or a list.
pub fn has_plain_keys(object: &Object) -> bool {
    let is_plain = |key: &String| {
        matches!(key.as_str(), "@id" | "@type" | "@context")
            || (!key.contains('.') && can_be_named(key))
    };
    !object.is_empty() && object.keys().all(is_plain)
}

/// In a word, these would be read as the start of the value, as a file, or as a position.
fn can_be_named(name: &str) -> bool {
    !name.is_empty() && !name.contains(['=', '@', '[']) && !name.ends_with(':')
}

impl Place<'_> {
    /// For a cell of CSV.
    pub fn text_words(self, text: &str, has_decimal_commas: bool) -> Result<Vec<String>, String> {
        self.check_name()?;
        let kind = self.field.map(Field::kind);
        if text.is_empty() {
            return Ok(self.typed(""));
        }
        let is_list =
            self.field.is_some_and(Field::is_multiple) || self.example.is_some_and(Json::is_array);
        let is_object = kind == Some(Kind::Object) || self.example.is_some_and(Json::is_object);
        let may_be_list = self.example.is_none() && self.field.is_none_or(Field::can_repeat);
        let is_json = kind == Some(Kind::Json) && !self.example.is_some_and(Json::is_string);
        match (serde_json::from_str::<Json>(text), text.chars().next()) {
            (Ok(json @ Json::Array(_)), _) if is_list || may_be_list => {
                return self.json_words(&json);
            }
            // PHP writes an empty object so.
            (Ok(json), _) if is_object && text == "[]" => return self.json_words(&json),
            (Ok(json @ Json::Object(_)), _) if is_object || is_list => {
                return self.json_words(&json);
            }
            (Ok(json), _) if is_json => return self.json_words(&json),
            (Err(error), Some('[' | '{')) if is_list || is_json => {
                return Err(format!("is not valid JSON: {error}"));
            }
            _ if kind == Some(Kind::Json) => return Ok(self.exact(&text.into())),
            // Without a field, only the server's own values tell a number from text.
            (Ok(json @ Json::Number(_)), _)
                if kind.is_none() && self.example.is_some_and(Json::is_number) =>
            {
                return Ok(self.exact(&json));
            }
            (Ok(json @ Json::Bool(_)), _)
                if kind.is_none() && self.example.is_some_and(Json::is_boolean) =>
            {
                return Ok(self.exact(&json));
            }
            _ => {}
        }
        if matches!(kind, Some(Kind::Integer | Kind::Decimal)) {
            // A field for whole numbers refuses `1.200` itself, and offers no fraction in its place.
            self.check_number(text, has_decimal_commas && kind == Some(Kind::Decimal))?;
        }
        if !is_list && self.could_be_tagged(text) {
            return self.tagged_words(text);
        } else if !is_list {
            return Ok(self.typed(text));
        }
        if text.contains([',', ';', '|', '\n']) {
            return Err(format!(
                "\"{text}\" could be one item or several: write the list as JSON, as in [\"a\", \"b\"]"
            ));
        }
        let column = &format!("{}[]", self.column);
        let item = Place { column, ..self };
        if self.could_be_tagged(text) {
            return item.tagged_words(text);
        }
        Ok(item.typed(text))
    }

    /// Whether the field would take the end of `text` for a language, as in `Hund@de`.
    fn could_be_tagged(self, text: &str) -> bool {
        let is_tag = |tag: &str| {
            let language = tag.split('-').next().unwrap_or_default();
            (2..=3).contains(&language.len())
                && language.chars().all(|c| c.is_ascii_alphabetic())
                && tag.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
        };
        self.field.is_some_and(Field::is_language_tagged)
            && text.rsplit_once('@').is_some_and(|(_, tag)| is_tag(tag))
    }

    /// An export writes a text without its language, so only quotes or the stored text tell what follows the `@`.
    fn tagged_words(self, text: &str) -> Result<Vec<String>, String> {
        let (words, tag) = text.rsplit_once('@').unwrap_or_default();
        let ends_alike = |stored: &Json| cells::text(stored).ends_with(&format!("@{tag}"));
        if words.len() > 1 && words.starts_with('"') && words.ends_with('"') {
            Ok(self.typed(text))
        } else if self.stored.is_some_and(ends_alike) {
            Ok(self.whole_text(text))
        } else {
            let language = self.stored_language().unwrap_or("en");
            Err(format!(
                "could end in a language tag: write \"{text}\"@{language} for all of it as text, \
                 or \"{words}\"@{tag} for that language"
            ))
        }
    }

    fn stored_language(&self) -> Option<&str> {
        self.stored?.get("@language")?.as_str()
    }

    /// All of `text` as the value, in the language of the one that it replaces.
    fn whole_text(self, text: &str) -> Vec<String> {
        match self.stored_language() {
            Some(language) => self.typed(&format!("\"{text}\"@{language}")),
            None => self.exact(&text.into()),
        }
    }

    fn check_number(self, text: &str, has_decimal_commas: bool) -> Result<(), String> {
        let is_digits =
            |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if has_decimal_commas
            && let Some((whole, group)) = text.trim_start_matches(['-', '+']).split_once('.')
            && whole.len() <= 3
            && group.len() == 3
            && is_digits(whole)
            && is_digits(group)
            && !whole.starts_with('0')
        {
            return Err(format!(
                "\"{text}\" is ambiguous where commas may be decimal: write {whole}{group} or {whole}.{group}0"
            ));
        }
        if self.field.is_some_and(Field::is_kind_guessed)
            && text.len() > 1
            && text.starts_with('0')
            && is_digits(text)
        {
            return Err(format!(
                "\"{text}\" is ambiguous: other members have numbers here, and a number would lose its zeros"
            ));
        }
        Ok(())
    }

    /// For a value of JSON lines, or the JSON in a cell.
    pub fn json_words(self, json: &Json) -> Result<Vec<String>, String> {
        self.check_name()?;
        // These go as exact JSON, which the form does not check.
        let is_empty = json.as_str() == Some("") || json.as_array().is_some_and(Vec::is_empty);
        if is_empty && self.field.is_some_and(Field::is_required) {
            return Err("is required".to_owned());
        }
        if let (Some(""), Some(field)) = (json.as_str(), self.field)
            && !field.is_kind_guessed()
            && !matches!(field.kind(), Kind::Text | Kind::Json)
        {
            let kind = field.kind();
            return Err(format!("takes {kind}, not empty text: write null"));
        }
        let mut words = Vec::new();
        self.add(json, &mut words);
        Ok(words)
    }

    fn add(self, json: &Json, words: &mut Vec<String>) {
        let is_opaque = [self.field, self.outer]
            .into_iter()
            .flatten()
            .any(|field| field.kind() == Kind::Json);
        match (json, self.field) {
            (Json::Null, _) if !is_opaque || self.field.is_some() => words.extend(self.typed("")),
            _ if is_opaque => words.extend(self.exact(json)),
            (Json::Array(items), Some(field)) if self.can_spell_out(items, field) => {
                for (position, item) in items.iter().enumerate() {
                    // Text without a position replaces the stored list; an object needs one for its keys to share.
                    let is_nested = self.text_of(item).is_none();
                    let index = if is_nested {
                        position.to_string()
                    } else {
                        String::new()
                    };
                    let column = &format!("{}[{index}]", self.column);
                    Place { column, ..self }.add(item, words);
                }
            }
            (Json::String(text), _) if self.could_be_tagged(text) => {
                words.extend(self.whole_text(text));
            }
            _ if let Some(text) = self.text_of(json) => words.extend(self.typed(&text)),
            (Json::Object(object), Some(field)) if self.is_new && is_described(object, field) => {
                let fields = field.fields();
                for (key, value) in object
                    .iter()
                    .filter(|(key, value)| !key.starts_with('@') && !value.is_null())
                {
                    let column = &format!("{}.{key}", self.column);
                    let field = fields.iter().find(|field| field.name() == key);
                    Place {
                        column,
                        field,
                        example: None,
                        stored: None,
                        ..self
                    }
                    .add(value, words);
                }
            }
            _ => words.extend(self.exact(json)),
        }
    }

    fn can_spell_out(self, items: &[Json], field: &Field) -> bool {
        let is_text = |item: &Json| self.text_of(item).is_some();
        let is_new_object = |item: &Json| {
            self.is_new
                && !is_text(item)
                && item
                    .as_object()
                    .is_some_and(|object| is_described(object, field))
        };
        !items.is_empty() && (items.iter().all(is_text) || items.iter().all(is_new_object))
    }

    /// The text that the field reads as this value, if there is one.
    fn text_of(self, json: &Json) -> Option<String> {
        let Some(field) = self.field else {
            // A key of a language map, or of an object that only the server's values describe.
            let is_text = self.outer.is_some() && self.example.is_none_or(Json::is_string);
            return json
                .as_str()
                .filter(|text| is_text && !text.is_empty())
                .map(str::to_owned);
        };
        let (kind, is_declared) = (field.kind(), !field.is_kind_guessed());
        match json {
            Json::String(text) if text.is_empty() => None,
            Json::String(text) if self.could_be_tagged(text) => None,
            Json::String(text)
                if is_declared || matches!(kind, Kind::Text | Kind::Link | Kind::Object) =>
            {
                Some(text.clone())
            }
            Json::Number(number) if is_declared => Some(number.to_string()),
            Json::Bool(flag) if is_declared => Some(flag.to_string()),
            Json::Object(object) if matches!(kind, Kind::Link | Kind::Object) => {
                let id = object.get("@id")?.as_str()?;
                let is_link =
                    kind == Kind::Link || object.len() == 1 || (self.is_new && !id.contains('#'));
                (is_link && !is_anonymous(id)).then(|| id.to_owned())
            }
            _ => None,
        }
    }

    fn check_name(self) -> Result<(), String> {
        if can_be_named(self.column) {
            return Ok(());
        }
        Err("cannot be written by an import. Leave it out with --skip-columns".to_owned())
    }

    fn typed(self, text: &str) -> Vec<String> {
        vec![format!("{}={text}", self.column)]
    }

    fn exact(self, json: &Json) -> Vec<String> {
        vec![format!("{}:={}", self.column, lasting(json))]
    }
}

/// Whether the field has a field for each key of the object.
fn is_described(object: &Object, field: &Field) -> bool {
    let fields = field.fields();
    let has_field =
        |key: &String| key.starts_with('@') || fields.iter().any(|field| field.name() == key);
    let has_value = |(key, value): (&String, &Json)| !key.starts_with('@') && !value.is_null();
    has_plain_keys(object) && object.keys().all(has_field) && object.iter().any(has_value)
}
