//! A folder with a description and a database, the program serving them, and a bare HTTP client.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

pub const GARDEN: &str = include_str!("../../examples/garden.ttl");

/// With the prefixes that tests use. `:` is `https://t.example/ns#`.
pub fn turtle(statements: &str) -> String {
    let prefixes = "@prefix : <https://t.example/ns#> .
        @prefix hydra: <http://www.w3.org/ns/hydra/core#> .
        @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        @prefix schema: <https://schema.org/> .
        @prefix sh: <http://www.w3.org/ns/shacl#> .
        @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n";
    [prefixes, statements].concat()
}

pub struct Site(TempDir);

impl Site {
    pub fn new() -> Site {
        Site(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, (name, text): (&str, &str), flags: &[&str]) -> Command {
        fs::write(self.path(name), text).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_hydra-serve"));
        command
            .current_dir(self.0.path())
            .args([name, "--port", "0"])
            .args(flags);
        command
    }

    /// For a run that ends by itself.
    pub fn run(&self, file: (&str, &str), flags: &[&str]) -> Output {
        self.command(file, flags).output().unwrap()
    }

    /// What the program says as it refuses to start.
    #[track_caller]
    pub fn refusal(&self, file: (&str, &str), flags: &[&str]) -> String {
        let output = self.run(file, flags);
        assert_eq!((output.status.code(), &*output.stdout), (Some(1), &b""[..]));
        String::from_utf8(output.stderr).unwrap()
    }

    /// Serves Turtle over this site's database.
    #[track_caller]
    pub fn serve(&self, description: &str) -> Served {
        self.start(("api.ttl", description), &["--db", "data.db"])
    }

    #[track_caller]
    pub fn start(&self, file: (&str, &str), flags: &[&str]) -> Served {
        let log = self.path("stderr");
        let mut command = self.command(file, flags);
        command
            .stdout(Stdio::piped())
            .stderr(File::create(&log).unwrap());
        let mut process = command.spawn().unwrap();
        let mut url = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut url)
            .unwrap();
        let served = Served {
            process,
            host: url
                .trim()
                .trim_start_matches("http://")
                .trim_end_matches('/')
                .to_owned(),
            notes: fs::read_to_string(log).unwrap(),
        };
        assert!(served.host.starts_with("127.0.0.1:"), "{}", served.notes);
        served
    }
}

/// Dropping it kills the program, with no chance to tidy up.
pub struct Served {
    process: Child,
    pub host: String,
    pub notes: String,
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Serves Turtle from memory.
#[track_caller]
pub fn serve(description: &str) -> Served {
    Site::new().start(("api.ttl", description), &[])
}

pub struct Answer {
    pub status: u16,
    head: String,
    pub text: String,
}

impl Answer {
    pub fn header(&self, name: &str) -> &str {
        let mut fields = self.head.lines().filter_map(|line| line.split_once(": "));
        fields
            .find(|(own, _)| *own == name)
            .map_or("", |(_, value)| value)
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap()
    }

    #[track_caller]
    pub fn expect(self, status: u16) -> Answer {
        assert_eq!(self.status, status, "{}", self.text);
        self
    }

    /// Each as `path: message`.
    #[track_caller]
    pub fn violations(self) -> Vec<String> {
        assert_eq!(
            self.header("content-type"),
            "application/problem+json",
            "{}",
            self.text
        );
        let line = |each: &Value| {
            format!(
                "{}: {}",
                text(&each["propertyPath"]),
                text(&each["message"])
            )
        };
        self.expect(422).json()["violations"]
            .as_array()
            .unwrap()
            .iter()
            .map(line)
            .collect()
    }
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

pub fn exchange(
    host: &str,
    line: &str,
    headers: &[(&str, &str)],
    body: &str,
) -> io::Result<Answer> {
    let usual = [("host", host), ("content-type", "application/ld+json")];
    let usual = usual
        .iter()
        .filter(|(name, _)| headers.iter().all(|(own, _)| own != name));
    let fields: String = usual
        .chain(headers)
        .map(|(name, value)| format!("{name}: {value}\r\n"))
        .collect();
    let length = body.len();
    let request = format!(
        "{line} HTTP/1.1\r\n{fields}connection: close\r\ncontent-length: {length}\r\n\r\n{body}"
    );
    let mut stream = TcpStream::connect(host)?;
    stream.write_all(request.as_bytes())?;
    let mut answer = String::new();
    stream.read_to_string(&mut answer)?;
    let (head, text) = answer
        .split_once("\r\n\r\n")
        .ok_or(io::ErrorKind::UnexpectedEof)?;
    Ok(Answer {
        status: head[9..12].parse().unwrap(),
        head: head.to_owned(),
        text: text.to_owned(),
    })
}

impl Served {
    /// `line` is a method and a path.
    pub fn request(&self, line: &str, headers: &[(&str, &str)], body: &str) -> Answer {
        exchange(&self.host, line, headers, body).unwrap()
    }

    pub fn send(&self, line: &str, body: Value) -> Answer {
        self.request(line, &[], &body.to_string())
    }

    pub fn status(&self, line: &str) -> u16 {
        self.request(line, &[], "").status
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        self.request(&format!("GET {path}"), &[], "")
            .expect(200)
            .json()
    }

    /// A resource without its keywords and controls.
    #[track_caller]
    pub fn data(&self, path: &str) -> Value {
        let mut resource = self.get(path);
        let is_data = |key: &String| !key.starts_with('@') && !key.starts_with("hydra:");
        resource
            .as_object_mut()
            .unwrap()
            .retain(|key, _| is_data(key));
        resource
    }

    /// Gives the path of the new resource.
    #[track_caller]
    pub fn create(&self, collection: &str, body: Value) -> String {
        let answer = self.send(&format!("POST {collection}"), body).expect(201);
        answer.header("location").to_owned()
    }

    #[track_caller]
    pub fn members(&self, path: &str) -> Vec<String> {
        let page = self.get(path);
        let members = page["hydra:member"].as_array().unwrap().iter();
        members
            .map(|member| text(&member["@id"]).to_owned())
            .collect()
    }

    /// The paths that the entry point links to.
    pub fn collections(&self) -> Vec<String> {
        let entry_point = self.data("/");
        let values = entry_point.as_object().unwrap().values().map(text);
        values
            .filter(|value| value.starts_with('/'))
            .map(str::to_owned)
            .collect()
    }

    /// The documented keys of a class.
    pub fn keys(&self, class: &str) -> Vec<String> {
        let documentation = self.get("/docs");
        let mut classes = documentation["hydra:supportedClass"]
            .as_array()
            .unwrap()
            .iter();
        let class = classes.find(|each| each["hydra:title"] == class).unwrap();
        let properties = class["hydra:supportedProperty"].as_array().unwrap().iter();
        properties
            .map(|each| text(&each["hydra:title"]).to_owned())
            .collect()
    }
}

/// The example, with `/gardeners/1` who keeps `/beds/1`.
pub fn garden() -> Served {
    let served = serve(GARDEN);
    served.create("/gardeners", json!({"name": "Ines"}));
    served.create("/beds", json!({"name": "North", "keeper": "/gardeners/1"}));
    served
}
