//! The one way out for an answer: it takes the secrets out, and makes the rest fit.

use std::sync::{Mutex, MutexGuard, PoisonError};

use hydra_ld_client::{Client, CredentialMask, Page, Url, is_secret_name, mask_secrets};
use serde_json::{Map, Value as Json};

use crate::text;

pub const MASK: &str = "***";
/// About 6,000 tokens.
const MAX_BYTES: usize = 20_000;
/// Ends a URL whose secrets are hidden, before its number.
const HIDDEN_URL: &str = "#hidden-";
const MAX_HIDDEN_URLS: usize = 10_000;

/// How much of each thing an answer has room for.
#[derive(Clone, Copy)]
pub struct Room {
    /// Members, operations and classes.
    pub entries: usize,
    /// The keys of an object, and the fields of an operation.
    pub keys: usize,
    /// The values of a property.
    pub values: usize,
    pub characters: usize,
    pub depth: usize,
}

/// Each is tried until the answer fits.
#[rustfmt::skip]
const ROOMS: [Room; 5] = [
    Room { entries: 50, keys: 200, values: 100, characters: 4000, depth: 4 },
    Room { entries: 30, keys: 100, values: 20, characters: 300, depth: 3 },
    Room { entries: 15, keys: 50, values: 10, characters: 200, depth: 2 },
    Room { entries: 8, keys: 20, values: 3, characters: 120, depth: 1 },
    Room { entries: 2, keys: 8, values: 2, characters: 80, depth: 1 },
];

/// The first `room` of `items`, and how many are left out.
pub fn first_of(items: impl ExactSizeIterator<Item = Json>, room: usize) -> Json {
    let left_out = items.len().saturating_sub(room);
    let more = (left_out > 0).then(|| format!("… {left_out} more").into());
    items.take(room).chain(more).collect()
}

pub struct Outlet {
    client: Client,
    /// URLs with a secret of the server's, such as a page token. The assistant can follow them by their numbers.
    hidden_urls: Mutex<Vec<String>>,
}

impl Outlet {
    pub fn new(client: Client) -> Outlet {
        Outlet {
            client,
            hidden_urls: Mutex::default(),
        }
    }

    /// The answer as JSON text. `url` is where it came from.
    pub fn write(&self, url: &Url, answer: &dyn Fn(Room) -> Json) -> String {
        let mask = self.client.credential_mask(url);
        for room in ROOMS {
            let written = self.clean(answer(room), &mask, room).to_string();
            let written = text::json(&written);
            if written.len() <= MAX_BYTES {
                return written.into_owned();
            }
        }
        // The status of a write must get through, whatever came with it.
        let [.., smallest] = ROOMS;
        let whole = self.clean(answer(smallest), &mask, smallest);
        let mut brief = Map::new();
        for key in ["sent", "status", "location"] {
            brief.extend(whole.get(key).map(|value| (key.to_owned(), value.clone())));
        }
        brief.insert("note".to_owned(), "The answer is too large to show.".into());
        text::json(&Json::from(brief).to_string()).into_owned()
    }

    fn clean(&self, json: Json, mask: &CredentialMask, room: Room) -> Json {
        match json {
            Json::String(text) => self.clean_text(&text, mask, room).into(),
            Json::Array(items) => items
                .into_iter()
                .map(|item| self.clean(item, mask, room))
                .collect(),
            Json::Object(entries) => {
                let entry = |(key, value): (String, Json)| {
                    let value = match value {
                        Json::Null | Json::Bool(_) => value,
                        _ if is_secret_name(&key) => MASK.into(),
                        _ => self.clean(value, mask, room),
                    };
                    (self.clean_text(&key, mask, room), value)
                };
                entries.into_iter().map(entry).collect()
            }
            // A key may be all digits, and be quoted as a number.
            Json::Number(number) if is_long_secret(&number.to_string(), mask) => MASK.into(),
            Json::Null | Json::Bool(_) | Json::Number(_) => json,
        }
    }

    /// It is cut last, since the start of a secret would no longer be recognised.
    fn clean_text(&self, text: &str, mask: &CredentialMask, room: Room) -> String {
        const LONGEST_URL: usize = 2000;
        let masked = mask_secrets(&mask.apply(text));
        let is_url =
            (text.starts_with('/') || text.starts_with("http://") || text.starts_with("https://"))
                && !text.contains(char::is_whitespace)
                && text.len() <= LONGEST_URL;
        if is_url {
            return if masked == text {
                masked
            } else {
                self.hide(text, masked)
            };
        }
        match masked.char_indices().nth(room.characters) {
            Some((end, _)) => {
                let (start, rest) = masked.split_at(end);
                format!("{start}… ({} more characters)", rest.chars().count())
            }
            None => masked,
        }
    }

    fn hidden_urls(&self) -> MutexGuard<'_, Vec<String>> {
        self.hidden_urls
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn hide(&self, url: &str, masked: String) -> String {
        let mut hidden = self.hidden_urls();
        let number = hidden
            .iter()
            .position(|known| known == url)
            .unwrap_or(hidden.len());
        if number == MAX_HIDDEN_URLS {
            return masked;
        } else if number == hidden.len() {
            hidden.push(url.to_owned());
        }
        format!("{masked}{HIDDEN_URL}{number}")
    }

    /// Whether an answer would show a part of one of the page's texts as `***`.
    pub fn hides_within(&self, page: &Page) -> bool {
        let source = page.source().replace("\\/", "/");
        mask_secrets(&self.client.credential_mask(page.url()).apply(&source)) != source
    }

    /// The URL that `given` stands for, if an answer showed it with its secrets hidden.
    pub fn restore(&self, given: &str) -> String {
        let number = given
            .rsplit_once(HIDDEN_URL)
            .and_then(|(_, number)| number.parse().ok());
        let hidden = self.hidden_urls();
        number
            .and_then(|number: usize| hidden.get(number))
            .map_or(given, String::as_str)
            .to_owned()
    }
}

/// Whether `text` stands for something that an answer has hidden.
pub fn is_masked(text: &str) -> bool {
    text == MASK || (text.contains(MASK) && text.contains(HIDDEN_URL))
}

/// Whether `text` has a mark that an answer puts in place of what it has no room for.
pub fn is_cut(text: &str) -> bool {
    let follows_number = |rest: &str, words: &str| {
        let after = rest.trim_start_matches(|each: char| each.is_ascii_digit());
        after.len() < rest.len() && after.starts_with(words)
    };
    let is_rest_of_list = text
        .strip_prefix("… ")
        .is_some_and(|rest| follows_number(rest, " more") && rest.ends_with(" more"));
    let mut after_marks = text.split("… (").skip(1);
    is_rest_of_list || after_marks.any(|rest| follows_number(rest, " more characters)"))
}

/// A short number that equals a secret does so by chance, and hiding it would tell the secret.
fn is_long_secret(digits: &str, mask: &CredentialMask) -> bool {
    const DISTINCT_LENGTH: usize = 8;
    digits.len() >= DISTINCT_LENGTH && mask.apply(digits) != digits
}
