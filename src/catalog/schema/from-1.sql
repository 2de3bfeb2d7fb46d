-- Alters the tables of schema 1 to those of tables.sql, and is followed by additions.sql. They are altered
-- and not made anew, so they keep the columns, indexes and triggers that other programs gave them.

-- A file had one survey, keyed by `file_id`. That key becomes the survey's own id. The triggers of a
-- GIS's spatial index (`rtree_...`) must follow the renaming. Other views and triggers must go on saying
-- `file_id`, so they are taken out of the schema meanwhile.
PRAGMA writable_schema = ON;
CREATE TEMP TABLE set_aside AS
    SELECT rowid AS place, * FROM main.sqlite_schema
    WHERE type = 'view' OR type = 'trigger' AND name NOT GLOB 'rtree_*';
DELETE FROM main.sqlite_schema WHERE rowid IN (SELECT place FROM set_aside);
PRAGMA writable_schema = RESET;
ALTER TABLE surveys RENAME COLUMN file_id TO survey_id;
ALTER TABLE previews RENAME COLUMN file_id TO survey_id;
PRAGMA writable_schema = ON;
INSERT INTO main.sqlite_schema SELECT type, name, tbl_name, rootpage, sql FROM set_aside ORDER BY place;
DROP TABLE set_aside;

-- ALTER TABLE cannot change a constraint. These changes leave the stored rows valid, and SQLite's
-- manual has such changes made by editing the text.
UPDATE sqlite_schema SET sql = replace(sql, 'KEY NOT NULL REFERENCES files', 'KEY AUTOINCREMENT NOT NULL')
    WHERE type = 'table' AND name = 'surveys';
UPDATE sqlite_schema SET sql = replace(sql, 'KEY REFERENCES files', 'KEY REFERENCES surveys ON DELETE CASCADE')
    WHERE type = 'table' AND name = 'previews';
PRAGMA writable_schema = RESET;
DELETE FROM sqlite_sequence WHERE name = 'surveys';
INSERT INTO sqlite_sequence SELECT 'surveys', seq FROM sqlite_sequence WHERE name = 'files';

ALTER TABLE volumes ADD COLUMN container_basis TEXT;
ALTER TABLE files ADD COLUMN layout_basis TEXT;
ALTER TABLE files ADD COLUMN encoding_basis TEXT;
ALTER TABLE files ADD COLUMN format_basis TEXT;
ALTER TABLE labels ADD COLUMN member_path TEXT;
ALTER TABLE findings ADD COLUMN member_path TEXT;
ALTER TABLE surveys ADD COLUMN file_id INTEGER REFERENCES files;
ALTER TABLE surveys ADD COLUMN member_path TEXT;
ALTER TABLE surveys ADD COLUMN member_name TEXT;
ALTER TABLE surveys ADD COLUMN survey_number INTEGER;
ALTER TABLE previews ADD COLUMN file_id INTEGER REFERENCES files;
ALTER TABLE stations ADD COLUMN survey_id INTEGER REFERENCES surveys ON DELETE SET NULL;
ALTER TABLE attributes ADD COLUMN survey_id INTEGER REFERENCES surveys ON DELETE SET NULL;
ALTER TABLE attributes ADD COLUMN member_path TEXT;
ALTER TABLE runs ADD COLUMN survey_id INTEGER REFERENCES surveys ON DELETE SET NULL;

UPDATE surveys SET file_id = survey_id;
UPDATE previews SET file_id = survey_id;
UPDATE stations SET survey_id = file_id WHERE file_id IN (SELECT survey_id FROM surveys);
UPDATE attributes SET survey_id = file_id WHERE file_id IN (SELECT survey_id FROM surveys);
UPDATE runs SET survey_id = file_id WHERE file_id IN (SELECT survey_id FROM surveys);

DROP VIEW records;
UPDATE unspool SET schema_version = 2;
