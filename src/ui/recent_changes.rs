//! What has just changed on a live page, for the panes to mark. A mark ends by itself.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    time::{Duration, Instant},
};

use hydra_ld_client::{ResourceChange, ResourceChangeKind, ValueChange};

const LIFETIME: Duration = Duration::from_secs(10);

/// With more marks than these, they would say nothing and cost each frame its time.
const MAX_RESOURCES: usize = 1000;
const MAX_VALUES: usize = 100;

struct Mark {
    kind: ResourceChangeKind,
    ends: Instant,
    /// Each with the time at which its own mark ends.
    values: Vec<(ValueChange, Instant)>,
}

#[derive(Default)]
pub struct RecentChanges {
    marks: HashMap<String, Mark>,
    keys: Arc<HashMap<String, HashSet<String>>>,
}

impl RecentChanges {
    pub fn add(&mut self, changes: &[ResourceChange], now: Instant) {
        let ends = now + LIFETIME;
        for change in changes {
            if self.marks.len() >= MAX_RESOURCES && !self.marks.contains_key(change.id()) {
                continue;
            }
            let mark = self.marks.entry(change.id().to_owned()).or_insert(Mark {
                kind: change.kind(),
                ends,
                values: Vec::new(),
            });
            if change.kind() != ResourceChangeKind::Changed {
                (mark.kind, mark.ends) = (change.kind(), ends);
                mark.values.clear();
                continue;
            }
            if mark.kind == ResourceChangeKind::Changed {
                mark.ends = ends;
            }
            for value in change.values().iter().take(MAX_VALUES) {
                mark.values.retain(|(old, _)| old.keys() != value.keys());
                mark.values.push((value.clone(), ends));
            }
            mark.values
                .drain(..mark.values.len().saturating_sub(MAX_VALUES));
        }
        self.list_keys();
    }

    /// For each resource, its own keys whose values have changed. A new resource has none.
    pub fn keys(&self) -> &Arc<HashMap<String, HashSet<String>>> {
        &self.keys
    }

    fn list_keys(&mut self) {
        let mut keys = HashMap::new();
        for (resource, mark) in &self.marks {
            let mut own = HashSet::new();
            if mark.kind == ResourceChangeKind::Changed {
                let values = mark.values.iter();
                own.extend(values.filter_map(|(value, _)| value.keys().first().cloned()));
            }
            keys.insert(resource.clone(), own);
        }
        self.keys = Arc::new(keys);
    }

    pub fn expire(&mut self, now: Instant) {
        self.marks.retain(|_, mark| {
            mark.values.retain(|(_, ends)| *ends > now);
            if mark.ends <= now {
                // It is no longer new, but may have changed since it was.
                mark.kind = ResourceChangeKind::Changed;
                mark.ends = mark.values.last().map_or(now, |(_, ends)| *ends);
            }
            mark.ends > now
        });
        self.list_keys();
    }

    pub fn next_expiry(&self) -> Option<Instant> {
        let first_end = |mark: &Mark| {
            let of_value = mark.values.first().map(|(_, ends)| *ends);
            of_value.map_or(mark.ends, |ends| ends.min(mark.ends))
        };
        self.marks.values().map(first_end).min()
    }

    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    pub fn count(&self, kind: ResourceChangeKind) -> usize {
        self.marks.values().filter(|mark| mark.kind == kind).count()
    }

    pub fn kind_of(&self, resource: &str) -> Option<ResourceChangeKind> {
        Some(self.marks.get(resource)?.kind)
    }

    /// The latest change of the value that `keys` lead to, of one inside it, or of one around it.
    pub fn at(&self, resource: &str, keys: &[&str]) -> Option<&ValueChange> {
        let mut values = self
            .marks
            .get(resource)?
            .values
            .iter()
            .map(|(value, _)| value);
        values.rfind(|value| value.keys().iter().zip(keys).all(|(a, b)| a == b))
    }
}

#[cfg(test)]
mod tests {
    use hydra_ld_client::{Client, Settings, Url, WatchEvent};

    use super::*;

    /// The changes of a file from one text to another.
    async fn changes(before: &str, after: &str) -> Vec<ResourceChange> {
        let file = tempfile::NamedTempFile::new().unwrap();
        let url = Url::from_file_path(file.path()).unwrap();
        let client = Client::new(&url, Settings::default()).unwrap();
        std::fs::write(&file, before).unwrap();
        let page = client.open(url).await.unwrap();
        std::fs::write(&file, after).unwrap();
        let mut watch = client.watch(&page).or_poll(Duration::ZERO);
        loop {
            if let WatchEvent::Revised(revision) = watch.next().await.unwrap() {
                return revision.changes().to_vec();
            }
        }
    }

    #[tokio::test]
    async fn each_mark_ends_in_its_own_time_and_the_last_leaves_no_timer() {
        let state = |a, b| format!(r#"{{"@id": "urn:x", "a": {{"inner": {a}}}, "b": {b}}}"#);
        let (mut marks, start) = (RecentChanges::default(), Instant::now());
        marks.add(&changes(&state(1, 1), &state(2, 1)).await, start);
        marks.add(
            &changes(&state(2, 1), &state(2, 2)).await,
            start + LIFETIME / 2,
        );
        assert!(marks.at("urn:x", &["a"]).is_some());
        assert!(marks.at("urn:x", &["a", "other"]).is_none());
        assert_eq!(marks.next_expiry(), Some(start + LIFETIME));

        marks.expire(start + LIFETIME);
        assert_eq!(marks.keys()["urn:x"], HashSet::from(["b".to_owned()]));
        marks.expire(start + LIFETIME * 2);
        assert_eq!(marks.next_expiry(), None);
        assert!(marks.keys().is_empty());
    }
}
