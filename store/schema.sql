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

CREATE TABLE files (
  hash     TEXT PRIMARY KEY,
  manifest TEXT NOT NULL
) STRICT;

CREATE TABLE progress (
  run       INTEGER NOT NULL,
  replicate INTEGER NOT NULL,
  address   TEXT NOT NULL,
  reason    TEXT NOT NULL,
  key       TEXT NOT NULL,
  artifact  TEXT NOT NULL,
  owner     INTEGER NOT NULL,
  PRIMARY KEY (run, replicate, address)
) STRICT;

CREATE TABLE log_texts (
  hash TEXT PRIMARY KEY,
  text TEXT NOT NULL
) STRICT;

CREATE TABLE log_head (
  id   INTEGER PRIMARY KEY,
  seq  INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  hash TEXT NOT NULL
) STRICT;
INSERT INTO log_head VALUES (1, 0, 0, '');

CREATE TABLE log (
  seq      INTEGER PRIMARY KEY,
  run      INTEGER NOT NULL,
  kind     TEXT NOT NULL,
  previous TEXT NOT NULL,
  hash     TEXT NOT NULL,
  body     TEXT NOT NULL
) STRICT;
CREATE INDEX log_by_run ON log (run);

CREATE TRIGGER log_no_update BEFORE UPDATE ON log
BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER log_no_delete BEFORE DELETE ON log
BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
