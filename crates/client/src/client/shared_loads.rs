//! Documents that are loaded once and shared by every page that needs them.

use std::time::{Duration, Instant};

use futures_util::{
    FutureExt,
    future::{BoxFuture, Shared},
};

use crate::base::bounded_cache::BoundedCache;

const CAPACITY: usize = 256;

/// A load that failed is tried again after this long; one that was slow to fail, much later.
const RETRY_AFTER: Duration = Duration::from_secs(5);

/// What a load gives: the value, and how long its server says that it stays fresh.
pub(super) type Loaded<T> = Result<(T, Option<Duration>), String>;

/// A load that any number of pages can wait for. It ends in its result and the time at which that expires.
type Load<T> = Shared<BoxFuture<'static, (Result<T, String>, Option<Instant>)>>;

pub(super) struct SharedLoadCache<T>(BoundedCache<String, Load<T>, CAPACITY>);

impl<T> Default for SharedLoadCache<T> {
    fn default() -> Self {
        SharedLoadCache(BoundedCache::default())
    }
}

impl<T: Clone + Send + Sync + 'static> SharedLoadCache<T> {
    /// The document at `url`. The load starts at once and goes on even if nobody waits for it.
    pub(super) fn get<F>(
        &self,
        url: &str,
        load: impl FnOnce() -> F,
    ) -> BoxFuture<'static, Result<T, String>>
    where
        F: Future<Output = Loaded<T>> + Send + 'static,
    {
        let start = || {
            let (task, started) = (tokio::spawn(load()), Instant::now());
            let finish = async move {
                let (result, lifetime) =
                    match task.await.map_err(|error| error.to_string()).flatten() {
                        Ok((value, lifetime)) => (Ok(value), lifetime),
                        Err(cause) => (Err(cause), Some(RETRY_AFTER.max(20 * started.elapsed()))),
                    };
                (
                    result,
                    lifetime.and_then(|lifetime| Instant::now().checked_add(lifetime)),
                )
            };
            finish.boxed().shared()
        };
        self.0
            .get_or_start(url.to_owned(), start)
            .map(|(result, _)| result)
            .boxed()
    }

    /// Forgets the documents whose stated lifetime is over, and says whether there were any.
    pub(super) fn expire(&self) -> bool {
        let now = Instant::now();
        self.0.forget(|load| {
            load.peek()
                .and_then(|(_, until)| *until)
                .is_some_and(|until| until <= now)
        })
    }

    pub(super) fn clear(&self) {
        self.0.forget(|_| true);
    }
}
