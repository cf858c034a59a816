//! The pages behind and ahead of the present one. Old ones give up their content, so memory stays bounded.

use hydra_ld_client::{Client, Page, Visit, local_name};

use super::view::{Place, View};

const MAX_ENTRIES: usize = 200;
const KEPT_VIEWS: usize = 30;
const KEPT_BYTES: usize = 96 << 20;

pub struct Entry {
    pub client: Client,
    pub visit: Visit,
    pub name: String,
    pub view: Option<View>,
    pub place: Place,
    /// Something was written or the user changed since it was read.
    pub is_outdated: bool,
}

/// A page's name in the breadcrumbs.
pub fn name_of(page: &Page) -> String {
    let url = page.url();
    let segment = url
        .path_segments()
        .and_then(|mut segments| segments.rfind(|segment| !segment.is_empty()));
    let is_entry =
        |entry: String| entry.trim_end_matches('/') == url.as_str().trim_end_matches('/');
    let of_api = || {
        page.documentation()
            .filter(|documentation| documentation.entrypoint().is_some_and(is_entry))?
            .title()
    };
    let title = page
        .title()
        .filter(|_| page.problem().is_none())
        .or_else(of_api);
    title.unwrap_or_else(|| {
        segment
            .or(url.host_str())
            .unwrap_or(local_name(url.as_str()))
            .to_owned()
    })
}

#[derive(Default)]
pub struct History {
    entries: Vec<Entry>,
    position: usize,
}

impl History {
    pub fn current(&self) -> Option<&Entry> {
        self.entries.get(self.position)
    }

    pub fn current_mut(&mut self) -> Option<&mut Entry> {
        self.entries.get_mut(self.position)
    }

    /// The entries up to the present one.
    pub fn trail(&self) -> &[Entry] {
        &self.entries[..self.entries.len().min(self.position + 1)]
    }

    pub fn push(&mut self, client: Client, visit: Visit, view: View) {
        self.entries.truncate(self.position + 1);
        self.entries.push(Entry {
            client,
            visit,
            name: name_of(&view.page),
            view: Some(view),
            place: Place::default(),
            is_outdated: false,
        });
        self.entries
            .drain(..self.entries.len().saturating_sub(MAX_ENTRIES));
        self.position = self.entries.len() - 1;
        self.shed();
    }

    pub fn can_go(&self, forward: bool) -> bool {
        if forward {
            self.position + 1 < self.entries.len()
        } else {
            self.position > 0
        }
    }

    pub fn go(&mut self, forward: bool) {
        if self.can_go(forward) {
            self.position = if forward {
                self.position + 1
            } else {
                self.position - 1
            };
            self.shed();
        }
    }

    /// Goes back, and forgets the page that is left.
    pub fn abandon(&mut self) {
        self.go(false);
        self.entries.truncate(self.position + 1);
    }

    pub fn outdate(&mut self) {
        self.entries
            .iter_mut()
            .for_each(|entry| entry.is_outdated = true);
    }

    fn shed(&mut self) {
        let mut nearest: Vec<usize> = (0..self.entries.len()).collect();
        nearest.sort_by_key(|index| index.abs_diff(self.position));
        let mut bytes = 0;
        for (rank, index) in nearest.into_iter().enumerate().skip(1) {
            let entry = &mut self.entries[index];
            bytes += entry
                .view
                .as_ref()
                .map_or(0, |view| view.page.response().body().len());
            // The page next door always stays, so that going back is instant.
            if let Some(view) = entry
                .view
                .take_if(|_| rank > KEPT_VIEWS || (rank > 1 && bytes > KEPT_BYTES))
            {
                entry.place = view.place();
            }
        }
    }
}
