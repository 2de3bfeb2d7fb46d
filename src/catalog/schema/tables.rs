//! Which tables hold what was read from a volume, and how rows are put into them.

use rusqlite::{Connection, ToSql};

const OF_FILE: &str = "file_id IN (SELECT id FROM files WHERE volume_id = ?)";
const OF_SURVEY: &str =
    "survey_id IN (SELECT survey_id FROM files JOIN surveys ON file_id = files.id WHERE volume_id = ?)";
const OF_RUN: &str =
    "run_id IN (SELECT runs.id FROM files JOIN runs ON file_id = files.id WHERE volume_id = ?)";

/// The tables that hold what was read, each after those that it refers to, with the condition that picks
/// a volume's rows.
pub fn of_a_volume() -> impl DoubleEndedIterator<Item = (&'static str, &'static str)> {
    const GROUPS: [(&str, &[&str]); 5] = [
        ("id = ?", &["volumes"]),
        ("volume_id = ?", &["labels", "marks", "findings", "files"]),
        (OF_FILE, &["members", "counts", "continuations", "surveys", "stations", "attributes", "runs"]),
        (OF_SURVEY, &["survey_files", "previews"]),
        (OF_RUN, &["run_boxes", "run_rows"]),
    ];
    GROUPS.into_iter().flat_map(|(condition, tables)| tables.iter().map(move |&table| (table, condition)))
}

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
    format!("INSERT INTO {table} (`{}`) VALUES (?{})", columns.join("`, `"), ", ?".repeat(columns.len() - 1))
}

/// Deletes a volume and all that was read from it, but not its sources.
pub fn delete_volume(db: &Connection, volume: i64) -> rusqlite::Result<()> {
    of_a_volume().rev().try_for_each(|(table, condition)| {
        db.prepare_cached(&format!("DELETE FROM {table} WHERE {condition}"))?.execute([volume]).map(drop)
    })
}
