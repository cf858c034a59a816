//! Any page of a class in about the same time, however many resources it has.
//!
//! SQLite can find the nth row only by passing all before it, and counts the same way. So triggers
//! keep the number of resources in each block of 2^20 ids, and in each of its 32 parts, and so on
//! down to 32 ids. A position is found by going down that tree.

use std::ops::Range;

use rusqlite::params;

use super::{Data, Resource, Result, resource};

/// The block sizes of the triggers in schema.sql, as powers of two.
const SHIFTS: [i64; 4] = [20, 15, 10, 5];

impl Data<'_> {
    pub fn count(&self, class: &str) -> Result<usize> {
        let sql = "SELECT coalesce(sum(count), 0) FROM tally WHERE class = ? AND shift = 20";
        let count: i64 = self
            .0
            .prepare_cached(sql)?
            .query_row([class], |row| row.get(0))?;
        Ok(usize::try_from(count).unwrap_or(0))
    }

    /// The resources of a class at these positions, in the order in which they were created.
    pub(super) fn list(&self, class: &str, positions: Range<usize>) -> Result<Vec<Resource>> {
        let mut to_skip = i64::try_from(positions.start).unwrap_or(i64::MAX);
        let mut first_id = 0;
        let sql = "SELECT block, count FROM tally WHERE class = ? AND shift = ? AND block >= ? ORDER BY block";
        let mut select_blocks = self.0.prepare_cached(sql)?;
        for shift in SHIFTS {
            let mut blocks = select_blocks.query(params![class, shift, first_id >> shift])?;
            while let Some(row) = blocks.next()? {
                let (block, count): (i64, i64) = (row.get(0)?, row.get(1)?);
                if to_skip < count {
                    first_id = block << shift;
                    break;
                }
                to_skip -= count;
            }
        }
        // Fewer than 32 are left to skip.
        let sql = "SELECT id, address, class, record FROM resource WHERE class = ? AND id >= ? ORDER BY id";
        let mut select = self.0.prepare_cached(sql)?;
        let mut rows = select.query(params![class, first_id])?;
        let mut found = Vec::new();
        while found.len() < positions.len()
            && let Some(row) = rows.next()?
        {
            if to_skip > 0 {
                to_skip -= 1;
            } else {
                found.push(resource(row)?);
            }
        }
        Ok(found)
    }
}
