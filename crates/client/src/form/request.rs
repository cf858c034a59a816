//! A request that is ready to be sent, shown or copied.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use url::Url;

use super::{
    audit::Audit,
    files::{media_type_of, read_within},
};
use crate::{
    base::error::Error,
    model::{Retraction, Status},
};

#[derive(Clone, Debug)]
pub(super) enum Part {
    Text(String),
    File(PathBuf),
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    None,
    Whole(Part),
    Multipart {
        boundary: String,
        parts: Vec<(String, Part)>,
    },
}

/// One HTTP request, made by [`Form::request`](super::Form::request).
#[derive(Clone)]
pub struct Request {
    pub(super) method: String,
    pub(super) url: Url,
    pub(crate) headers: Vec<(String, String)>,
    pub(super) body: Body,
    pub(crate) statuses: Vec<Status>,
    pub(crate) retraction: Option<Retraction>,
    /// The check for side effects that is still to be passed.
    pub(crate) audit: Option<Arc<Audit>>,
    pub(super) max_file_size: u64,
}

impl std::fmt::Debug for Request {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // The body may hold a password.
        write!(f, "Request({} {})", self.method, self.url)
    }
}

/// One word for a POSIX shell. Control characters are spelled out, so that pasting runs nothing.
fn quote(text: &str) -> String {
    let is_hidden = |c: char| {
        (c.is_control() && c != '\n')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.is_empty()
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_./:".contains(c))
    {
        return text.to_owned();
    }
    let spell = |c: char| match c {
        '\'' => r"'\''".to_owned(),
        c if is_hidden(c) => format!(
            "'\"$(printf '{}')\"'",
            c.to_string()
                .bytes()
                .map(|byte| format!("\\{byte:03o}"))
                .collect::<String>()
        ),
        c => c.to_string(),
    };
    format!("'{}'", text.chars().map(spell).collect::<String>())
}

impl Request {
    /// The HTTP method.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// Where it goes.
    pub fn url(&self) -> &Url {
        &self.url
    }

    /// Lets it be sent although its operation is retracted, if that [can be overridden](crate::Retraction::can_be_overridden).
    #[must_use]
    pub fn despite_retraction(self) -> Request {
        Request {
            retraction: self
                .retraction
                .filter(|retraction| !retraction.can_be_overridden()),
            ..self
        }
    }

    /// Lets it be sent although it has [side effects](crate::Client::side_effects).
    #[must_use]
    pub fn despite_side_effects(self) -> Request {
        Request {
            audit: None,
            ..self
        }
    }

    /// Drops `If-Match`, so that it overwrites whatever the server has now.
    #[must_use]
    pub fn unconditional(mut self) -> Request {
        self.headers.retain(|(name, _)| name != "If-Match");
        self
    }

    /// The body with each file's content given by `content`.
    fn assemble<E>(
        &self,
        content: impl Fn(&Path) -> Result<Vec<u8>, E>,
    ) -> Result<Option<Vec<u8>>, E> {
        let bytes = |part: &Part| match part {
            Part::Text(text) => Ok(text.clone().into_bytes()),
            Part::File(path) => content(path),
        };
        let (boundary, parts) = match &self.body {
            Body::None => return Ok(None),
            Body::Whole(part) => return bytes(part).map(Some),
            Body::Multipart { boundary, parts } => (boundary, parts),
        };
        let escape = |name: &str| {
            name.replace('"', "%22")
                .replace('\r', "%0D")
                .replace('\n', "%0A")
        };
        let mut body = Vec::new();
        for (name, part) in parts {
            let mut head = format!(
                "--{boundary}\r\nContent-Disposition: form-data; name=\"{}\"",
                escape(name)
            );
            if let Part::File(path) = part {
                let file_name = path.file_name().unwrap_or_default().to_string_lossy();
                head += &format!(
                    "; filename=\"{}\"\r\nContent-Type: {}",
                    escape(&file_name),
                    media_type_of(path)
                );
            }
            body.extend(
                [
                    head.into_bytes(),
                    b"\r\n\r\n".to_vec(),
                    bytes(part)?,
                    b"\r\n".to_vec(),
                ]
                .concat(),
            );
        }
        body.extend(format!("--{boundary}--\r\n").into_bytes());
        Ok(Some(body))
    }

    /// The bytes to send. It reads the files, so it blocks.
    pub(crate) fn bytes(&self) -> Result<Option<Vec<u8>>, Error> {
        self.assemble(|path| {
            read_within(path, self.max_file_size).map_err(|cause| Error::File {
                path: path.display().to_string(),
                cause,
            })
        })
    }

    /// The headers that are sent. Its own beat the client's, except for a Content-Type that the user set.
    fn with<'a>(
        &'a self,
        standing: &'a [(String, String)],
    ) -> impl Iterator<Item = &'a (String, String)> {
        let has = |headers: &[(String, String)], name: &str| {
            headers
                .iter()
                .any(|(other, _)| other.eq_ignore_ascii_case(name))
        };
        let kept = standing
            .iter()
            .filter(move |(name, _)| name == "Content-Type" || !has(&self.headers, name));
        kept.chain(
            self.headers
                .iter()
                .filter(move |(name, _)| name != "Content-Type" || !has(standing, name)),
        )
    }

    /// The request as it goes on the wire, with a file's name in place of its content.
    pub(crate) fn to_text(&self, standing: &[(String, String)]) -> String {
        let headers: String = self
            .with(standing)
            .map(|(name, value)| format!("{name}: {value}\n"))
            .collect();
        let Ok(body) = self.assemble::<std::convert::Infallible>(|path| {
            Ok(format!("<the content of {}>", path.display()).into_bytes())
        });
        let body = body
            .map(|body| {
                format!(
                    "\n{}\n",
                    String::from_utf8_lossy(&body)
                        .replace("\r\n", "\n")
                        .trim_end()
                )
            })
            .unwrap_or_default();
        format!("{} {}\n{headers}{body}", self.method, self.url)
    }

    pub(crate) fn to_curl(&self, standing: &[(String, String)]) -> String {
        let mut words = vec![format!(
            "curl --globoff -X {} {}",
            quote(&self.method),
            quote(self.url.as_str())
        )];
        // curl chooses its own boundary.
        let is_sent =
            |name: &str| !(matches!(self.body, Body::Multipart { .. }) && name == "Content-Type");
        let headers = self.with(standing).filter(|(name, _)| is_sent(name));
        words.extend(
            headers.map(|(name, value)| format!("-H {}", quote(&format!("{name}: {value}")))),
        );
        match &self.body {
            Body::None => {}
            Body::Whole(Part::Text(text)) => words.push(format!("--data-raw {}", quote(text))),
            Body::Whole(Part::File(path)) => words.push(format!(
                "--data-binary {}",
                quote(&format!("@{}", path.display()))
            )),
            Body::Multipart { parts, .. } => words.extend(parts.iter().map(|(name, part)| {
                // In curl's syntax an `=` in the name would start the value, and could name a local file.
                let name = name.replace('=', "%3D");
                match part {
                    Part::Text(text) => {
                        format!("--form-string {}", quote(&format!("{name}={text}")))
                    }
                    Part::File(path) => format!(
                        "-F {}",
                        quote(&format!(
                            "{name}=@\"{}\";type={}",
                            path.display()
                                .to_string()
                                .replace('\\', r"\\")
                                .replace('"', "\\\""),
                            media_type_of(path)
                        ))
                    ),
                }
            })),
        }
        words.join(" \\\n  ")
    }
}
