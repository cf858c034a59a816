//! The format that a request's body takes.

/// How a JSON body names its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BodyStyle {
    /// Short keys and an inline `@context`: plain JSON and JSON-LD at once.
    JsonLd,
    /// Short keys and `@type`, without `@context` or `@id`.
    Plain,
    /// Expanded JSON-LD.
    Expanded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Format {
    MergePatch,
    JsonLd,
    Json,
    JsonPatch,
    UrlEncoded,
    Multipart,
    /// The bytes of one file.
    File,
}

#[derive(Clone, Debug)]
pub(super) struct Media {
    pub format: Format,
    /// The types that the server named for this format.
    pub types: Vec<String>,
}

fn format_of(media_type: &str) -> Format {
    match media_type
        .split(';')
        .next()
        .unwrap_or_default()
        .trim()
        .to_lowercase()
        .as_str()
    {
        "application/merge-patch+json" => Format::MergePatch,
        "application/json-patch+json" => Format::JsonPatch,
        "application/ld+json" => Format::JsonLd,
        "application/x-www-form-urlencoded" => Format::UrlEncoded,
        "multipart/form-data" => Format::Multipart,
        other if other == "application/json" || other.ends_with("+json") => Format::Json,
        _ => Format::File,
    }
}

impl Format {
    pub(super) fn is_json(self) -> bool {
        matches!(
            self,
            Format::MergePatch | Format::JsonLd | Format::Json | Format::JsonPatch
        )
    }
}

impl Media {
    pub(super) fn of(media_type: &str) -> Media {
        Media {
            format: format_of(media_type),
            types: vec![media_type.to_owned()],
        }
    }

    /// The best of the types that a server accepts.
    pub(super) fn choose(accepted: &[String], is_patch: bool) -> Option<Media> {
        let formats = accepted.iter().map(|media_type| format_of(media_type));
        let format =
            formats.min_by_key(|format| (!is_patch && *format == Format::MergePatch, *format))?;
        Some(Media {
            format,
            types: accepted
                .iter()
                .filter(|media_type| format_of(media_type) == format)
                .cloned()
                .collect(),
        })
    }
}
