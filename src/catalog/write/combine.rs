//! Copies the sources of another catalog, with all that was read from them and typed about them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::{Duration, Instant};

use rusqlite::types::ValueRef;
use rusqlite::{Row, Statement, params_from_iter};

use super::updater::{Action, SourceUpdater};
use crate::catalog::schema::tables::{by_owner, insert_sql, key_of};
use crate::catalog::{Catalog, CatalogError, Cause, Location, Result, SourceRow, SourceState, StoredPath};

/// After this long, what has been copied is committed, and readers get their turn.
const LONGEST_TRANSACTION: Duration = Duration::from_millis(250);

pub fn combine(updater: &SourceUpdater, from: &Catalog) -> Result<Vec<(Location, Action)>, CatalogError> {
    let _unchanging = from.attempt(|| from.snapshot())?;
    let (to, mut at_hand) = (&updater.catalog, HashSet::new());
    let sources = from.attempt(|| sources(from, &mut at_hand))?;
    let mut tables = from.attempt(|| table_copiers(from, to))?;
    to.transact(|| copy_annotations_and_checksums(from, to, &at_hand))?;
    // `volumes` has the ids here, by the ids there.
    let (mut volumes, mut actions) = (HashMap::new(), Vec::new());
    while actions.len() < sources.len() {
        to.transact(|| {
            let (begun, rest) = (Instant::now(), &sources[actions.len()..]);
            for source in rest.iter().take_while(|_| begun.elapsed() < LONGEST_TRANSACTION) {
                let mut known = volumes.get(&source.volume).copied();
                // What was read from a reel of a set depends on the other reels, so a checksum does not settle it.
                if known.is_none() && !from.is_in_a_set(source.volume)? {
                    known = updater.twin(source)?.map(|twin| twin.volume);
                }
                let copy = || known.map_or_else(|| copy_volume(&mut tables, source.volume), Ok);
                let (action, volume) = updater.enter(source, known, copy)?;
                volumes.insert(source.volume, volume);
                actions.push((source.location.clone(), action));
            }
            Ok(())
        })?;
    }
    Ok(actions)
}

/// The places, each with its origin in the other catalog, whose sources are found here unchanged.
type AtHand = HashSet<(Location, Option<String>)>;

/// Where a row's file is, and its origin, for the catalog that it is copied to. One that is at hand
/// becomes that catalog's own. Any other keeps the path that it has on its own machine.
fn adopt(from: &Catalog, row: &Row<'_>, at_hand: &AtHand) -> Result<(Location, Option<String>)> {
    let place = (from.folder.locate(row)?, row.get("origin")?);
    if at_hand.contains(&place) {
        return Ok((place.0, None));
    }
    let there = row.get::<_, Option<StoredPath>>("absolute_path")?.map(|path| Location::File(path.0));
    Ok((there.unwrap_or(place.0), place.1.or(row.get("catalog_id")?)))
}

fn sources(from: &Catalog, at_hand: &mut AtHand) -> Result<Vec<SourceRow>> {
    let mut sources = from.sources_where("TRUE ORDER BY sources.id", [])?;
    let mut stored = from.db.prepare("SELECT * FROM unspool, sources WHERE id = ?")?;
    for source in &mut sources {
        if let Some(stamp) = source.location.stamp().filter(|_| source.state() == SourceState::Unchanged) {
            source.stamp = stamp;
            at_hand.insert((source.location.clone(), source.origin.clone()));
        }
        (source.location, source.origin) =
            stored.query_row([source.id], |row| Ok(adopt(from, row, at_hand)))??;
    }
    Ok(sources)
}

/// Where the two catalogs differ, the rows of both are kept; their times tell which prevails.
fn copy_annotations_and_checksums(from: &Catalog, to: &Catalog, at_hand: &AtHand) -> Result<()> {
    let mut annotate = to.db.prepare(
        "INSERT INTO annotations (sha256, kind, key, value, typed_at) VALUES (?, ?, ?, ?, ?)
         ON CONFLICT DO UPDATE SET typed_at = max(typed_at, excluded.typed_at)",
    )?;
    from.select("SELECT sha256, kind, key, value, typed_at FROM annotations", [], |row| {
        Ok(annotate.execute(params_from_iter((0..5).map(|at| row.get_ref_unwrap(at))))?)
    })?;
    let mut add = to.db.prepare(
        "INSERT INTO first_checksums (path, absolute_path, origin, sha256, seen_at) SELECT ?1, ?2, ?3, ?4, ?5
         WHERE NOT EXISTS (SELECT 1 FROM first_checksums
                           WHERE path = ?1 AND origin IS ?3 AND sha256 = ?4 AND seen_at <= ?5)",
    )?;
    from.select("SELECT sha256, seen_at, * FROM unspool, first_checksums", [], |row| {
        let (location, origin) = adopt(from, row, at_hand)?;
        let (path, absolute_path) = to.folder.columns(&location);
        Ok(add.execute((path, absolute_path, origin, row.get_ref(0)?, row.get_ref(1)?))?)
    })?;
    Ok(())
}

/// Copies rows of one table. Its statements are prepared once, since there may be thousands of volumes.
struct TableCopier<'a> {
    owner: &'static str,
    /// The column by which other tables refer to its rows.
    reference: Option<&'static str>,
    /// Those that both catalogs have. Its key is left out, since a new row is given one.
    columns: Vec<String>,
    /// Gives the key and the columns of one owner's rows.
    select: Statement<'a>,
    insert: Statement<'a>,
}

fn table_copiers<'a>(from: &'a Catalog, to: &'a Catalog) -> Result<Vec<TableCopier<'a>>> {
    let copier = |(owner, table)| {
        let names = |of: &Catalog| of.column::<String>("SELECT name FROM pragma_table_info(?)", [table]);
        let (theirs, mut columns, (key, reference)) = (names(from)?, names(to)?, key_of(table).unzip());
        columns.retain(|column| column != key.unwrap_or("id") && theirs.contains(column));
        let (key, list) = (key.unwrap_or("NULL"), columns.join("`, `"));
        let select = from.db.prepare(&format!("SELECT {key}, `{list}` FROM {table} WHERE {owner} = ?"))?;
        let insert = to.db.prepare(&insert_sql(table, &columns))?;
        Ok(TableCopier { owner, reference, columns, select, insert })
    };
    by_owner().map(copier).collect()
}

/// Copies a volume and all that was read from it, and gives its new id.
fn copy_volume(tables: &mut [TableCopier<'_>], volume: i64) -> Result<i64> {
    // For each column that refers to another table: ids here, by ids there.
    let mut ids = BTreeMap::from([("id", BTreeMap::from([(volume, ValueRef::Null)]))]);
    for TableCopier { owner, reference, columns, select, insert } in tables {
        let mut new_ids = BTreeMap::new();
        for id in ids[owner].keys() {
            let mut rows = select.query([id])?;
            while let Some(row) = rows.next()? {
                let value = |(name, at): (&String, usize)| match (row.get_ref_unwrap(at), ids.get(&**name)) {
                    (ValueRef::Integer(id), Some(ids)) => ids.get(&id).copied().unwrap_or(ValueRef::Null),
                    (value, _) => value,
                };
                let new = insert.insert(params_from_iter(columns.iter().zip(1..).map(value)))?;
                new_ids.extend(row.get::<_, Option<i64>>(0)?.map(|old| (old, ValueRef::Integer(new))));
            }
        }
        ids.extend(reference.map(|reference| (reference, new_ids)));
    }
    ids["volume_id"].get(&volume).and_then(|id| id.as_i64().ok()).ok_or(Cause::Damaged)
}
