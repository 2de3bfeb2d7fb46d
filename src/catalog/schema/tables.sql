-- The tables that schema 1 had too, as they are in schema 2; additions.sql has the rest.
-- docs/catalog.md says what each column holds. A column that is added to one of these tables takes a
-- name that none of them has, or else a join written for schema 1 could become ambiguous.

CREATE TABLE unspool (
    schema_version INTEGER NOT NULL,
    catalog_id TEXT NOT NULL
);
INSERT INTO unspool VALUES (2, lower(hex(randomblob(16))));

CREATE TABLE volumes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT,
    container TEXT NOT NULL,
    labels TEXT NOT NULL,
    length INTEGER NOT NULL,
    marks INTEGER NOT NULL,
    status TEXT NOT NULL,
    overrides TEXT NOT NULL,
    prj TEXT,
    unspool_version TEXT NOT NULL,
    container_basis TEXT
);

CREATE TABLE sources (
    id INTEGER PRIMARY KEY,
    volume_id INTEGER NOT NULL REFERENCES volumes,
    path TEXT NOT NULL,
    absolute_path TEXT,
    size INTEGER NOT NULL,
    modified_ns INTEGER,
    sha256 TEXT NOT NULL,
    origin TEXT
);
CREATE INDEX sources_by_volume ON sources (volume_id);
CREATE INDEX sources_by_path ON sources (path);
CREATE INDEX sources_by_sha256 ON sources (sha256);

CREATE TABLE files (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    volume_id INTEGER NOT NULL REFERENCES volumes,
    number INTEGER NOT NULL,
    name TEXT,
    offset INTEGER NOT NULL,
    length INTEGER NOT NULL,
    record_format TEXT NOT NULL,
    block_size INTEGER,
    record_length INTEGER,
    encoding TEXT NOT NULL,
    layout_inferred BOOLEAN NOT NULL,
    format TEXT,
    blocks INTEGER,
    bytes INTEGER NOT NULL,
    records INTEGER NOT NULL,
    status TEXT NOT NULL,
    layout_basis TEXT,
    encoding_basis TEXT,
    format_basis TEXT
);
CREATE INDEX files_by_volume ON files (volume_id, number);

CREATE TABLE continuations (
    file_id INTEGER NOT NULL REFERENCES files,
    number INTEGER NOT NULL,
    path TEXT NOT NULL,
    absolute_path TEXT,
    size INTEGER NOT NULL,
    modified_ns INTEGER,
    PRIMARY KEY (file_id, number)
) WITHOUT ROWID;

CREATE TABLE labels (
    id INTEGER PRIMARY KEY,
    volume_id INTEGER NOT NULL REFERENCES volumes,
    file INTEGER,
    name TEXT NOT NULL,
    offset INTEGER NOT NULL,
    text TEXT NOT NULL,
    fields TEXT NOT NULL,
    rebuilt BOOLEAN NOT NULL,
    member_path TEXT
);
CREATE INDEX labels_by_volume ON labels (volume_id);

CREATE TABLE marks (
    volume_id INTEGER NOT NULL REFERENCES volumes,
    number INTEGER NOT NULL,
    offset INTEGER NOT NULL,
    PRIMARY KEY (volume_id, number)
) WITHOUT ROWID;

CREATE TABLE findings (
    id INTEGER PRIMARY KEY,
    volume_id INTEGER NOT NULL REFERENCES volumes,
    file INTEGER,
    block INTEGER,
    kind TEXT NOT NULL,
    severity TEXT NOT NULL,
    offset INTEGER NOT NULL,
    length INTEGER NOT NULL,
    message TEXT NOT NULL,
    member_path TEXT
);
CREATE INDEX findings_by_volume ON findings (volume_id);

CREATE TABLE surveys (
    survey_id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    name TEXT,
    format TEXT NOT NULL,
    source_name TEXT NOT NULL,
    file INTEGER NOT NULL,
    status TEXT NOT NULL,
    records INTEGER NOT NULL,
    start_time DATETIME,
    end_time DATETIME,
    start_us INTEGER,
    end_us INTEGER,
    west REAL,
    south REAL,
    east REAL,
    north REAL,
    min_easting REAL,
    min_northing REAL,
    max_easting REAL,
    max_northing REAL,
    classification TEXT,
    classification_meaning TEXT,
    limits_release BOOLEAN NOT NULL,
    geom MULTILINESTRING,
    file_id INTEGER REFERENCES files,
    member_path TEXT,
    member_name TEXT,
    survey_number INTEGER
);

CREATE TABLE stations (
    id INTEGER PRIMARY KEY NOT NULL,
    file_id INTEGER NOT NULL REFERENCES files,
    time DATETIME,
    geom POINT NOT NULL,
    survey_id INTEGER REFERENCES surveys ON DELETE SET NULL
);
CREATE INDEX stations_by_file ON stations (file_id);

CREATE TABLE attributes (
    file_id INTEGER NOT NULL REFERENCES files,
    number INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    survey_id INTEGER REFERENCES surveys ON DELETE SET NULL,
    member_path TEXT,
    PRIMARY KEY (file_id, number)
) WITHOUT ROWID;

CREATE TABLE previews (
    survey_id INTEGER PRIMARY KEY REFERENCES surveys ON DELETE CASCADE,
    preview TEXT NOT NULL,
    file_id INTEGER REFERENCES files
);

CREATE TABLE counts (
    file_id INTEGER NOT NULL REFERENCES files,
    kind TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (file_id, kind)
) WITHOUT ROWID;

CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    file_id INTEGER NOT NULL REFERENCES files,
    trusted INTEGER NOT NULL,
    dated INTEGER NOT NULL,
    placed INTEGER NOT NULL,
    dated_and_placed INTEGER NOT NULL,
    survey_id INTEGER REFERENCES surveys ON DELETE SET NULL
);
CREATE INDEX runs_by_file ON runs (file_id);

CREATE VIRTUAL TABLE run_boxes USING rtree (run_id, west, east, south, north, start_day, end_day);

-- The bulk of a catalog, apart from `runs` so that a query which only counts reads few pages.
CREATE TABLE run_rows (
    run_id INTEGER PRIMARY KEY REFERENCES runs,
    kinds TEXT NOT NULL,
    base_offset INTEGER NOT NULL,
    base_time_us INTEGER NOT NULL,
    base_lon INTEGER NOT NULL,
    base_lat INTEGER NOT NULL,
    packed TEXT NOT NULL
);
