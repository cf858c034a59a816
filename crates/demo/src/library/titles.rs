//! Invented book titles.

// The lengths are different primes, so no pair of words comes round again within 17 × 23 books.
const ADJECTIVES: [&str; 19] = [
    "Amber", "Patient", "Drowsy", "Copper", "Wayward", "Velvet", "Mossy", "Borrowed", "Tidal",
    "Gentle", "Paper", "Saffron", "Humming", "Frosted", "Bashful", "Indigo", "Roaming", "Dappled",
    "Tiny",
];
const NOUNS: [&str; 23] = [
    "Heron", "Teapot", "Orchard", "Compass", "Ferry", "Almanac", "Otter", "Lantern", "Kite",
    "Meadow", "Fiddle", "Comet", "Bicycle", "Harbour", "Badger", "Windmill", "Quilt", "Sparrow",
    "Balloon", "Garden", "Tram", "Acorn", "Sundial",
];
const PLACES: [&str; 17] = [
    "Fernwick",
    "Larkmoor",
    "Ossery",
    "Pellam",
    "Quillby",
    "Brindle",
    "Tansy Bay",
    "Elderholt",
    "Mirrow",
    "Sorrel",
    "Wrenfold",
    "Ambry",
    "Nettlesea",
    "Halloway",
    "Dunmarrow",
    "Ivelet",
    "Cobble",
];

/// Titles, by book id, that try a terminal's handling of accents, wide and right-to-left text.
const OTHER_SCRIPTS: [(u32, &str); 7] = [
    (6, "Le Café des Hérons"),
    (13, "Über sieben Teekannen"),
    (23, "月夜の灯台と猫"),
    (27, "حديقة الفوانيس النائمة"),
    (31, "茶壶里的小星河"),
    (36, "העפיפון של הלוטרה"),
    (39, "구름 위의 자전거 우체국"),
];

pub fn title(id: u32) -> String {
    if let Some((_, title)) = OTHER_SCRIPTS.iter().find(|(book, _)| *book == id) {
        return (*title).to_owned();
    }
    let (adjective, noun, place) = (pick(&ADJECTIVES, id), subject(id), setting(id));
    match id % 5 {
        1 | 4 => format!("The {adjective} {noun}"),
        2 => format!("The {noun} of {place}"),
        3 => format!("{adjective} {noun} Days"),
        _ => format!("One {noun} for {place}"),
    }
}

pub fn subject(id: u32) -> &'static str {
    pick(&NOUNS, id)
}

pub fn setting(id: u32) -> &'static str {
    pick(&PLACES, id)
}

/// Goes round a list, from its first item for id 1.
pub fn pick<T: Copy>(items: &[T], id: u32) -> T {
    items[(id as usize - 1) % items.len()]
}
