-- +goose Up

-- Running replicas wait behind this migration, so it must not wait long for an export to end.
SET LOCAL lock_timeout = '2s';

-- This finds a tenant's owners. It is partial so that no other query can take it for the primary
-- key, and read all of an object's grants to find one.
CREATE INDEX remit_assignments_permanent ON remit_assignments (object, relation)
    WHERE expires_at = 9223372036854775807;
DROP INDEX remit_assignments_by_relation;

-- The tuple writes for a remote OpenFGA: those that may not have reached it, and the recent
-- ones that have. With an embedded OpenFGA it stays empty.
ALTER TABLE remit_outbox RENAME TO remit_openfga_outbox;
ALTER TABLE remit_openfga_outbox ADD COLUMN nonce TEXT NOT NULL DEFAULT '';
ALTER TABLE remit_openfga_outbox ADD COLUMN sent BOOLEAN NOT NULL DEFAULT FALSE;

-- The last write that was sent. A database that has no store yet gets it with the store.
INSERT INTO remit_openfga_outbox
SELECT COALESCE((SELECT MIN(position) - 1 FROM remit_openfga_outbox), (SELECT MAX(last_batch) FROM remit_changes)), '[]', '', TRUE
FROM remit_deployment WHERE store_id <> '';

-- A replica of 75f112c that is still running learns from this which tuples are on their way.
-- It can neither send them nor add any.
CREATE VIEW remit_outbox AS
SELECT DISTINCT position, 'This database has been upgraded.'::text AS batch FROM remit_openfga_outbox WHERE NOT sent;
