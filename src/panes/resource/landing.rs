//! Opening a page with the cursor on one of its keys.

use super::ResourcePane;

impl ResourcePane {
    /// Puts the cursor on the resource's own `key`, if it has that.
    pub fn land_on(&mut self, key: &str) {
        let row = self.tree.rows.iter().position(|row| {
            let property = row.item.property().filter(|_| row.path.len() == 1);
            property.is_some_and(|(_, property)| property.name() == key)
        });
        self.tree.scroll.cursor = row.unwrap_or(self.tree.scroll.cursor);
    }
}
