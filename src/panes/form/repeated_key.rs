//! Finds a key that one JSON object has twice. A parser would quietly keep the last.

use std::collections::HashSet;

use crate::ui::json::string_end;

/// The first such key in its quotes, and the number of the line on which it comes again.
pub fn find(json: &str) -> Option<(&str, usize)> {
    let mut open_objects: Vec<HashSet<&str>> = Vec::new();
    let mut at = 0;
    while let Some(byte) = json.as_bytes().get(at) {
        let start = at;
        at += 1;
        match byte {
            b'{' => open_objects.push(HashSet::new()),
            b'}' => drop(open_objects.pop()),
            b'"' => {
                at = string_end(json.as_bytes(), start);
                let (before, text) = (json.get(..start)?, json.get(start..at)?);
                let is_key = json.get(at..)?.trim_start().starts_with(':');
                if is_key && !open_objects.last_mut()?.insert(text) {
                    return Some((text, before.matches('\n').count() + 1));
                }
            }
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::find;

    #[test]
    fn only_keys_of_the_same_object_count() {
        assert_eq!(find(r#"{"a": "a", "b": [{"a": "}\""}, {"a": 1}]}"#), None);
        assert_eq!(find("{\"é\": {\"b\": 1},\n\"é\" : 2}"), Some(("\"é\"", 2)));
        assert_eq!(find("} \"a\": \"half\\é"), None);
    }
}
