-- +goose Up

-- The one row that says what this database governs.
CREATE TABLE remit_deployment (
    only_row    INTEGER PRIMARY KEY CHECK (only_row = 1),
    database_id TEXT NOT NULL,
    layout      INTEGER NOT NULL,
    seq         BIGINT NOT NULL,
    store_id    TEXT NOT NULL,
    model_id    TEXT NOT NULL,
    catalog     BLOB NOT NULL
);

-- A digest of each catalogue that has been deployed.
CREATE TABLE remit_catalogs (
    digest TEXT PRIMARY KEY
);

-- The recent changes, in the one order that every replica agrees on. The newest row
-- is never trimmed: it holds the counters.
CREATE TABLE remit_changes (
    seq         INTEGER PRIMARY KEY,
    topics      TEXT NOT NULL,
    last_batch  BIGINT NOT NULL,
    last_object BIGINT NOT NULL,
    last_event  BIGINT NOT NULL,
    mark        BIGINT NOT NULL
);
INSERT INTO remit_changes VALUES (0, '[]', 0, 0, 0, 0);

-- Tuple writes that are committed here and may not have reached OpenFGA.
CREATE TABLE remit_outbox (
    position INTEGER PRIMARY KEY,
    batch    TEXT NOT NULL
);

-- space is the uid of the project for an object of a custom resource, and else 0.
-- A deleted object stays, to keep its id reserved.
CREATE TABLE remit_objects (
    uid           INTEGER PRIMARY KEY,
    space         BIGINT NOT NULL,
    kind          TEXT NOT NULL,
    id            TEXT NOT NULL,
    state         TEXT NOT NULL,
    parent        BIGINT NOT NULL,
    creator       TEXT NOT NULL,
    reserved_kind TEXT NOT NULL,
    reserved_id   TEXT NOT NULL
);
CREATE UNIQUE INDEX remit_objects_by_name ON remit_objects (space, kind, id);

-- Each object under each scope above it, so that a page of a list is one range.
CREATE TABLE remit_ancestry (
    object   BIGINT NOT NULL,
    ancestor BIGINT NOT NULL,
    kind     TEXT NOT NULL,
    id       TEXT NOT NULL,
    PRIMARY KEY (object, ancestor)
) WITHOUT ROWID;
CREATE INDEX remit_ancestry_by_ancestor ON remit_ancestry (ancestor, kind, id);

-- Times are microseconds since 1970. A swept assignment has expired and has no tuple.
CREATE TABLE remit_assignments (
    object     BIGINT NOT NULL,
    subject    TEXT NOT NULL,
    relation   TEXT NOT NULL,
    space      BIGINT NOT NULL,
    kind       TEXT NOT NULL,
    id         TEXT NOT NULL,
    form       TEXT NOT NULL,
    defined_in BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    swept      BOOLEAN NOT NULL,
    PRIMARY KEY (object, subject, relation)
) WITHOUT ROWID;
CREATE INDEX remit_assignments_by_subject ON remit_assignments (subject, space, kind, id);
CREATE INDEX remit_assignments_by_relation ON remit_assignments (object, relation, expires_at);
CREATE INDEX remit_assignments_by_definition ON remit_assignments (defined_in, relation, expires_at)
    WHERE defined_in <> 0;
CREATE INDEX remit_assignments_by_expiry ON remit_assignments (swept, expires_at)
    WHERE expires_at <> 9223372036854775807;

CREATE TABLE remit_definitions (
    scope  BIGINT NOT NULL,
    kind   TEXT NOT NULL,
    folded TEXT NOT NULL,
    name   TEXT NOT NULL,
    body   TEXT NOT NULL,
    PRIMARY KEY (scope, kind, folded)
);
CREATE INDEX remit_definitions_by_name ON remit_definitions (kind, folded);

-- origin is empty, except in an imported event: there it names where it first happened.
CREATE TABLE remit_events (
    id      INTEGER PRIMARY KEY,
    time    BIGINT NOT NULL,
    actor   TEXT NOT NULL,
    subject TEXT NOT NULL,
    body    TEXT NOT NULL,
    origin  TEXT NOT NULL
);
CREATE INDEX remit_events_by_time ON remit_events (time);
CREATE INDEX remit_events_by_origin ON remit_events (origin) WHERE origin <> '';

-- The scopes in whose audit trail an event stands.
CREATE TABLE remit_trails (
    scope BIGINT NOT NULL,
    event BIGINT NOT NULL,
    PRIMARY KEY (scope, event)
) WITHOUT ROWID;
CREATE INDEX remit_trails_by_event ON remit_trails (event);
