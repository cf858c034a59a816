use encoding_rs::{MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};
use proptest::prelude::*;

use super::*;

fn sheet(bytes: impl AsRef<[u8]>) -> Result<Sheet, Mistake> {
    let known = Columns::from_iter(["name", "stock"].map(String::from));
    read(bytes.as_ref(), None, &known)
}

/// Each row as its line and the cells that are filled.
fn rows(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let sheet = sheet(bytes).unwrap();
    assert_eq!(sheet.mistakes, []);
    let row = |row: &Row| {
        let filled = row.cells.iter().filter(|(_, given)| !given.is_nothing());
        let cells: String = filled
            .map(|(name, given)| format!(" {name}={}", given.text()))
            .collect();
        format!("{}:{cells}", row.line)
    };
    sheet.rows.iter().map(row).collect()
}

fn mistake(bytes: impl AsRef<[u8]>) -> String {
    let found = sheet(bytes).map_or_else(|mistake| mistake, |mut sheet| sheet.mistakes.remove(0));
    format!("{:?} {:?} {}", found.line, found.column, found.message)
}

#[test]
fn every_usual_encoding_gives_the_same_rows() {
    let text = "name,stock\nÖse für 5 €,2\n";
    let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(unit)
            .collect()
    };
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, ""),
        format!("\u{feff}{text}")
            .chars()
            .flat_map(|character| u32::from(character).to_le_bytes())
            .collect(),
        WINDOWS_1252.encode(text).0.into_owned(),
    ] {
        assert_eq!(rows(bytes), ["2: name=Öse für 5 € stock=2"]);
    }
    for (encoding, name) in [
        (WINDOWS_1252, "Öse"),
        (WINDOWS_1252, "Crème brûlée"),
        (WINDOWS_1252, "España"),
        (WINDOWS_1252, "São João"),
        (WINDOWS_1252, "Ø 5 µm – 20°C on 3 m² at £4"),
        (WINDOWS_1252, "Don’t say “never”"),
        (
            WINDOWS_1251,
            "Болт с гайкой и шайбой для крепления деревянных деталей к бетонной стене дома",
        ),
        (
            SHIFT_JIS,
            "六角ボルトとナット 木ねじのセット ステンレスの座金 屋外でも使えます 在庫があります",
        ),
    ] {
        let text = format!("name\n{name}\n");
        assert_eq!(rows(encoding.encode(&text).0), [format!("2: name={name}")]);
    }
}

#[test]
fn a_code_page_that_the_text_does_not_tell_is_asked_for() {
    let known = Columns::from_iter(["name".to_owned()]);
    for (encoding, name) in [
        (WINDOWS_1251, "Болт"),
        (WINDOWS_1250, "łączeniowa"),
        (WINDOWS_1250, "Gdańsk"),
        (WINDOWS_1250, "Győr"),
        (WINDOWS_1254, "Işık"),
        (SHIFT_JIS, "六角ボルト"),
        (MACINTOSH, "Müller"),
        (MACINTOSH, "Öse"),
        (MACINTOSH, "schön"),
        (MACINTOSH, "España"),
    ] {
        // A word is no more telling for being on many rows.
        let text = format!("name\nBolt\n{}", format!("{name}\n").repeat(50));
        let bytes = encoding.encode(&text).0;
        let refusal = mistake(&bytes);
        let offer = format!(
            "--encoding {} reads \"{name}\"",
            encoding.name().to_lowercase()
        );
        assert!(
            refusal.starts_with("Some(3)") && refusal.contains(&offer),
            "{refusal}"
        );
        let sheet = read(&bytes, Some(encoding), &known).unwrap();
        assert_eq!(sheet.rows[1].get("name").unwrap().text(), name);
    }
}

#[test]
fn text_that_would_be_garbled_is_refused() {
    assert!(
        mistake(b"name\n\xc3\x96se\nM\xfcller\n").starts_with("Some(3) None is not valid UTF-8")
    );
    // The code page of DOS, and the euro of Latin-9.
    for bytes in [
        &b"name\nM\x81ller\n"[..],
        b"name\ncaf\x82\n",
        b"name\n5 \xa4\n",
    ] {
        assert!(mistake(bytes).contains("--encoding"));
    }
    let misnamed = read(
        "name\nÖse\n".as_bytes(),
        Some(WINDOWS_1252),
        &Columns::default(),
    );
    assert!(misnamed.unwrap_err().message.starts_with("is UTF-8"));
    assert!(mistake(b"PK\x03\x04").contains("workbook"));
}

#[test]
fn the_separator_and_the_header_are_found() {
    for (text, line) in [
        ("name;stock\rA, b;2\r", 2),
        ("sep=|\r\nname|stock\r\nA, b|2\r\n", 3),
        ("Parts, by name\n\nname\tstock\t\n\t\t\nA, b\t2\t\n", 5),
        ("name,,\nname , stock\n \"A, b\" , 2\n\n", 3),
    ] {
        assert_eq!(rows(text), [format!("{line}: name=A, b stock=2")], "{text}");
    }
    assert_eq!(rows("Title\nx;y\n1;2\n"), ["3: x=1 y=2"]);
    assert_eq!(rows("name\nA; b\n"), ["2: name=A; b"]);
}

#[test]
fn a_row_that_holds_a_name_is_not_the_header() {
    assert_eq!(rows("x,y\n1,2\nname,3\n"), ["2: x=1 y=2", "3: x=name y=3"]);
}

