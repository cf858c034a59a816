//! The titles that have been fetched for bare IRIs.

use std::collections::HashMap;

const KEPT: usize = 4096;

/// What is known of each IRI that was asked for: nothing yet, no title, or its title.
#[derive(Clone, Default)]
pub struct Titles(HashMap<String, Option<String>>);

impl Titles {
    pub fn get(&self, href: &str) -> Option<&str> {
        self.0.get(href)?.as_deref()
    }

    pub fn set(&mut self, href: String, title: Option<String>) {
        if self.0.len() >= KEPT {
            self.0.clear();
        }
        self.0.insert(href, title);
    }

    pub fn was_asked_for(&self, href: &str) -> bool {
        self.0.contains_key(href)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
