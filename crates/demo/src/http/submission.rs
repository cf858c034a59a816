//! A request's body, read in the way that its operation documents.

use axum::body::Bytes;
use axum::extract::multipart::MultipartError;
use axum::extract::{FromRequest, Multipart, Request};
use hydra_tui_http::{media_type, merge_patch};
use serde_json::Value;

use super::Problem;
use crate::library::{Image, Library, Record};
use crate::validation::validate;
use crate::vocabulary::Kind;
use crate::vocabulary::classes::Class;
use crate::vocabulary::operations::{Operation, Payload};

/// The fields and the file that were sent for an operation, not yet validated.
pub struct Submission {
    class: Option<&'static Class>,
    fields: Record,
    file: Option<Image>,
}

impl Submission {
    pub async fn read(request: Request, operation: &Operation) -> Result<Self, Problem> {
        let media_type = accepted_media_type(&request, operation.payload)?;
        let (fields, file) = match operation.payload {
            Payload::Nothing => (Record::new(), None),
            Payload::Json(_) | Payload::MergePatch(_) => {
                (json_object(&bytes(request).await?)?, None)
            }
            Payload::UrlEncoded(class) => (url_encoded(&bytes(request).await?, class), None),
            Payload::Multipart(_) => multipart(request).await?,
            Payload::Image => (
                Record::new(),
                Some(Image {
                    media_type,
                    bytes: bytes(request).await?,
                }),
            ),
        };
        Ok(Self {
            class: operation.payload.class(),
            fields,
            file,
        })
    }

    /// Takes the fields as a merge patch, and fills in the rest from `current`.
    pub fn patching(self, current: &Record) -> Self {
        Self {
            fields: merge_patch(current.clone(), self.fields),
            ..self
        }
    }

    pub fn record(&self, library: &Library) -> Result<Record, Problem> {
        match self.class {
            Some(class) => Ok(validate(class, &self.fields, library)?),
            None => Ok(Record::new()),
        }
    }

    pub fn into_image(self) -> Result<Image, Problem> {
        self.file
            .filter(|image| !image.bytes.is_empty())
            .ok_or_else(|| Problem::bad_request("The file is missing or empty."))
    }
}

fn accepted_media_type(request: &Request, payload: Payload) -> Result<String, Problem> {
    let media_type = media_type(request.headers());
    let covers = |range: &&str| match range.strip_suffix('*') {
        Some(prefix) => media_type.starts_with(prefix),
        None => media_type == *range,
    };
    let accepted = payload.media_types();
    if accepted.is_empty() || accepted.iter().any(covers) {
        return Ok(media_type);
    }
    Err(Problem::unsupported_media_type(accepted))
}

async fn bytes(request: Request) -> Result<Bytes, Problem> {
    Bytes::from_request(request, &())
        .await
        .map_err(|error| Problem::bad_request(error.body_text()))
}

fn json_object(body: &[u8]) -> Result<Record, Problem> {
    serde_json::from_slice(body)
        .map_err(|error| Problem::bad_request(format!("The body is not a JSON object: {error}.")))
}

fn url_encoded(body: &[u8], class: &Class) -> Record {
    let is_integer = |key: &str| {
        class
            .fields
            .iter()
            .any(|field| field.key == key && matches!(field.kind, Kind::Integer { .. }))
    };
    url::form_urlencoded::parse(body)
        .map(|(key, text)| {
            let value = match text.parse::<i64>() {
                Ok(number) if is_integer(&key) => Value::from(number),
                _ => Value::from(text),
            };
            (key.into_owned(), value)
        })
        .collect()
}

async fn multipart(request: Request) -> Result<(Record, Option<Image>), Problem> {
    let malformed = |error: MultipartError| Problem::bad_request(error.body_text());
    let mut parts = Multipart::from_request(request, &())
        .await
        .map_err(|error| Problem::bad_request(error.body_text()))?;
    let (mut fields, mut file) = (Record::new(), None);
    while let Some(part) = parts.next_field().await.map_err(malformed)? {
        let key = part.name().unwrap_or_default().to_owned();
        let value = if part.file_name().is_some() {
            let media_type = part.content_type().unwrap_or("text/plain").to_owned();
            let bytes = part.bytes().await.map_err(malformed)?;
            file.insert(Image { media_type, bytes }).media_type.clone()
        } else {
            part.text().await.map_err(malformed)?
        };
        fields.insert(key, value.into());
    }
    Ok((fields, file))
}
