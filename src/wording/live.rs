//! The words for what changes on a watched page.

use hydra_ld_client::Page;
use serde_json::Value as Json;

use super::short;

/// A value from before or after a change, short enough to stand beside others on a line.
pub fn value(page: &Page, json: &Json) -> String {
    const LENGTH: usize = 120;
    let whole = spelled_out(page, json);
    match whole.char_indices().nth(LENGTH) {
        Some((end, _)) => format!("{}…", &whole[..end]),
        None => whole,
    }
}

fn spelled_out(page: &Page, json: &Json) -> String {
    /// More could not be seen.
    const ITEMS: usize = 40;
    match json {
        Json::Null => "none".to_owned(),
        Json::String(text) if text.is_empty() => "\"\"".to_owned(),
        Json::String(text) => short(page, text),
        Json::Array(items) => {
            let items = items.iter().take(ITEMS).map(|item| value(page, item));
            format!("[{}]", items.collect::<Vec<_>>().join(", "))
        }
        Json::Object(entries) => match entries.get("@value").or(entries.get("@id")) {
            Some(essence) => value(page, essence),
            None => {
                let entry = |(key, json)| format!("{key}: {}", value(page, json));
                let entries: Vec<String> = entries.iter().take(ITEMS).map(entry).collect();
                format!("{{{}}}", entries.join(", "))
            }
        },
        Json::Bool(_) | Json::Number(_) => json.to_string(),
    }
}
