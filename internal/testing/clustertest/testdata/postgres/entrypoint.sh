#!/bin/sh
set -eu
if [ ! -d "$PGDATA" ]; then
	printf '%s\n' "$POSTGRES_PASSWORD" >/tmp/password
	initdb --username "$POSTGRES_USER" --pwfile /tmp/password --auth scram-sha-256 --encoding UTF8 --locale C --no-sync
	echo "host all all all scram-sha-256" >>"$PGDATA/pg_hba.conf"
	echo "listen_addresses = '*'" >>"$PGDATA/postgresql.conf"
	echo "CREATE DATABASE $POSTGRES_USER" | postgres --single -F postgres
fi
exec "$@"
