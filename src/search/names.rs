//! Whether words name something: in any case, singular or plural, together or apart.

use hydra_ld_client::local_name;

use crate::text::folded;

/// The end of a plural, and that of its singular.
const PLURAL_ENDINGS: [(&str, &str); 10] = [
    ("s", ""),
    ("es", ""),
    ("ies", "y"),
    ("ves", "f"),
    ("ves", "fe"),
    ("ses", "sis"),
    ("ices", "ex"),
    ("men", "man"),
    ("people", "person"),
    ("children", "child"),
];

/// The name of a class, a collection or a property, as its folded words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(Vec<String>);

impl Name {
    /// From a title, a key or an IRI.
    pub fn new(written: &str) -> Name {
        let mut spaced = String::new();
        let mut characters = local_name(written).chars().peekable();
        let mut previous = ' ';
        while let Some(character) = characters.next() {
            let ends_acronym = characters.peek().is_some_and(|next| next.is_lowercase());
            if character.is_uppercase() && (!previous.is_uppercase() || ends_acronym) {
                spaced.push(' ');
            }
            spaced.push(character);
            previous = character;
        }
        Name(parts(&folded(&spaced)).map(str::to_owned).collect())
    }

    /// `cost`, for the `hasCost` that ontologies are fond of.
    pub fn without_verb(&self) -> Option<Name> {
        let (verb, rest) = self.0.split_first()?;
        (matches!(verb.as_str(), "has" | "is") && !rest.is_empty()).then(|| Name(rest.to_vec()))
    }

    /// `letters` are folded words without anything between them.
    pub fn is(&self, letters: &str) -> bool {
        !letters.is_empty() && is_same_noun(&self.0.concat(), letters)
    }

    /// Whether `letters` are one of its words, as "cost" is of `unitCost`.
    pub fn has(&self, letters: &str) -> bool {
        self.0.iter().any(|part| is_same_noun(part, letters))
    }
}

/// The runs of letters and digits in a text.
pub fn parts(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric())
        .filter(|part| !part.is_empty())
}

fn is_same_noun(one: &str, other: &str) -> bool {
    let is_plural_of = |plural: &str, singular: &str| {
        PLURAL_ENDINGS.iter().any(|(many, one)| {
            let stem = plural.strip_suffix(many);
            stem.is_some() && stem == singular.strip_suffix(one)
        })
    };
    one == other || is_plural_of(one, other) || is_plural_of(other, one)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_known_however_it_is_written() {
        for (written, letters) in [
            ("https://vocab.example/ns#Subsystem", "subsystems"),
            ("media_objects", "mediaobject"),
            ("ex:unitCost", "unitcosts"),
            ("Batteries", "battery"),
            ("Person", "people"),
            ("statuses", "status"),
            ("Catégorie", "categories"),
        ] {
            assert!(Name::new(written).is(letters), "{written}");
        }
        assert!(!Name::new("unitCost").is("cost") && !Name::new("mass").is("mast"));
        assert!(!Name::new("/").is(""));
    }

    #[test]
    fn its_words_are_split_at_capitals_and_signs() {
        let name = Name::new("maxRFPower_watts");
        assert_eq!(name.0, ["max", "rf", "power", "watts"]);
        assert!(name.has("watt") && !name.has("pow"));
    }
}
