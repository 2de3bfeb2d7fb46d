//! Which tables hold what was read from a volume, and how their rows belong to it.

use rusqlite::{Connection, ToSql};

/// Tables whose rows name their volume in `volume_id`, `files` aside.
pub const OF_VOLUME: [&str; 3] = ["labels", "marks", "findings"];

const BY_FILE: &str = "file_id = ?1";

/// Tables whose rows belong to a file, and the condition that finds those of the file `?1`. The big
/// ones have no index on `file_id`, so they go by the file's range of rows.
pub const OF_FILE: [(&str, &str); 9] = [
    ("surveys", BY_FILE),
    ("stations", BY_FILE),
    ("attributes", BY_FILE),
    ("previews", BY_FILE),
    ("counts", BY_FILE),
    ("continuations", BY_FILE),
    (
        "record_rows",
        "id BETWEEN (SELECT first_row FROM files WHERE id = ?1)
                AND (SELECT first_row + row_count - 1 FROM files WHERE id = ?1)",
    ),
    (
        "run_boxes",
        "first_row IN (SELECT runs.first_row FROM files, runs WHERE files.id = ?1
                       AND runs.first_row BETWEEN files.first_row AND files.first_row + files.row_count - 1)",
    ),
    (
        "runs",
        "first_row BETWEEN (SELECT first_row FROM files WHERE id = ?1)
                       AND (SELECT first_row + row_count - 1 FROM files WHERE id = ?1)",
    ),
];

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
    let delete = |table, condition, id| {
        db.prepare_cached(&format!("DELETE FROM {table} WHERE {condition}"))?.execute([id])
    };
    for file in file_ids(db, volume)? {
        for (table, condition) in OF_FILE {
            delete(table, condition, file)?;
        }
    }
    for table in OF_VOLUME.into_iter().chain(["files"]) {
        delete(table, "volume_id = ?1", volume)?;
    }
    delete("volumes", "id = ?1", volume).map(drop)
}

pub fn file_ids(db: &Connection, volume: i64) -> rusqlite::Result<Vec<i64>> {
    let mut files = db.prepare_cached("SELECT id FROM files WHERE volume_id = ? ORDER BY number")?;
    files.query_map([volume], |row| row.get(0))?.collect()
}

/// The id that the next row of `record_rows` gets.
pub fn next_row(db: &Connection) -> rusqlite::Result<i64> {
    db.prepare_cached("SELECT coalesce(max(id), 0) + 1 FROM record_rows")?.query_row([], |row| row.get(0))
}

/// The id of a kind, which is added if it is new.
pub fn kind_id(db: &Connection, name: &str) -> rusqlite::Result<i64> {
    db.prepare_cached("INSERT OR IGNORE INTO kinds (name) VALUES (?)")?.execute([name])?;
    db.prepare_cached("SELECT id FROM kinds WHERE name = ?")?.query_row([name], |row| row.get(0))
}

/// Every kind, with its id.
pub fn kinds<All: FromIterator<(i64, String)>>(db: &Connection) -> rusqlite::Result<All> {
    db.prepare_cached("SELECT id, name FROM kinds")?.query_map([], |row| row.try_into())?.collect()
}
