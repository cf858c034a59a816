//! A small HTTP/1.1 server on loopback, which logs when each request came and its answer's last byte left.

use std::{
    collections::HashMap,
    io::{self, BufRead, BufReader, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

use crate::api::{Api, DOCUMENTATION, OPENAPI, turtle};

#[derive(Clone)]
pub struct Exchange {
    pub path: String,
    /// Connections are numbered in the order in which they were accepted.
    pub connection: usize,
    pub asked: Instant,
    pub answered: Instant,
}

struct Site {
    api: Api,
    address: SocketAddr,
    delay: fn(&str) -> Duration,
    bodies: Mutex<HashMap<String, Arc<String>>>,
    log: Mutex<Vec<Exchange>>,
}

pub struct Server(Arc<Site>);

impl Server {
    pub fn start(api: Api) -> Server {
        Server::delayed(api, |_| Duration::ZERO)
    }

    /// A server that waits before each answer, for as long as `delay` says of its path.
    pub fn delayed(api: Api, delay: fn(&str) -> Duration) -> Server {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let site = Arc::new(Site {
            api,
            address,
            delay,
            bodies: Mutex::default(),
            log: Mutex::default(),
        });
        let server = Server(site.clone());
        thread::spawn(move || {
            for (connection, stream) in listener.incoming().flatten().enumerate() {
                let site = site.clone();
                thread::spawn(move || site.serve(&stream, connection));
            }
        });
        server
    }

    /// The URL of a document, which is generated now so that no measurement waits for it.
    pub fn url(&self, path: &str) -> String {
        self.body(path);
        self.body(DOCUMENTATION);
        self.0.body(OPENAPI);
        format!("http://{}{path}", self.0.address)
    }

    pub fn body(&self, path: &str) -> Arc<String> {
        self.0.body(path).expect("the API has no such document")
    }

    /// The exchanges since the last call, in the order in which they were asked for.
    pub fn take_log(&self) -> Vec<Exchange> {
        let mut log = std::mem::take(&mut *self.0.log.lock().unwrap());
        log.sort_by_key(|exchange| exchange.asked);
        log
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.0.bodies.lock().unwrap().clear();
    }
}

impl Site {
    fn body(&self, path: &str) -> Option<Arc<String>> {
        let mut bodies = self.bodies.lock().unwrap();
        if !bodies.contains_key(path) {
            bodies.insert(
                path.to_owned(),
                Arc::new(turtle(path).or_else(|| Some(self.api.document(path)?.to_string()))?),
            );
        }
        bodies.get(path).cloned()
    }

    /// Answers carry no lifetime, so only the API's validators let a client's disk cache save a download.
    fn serve(&self, mut stream: &TcpStream, connection: usize) -> io::Result<()> {
        stream.set_nodelay(true)?;
        let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
        while let Some(request) = lines.next() {
            let headers: Vec<String> = lines.by_ref().take_while(|line| !line.is_empty()).collect();
            let is_cached = headers
                .iter()
                .any(|line| line.to_lowercase().starts_with("if-none-match:"));
            let (path, asked) = (
                request.split(' ').nth(1).unwrap_or_default().to_owned(),
                Instant::now(),
            );
            thread::sleep((self.delay)(&path));
            let (status, body) = match self.body(&path) {
                Some(_) if is_cached => ("304 Not Modified", Arc::default()),
                Some(body) => ("200 OK", body),
                None => ("404 Not Found", Arc::default()),
            };
            let mut optional = String::new();
            if self.api.has_validators {
                optional += "ETag: \"1\"\r\nCache-Control: no-cache\r\n";
            }
            if self.api.has_openapi {
                optional += &format!("Link: <{OPENAPI}>; rel=\"service-desc\"\r\n");
            }
            let media_type = if path.starts_with("/turtle/") {
                "text/turtle"
            } else {
                "application/ld+json"
            };
            let head = format!(
                "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\n{optional}\
                 Link: <http://{}{DOCUMENTATION}>; rel=\"http://www.w3.org/ns/hydra/core#apiDocumentation\"\r\n\r\n",
                body.len(),
                self.address,
            );
            // The clock is read before the last byte is sent: after it, this thread may have to wait its turn.
            let (most, last) = body.as_bytes().split_at(body.len().saturating_sub(1));
            stream.write_all(head.as_bytes())?;
            stream.write_all(most)?;
            self.log.lock().unwrap().push(Exchange {
                path,
                connection,
                asked,
                answered: Instant::now(),
            });
            stream.write_all(last)?;
        }
        Ok(())
    }
}