#[test]
fn lines_are_counted_through_quoted_breaks() {
    let text = "name,stock\r\n\"a\r\n\"\"b\"\"\",1\r\n'=c,2";
    assert_eq!(
        rows(text),
        ["2: name=a\n\"b\" stock=1", "4: name==c stock=2"]
    );
}

#[test]
fn a_broken_row_is_named() {
    for (text, expected) in [
        (
            "name,stock\n\"a,1\nb,2\n",
            "Some(2) None has a quote that is never closed",
        ),
        (
            "name,stock\n\"a,1\n\"b\",2\n",
            "Some(2) None has a cell that goes on",
        ),
        ("name,stock\na,1,5\n", "Some(2) Some(\"3\") has a value"),
        (
            "name,stock\na,1\n\nTotal: 1\n",
            "Some(4) None looks like a note",
        ),
        (
            "{\"a\": 1}\n\n{\"a\": x}\n",
            "Some(3) Some(\"7\") is not valid JSON",
        ),
        (
            "name,stock\na,1\nTotal,1\n",
            "Some(3) None looks like a sum",
        ),
        (
            "# parts\n{\"a\": 1}\n",
            "Some(1) Some(\"1\") is not valid JSON",
        ),
        ("{\"a\": 1}\n7\n", "Some(2) None is not a JSON object"),
        ("[{\"a\": 1},\n", "Some(2) None ends before"),
    ] {
        assert!(mistake(text).starts_with(expected), "{}", mistake(text));
    }
}

#[test]
fn lines_that_are_no_data_are_left_out() {
    for text in [
        "Exported by,Ida,2024\nname,stock\nA,1\n",
        "Name:,Ida\n\nname,stock\nA,1\n",
        "Parts\nname,stock\nA,1\nParts\nName,STOCK\n",
        "```csv\nname,stock\nA,1\n```\n",
        "| name | stock |\n|:---|---:|\n| A | 1 |\n",
        "name,stock\nA,=\"1\"\n",
    ] {
        let found = rows(text);
        assert!(
            found.len() == 1 && found[0].ends_with(": name=A stock=1"),
            "{found:?}"
        );
    }
}

#[test]
fn lines_that_may_be_no_data_are_refused() {
    for (text, expected) in [
        (
            "name,stock\nA,1\nstock,name\n2,B\n",
            "Some(3) None looks like a second header",
        ),
        (
            "name,stock\nA,1\n\nPrices of May\nwithout tax\n",
            "Some(4) None looks like a note",
        ),
        (
            "name|stock\nA|1\n(1 row)\n",
            "Some(3) None looks like a note",
        ),
        (
            "name;stock\nA;1\nSumme;1\n",
            "Some(3) None looks like a sum",
        ),
        ("A,1\nB,2\n", "Some(1) None looks like a row"),
        (
            "name,stock,code\nA,1,x\nB,5,50,\n",
            "Some(3) Some(\"stock\") may have been split",
        ),
        (
            "name,code\nA,x\nBolt, long,\n",
            "Some(3) Some(\"name\") may have been split",
        ),
    ] {
        assert!(mistake(text).starts_with(expected), "{}", mistake(text));
    }
    for text in [
        "name,stock,code\nA,1,2,\nB,5,50,\n",
        "name,stock\nA\nB,5,,\n",
    ] {
        assert_eq!(rows(text).len(), 2);
    }
}

#[test]
fn any_number_can_show_that_commas_are_decimal() {
    let shows = |number: &str| {
        sheet(format!("name\tstock\nA\t{number}\n"))
            .unwrap()
            .has_decimal_commas
    };
    for number in [
        "2,5",
        "-2,5",
        "0,125",
        "3,1415",
        "1.250,50",
        "1 250,5",
        "1.250.000",
    ] {
        assert!(shows(number), "{number}");
    }
    for number in [
        "2.5",
        "1.250",
        "1,250",
        "1,250.50",
        "1,250,000",
        "19.04.2023",
    ] {
        assert!(!shows(number), "{number}");
    }
}

#[test]
fn json_may_be_lines_or_an_array() {
    assert_eq!(
        rows("{\"a\": 1.50}\r\n\r\n{\n\"a\": 2}\n{\"a\": 3}"),
        ["1: a=1.50", "3: a=2", "5: a=3"]
    );
    assert_eq!(
        rows("[\n {\"a\": 1},\n {\"a\": 2}\n]\n"),
        ["2: a=1", "3: a=2"]
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::with_cases(500) })]

    #[test]
    fn what_the_csv_crate_writes_is_read_back(texts in prop::collection::vec("[a'=,;\t\"\r\n é|]{0,6}", 1..5), separator in 0..3usize) {
        let mut writer = csv::WriterBuilder::new().delimiter(b",;\t"[separator]).from_writer(Vec::new());
        writer.write_record(["name", "stock"]).unwrap();
        for text in &texts {
            writer.write_record([text, "1"]).unwrap();
        }
        let sheet = sheet(writer.into_inner().unwrap()).unwrap();
        let raw = |row: &Row| match row.get("name") {
            Some(Given::Text { raw, .. }) => raw.clone(),
            other => format!("{other:?}"),
        };
        prop_assert_eq!(sheet.rows.iter().map(raw).collect::<Vec<_>>(), texts);
    }
}
