//! The drafts of forms. Each is stored, and also kept for the run in case it cannot be.

use std::collections::HashMap;

use serde_json::Value as Json;

use crate::message::{Intent, Outbox};

#[derive(Default)]
pub struct Drafts {
    /// `None` is a draft that was discarded.
    of_this_run: HashMap<String, Option<Json>>,
}

impl Drafts {
    /// `None` discards the draft.
    pub fn keep(&mut self, key: String, draft: Option<Json>, out: &mut Outbox<Intent>) {
        self.of_this_run.insert(key.clone(), draft.clone());
        out.store(move |store| match draft {
            Some(draft) => store.save_draft(&key, &draft),
            None => store.discard_draft(&key),
        });
    }

    /// Keeps a draft that comes late, unless the user has begun a newer one meanwhile.
    pub fn rescue(&mut self, key: String, draft: Json, out: &mut Outbox<Intent>) {
        if self.latest(&key, None).is_none() {
            self.keep(key, Some(draft), out);
        }
    }

    /// This run's word counts before the `stored` one, whose file may not have been written yet.
    pub fn latest(&self, key: &str, stored: Option<Json>) -> Option<Json> {
        self.of_this_run.get(key).cloned().unwrap_or(stored)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::message::Outputs;

    #[test]
    fn a_discarded_draft_does_not_come_back_from_its_file() {
        let mut drafts = Drafts::default();
        assert_eq!(drafts.latest("a", Some(json!(1))), Some(json!(1)));
        drafts.keep(
            "a".to_owned(),
            None,
            &mut Outputs::<Intent>::default().outbox(),
        );
        assert_eq!(drafts.latest("a", Some(json!(1))), None);
    }
}
