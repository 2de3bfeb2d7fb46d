//! Which tables hold what was read from a volume, and how their rows belong to it.

use rusqlite::{Connection, ToSql};

/// Tables whose rows name their volume in `volume_id`, `files` aside.
pub const OF_VOLUME: [&str; 3] = ["labels", "marks", "findings"];
/// Tables whose rows name their file in `file_id`, `runs` aside.
pub const OF_FILE: [&str; 6] = ["surveys", "stations", "attributes", "previews", "counts", "continuations"];
/// Tables whose rows name their run in `run_id`.
pub const OF_RUN: [&str; 2] = ["run_boxes", "run_rows"];

/// Inserts a row, given as `column: value` pairs, and gives its id.
macro_rules! insert {
    ($db:expr, $table:literal, { $($column:ident: $value:expr),* $(,)? }) => {
        super::tables::insert_row($db, $table, &[$(stringify!($column)),*], &[$(&$value),*])
    };
}
pub(super) use insert;

pub fn insert_row(
    db: &Connection,
    table: &str,
    columns: &[&str],
    values: &[&dyn ToSql],
) -> rusqlite::Result<i64> {
    db.prepare_cached(&insert_sql(table, columns))?.insert(values)
}

pub fn insert_sql(table: &str, columns: &[&str]) -> String {
    format!("INSERT INTO {table} ({}) VALUES (?{})", columns.join(", "), ", ?".repeat(columns.len() - 1))
}

/// Deletes a volume and all that was read from it, but not its sources.
pub fn delete_volume(db: &Connection, volume: i64) -> rusqlite::Result<()> {
    let delete = |tables: &[&str], column: &str, id: i64| {
        let from =
            |table| db.prepare_cached(&format!("DELETE FROM {table} WHERE {column} = ?"))?.execute([id]);
        tables.iter().try_for_each(|table| from(table).map(drop))
    };
    for file in ids(db, "files", "volume_id", volume)? {
        ids(db, "runs", "file_id", file)?.into_iter().try_for_each(|run| delete(&OF_RUN, "run_id", run))?;
        delete(&["runs"], "file_id", file)?;
        delete(&OF_FILE, "file_id", file)?;
    }
    delete(&["files"], "volume_id", volume)?;
    delete(&OF_VOLUME, "volume_id", volume)?;
    delete(&["volumes"], "id", volume)
}

/// The ids of the rows that have `owner` in a column, in order.
pub fn ids(db: &Connection, table: &str, column: &str, owner: i64) -> rusqlite::Result<Vec<i64>> {
    let mut select = db.prepare_cached(&format!("SELECT id FROM {table} WHERE {column} = ? ORDER BY id"))?;
    select.query_map([owner], |row| row.get(0))?.collect()
}
