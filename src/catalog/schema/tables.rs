//! Which tables hold what was read from a volume, and how rows are put into them.

use std::borrow::Borrow;

use rusqlite::{Connection, ToSql};

/// The tables that hold what was read from a volume, each behind the column that names a row's owner.
/// A table comes after those that it refers to.
pub fn by_owner() -> impl Iterator<Item = (&'static str, &'static str)> {
    const GROUPS: [(&str, &[&str]); 5] = [
        ("id", &["volumes"]),
        ("volume_id", &["labels", "marks", "findings", "files"]),
        ("file_id", &["members", "counts", "continuations", "surveys", "stations", "attributes", "runs"]),
        ("survey_id", &["survey_files", "previews"]),
        ("run_id", &["run_boxes", "run_rows"]),
    ];
    GROUPS.into_iter().flat_map(|(owner, tables)| tables.iter().map(move |&table| (owner, table)))
}

/// Of a table whose rows own others: its key, and the column by which the others refer to that.
pub fn key_of(table: &str) -> Option<(&'static str, &'static str)> {
    let singular = table.strip_suffix('s')?;
    let (owner, _) = by_owner().find(|(owner, _)| owner.strip_suffix("_id") == Some(singular))?;
    Some((if table == "surveys" { owner } else { "id" }, owner))
}

/// Inserts a row, and gives its id. The row is written like a struct: `column: value`, or a variable
/// that is named after its column, and then any `..` [`Cells`].
macro_rules! insert {
    ($db:expr, $table:literal, { $($column:ident $(: $value:expr)?),* $(, ..$more:expr)? $(,)? }) => {
        $crate::catalog::schema::tables::insert_row(
            $db, $table, &[&[$((stringify!($column), insert!(@value $column $($value)?))),*] $(, $more)?])
    };
    (@value $column:ident) => { &$column as _ };
    (@value $column:ident $value:expr) => { &$value as _ };
}
pub(crate) use insert;

/// Values, each with the name of its column.
pub type Cells<'a> = &'a [(&'a str, &'a dyn ToSql)];

pub fn insert_row(db: &Connection, table: &str, cells: &[Cells<'_>]) -> rusqlite::Result<i64> {
    let (columns, values): (Vec<_>, Vec<_>) = cells.iter().copied().flatten().copied().unzip();
    db.prepare_cached(&insert_sql(table, &columns))?.insert(&values[..])
}

pub fn insert_sql(table: &str, columns: &[impl Borrow<str>]) -> String {
    format!("INSERT INTO {table} (`{}`) VALUES (?{})", columns.join("`, `"), ", ?".repeat(columns.len() - 1))
}

/// Deletes the rows that have `id` in the column `owner`, with all that they own in turn.
pub fn delete_owned(db: &Connection, owner: &str, id: i64) -> rusqlite::Result<()> {
    for (_, table) in by_owner().filter(|&(column, _)| column == owner) {
        if let Some((key, reference)) = key_of(table) {
            let mut select = db.prepare_cached(&format!("SELECT {key} FROM {table} WHERE {owner} = ?"))?;
            select.query_map([id], |row| row.get(0))?.try_for_each(|id| delete_owned(db, reference, id?))?;
        }
        db.prepare_cached(&format!("DELETE FROM {table} WHERE {owner} = ?"))?.execute([id])?;
    }
    Ok(())
}
