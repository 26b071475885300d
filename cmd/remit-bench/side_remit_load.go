package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"
)

func (b *bench) remitOnSQLite() store {
	storage, own, copied := []string{"--data-dir", b.dir}, b.file("remit.db"), b.file("openfga.db")
	s := b.remitStore(onSQLite, storage, stockStore{engine: "sqlite", uri: "file:" + copied + "?_pragma=busy_timeout(30000)"})
	s.clear = func(context.Context) (err error) {
		for _, suffix := range []string{"", "-wal", "-shm"} {
			err = errors.Join(err, os.RemoveAll(own+suffix), os.RemoveAll(copied+suffix))
		}
		return err
	}
	s.settle = func(context.Context) error { return copyFile(copied, own) }
	return s
}

func (b *bench) remitOnPostgres() store {
	storage := []string{"--data-dir", b.dir, "--database-url", b.databaseURL(remitDatabase)}
	s := b.remitStore(onPostgres, storage, stockStore{engine: "postgres", uri: b.databaseURL(stockDatabase)})
	s.clear = func(ctx context.Context) error { return b.createDatabase(ctx, remitDatabase, "") }
	s.settle = func(ctx context.Context) error {
		if err := b.settleDatabase(ctx, remitDatabase); err != nil || b.remitOnly {
			return err
		}
		return b.createDatabase(ctx, stockDatabase, " TEMPLATE "+b.databaseName(remitDatabase))
	}
	return s
}

// remitStore is filled by Remit's import. Stock OpenFGA serves a copy, with its planner statistics.
func (b *bench) remitStore(on string, storage []string, stock stockStore) store {
	return store{
		side: remit + on,
		fill: func(ctx context.Context) (time.Duration, error) {
			importing := program(ctx, slices.Concat([]string{b.remit, "import", b.file("data.jsonl"), "--catalog", b.data.catalog()}, storage)...)
			importing.Stderr = nil
			began := time.Now()
			if output, err := importing.CombinedOutput(); err != nil {
				return 0, fmt.Errorf("%w: %s", err, output)
			}
			return time.Since(began), nil
		},
		sides: func(ctx context.Context) ([]side, error) {
			sides := []side{remitSide(remit+on, b.remit, b.token, storage)}
			if b.remitOnly {
				return sides, nil
			}
			ids, err := program(ctx, slices.Concat([]string{b.remit, "bootstrap", "--log-level", "warn"}, storage)...).Output()
			if err == nil {
				_, err = fmt.Sscanf(string(ids), "store_id=%s model_id=%s", &stock.storeID, &stock.modelID)
			}
			if stock.tuples, stock.binary = b.tuples, b.openfga; err == nil {
				err = stock.loadModel(ctx)
			}
			if sides = append(sides, stock.side(stockCold+on, false)); on == onPostgres {
				sides = append(sides, stock.side(stockWarm+on, true), stock.sideOverGRPC(ctx))
			}
			return sides, err
		},
	}
}

func copyFile(to, from string) error {
	source, err := os.Open(from) //nolint:gosec // the benchmark's own
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.Create(to) //nolint:gosec // the benchmark's own
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Sync(), target.Close())
}
