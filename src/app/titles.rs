//! Titles for the bare IRIs on screen, fetched a few at a time from the page's own origin.

use std::collections::HashMap;

use hydra_ld_client::Url;

use super::{App, effect::Slot};

const AT_ONCE: u8 = 4;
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

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl App {
    pub(super) fn fetch_titles(&mut self) {
        let Some((client, view)) = self
            .history
            .current()
            .and_then(|entry| Some((entry.client.clone(), entry.view.as_ref()?)))
        else {
            return;
        };
        let here = view.page.url().clone();
        let wanted = match &self.form {
            Some(form) => form.links(),
            None => view.untitled(self.geometry.rows),
        };
        for href in wanted {
            let Some(lane) = (0..AT_ONCE)
                .map(Slot::Title)
                .find(|lane| !self.is_running(*lane))
            else {
                return;
            };
            // An IRI with a fragment names a part of a document, such as a term of a vocabulary.
            let is_wanted =
                |url: Url| url.origin() == here.origin() && url.fragment().is_none() && url != here;
            if !self.titles.0.contains_key(&href) && Url::parse(&href).is_ok_and(is_wanted) {
                self.titles.set(href.clone(), None);
                let client = client.clone();
                self.spawn(
                    lane,
                    async move { (client.title(&href).await.ok().flatten(), href) },
                    |app, (title, href)| app.titles.set(href, title),
                );
            }
        }
    }
}
