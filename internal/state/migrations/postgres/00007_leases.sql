-- +goose Up

-- Running replicas wait behind this migration, so it must not wait long for an export to end.
SET LOCAL lock_timeout = '2s';

-- A writer holds its lock until every lease has ended. One of an earlier version knows nothing of
-- leases, nor of this column, so the default does its waiting. 75f112c has the writers' lock in another
-- session, which it may lose. So the default takes a lock of its own, which a look tries too.
ALTER TABLE remit_changes ADD COLUMN waited BOOLEAN;
ALTER TABLE remit_changes ALTER COLUMN waited SET DEFAULT (
    CASE WHEN pg_advisory_xact_lock(x'72656d697403'::bigint) IS NOT NULL THEN pg_sleep(0.004) IS NOT NULL END);
