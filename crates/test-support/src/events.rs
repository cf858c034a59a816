//! The hub's side of streams of server-sent events.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use axum::body::Body;
use futures_util::stream;
use serde_json::Value;
use tokio::sync::mpsc;

/// Writes to every stream that a [`Reply::events`](crate::Reply::events) has opened.
#[derive(Clone, Debug, Default)]
pub struct Events(Arc<Mutex<Vec<mpsc::UnboundedSender<Vec<u8>>>>>);

impl Events {
    /// Sends bytes as they are.
    pub fn send(&self, bytes: impl AsRef<[u8]>) {
        let mut streams = self.0.lock().unwrap();
        streams.retain(|stream| stream.send(bytes.as_ref().to_vec()).is_ok());
    }

    pub fn publish(&self, id: &str, data: Value) {
        self.send(format!("id: {id}\ndata: {data}\n\n"));
    }

    /// Ends the open streams.
    pub fn hang_up(&self) {
        self.0.lock().unwrap().clear();
    }

    /// How many streams are open.
    pub fn listeners(&self) -> usize {
        let streams = self.0.lock().unwrap();
        streams.iter().filter(|stream| !stream.is_closed()).count()
    }

    pub(crate) fn listen(&self) -> Body {
        let (sender, mut receiver) = mpsc::unbounded_channel();
        sender.send(b":\n".to_vec()).unwrap();
        self.0.lock().unwrap().push(sender);
        Body::from_stream(stream::poll_fn(move |context| {
            let chunk = receiver.poll_recv(context);
            chunk.map(|chunk| chunk.map(Ok::<_, Infallible>))
        }))
    }
}
