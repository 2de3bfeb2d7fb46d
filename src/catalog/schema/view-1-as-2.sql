-- Shows schema 1 to a reader as schema 2, without writing to it. A temporary view hides the table of
-- its name. Columns that only combining reads are left out, since that copies the columns it finds.

PRAGMA temp_store = MEMORY;

CREATE TEMP VIEW surveys AS
    SELECT file_id AS survey_id, NULL AS survey_number, NULL AS member_path, NULL AS member_name, *
    FROM main.surveys;
CREATE TEMP VIEW stations AS SELECT file_id AS survey_id, * FROM main.stations;
CREATE TEMP VIEW attributes AS SELECT file_id AS survey_id, * FROM main.attributes;
CREATE TEMP VIEW previews AS SELECT file_id AS survey_id, * FROM main.previews;
CREATE TEMP VIEW runs AS SELECT file_id AS survey_id, * FROM main.runs;
CREATE TEMP VIEW labels AS SELECT NULL AS member_path, * FROM main.labels;
CREATE TEMP VIEW findings AS SELECT NULL AS member_path, * FROM main.findings;
CREATE TEMP VIEW survey_files AS SELECT file_id AS survey_id, 1 AS number, file_id FROM main.surveys;
CREATE TEMP VIEW members AS SELECT id AS file_id, NULL AS member_path, * FROM main.files WHERE FALSE;
CREATE TEMP VIEW first_checksums AS
    SELECT path, absolute_path, origin, sha256, strftime('%Y-%m-%dT%H:%M:%fZ', 'now') AS seen_at
    FROM main.sources WHERE absolute_path NOTNULL;
CREATE TEMP TABLE annotations (sha256, kind, key, value, typed_at);
