-- +goose Up

-- Running replicas wait behind this migration, so it must not wait long for an export to end.
SET LOCAL lock_timeout = '2s';

-- A writer holds its lock until every lease has ended. One of an earlier version knows nothing of
-- leases, nor of this column, so the default does its waiting.
ALTER TABLE remit_changes ADD COLUMN waited BOOLEAN;
ALTER TABLE remit_changes ALTER COLUMN waited SET DEFAULT (pg_sleep(0.004) IS NOT NULL);
