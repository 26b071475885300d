package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/url"

	"github.com/jackc/pgx/v5"
)

// The databases of one data set.
const (
	remitDatabase   = "remit"
	stockDatabase   = "openfga"
	spicedbDatabase = "spicedb"
)

// databaseName follows from the data set's directory, so that a kept one finds its databases again.
func (b *bench) databaseName(of string) string {
	digest := sha256.Sum256([]byte(b.dir))
	return fmt.Sprintf("remit_bench_%x_%s", digest[:6], of)
}

func (b *bench) databaseURL(of string) string {
	address, _ := url.Parse(b.postgres) // The settings have been validated.
	address.Path = "/" + b.databaseName(of)
	return address.String()
}

func (b *bench) dropDatabases(ctx context.Context, of ...string) (err error) {
	for i := 0; i < len(of) && b.postgres != ""; i++ {
		err = errors.Join(err, execute(ctx, b.postgres, "DROP DATABASE IF EXISTS "+b.databaseName(of[i])+" WITH (FORCE)"))
	}
	return err
}

// createDatabase also writes out what earlier work left in memory, so that no import pays for another.
func (b *bench) createDatabase(ctx context.Context, of, options string) error {
	if err := b.dropDatabases(ctx, of); err != nil {
		return err
	}
	if err := execute(ctx, b.postgres, "CREATE DATABASE "+b.databaseName(of)+options); err != nil {
		return err
	}
	_ = execute(ctx, b.postgres, "CHECKPOINT") // Only a superuser may.
	return nil
}

func (b *bench) settleDatabase(ctx context.Context, of string) error {
	return execute(ctx, b.databaseURL(of), "VACUUM ANALYZE")
}

func execute(ctx context.Context, database, statement string) error {
	conn, err := pgx.Connect(ctx, database)
	if err != nil {
		return err
	}
	_, err = conn.Exec(ctx, statement)
	return errors.Join(err, conn.Close(ctx))
}
