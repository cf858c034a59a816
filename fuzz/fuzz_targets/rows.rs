//! The files that `import` reads: any bytes, to rows of CSV or JSON.

#![no_main]

use hydra_tui::import::{columns::Columns, file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let known = Columns::from_iter(["name", "stock", "size.width"].map(String::from));
    let Ok(sheet) = file::read(bytes, None, &known) else {
        return;
    };
    assert!(sheet.rows.is_sorted_by_key(|row| row.line));
    for row in &sheet.rows {
        assert!((1..=bytes.len()).contains(&row.line));
        if let Ok(spelled) = known.spell(row) {
            assert_eq!(spelled.cells.len(), row.cells.len());
        }
    }
});
