-- +goose Up

-- Where an imported object was first made, and its first known event. Any other object
-- was made in this database.
CREATE TABLE remit_origins (
    object INTEGER PRIMARY KEY,
    origin TEXT NOT NULL,
    birth  TEXT NOT NULL
);

-- An orphan's reserved_kind and reserved_id name the tenant that keeps it.
CREATE INDEX remit_objects_by_keeper ON remit_objects (reserved_kind, reserved_id, kind, id)
    WHERE state = 'orphaned';
