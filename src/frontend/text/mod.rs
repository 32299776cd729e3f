//! Results in words and in tables.

pub mod classified;
mod fields;
pub mod location;
mod notation;
pub mod point;
pub mod roots;
pub mod sweep;
pub mod verification;

use std::fmt;

/// Rows of cells under a row of headings, and the sentences that follow them. Either part may be empty.
#[derive(Default)]
pub struct Table {
    pub rows: Vec<Vec<String>>,
    pub below: String,
}

impl Table {
    /// Leaves out the column with this heading if all of its cells that are not empty are `usual`.
    fn drop_column_of(&mut self, heading: &str, usual: &str) {
        // A variable may have the same name, and stands further left.
        let Some(k) = self.rows[0].iter().rposition(|cell| cell == heading) else { return };
        if self.rows[1..].iter().all(|row| row[k].is_empty() || row[k] == usual) {
            self.rows.iter_mut().for_each(|row| drop(row.remove(k)));
        }
    }
}

impl From<String> for Table {
    fn from(below: String) -> Self {
        Self { rows: Vec::new(), below }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const GAP: usize = 2;
        let width = |k: usize| self.rows.iter().map(|row| row[k].chars().count()).max();
        let columns = 0..self.rows.first().map_or(0, Vec::len);
        let widths = Vec::from_iter(columns.map(|k| width(k).unwrap_or(0) + GAP));
        for row in &self.rows {
            let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:<width$}"));
            writeln!(out, "{}", cells.collect::<String>().trim_end())?;
        }
        if !self.rows.is_empty() {
            writeln!(out)?;
        }
        out.write_str(&self.below)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_column_that_tells_nothing_is_left_out() {
        let rows = [["real", "n", "real"], ["yes", "1", "yes"], ["2", "22", ""]];
        let rows = rows.map(|row| row.map(String::from).to_vec()).to_vec();
        let mut table = Table { rows, below: "Done.\n".into() };
        table.drop_column_of("real", "yes");
        table.drop_column_of("n", "1");
        assert_eq!(table.to_string(), "real  n\nyes   1\n2     22\n\nDone.\n");
    }
}
