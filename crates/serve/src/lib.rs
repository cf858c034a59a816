//! The server behind the `hydra-serve` program.
//!
//! This library exists so that the tests and the benchmark of hydra-tui can start one. It is not
//! kept compatible between releases.

mod address;
mod datatype;
mod description;
mod documents;
mod model;
mod record;
mod service;
mod store;
mod submission;
mod vocabulary;

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use axum::handler::Handler;
use axum::serve::ListenerExt;
use hydra_ld_client::Url;
use tokio::net::TcpListener;
use tokio::sync::oneshot;

use address::Hosts;
use documents::Contexts;
use model::Api;
use service::Service;
use store::{Data, Store};

pub const DEFAULT_PAGE_SIZE: NonZeroUsize = NonZeroUsize::new(20).unwrap();
pub const DEFAULT_MAX_BODY_MIB: usize = 1;

/// An API as a file describes it.
pub struct Description {
    api: Api,
    notes: Vec<String>,
}

impl Description {
    /// Reads Hydra documentation or a vocabulary, from a file or an http(s) URL.
    pub async fn load(location: &str) -> Result<Self> {
        let (api, notes) = description::load(location).await?;
        Ok(Self {
            api,
            notes: notes.0,
        })
    }

    /// What was left out, or will not be checked.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The Hydra documentation that is served for it, as JSON-LD.
    pub fn documentation(&self) -> String {
        format!("{:#}\n", documents::documentation(&self.api))
    }
}

pub struct Options {
    pub address: SocketAddr,
    /// Without one, the data is in memory.
    pub database: Option<PathBuf>,
    /// Where a proxy makes the server public.
    pub origin: Option<Url>,
    pub page_size: NonZeroUsize,
    pub max_body_mib: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            address: (Ipv4Addr::LOCALHOST, 0).into(),
            database: None,
            origin: None,
            page_size: DEFAULT_PAGE_SIZE,
            max_body_mib: DEFAULT_MAX_BODY_MIB,
        }
    }
}

/// A running server. Dropping it stops the server.
#[must_use = "the server stops when this is dropped"]
pub struct Server {
    url: Url,
    notes: Vec<String>,
    _stop_on_drop: oneshot::Sender<()>,
}

impl Server {
    /// Serves from a task on the current tokio runtime.
    pub async fn start(description: Description, options: Options) -> Result<Self> {
        // Before the database, so that a taken port leaves no new file behind.
        let listener = TcpListener::bind(options.address).await;
        let listener = listener.with_context(|| format!("cannot listen on {}", options.address))?;
        let mut address = listener.local_addr()?;
        let only_loopback = address.ip().is_loopback();
        if address.ip().is_unspecified() {
            address.set_ip(IpAddr::V4(Ipv4Addr::LOCALHOST));
        }
        let url = Url::parse(&format!("http://{address}/"))?;
        let store = Store::open(options.database.as_deref())?;
        let notes = store.transaction(false, |data| unserved(&description.api, data))?;
        let service = Service {
            documentation: description.documentation().into(),
            contexts: Contexts::of(&description.api),
            api: description.api,
            store,
            turn: Arc::default(),
            hosts: Hosts {
                public: options.origin,
                listening: url.clone(),
                only_loopback,
            },
            page_size: options.page_size,
            max_body_mib: options.max_body_mib,
        };
        let handler = service::handle.with_state(Arc::new(service));
        let listener = listener.tap_io(|stream| {
            // Only latency depends on this, so a connection that refuses is still served.
            let _ = stream.set_nodelay(true);
        });
        let (stop, stopped) = oneshot::channel();
        let server = axum::serve(listener, handler.into_make_service());
        let server = server.with_graceful_shutdown(async {
            let _ = stopped.await;
        });
        tokio::spawn(server.into_future());
        Ok(Self {
            url,
            notes,
            _stop_on_drop: stop,
        })
    }

    /// The entry point, such as `http://127.0.0.1:8080/`.
    pub fn url(&self) -> &str {
        self.url.as_str()
    }

    /// What the database holds and the description does not have.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

fn unserved(api: &Api, data: &Data<'_>) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for class in data.classes()? {
        let count = data.count(&class)?;
        if count > 0 && api.served_class(&class).is_none() {
            notes.push(format!(
                "the resources of the class {class} ({count}) are kept, but not served. \
                 If it was renamed, give the new class this owl:equivalentClass"
            ));
        }
    }
    for property in data.properties()? {
        if api
            .classes()
            .iter()
            .all(|class| class.field(&property).is_none())
        {
            notes.push(format!(
                "the values of the property {property} are kept, but not served. \
                 If it was renamed, give the new property this owl:equivalentProperty"
            ));
        }
    }
    Ok(notes)
}
