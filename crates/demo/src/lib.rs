//! A small lending library, served as a Hydra API on the loopback interface.
//!
//! Its books and people are fictional, and the same at every start.
//!
//! ```
//! # #[tokio::main]
//! # async fn main() -> std::io::Result<()> {
//! let demo = hydra_tui_demo::Demo::start(0).await?;
//! assert!(demo.url().starts_with("http://127.0.0.1:"));
//! # Ok(())
//! # }
//! ```

mod http;
mod library;
mod routes;
mod validation;
mod vocabulary;

use std::io;
use std::net::Ipv4Addr;

use axum::serve::ListenerExt;
use tokio::net::TcpListener;
use tokio::sync::oneshot;

/// The bearer token that unlocks "Restock the library". The entry point gives it away.
pub const TOKEN: &str = "open-sesame";

/// A running demo server. Dropping it stops the server.
#[derive(Debug)]
#[must_use = "the server stops when this is dropped"]
pub struct Demo {
    url: String,
    _stop_on_drop: oneshot::Sender<()>,
}

impl Demo {
    /// Serves a freshly stocked library on `127.0.0.1:port`, from a task on the current tokio
    /// runtime. Port 0 takes any free port.
    ///
    /// # Errors
    ///
    /// If the port cannot be bound.
    pub async fn start(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
        let url = format!("http://{}/", listener.local_addr()?);
        let listener = listener.tap_io(|stream| {
            // Only latency depends on this, so a connection that refuses is still served.
            let _ = stream.set_nodelay(true);
        });
        let (stop, stopped) = oneshot::channel();
        // Aborting the task instead would leave keep-alive connections answering.
        let server = axum::serve(listener, http::with_protocol(routes::router()))
            .with_graceful_shutdown(async {
                let _ = stopped.await;
            });
        tokio::spawn(server.into_future());
        Ok(Self {
            url,
            _stop_on_drop: stop,
        })
    }

    /// The entry point, such as `http://127.0.0.1:8080/`.
    pub fn url(&self) -> &str {
        &self.url
    }
}
