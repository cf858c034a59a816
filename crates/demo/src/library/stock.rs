//! The fictional books and people that the library opens with. Everything is computed from ids,
//! so that screenshots and snapshots never change.

use serde_json::{Value, json};

use super::titles::{self, pick};
use super::{Author, Book, Library, Member, Record};
use crate::vocabulary::classes::GENRES;
use crate::vocabulary::collections::{AUTHORS, MEMBERS};

const BOOK_COUNT: u32 = 300;

const AUTHOR_NAMES: [&str; 30] = [
    "Mira Fernwhistle",
    "Tobias Quillon",
    "Noor Halvane",
    "Edda Larkspur",
    "Kenji Morrowby",
    "Zoé Bellerive",
    "Anselm Pike",
    "Priya Wendlow",
    "Osric Thimble",
    "Lucía Marevento",
    "Femi Oakhollow",
    "Ingrid Sollowen",
    "Jürgen Teewald",
    "Wren Ashgable",
    "Dalia Verrick",
    "Hugo Pemberlow",
    "Sunniva Rook",
    "Tariq Elmsong",
    "Odile Varenne",
    "Bram Tolliwick",
    "Yara Nettlecombe",
    "Caspian Dray",
    "星野原 灯",
    "Ilse Brackenby",
    "Mateo Solombra",
    "Greta Winnowby",
    "Samir Dunewell",
    "Fenna Marlspike",
    "Ravi Cloudesley",
    "Thea Pennywort",
];
const MEMBER_NAMES: [&str; 8] = [
    "Ada Plover",
    "Ben Tansy",
    "Cleo Marsh",
    "Dev Linnet",
    "Esme Sorrel",
    "Finn Alder",
    "Gita Brook",
    "Hal Juniper",
];
const MOTTOS: [(&str, &str); 4] = [
    ("One more page, then tea.", "en"),
    ("Chaque marge est un jardin.", "fr"),
    ("Erst lesen, dann lüften.", "de"),
    ("Sin prisa y con tinta.", "es"),
];
const THEMES: [&str; 6] = [
    "friendship",
    "journeys",
    "winter",
    "letters",
    "islands",
    "music",
];
const OPINIONS: [&str; 5] = [
    "I missed my stop twice.",
    "Slow to start, lovely by the end.",
    "Best read aloud, with biscuits.",
    "The map alone is worth the loan.",
    "Charming, if a chapter too long.",
];

impl Library {
    pub fn stocked() -> Self {
        Self {
            books: (1..=BOOK_COUNT).map(book).collect(),
            authors: (1..).zip(AUTHOR_NAMES).map(author).collect(),
            members: (1..).zip(MEMBER_NAMES).map(member).collect(),
        }
    }
}

fn book(id: u32) -> Book {
    let subject = titles::subject(id).to_lowercase();
    // The 979-0 range is set aside for printed music, so these belong to no real book.
    let isbn = format!("9790000{id:06}");
    Book {
        record: record(json!({
            "title": titles::title(id),
            "author": AUTHORS.iri(cycle(id, AUTHOR_NAMES.len())),
            "published": date(1985 + id * 17 % 39, id),
            "genre": pick(GENRES, id),
            "isbn": isbn,
            "keywords": [subject, pick(&THEMES, id)],
            "summary": format!("A lost {subject} in {}.", titles::setting(id)),
            "size": { "width": 120 + id % 4 * 9, "height": 190 + id % 5 * 8 },
        })),
        loan: (id % 9 == 2).then(|| loan(id / 9 + 1)),
        reviews: (0..(id + 1) % 3).map(|nth| review(id + nth)).collect(),
        cover: None,
    }
}

fn loan(nth: u32) -> Record {
    record(json!({
        "borrower": MEMBERS.iri(cycle(nth, MEMBER_NAMES.len())),
        "due": date(2035, nth),
    }))
}

fn review(nth: u32) -> Record {
    record(json!({
        "rating": pick(&[5, 4, 5, 4, 3], nth),
        "body": pick(&OPINIONS, nth),
        "reviewer": { "name": pick(&MEMBER_NAMES, nth), "town": titles::setting(nth) },
        "spoilers": false,
    }))
}

fn author((id, name): (u32, &str)) -> Author {
    let (motto, language) = pick(&MOTTOS, id);
    let place = titles::setting(id);
    Author {
        record: record(json!({
            "name": name,
            "born": date(1930 + id * 11 % 35, id),
            "motto": { "@value": motto, "@language": language },
            "biography": format!("Grew up in {place}.\nWrites before breakfast."),
            "series": {
                "name": format!("{} Tales", titles::subject(id)),
                "partOf": { "name": format!("The {place} Cycle") },
            },
        })),
        portrait: None,
    }
}

fn member((id, name): (u32, &str)) -> Member {
    Member {
        record: record(json!({
            "name": name,
            "email": format!("{}@example.org", name.to_lowercase().replace(' ', ".")),
            "plan": pick(&["lib:Reader", "lib:Student", "lib:Family"], id),
            "newsletter": id % 2 == 1,
            "deposit": f64::from(id) * 2.0 + 10.5,
            "reminder": format!("{:02}:30:00", 8 + id),
        })),
        reservation: None,
    }
}

/// Goes round the ids from 1 to `count`.
fn cycle(nth: u32, count: usize) -> u32 {
    (nth - 1) % count as u32 + 1
}

fn date(year: u32, seed: u32) -> String {
    format!("{year}-{:02}-{:02}", seed * 5 % 12 + 1, seed * 11 % 28 + 1)
}

fn record(object: Value) -> Record {
    match object {
        Value::Object(record) => record,
        _ => Record::new(),
    }
}
