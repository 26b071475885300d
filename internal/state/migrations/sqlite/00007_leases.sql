-- +goose Up

-- Only PostgreSQL has a use for this. Here one process makes all changes to access.
ALTER TABLE remit_changes ADD COLUMN waited BOOLEAN;
