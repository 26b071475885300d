package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/remit-authz/remit/model"
)

// The names of the sides.
const (
	onSQLite   = ", SQLite"
	onPostgres = ", PostgreSQL"
	remit      = "Remit"
	stockCold  = "OpenFGA, caches off"
	stockWarm  = "OpenFGA, caches on"
	stockGRPC  = "OpenFGA, caches on, gRPC, PostgreSQL"
	spiceDB    = "SpiceDB" + onPostgres
	bareEcho   = "Bare Echo"
)

// bench is one data set, loaded into its sides.
type bench struct {
	settings
	name string
	data dataset
	// remitOnly leaves out the other sides. isMain adds the bare handler, and an import for each run.
	remitOnly, isMain bool

	tuples     tuples
	tupleCount int
	dir, token string
	sides      []side
	figures    map[string]*figures
	// allowed is the share of the questions that are, and listed the mean length of a list.
	allowed float64
	listed  int
}

// store is where one or more sides have the data.
type store struct {
	// side names the one that imports it. fill does so, and says how long the import itself took.
	side          string
	fill          func(context.Context) (time.Duration, error)
	clear, settle func(context.Context) error
	sides         func(context.Context) ([]side, error)
}

func (b *bench) of(side string) *figures {
	if b.figures[side] == nil {
		b.figures[side] = &figures{results: map[string][]result{}}
	}
	return b.figures[side]
}

func (b *bench) file(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) prepare(ctx context.Context) (err error) {
	b.figures, b.tuples.peerModel = map[string]*figures{}, b.data.peers()
	if b.tuples.catalog, err = model.Load(b.data.catalog(), nil); err != nil {
		return err
	}
	if err := b.writeExport(); err != nil {
		return err
	}
	token, err := program(ctx, b.remit, "token", "--data-dir", b.dir, "--sub", "gateway", "--admin", "--ttl", "24h").Output()
	if err != nil {
		return err
	}
	b.token = strings.TrimSpace(string(token))
	stores := b.stores()
	if err := b.load(ctx, stores); err != nil {
		return err
	}
	for _, s := range stores {
		sides, err := s.sides(ctx)
		if err != nil {
			return err
		}
		b.sides = append(b.sides, sides...)
	}
	self, err := os.Executable()
	if b.isMain {
		b.sides = slices.Insert(b.sides, 0, bareSide(self, b.token))
	}
	b.sides = slices.DeleteFunc(b.sides, func(s side) bool { return !b.onlySides.MatchString(s.name) })
	return err
}

func (b *bench) writeExport() error {
	if err := os.MkdirAll(b.dir, 0o700); err != nil {
		return err
	}
	file, err := os.Create(b.file("data.jsonl"))
	if err != nil {
		return err
	}
	b.tupleCount, err = export(b.data, file)
	return errors.Join(err, file.Close())
}

func (b *bench) stores() []store {
	stores := []store{b.remitOnSQLite()}
	if b.postgres == "" {
		return stores
	}
	stores = append(stores, b.remitOnPostgres())
	if binary, err := exec.LookPath("spicedb"); err == nil && !b.remitOnly {
		stores = append(stores, b.spicedbStore(binary))
	}
	return stores
}

// load fills the stores in turns. It leaves alone one that an earlier call has filled.
func (b *bench) load(ctx context.Context, stores []store) error {
	filled := func(s store) string { return b.file(s.side + ".filled") }
	empty := slices.DeleteFunc(slices.Clone(stores), func(s store) bool { return exists(filled(s)) })
	runs := 1
	if b.isMain {
		runs = b.runs
	}
	for range runs {
		for _, s := range empty {
			log.Printf("importing %d tuples of %s into %s", b.tupleCount, b.name, s.side)
			if err := s.clear(ctx); err != nil {
				return err
			}
			took, err := s.fill(ctx)
			if err != nil {
				return fmt.Errorf("import into %s: %w", s.side, err)
			}
			f := b.of(s.side)
			f.importSeconds = append(f.importSeconds, took.Seconds())
			if err := s.settle(ctx); err != nil {
				return err
			}
		}
	}
	for _, s := range empty {
		if err := os.WriteFile(filled(s), nil, 0o600); err != nil {
			return err
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
