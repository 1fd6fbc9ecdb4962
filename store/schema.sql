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

CREATE TABLE model_runs (
  key         TEXT PRIMARY KEY,
  program     TEXT NOT NULL,
  good        INTEGER NOT NULL,
  nanoseconds INTEGER NOT NULL,
  checksum    TEXT NOT NULL,
  record      BLOB NOT NULL
) STRICT;
CREATE INDEX model_runs_by_program ON model_runs (program, good);

CREATE TABLE system_files (
  program TEXT NOT NULL,
  path    TEXT NOT NULL,
  hash    TEXT NOT NULL,
  PRIMARY KEY (program, path, hash)
) STRICT, WITHOUT ROWID;

CREATE TABLE stage_runs (
  key      TEXT PRIMARY KEY,
  dropped  INTEGER NOT NULL,
  lost     INTEGER NOT NULL,
  checksum TEXT NOT NULL,
  runs     TEXT NOT NULL
) STRICT;

CREATE TABLE owners (
  id      INTEGER PRIMARY KEY,
  machine TEXT NOT NULL,
  pid     INTEGER NOT NULL,
  beat    INTEGER NOT NULL
) STRICT;

CREATE TABLE claims (
  key   TEXT PRIMARY KEY,
  owner INTEGER NOT NULL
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
