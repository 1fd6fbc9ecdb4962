CREATE TABLE chunks (
  hash TEXT PRIMARY KEY,
  data BLOB NOT NULL
) STRICT;

CREATE TABLE artifacts (
  hash     TEXT PRIMARY KEY,
  manifest TEXT NOT NULL
) STRICT;

CREATE TABLE stage_cache (
  key      TEXT PRIMARY KEY,
  artifact TEXT NOT NULL,
  checksum TEXT NOT NULL,
  lines    TEXT NOT NULL
) STRICT;

CREATE TABLE last_keys (
  study     TEXT NOT NULL,
  address   TEXT NOT NULL,
  replicate INTEGER NOT NULL,
  key       TEXT NOT NULL,
  sources   TEXT NOT NULL,
  PRIMARY KEY (study, address, replicate)
) STRICT, WITHOUT ROWID;

CREATE TABLE log (
  seq  INTEGER PRIMARY KEY,
  run  INTEGER NOT NULL,
  kind TEXT NOT NULL,
  hash TEXT NOT NULL,
  body TEXT NOT NULL
) STRICT;
CREATE INDEX log_by_run ON log (run);

CREATE TRIGGER log_no_update BEFORE UPDATE ON log
BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER log_no_delete BEFORE DELETE ON log
BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
