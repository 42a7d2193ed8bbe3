-- A study.db of format 1, the format of sonde 0.1. Never edit it: every later version has to open it.
PRAGMA application_id = 1397706308;
PRAGMA user_version = 1;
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
INSERT INTO settings VALUES ('memory_key', '9d2c5e0a41b7f368-553e93901e462a6e-0'), ('seed', '4000000000');
INSERT INTO trials VALUES
  (1, 'done', 0, 2, '{"solvent": "=é", "x": 0.30000000000000004}', '{"y": -1e-300}', '{"operator": "B"}', '', '',
   '2026-12-21T12:00:03.000Z'),
  (2, 'failed', 1, 1, '{"solvent": "water", "x": 1}', '{}', '{}', 'exited with status 3', 'no licence',
   '2026-12-21T12:00:02.000Z'),
  (3, 'cancelled', 0, 0, '{"solvent": "water", "x": 0.5}', '{}', '{}', '', '', '2026-12-21T12:00:05.000Z'),
  (4, 'pending', 0, 0, '{"solvent": "water", "x": 0}', '{}', '{}', '', '', '2026-12-21T12:00:04.000Z');
INSERT INTO earlier_trials VALUES
  (3, 'pending', 0, 0, '{"solvent": "water", "x": 0.5}', '{}', '{}', '', '', '2026-12-21T12:00:04.000Z');
INSERT INTO memory VALUES ('model 0', X'000000000000F03F');
