//! A loopback server that can also misbehave.

use std::sync::{Arc, Mutex};

use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;
use url::Url;

#[derive(Clone, Debug)]
pub struct Seen {
    pub method: String,
    pub path: String,
    pub body: Vec<u8>,
    /// Counts from 0, over all connections.
    pub number: usize,
    pub connection: usize,
    headers: Vec<(String, String)>,
}

impl Seen {
    pub fn header(&self, name: &str) -> Option<&str> {
        let found = self.headers.iter().find(|(each, _)| each == name);
        found.map(|(_, value)| value.as_str())
    }
}

pub enum Reply {
    Whole(Vec<u8>),
    /// These bytes, and then the connection is closed.
    Cut(&'static str),
    Silence,
}

pub fn reply(status: u16, headers: &[(&str, &str)], body: impl AsRef<[u8]>) -> Reply {
    let body = body.as_ref();
    let mut head = format!("HTTP/1.1 {status} X\r\nContent-Length: {}\r\n", body.len());
    for (name, value) in headers {
        head += &format!("{name}: {value}\r\n");
    }
    Reply::Whole([head.as_bytes(), b"\r\n", body].concat())
}

pub fn ok(body: impl AsRef<[u8]>) -> Reply {
    reply(200, &[], body)
}

pub fn redirect(status: u16, location: &str) -> Reply {
    reply(status, &[("Location", location)], "")
}

type Answer = dyn Fn(&Seen) -> Reply + Send + Sync;

#[derive(Clone)]
pub struct Server {
    root: Url,
    seen: Arc<Mutex<Vec<Seen>>>,
    answer: Arc<Answer>,
}

impl Server {
    pub async fn start(answer: impl Fn(&Seen) -> Reply + Send + Sync + 'static) -> Self {
        Self::listen(None, Arc::new(answer)).await
    }

    pub async fn listen(tls: Option<TlsAcceptor>, answer: Arc<Answer>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let scheme = if tls.is_some() { "https" } else { "http" };
        let root = format!("{scheme}://{}/", listener.local_addr().unwrap());
        let server = Self {
            root: root.parse().unwrap(),
            seen: Arc::default(),
            answer,
        };
        let handle = server.clone();
        tokio::spawn(async move {
            for connection in 0.. {
                let (stream, _) = listener.accept().await.unwrap();
                let (server, tls) = (server.clone(), tls.clone());
                tokio::spawn(async move {
                    match tls {
                        Some(tls) => {
                            server
                                .serve(tls.accept(stream).await.ok()?, connection)
                                .await
                        }
                        None => server.serve(stream, connection).await,
                    }
                });
            }
        });
        handle
    }

    pub fn url(&self, path: &str) -> Url {
        self.root.join(path).unwrap()
    }

    pub fn seen(&self) -> Vec<Seen> {
        self.seen.lock().unwrap().clone()
    }

    pub fn last(&self) -> Seen {
        self.seen().pop().unwrap()
    }

    /// Each request so far as "METHOD /path".
    pub fn requests(&self) -> Vec<String> {
        let line = |seen: Seen| format!("{} {}", seen.method, seen.path);
        self.seen().into_iter().map(line).collect()
    }

    async fn serve(&self, stream: impl AsyncRead + AsyncWrite + Unpin, id: usize) -> Option<()> {
        let mut stream = BufReader::new(stream);
        loop {
            let mut request = read_request(&mut stream, id).await?;
            {
                let mut seen = self.seen.lock().unwrap();
                request.number = seen.len();
                seen.push(request.clone());
            }
            match (self.answer)(&request) {
                Reply::Whole(bytes) => stream.write_all(&bytes).await.ok()?,
                Reply::Cut(text) => return stream.write_all(text.as_bytes()).await.ok(),
                Reply::Silence => std::future::pending().await,
            }
            stream.flush().await.ok()?;
        }
    }
}

async fn read_request(
    stream: &mut BufReader<impl AsyncRead + Unpin>,
    connection: usize,
) -> Option<Seen> {
    let mut lines = (&mut *stream).lines();
    let first = lines.next_line().await.ok()??;
    let mut words = first.split(' ').map(str::to_owned);
    let mut seen = Seen {
        method: words.next()?,
        path: words.next()?,
        body: Vec::new(),
        number: 0,
        connection,
        headers: Vec::new(),
    };
    while let Some((name, value)) = lines.next_line().await.ok()??.split_once(':') {
        seen.headers
            .push((name.to_lowercase(), value.trim().to_owned()));
    }
    let length = seen.header("content-length").unwrap_or("0");
    seen.body = vec![0; length.parse().ok()?];
    stream.read_exact(&mut seen.body).await.ok()?;
    Some(seen)
}

/// A URL on a port that is ours but refuses connections, for as long as the socket is kept.
pub fn refusing() -> (tokio::net::TcpSocket, Url) {
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let url = format!("http://{}/", socket.local_addr().unwrap());
    (socket, url.parse().unwrap())
}
