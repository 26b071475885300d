-- +goose Up

-- Running replicas wait behind this migration, so it must not wait long for an export to end.
SET LOCAL lock_timeout = '2s';

-- An object's stored attributes, and the digests of their matches, as JSON. One that has none has no row.
CREATE TABLE remit_attributes (
    object  BIGINT PRIMARY KEY,
    body    TEXT NOT NULL,
    digests TEXT NOT NULL
);

-- Each row of remit_ancestry with each of its object's digests.
CREATE TABLE remit_matches (
    object   BIGINT NOT NULL,
    ancestor BIGINT NOT NULL,
    digest   BIGINT NOT NULL,
    kind     TEXT COLLATE "C" NOT NULL,
    id       TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (object, ancestor, digest)
);
CREATE INDEX remit_matches_by_ancestor ON remit_matches (ancestor, kind, digest, id);
CREATE INDEX remit_objects_by_creator ON remit_objects (creator, space, kind, id) WHERE creator <> '';

-- For a scope that moves in one step, at least as many levels as its longest chain of scopes
-- has, from itself down. With no row, that is one.
CREATE TABLE remit_levels (
    scope  BIGINT PRIMARY KEY,
    levels BIGINT NOT NULL
);

-- This finds who holds one role: a tenant's owners, or a set's members. It is partial so that no
-- other query can take it for the primary key, and read all of an object's grants to find one.
CREATE INDEX remit_assignments_by_role ON remit_assignments (object, relation, subject) WHERE NOT swept;

-- These find what sets hold, among any number of other grants.
CREATE INDEX remit_assignments_to_sets ON remit_assignments (space, kind, id)
    WHERE subject LIKE '%:%#%' AND subject NOT LIKE 'user:%' AND subject NOT LIKE 'group:%';
CREATE INDEX remit_assignments_of_definitions_to_sets ON remit_assignments (defined_in, relation, expires_at)
    WHERE defined_in <> 0 AND subject LIKE '%:%#%' AND subject NOT LIKE 'user:%' AND subject NOT LIKE 'group:%';

-- Last, since readers wait from here to the commit.
DROP INDEX remit_assignments_permanent;
