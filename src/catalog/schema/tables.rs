//! Which tables hold what was read from a volume, and how rows are put into them.

use rusqlite::{Connection, ToSql};

const OF_VOLUME: &str = "volume_id = ?";
const OF_FILE: &str = "file_id IN (SELECT id FROM files WHERE volume_id = ?)";
const OF_SURVEY: &str =
    "survey_id IN (SELECT survey_id FROM files JOIN surveys ON file_id = files.id WHERE volume_id = ?)";
const OF_RUN: &str =
    "run_id IN (SELECT runs.id FROM files JOIN runs ON file_id = files.id WHERE volume_id = ?)";

/// The tables that hold what was read, each after those that it refers to. With each go the condition
/// that picks a volume's rows, and the column, if any, by which other tables refer to a row.
pub const READ_FROM_A_VOLUME: [(&str, &str, Option<&str>); 16] = [
    ("volumes", "id = ?", Some("volume_id")),
    ("labels", OF_VOLUME, None),
    ("marks", OF_VOLUME, None),
    ("findings", OF_VOLUME, None),
    ("files", OF_VOLUME, Some("file_id")),
    ("members", OF_FILE, None),
    ("counts", OF_FILE, None),
    ("continuations", OF_FILE, None),
    ("surveys", OF_FILE, Some("survey_id")),
    ("survey_files", OF_SURVEY, None),
    ("previews", OF_SURVEY, None),
    ("stations", OF_FILE, None),
    ("attributes", OF_FILE, None),
    ("runs", OF_FILE, Some("run_id")),
    ("run_boxes", OF_RUN, None),
    ("run_rows", OF_RUN, None),
];

/// Inserts a row, given as `column: value` pairs and then any `..` [`Cells`], and gives its id.
macro_rules! insert {
    ($db:expr, $table:literal, { $($column:ident: $value:expr),* $(, ..$more:expr)? $(,)? }) => {
        $crate::catalog::schema::tables::insert_row(
            $db, $table, &[&[$((stringify!($column), &$value as _)),*] $(, $more)?])
    };
}
pub(crate) use insert;

/// Values, each with the name of its column.
pub type Cells<'a> = &'a [(&'a str, &'a dyn ToSql)];

pub fn insert_row(db: &Connection, table: &str, cells: &[Cells<'_>]) -> rusqlite::Result<i64> {
    let (columns, values): (Vec<_>, Vec<_>) = cells.iter().copied().flatten().copied().unzip();
    db.prepare_cached(&insert_sql(table, &columns))?.insert(&values[..])
}

pub fn insert_sql(table: &str, columns: &[&str]) -> String {
    format!("INSERT INTO {table} ({}) VALUES (?{})", columns.join(", "), ", ?".repeat(columns.len() - 1))
}

/// Deletes a volume and all that was read from it, but not its sources.
pub fn delete_volume(db: &Connection, volume: i64) -> rusqlite::Result<()> {
    READ_FROM_A_VOLUME.iter().rev().try_for_each(|(table, condition, _)| {
        db.prepare_cached(&format!("DELETE FROM {table} WHERE {condition}"))?.execute([volume]).map(drop)
    })
}
