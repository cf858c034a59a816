//! For tests and fuzzing: whatever is read can be written, and then reads back the same.

use super::{Dataset, RdfFormat, edit::unmatched, parse::parse};

/// Reads `text` in each syntax that it parses as, and writes it in that syntax and in those that can hold any dataset.
pub fn round_trip(text: &str, base: &str) -> Result<(), String> {
    for source in [RdfFormat::TriG, RdfFormat::NQuads, RdfFormat::RdfXml] {
        let Ok(dataset) = parse(text, source, base, 10_000) else {
            continue;
        };
        for format in [source, RdfFormat::TriG, RdfFormat::NQuads] {
            // A writer may refuse, but must not write anything else.
            let Ok(written) = dataset.write(format) else {
                continue;
            };
            let fault = |cause| format!("{source} as {format}: {cause}\n{written}");
            let again = Dataset::of_body(&written, format, base).map_err(fault)?;
            if unmatched(&dataset, &again)
                .iter()
                .any(|side| !side.is_empty())
            {
                return Err(fault("it has other statements".to_owned()));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::{
        collection::vec,
        prelude::*,
        sample::{Index, select},
        test_runner::RngSeed,
    };

    use super::*;

    const BASE: &str = "http://api.invalid/books/1";

    fn seeds() -> Vec<String> {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fuzz/seeds/rdf/");
        let names = ["resource.ttl", "graphs.trig", "lines.nq", "entities.rdf"];
        let read = |name| std::fs::read_to_string([folder, name].concat()).unwrap();
        names.map(read).into()
    }

    #[test]
    fn the_seeds_are_sound() {
        let formats = [
            RdfFormat::Turtle,
            RdfFormat::TriG,
            RdfFormat::NQuads,
            RdfFormat::RdfXml,
        ];
        for (seed, format) in seeds().iter().zip(formats) {
            assert!(
                Dataset::of_body(seed, format, BASE)
                    .unwrap()
                    .statements
                    .len()
                    >= 3
            );
            assert_eq!(round_trip(seed, BASE), Ok(()));
        }
    }

    #[test]
    fn a_chain_of_any_length_is_written_within_the_limit_on_nesting() {
        let chain: String = (0..2000)
            .map(|n| format!("_:n{n} <urn:p> ( _:n{} ) .", n + 1))
            .collect();
        assert!(Dataset::of_body(&chain, RdfFormat::Turtle, BASE).is_ok());
        assert_eq!(round_trip(&chain, BASE), Ok(()));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(14),
            failure_persistence: None,
            ..ProptestConfig::with_cases(2000)
        })]

        #[test]
        fn damaged_documents_are_refused_or_survive(
            seed in select(seeds()),
            damage in vec((any::<Index>(), 0..3usize, r##"[<>"'\\#@:/._&;%?\[\]() \n\r\ta1é-]{0,2}"##), 1..3),
        ) {
            let mut text = seed;
            for (place, length, put) in damage {
                let start = text.floor_char_boundary(place.index(text.len()));
                text.replace_range(start..text.floor_char_boundary(start + length), &put);
            }
            prop_assert_eq!(round_trip(&text, BASE), Ok(()));
        }
    }
}
