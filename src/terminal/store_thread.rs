//! The thread that works on files. There is one, so that drafts are written in the order in which
//! they were made.

use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
};

use tokio::sync::mpsc;

use super::crash;
use crate::{
    message::{StoreJob, StoreOutcome},
    store::Store,
};

pub struct StoreThread<M> {
    jobs: std::sync::mpsc::Sender<StoreJob<M>>,
    outcomes: mpsc::UnboundedReceiver<StoreOutcome<M>>,
    /// How many outcomes have yet to be taken.
    pending: usize,
}

impl<M: Send + 'static> StoreThread<M> {
    pub fn start(store: Store) -> io::Result<Self> {
        let (jobs, queue) = std::sync::mpsc::channel::<StoreJob<M>>();
        let (sender, outcomes) = mpsc::unbounded_channel();
        let work = move || {
            for job in queue {
                let crashed = |_| StoreOutcome {
                    warning: Some(crash::report()),
                    message: None,
                };
                let outcome =
                    catch_unwind(AssertUnwindSafe(|| job(&store))).unwrap_or_else(crashed);
                // The remaining jobs are done even if nobody waits for them.
                let _ = sender.send(outcome);
            }
        };
        std::thread::Builder::new()
            .name("store".into())
            .spawn(work)?;
        Ok(StoreThread {
            jobs,
            outcomes,
            pending: 0,
        })
    }

    pub fn submit(&mut self, job: StoreJob<M>) {
        if self.jobs.send(job).is_ok() {
            self.pending += 1;
        }
    }

    pub fn is_idle(&self) -> bool {
        self.pending == 0
    }

    /// The next outcome, or `None` at once if no job is left.
    pub async fn next(&mut self) -> Option<StoreOutcome<M>> {
        if self.is_idle() {
            return None;
        }
        let outcome = self.outcomes.recv().await?;
        self.pending -= 1;
        Some(outcome)
    }

    /// An outcome that is already waiting.
    pub fn poll(&mut self) -> Option<StoreOutcome<M>> {
        let outcome = self.outcomes.try_recv().ok()?;
        self.pending -= 1;
        Some(outcome)
    }
}
