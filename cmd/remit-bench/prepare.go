package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/remit-authz/remit/model"
)

// The names of the sides.
const (
	onSQLite   = ", SQLite"
	onPostgres = ", PostgreSQL"
	remit      = "Remit"
	stockCold  = "OpenFGA, caches off"
	stockWarm  = "OpenFGA, caches on"
	spiceDB    = "SpiceDB" + onPostgres
	bareEcho   = "Bare Echo"
)

// bench is one data set, loaded into every side.
type bench struct {
	settings
	data       dataset
	tupleCount int
	tuples     tuples
	dir, token string
	sides      []side
	imports    map[string]time.Duration
	databases  []string
}

func (b *bench) prepare(ctx context.Context) (err error) {
	if b.tuples.catalog, err = model.Load("platform", nil); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "remit-bench-"); err != nil {
		return err
	}
	file, err := os.Create(filepath.Join(b.dir, "data.jsonl"))
	if err != nil {
		return err
	}
	b.tupleCount, err = b.data.export(file)
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	token, err := program(ctx, b.remit, "token", "--data-dir", b.dir, "--sub", "gateway", "--admin", "--ttl", "24h").Output()
	if err != nil {
		return err
	}
	b.token = strings.TrimSpace(string(token))

	sqlite := stockStore{engine: "sqlite", uri: "file:" + filepath.Join(b.dir, "remit.db") + "?_pragma=busy_timeout(30000)"}
	if err := b.addDatabase(ctx, onSQLite, sqlite); err != nil {
		return err
	}
	if err := b.addPostgres(ctx); err != nil {
		return err
	}
	self, err := os.Executable()
	b.sides = append(b.sides, bareSide(self, b.token))
	return err
}

// addDatabase imports the data with Remit, and adds the sides that serve it.
func (b *bench) addDatabase(ctx context.Context, on string, stock stockStore, settings ...string) error {
	log.Printf("importing %d tuples%s", b.tupleCount, on)
	storage := append([]string{"--data-dir", b.dir}, settings...)
	began := time.Now()
	importing := program(ctx, slices.Concat([]string{b.remit, "import", filepath.Join(b.dir, "data.jsonl")}, storage)...)
	importing.Stderr = nil
	if output, err := importing.CombinedOutput(); err != nil {
		return fmt.Errorf("import: %w: %s", err, output)
	}
	b.imports[remit+on] = time.Since(began)

	ids, err := program(ctx, slices.Concat([]string{b.remit, "bootstrap", "--log-level", "warn"}, storage)...).Output()
	if err == nil {
		_, err = fmt.Sscanf(string(ids), "store_id=%s model_id=%s", &stock.storeID, &stock.modelID)
	}
	stock.tuples = b.tuples
	b.sides = append(b.sides, remitSide(remit+on, b.remit, b.token, storage),
		stock.side(ctx, stockCold+on, b.openfga, false), stock.side(ctx, stockWarm+on, b.openfga, true))
	return err
}

func (b *bench) addPostgres(ctx context.Context) error {
	if b.postgres == "" {
		log.Print("leaving out PostgreSQL and SpiceDB: set REMIT_TEST_DATABASE_URL to a server on which databases may be created")
		return nil
	}
	err := b.fillDatabase(ctx, func(database string) error {
		return b.addDatabase(ctx, onPostgres, stockStore{engine: "postgres", uri: database}, "--database-url", database)
	})
	if err != nil {
		return err
	}
	binary, missing := exec.LookPath("spicedb")
	if missing != nil {
		log.Print("leaving out SpiceDB: ", missing)
		return nil
	}
	return b.fillDatabase(ctx, func(database string) error {
		log.Print("loading SpiceDB")
		err := program(ctx, binary, "datastore", "migrate", "head", "--log-level", "fatal", "--skip-release-check",
			"--datastore-engine", "postgres", "--datastore-conn-uri", database).Run()
		if err != nil {
			return err
		}
		s, began := spicedbSide(ctx, binary, database, b.tuples), time.Now()
		err = loadSpiceDB(ctx, s, b.data)
		b.sides, b.imports[spiceDB] = append(b.sides, s), time.Since(began)
		return err
	})
}

// fillDatabase creates a database, calls fill with its URL, and lets it settle.
func (b *bench) fillDatabase(ctx context.Context, fill func(string) error) error {
	database, err := url.Parse(b.postgres)
	if err != nil {
		return errors.New("REMIT_TEST_DATABASE_URL must be a postgres:// URL")
	}
	name := "remit_bench_" + strings.ToLower(rand.Text())
	if err := execute(ctx, b.postgres, "CREATE DATABASE "+name); err != nil {
		return err
	}
	b.databases, database.Path = append(b.databases, name), "/"+name
	if err := fill(database.String()); err != nil {
		return err
	}
	return execute(ctx, database.String(), "VACUUM ANALYZE")
}

func (b *bench) cleanUp(ctx context.Context) error {
	err := os.RemoveAll(b.dir)
	for _, name := range b.databases {
		err = errors.Join(err, execute(context.WithoutCancel(ctx), b.postgres, "DROP DATABASE "+name+" WITH (FORCE)"))
	}
	return err
}

func execute(ctx context.Context, database, statement string) error {
	conn, err := pgx.Connect(ctx, database)
	if err != nil {
		return err
	}
	_, err = conn.Exec(ctx, statement)
	return errors.Join(err, conn.Close(ctx))
}
