//! Rows under ids that count up from 1 and are never used twice.

use std::collections::BTreeMap;

#[derive(Default)]
pub struct Table<T> {
    rows: BTreeMap<u32, T>,
    last_id: u32,
}

pub struct NotFound;

impl<T> Table<T> {
    pub fn insert(&mut self, row: T) -> u32 {
        self.last_id += 1;
        self.rows.insert(self.last_id, row);
        self.last_id
    }

    pub fn get(&self, id: u32) -> Result<&T, NotFound> {
        self.rows.get(&id).ok_or(NotFound)
    }

    pub fn get_mut(&mut self, id: u32) -> Result<&mut T, NotFound> {
        self.rows.get_mut(&id).ok_or(NotFound)
    }

    pub fn remove(&mut self, id: u32) -> Result<T, NotFound> {
        self.rows.remove(&id).ok_or(NotFound)
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &T)> {
        self.rows.iter().map(|(id, row)| (*id, row))
    }
}

impl<T> FromIterator<T> for Table<T> {
    fn from_iter<I: IntoIterator<Item = T>>(rows: I) -> Self {
        let rows: BTreeMap<u32, T> = (1..).zip(rows).collect();
        let last_id = rows.keys().next_back().copied().unwrap_or(0);
        Self { rows, last_id }
    }
}
