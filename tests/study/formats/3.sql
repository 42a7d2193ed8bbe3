-- A study.db of format 3, which added trained models. Never edit it: every later version has to open it.
PRAGMA application_id = 1397706308;
PRAGMA user_version = 3;
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE trials (
  id INTEGER PRIMARY KEY,
  state TEXT NOT NULL CHECK (state IN ('pending', 'done', 'failed', 'cancelled')),
  is_automatic INTEGER NOT NULL,
  finish_order INTEGER NOT NULL,
  variables TEXT NOT NULL,
  outputs TEXT NOT NULL,
  notes TEXT NOT NULL,
  reason TEXT NOT NULL,
  error_output TEXT NOT NULL,
  written TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ'))
);
CREATE INDEX trials_by_finish_order ON trials (finish_order);
CREATE TABLE earlier_trials AS SELECT * FROM trials;
CREATE TABLE memory (name TEXT PRIMARY KEY, numbers BLOB NOT NULL);
CREATE TABLE go_runs (
  key TEXT PRIMARY KEY,
  leader_evaluations INTEGER NOT NULL,
  follower_evaluations INTEGER NOT NULL,
  failed INTEGER NOT NULL,
  ending TEXT NOT NULL,
  variable_groups TEXT NOT NULL,
  answer INTEGER
);
CREATE TABLE go_batches (
  key TEXT NOT NULL,
  number INTEGER NOT NULL,
  numbers BLOB NOT NULL,
  PRIMARY KEY (key, number)
);
CREATE TABLE models (key TEXT PRIMARY KEY, numbers BLOB NOT NULL);
INSERT INTO settings VALUES ('seed', '7');
INSERT INTO trials VALUES (1, 'done', 1, 1, '{"x": 0.5}', '{"y": 2}', '{}', '', '', '2026-12-23T02:00:00.000Z');
INSERT INTO models VALUES ('vae on 1 2', X'000000000000F03F0000000000000040');
