-- What schema 2 has beyond tables.sql. It is run for a new catalog and for one that is being migrated.

CREATE INDEX surveys_by_file ON surveys (file_id);
CREATE INDEX previews_by_file ON previews (file_id);
CREATE INDEX stations_by_survey ON stations (survey_id);
CREATE INDEX attributes_by_survey ON attributes (survey_id, number);

CREATE TABLE members (
    id INTEGER PRIMARY KEY NOT NULL,
    file_id INTEGER NOT NULL REFERENCES files,
    member_path TEXT NOT NULL,
    name TEXT,
    offset INTEGER NOT NULL,
    length INTEGER NOT NULL,
    record_format TEXT NOT NULL,
    block_size INTEGER,
    record_length INTEGER,
    encoding TEXT NOT NULL,
    format TEXT,
    blocks INTEGER,
    bytes INTEGER NOT NULL,
    records INTEGER NOT NULL,
    status TEXT NOT NULL,
    layout_basis TEXT NOT NULL,
    encoding_basis TEXT NOT NULL,
    format_basis TEXT NOT NULL,
    counts TEXT NOT NULL
);
CREATE INDEX members_by_file ON members (file_id);
INSERT INTO gpkg_contents (table_name, data_type, identifier, description) VALUES
    ('members', 'attributes', 'members', 'The files that lie inside other files');

CREATE TABLE survey_files (
    survey_id INTEGER NOT NULL REFERENCES surveys ON DELETE CASCADE,
    number INTEGER NOT NULL,
    file_id INTEGER NOT NULL REFERENCES files,
    member_path TEXT,
    PRIMARY KEY (survey_id, number)
) WITHOUT ROWID;
INSERT INTO survey_files SELECT survey_id, 1, file_id, NULL FROM surveys;

-- These two cannot be rebuilt from the sources, so they refer to no other table and are never deleted from.

CREATE TABLE annotations (
    sha256 TEXT NOT NULL,
    kind TEXT NOT NULL DEFAULT 'note',
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    typed_at DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')),
    PRIMARY KEY (sha256, kind, key, value)
) WITHOUT ROWID;

CREATE TABLE first_checksums (
    path TEXT NOT NULL,
    absolute_path TEXT NOT NULL,
    origin TEXT,
    sha256 TEXT NOT NULL,
    seen_at DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))
);
CREATE INDEX first_checksums_by_path ON first_checksums (path);
INSERT INTO first_checksums (path, absolute_path, origin, sha256)
    SELECT path, absolute_path, origin, sha256 FROM sources WHERE absolute_path NOTNULL;

CREATE VIEW records AS
SELECT
    file_id,
    run_id,
    base_offset + json_extract(value, '$[0]') AS offset,
    json_extract(kinds, '$[' || json_extract(value, '$[1]') || ']') AS kind,
    strftime('%Y-%m-%dT%H:%M:%fZ', (base_time_us + json_extract(value, '$[3]')) / 1e6, 'unixepoch') AS time,
    base_time_us + json_extract(value, '$[3]') AS time_us,
    (base_lon + json_extract(value, '$[4]')) / 1e7 AS lon,
    (base_lat + json_extract(value, '$[5]')) / 1e7 AS lat,
    CASE json_extract(value, '$[2]')
        WHEN 0 THEN 'good' WHEN 1 THEN 'calibration' WHEN 2 THEN 'rejected' ELSE 'suspect'
    END AS status,
    survey_id
FROM runs JOIN run_rows ON run_id = runs.id, json_each(packed);
