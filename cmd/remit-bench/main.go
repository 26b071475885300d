// Remit-bench measures Remit beside stock OpenFGA, SpiceDB and a bare HTTP handler, on
// the same data and questions, and prints Markdown. Run it with "make bench".
//
// It drives the built binaries. Of Remit, it may import api, model, rules and openfga.
package main

import (
	"context"
	"debug/buildinfo"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/spf13/pflag"
)

type settings struct {
	remit, openfga, postgres string
	sizes                    []int
	workers                  int
	length, warmUp           time.Duration
}

func main() {
	s := settings{postgres: os.Getenv("REMIT_TEST_DATABASE_URL")}
	pflag.StringVar(&s.remit, "remit", "bin/remit", "Remit's binary")
	pflag.StringVar(&s.openfga, "openfga", "bin/openfga", "the stock OpenFGA server's binary")
	pflag.IntSliceVar(&s.sizes, "tuples", []int{100_000, 1_000_000}, "the sizes of the data sets, from 10000")
	pflag.IntVar(&s.workers, "workers", 16, "calls in flight")
	pflag.DurationVar(&s.length, "length", 4*time.Second, "the length of one measurement")
	pflag.DurationVar(&s.warmUp, "warm-up", 10*time.Second, "time to fill a side's caches; for Remit, for each 100,000 tuples")
	bare := pflag.String("serve-bare", "", "serve the bare handler on this address; the driver passes it to itself")
	pflag.Parse()
	if *bare != "" {
		log.Fatal(serveBare(*bare))
	}
	if err := run(s); err != nil {
		log.Fatal(err)
	}
}

func run(s settings) error {
	if s.workers < 1 || s.length < 10*time.Millisecond || s.warmUp < 10*time.Millisecond {
		return errors.New("--workers must be at least 1, and --length and --warm-up at least 10ms")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	fmt.Printf("%s on %s/%s, %d cores; %d calls in flight, %s a measurement, --warm-up %s.\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), s.workers, s.length, s.warmUp)
	if err := printVersions(ctx, s); err != nil {
		return err
	}
	var reports []report
	for _, size := range s.sizes {
		r, err := runOne(ctx, s, size)
		if err != nil {
			return err
		}
		r.print()
		reports = append(reports, r)
	}
	if last := len(reports) - 1; last > 0 {
		printGrowth(reports[0], reports[last])
	}
	return nil
}

func runOne(ctx context.Context, s settings, size int) (r report, err error) {
	b := &bench{settings: s, data: newDataset(size), imports: map[string]time.Duration{}}
	defer func() { err = errors.Join(err, b.cleanUp(ctx)) }()
	if err := b.prepare(ctx); err != nil {
		return r, err
	}
	r = report{tuples: b.tupleCount, imports: b.imports}
	if r.allowed, err = b.confirm(ctx); err != nil {
		return r, err
	}
	for _, side := range b.sides {
		f, err := b.measure(ctx, side)
		if err != nil {
			return r, fmt.Errorf("%s: %w", side.name, err)
		}
		r.sides = append(r.sides, f)
	}
	return r, b.measureChanges(ctx, r.sides)
}

// printVersions says what Remit is compared with, and whether commits wait for the disk.
func printVersions(ctx context.Context, s settings) error {
	for _, name := range []string{s.openfga, "spicedb"} {
		path, _ := exec.LookPath(name)
		if built, err := buildinfo.ReadFile(path); err == nil {
			fmt.Printf("%s %s.\n", built.Main.Path, built.Main.Version)
		}
	}
	if s.postgres == "" {
		return nil
	}
	conn, err := pgx.Connect(ctx, s.postgres)
	if err != nil {
		return err
	}
	var version, fsync, buffers string
	err = conn.QueryRow(ctx, `SELECT current_setting('server_version'), current_setting('fsync'), current_setting('shared_buffers')`).Scan(&version, &fsync, &buffers)
	fmt.Printf("PostgreSQL %s, fsync %s, shared_buffers %s.\n", version, fsync, buffers)
	return errors.Join(err, conn.Close(ctx))
}
