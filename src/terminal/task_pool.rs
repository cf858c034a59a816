//! Running tasks, and collecting what they send.

use std::{collections::HashMap, panic::AssertUnwindSafe};

use futures_util::StreamExt;
use tokio::{sync::mpsc, task::AbortHandle};

use super::crash;
use crate::task::{Slot, Task, TaskStep, Ticket};

/// A task that is this many messages ahead of the loop waits, so memory stays bounded.
const BACKLOG: usize = 64;

pub struct TaskPool<M> {
    sender: mpsc::Sender<(Ticket, TaskStep<M>)>,
    steps: mpsc::Receiver<(Ticket, TaskStep<M>)>,
    latest: HashMap<Slot, AbortHandle>,
}

impl<M: Send + 'static> TaskPool<M> {
    pub fn new() -> Self {
        let (sender, steps) = mpsc::channel(BACKLOG);
        TaskPool {
            sender,
            steps,
            latest: HashMap::new(),
        }
    }

    pub fn spawn(&mut self, ticket: Ticket, task: Task<M>) {
        self.cancel(ticket.slot);
        let sender = self.sender.clone();
        let handle = tokio::spawn(async move {
            let mut steps = AssertUnwindSafe(task).catch_unwind();
            while let Some(step) = steps.next().await {
                let step = step.unwrap_or_else(|_| TaskStep::Crashed(crash::report()));
                if sender.send((ticket, step)).await.is_err() {
                    break;
                }
            }
        });
        self.latest.insert(ticket.slot, handle.abort_handle());
    }

    pub fn cancel(&mut self, slot: Slot) {
        if let Some(task) = self.latest.remove(&slot) {
            task.abort();
        }
    }

    pub async fn next(&mut self) -> Option<(Ticket, TaskStep<M>)> {
        self.steps.recv().await
    }

    /// A step that is already waiting.
    pub fn poll(&mut self) -> Option<(Ticket, TaskStep<M>)> {
        self.steps.try_recv().ok()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    };

    use futures_util::{Stream, stream};

    use super::*;
    use crate::{
        message::{Output, Outputs},
        task::Slots,
    };

    /// Starts a stream as a pane would, always in the same slot.
    fn start(
        pool: &mut TaskPool<usize>,
        slots: &mut Slots,
        messages: impl Stream<Item = usize> + Send + 'static,
    ) {
        let mut outputs = Outputs::<usize>::default();
        outputs.outbox().stream(Slot::Find, messages);
        let Some(Output::Spawn(slot, task)) = outputs.take().pop() else {
            panic!("a task is asked for")
        };
        pool.spawn(slots.claim(slot), task);
    }

    /// The steps that count, until no slot is held.
    async fn hear_out(pool: &mut TaskPool<usize>, slots: &mut Slots) -> Vec<TaskStep<usize>> {
        let mut heard = Vec::new();
        while !slots.is_empty() {
            let (ticket, step) = pool.next().await.unwrap();
            heard.extend(slots.admit(ticket, step));
        }
        heard
    }

    #[tokio::test]
    async fn a_task_sends_many_messages_in_order() {
        let (mut pool, mut slots) = (TaskPool::new(), Slots::default());
        start(&mut pool, &mut slots, stream::iter(0..1000));
        let expected: Vec<_> = (0..1000)
            .map(TaskStep::Sent)
            .chain([TaskStep::Ended(None)])
            .collect();
        assert_eq!(hear_out(&mut pool, &mut slots).await, expected);
    }

    #[tokio::test]
    async fn an_endless_task_waits_for_the_loop_and_ends_when_its_slot_is_taken() {
        let (mut pool, mut slots) = (TaskPool::new(), Slots::default());
        let made = Arc::new(AtomicUsize::new(0));
        let counter = made.clone();
        start(
            &mut pool,
            &mut slots,
            stream::repeat_with(move || counter.fetch_add(1, Ordering::Relaxed)),
        );
        for _ in 0..10 {
            tokio::task::yield_now().await;
        }
        assert_eq!(made.load(Ordering::Relaxed), BACKLOG + 1);

        start(&mut pool, &mut slots, stream::iter([7]));
        assert_eq!(
            hear_out(&mut pool, &mut slots).await,
            [TaskStep::Sent(7), TaskStep::Ended(None)]
        );
        assert_eq!(Arc::strong_count(&made), 1, "the first task is dropped");
    }

    #[tokio::test]
    async fn a_panic_ends_the_task_and_frees_its_slot() {
        let (mut pool, mut slots) = (TaskPool::new(), Slots::default());
        start(
            &mut pool,
            &mut slots,
            stream::iter([1, 0]).map(|number| 1 / number),
        );
        assert!(matches!(
            hear_out(&mut pool, &mut slots).await[..],
            [TaskStep::Sent(1), TaskStep::Crashed(_)]
        ));
    }
}
