//! Documents that are loaded once and shared by every page that needs them.

use std::{
    collections::HashMap,
    sync::Mutex,
    time::{Duration, Instant},
};

use futures_util::{
    FutureExt,
    future::{BoxFuture, Shared},
};

use crate::base::sync::lock;

/// More than this are forgotten, so that memory stays bounded in a long run.
const CAPACITY: usize = 256;
/// A load that failed is tried again after this long; one that was slow to fail, much later.
const RETRY_AFTER: Duration = Duration::from_secs(5);

/// What a load gives: the value, and how long its server says that it stays fresh.
pub(super) type Loaded<T> = Result<(T, Option<Duration>), String>;

type Load<T> = Shared<BoxFuture<'static, (Result<T, String>, Option<Instant>)>>;

pub(super) struct Held<T>(Mutex<HashMap<String, Load<T>>>);

impl<T> Default for Held<T> {
    fn default() -> Self {
        Held(Mutex::default())
    }
}

impl<T: Clone + Send + Sync + 'static> Held<T> {
    /// The document at `url`. The load starts at once and goes on even if nobody waits for it.
    pub(super) fn get<F>(&self, url: &str, load: impl FnOnce() -> F) -> BoxFuture<'static, Result<T, String>>
    where
        F: Future<Output = Loaded<T>> + Send + 'static,
    {
        let mut held = lock(&self.0);
        if held.len() >= CAPACITY {
            held.clear();
        }
        let start = || {
            let (task, started) = (tokio::spawn(load()), Instant::now());
            let finish = async move {
                match task.await.map_err(|error| error.to_string()).flatten() {
                    Ok((value, lifetime)) => {
                        (Ok(value), lifetime.and_then(|lifetime| Instant::now().checked_add(lifetime)))
                    }
                    Err(cause) => (Err(cause), Instant::now().checked_add(RETRY_AFTER.max(20 * started.elapsed()))),
                }
            };
            finish.boxed().shared()
        };
        held.entry(url.to_owned()).or_insert_with(start).clone().map(|(result, _)| result).boxed()
    }

    /// Forgets the documents whose stated lifetime is over, and says whether there were any.
    pub(super) fn expire(&self) -> bool {
        let (mut held, now) = (lock(&self.0), Instant::now());
        let before = held.len();
        held.retain(|_, load| load.peek().and_then(|(_, until)| *until).is_none_or(|until| until > now));
        held.len() < before
    }

    pub(super) fn clear(&self) {
        lock(&self.0).clear();
    }
}
