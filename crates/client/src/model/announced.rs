//! What a form that the server wrote out, as in HAL-FORMS and Siren, has beyond a schema.

use serde_json::Value as Json;

#[derive(Debug)]
pub(crate) struct AnnouncedForm {
    /// The values of hidden and read-only fields. They go into every request, and into no row or draft.
    pub fixed: Vec<(String, Json)>,
    /// The fields whose default is not what the resource has, and so is what the form is there to set.
    pub presets: Vec<String>,
    /// Whether its method alone names it. `DELETE` of a resource must not mean that of another.
    pub is_named_by_method: bool,
}

/// How to read a list of the values that a field allows.
#[derive(Clone, Debug)]
pub(crate) struct OptionsFormat {
    pub prompt_field: String,
    pub value_field: String,
    /// What to ask for.
    pub media_type: String,
}

impl Default for OptionsFormat {
    fn default() -> OptionsFormat {
        OptionsFormat {
            prompt_field: "prompt".to_owned(),
            value_field: "value".to_owned(),
            media_type: "application/json".to_owned(),
        }
    }
}
