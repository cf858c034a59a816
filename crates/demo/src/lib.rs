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
mod hub;
mod library;
mod routes;
mod validation;
mod vocabulary;

use std::io;
use std::net::Ipv4Addr;
use std::sync::Arc;
use std::time::Duration;

use axum::serve::ListenerExt;
use tokio::net::TcpListener;
use tokio::sync::{RwLock, oneshot};

use self::hub::Hub;
use self::library::Library;

/// The bearer token that unlocks "Restock the library". The entry point gives it away.
pub const TOKEN: &str = "open-sesame";

/// A running demo server. Dropping it stops the server.
#[must_use = "the server stops when this is dropped"]
pub struct Demo {
    url: String,
    library: Arc<RwLock<Library>>,
    hub: Hub,
    _stop_on_drop: oneshot::Sender<()>,
}

impl std::fmt::Debug for Demo {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Demo").field(&self.url).finish()
    }
}

impl Drop for Demo {
    fn drop(&mut self) {
        self.hub.close();
    }
}

impl Demo {
    /// Serves a freshly stocked library on `127.0.0.1:port`, from a task on the current tokio
    /// runtime. Port 0 takes any free port.
    ///
    /// # Errors
    ///
    /// If the port cannot be bound.
    pub async fn start(port: u16) -> io::Result<Self> {
        Self::serve(port, false).await
    }

    /// As [`Demo::start`], with a Mercure hub that tells of every change.
    ///
    /// # Errors
    ///
    /// If the port cannot be bound.
    pub async fn start_with_hub(port: u16) -> io::Result<Self> {
        Self::serve(port, true).await
    }

    /// From now on, somebody lends, returns, reviews, adds or withdraws a book after each `pause`.
    pub fn start_activity(&self, pause: Duration) {
        let (library, hub) = (self.library.clone(), self.hub.clone());
        tokio::spawn(routes::activity::run(library, hub, pause));
    }

    async fn serve(port: u16, has_hub: bool) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
        let url = format!("http://{}/", listener.local_addr()?);
        let listener = listener.tap_io(|stream| {
            // Only latency depends on this, so a connection that refuses is still served.
            let _ = stream.set_nodelay(true);
        });
        let (library, hub) = (Arc::new(RwLock::new(Library::stocked())), Hub::new());
        let mut router = http::with_protocol(routes::router(library.clone()));
        if has_hub {
            router = hub.serve_beside(router);
        }
        let (stop, stopped) = oneshot::channel();
        // Aborting the task instead would leave keep-alive connections answering.
        let server = axum::serve(listener, router).with_graceful_shutdown(async {
            let _ = stopped.await;
        });
        tokio::spawn(server.into_future());
        Ok(Self {
            url,
            library,
            hub,
            _stop_on_drop: stop,
        })
    }

    /// The entry point, such as `http://127.0.0.1:8080/`.
    pub fn url(&self) -> &str {
        &self.url
    }
}
