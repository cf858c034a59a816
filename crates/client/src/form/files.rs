//! The local files that a user names in a form. Each is read whole, so each is under the limit on size.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

pub(super) fn expand_home(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(path),
    }
}

pub(super) fn media_type_of(path: &Path) -> String {
    mime_guess::from_path(path)
        .first_or_octet_stream()
        .to_string()
}

/// The content of a file, or why it cannot be had, as a phrase.
pub(super) fn read_within(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    if limit == 0 {
        return Err("this client reads no local files".to_owned());
    }
    let mut content = Vec::new();
    // A pipe or a device has no size to ask for, so one byte more than the limit is read.
    let read = File::open(path)
        .and_then(|file| file.take(limit.saturating_add(1)).read_to_end(&mut content));
    match read {
        Ok(length) if length as u64 > limit => Err(format!(
            "it is over the limit of {limit} bytes for the size of a file"
        )),
        Ok(_) => Ok(content),
        Err(error) => Err(error.to_string()),
    }
}

/// As [`read_within`], for a path as it was typed. The phrase follows the name of a field.
pub(super) fn read_typed(path: &str, limit: u64) -> Result<Vec<u8>, String> {
    read_within(&expand_home(path), limit).map_err(|cause| format!("cannot read {path}: {cause}"))
}
