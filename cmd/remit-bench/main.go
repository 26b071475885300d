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
	"net/url"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/spf13/pflag"
)

type settings struct {
	remit, openfga, postgres string
	// keep is the directory in which the data stays for the next time, if any.
	keep                               string
	sizes                              []int
	workers, runs                      int
	length, warmUp                     time.Duration
	onlyData, onlySides, onlyWorkloads *regexp.Regexp
}

func main() {
	s := settings{postgres: os.Getenv("REMIT_TEST_DATABASE_URL")}
	pflag.StringVar(&s.remit, "remit", "bin/remit", "Remit's binary")
	pflag.StringVar(&s.openfga, "openfga", "bin/openfga", "the stock OpenFGA server's binary")
	pflag.IntSliceVar(&s.sizes, "tuples", []int{100_000, 1_000_000}, "the sizes of the data, from 10000; the peers get only the largest")
	pflag.IntVar(&s.workers, "workers", 16, "calls in flight")
	pflag.IntVar(&s.runs, "runs", 3, "how often each figure is measured")
	pflag.DurationVar(&s.length, "length", 4*time.Second, "the length of one measurement")
	pflag.DurationVar(&s.warmUp, "warm-up", 30*time.Second, "the time that each side gets to fill its caches")
	pflag.StringVar(&s.keep, "keep", "", "keep the data in this directory, with its databases, and import only what is not there")
	only := func(into **regexp.Regexp, name, what string) {
		*into = regexp.MustCompile("")
		pflag.Func(name, "measure only the "+what+" whose names match this regular expression", func(text string) (err error) {
			*into, err = regexp.Compile(text)
			return err
		})
	}
	only(&s.onlyData, "data", "data sets, such as platform-100000,")
	only(&s.onlySides, "sides", "sides")
	only(&s.onlyWorkloads, "workloads", "warm workloads")
	bare := pflag.String("serve-bare", "", "serve the bare handler on this address; the driver passes it to itself")
	pflag.Parse()
	if *bare != "" {
		log.Fatal(serveBare(*bare))
	}
	if err := run(s); err != nil {
		log.Fatal(err)
	}
}

func (s settings) validate() error {
	switch address, err := url.Parse(s.postgres); {
	case s.workers < 1 || s.workers > usersPerWorkspace || s.runs < 1 || len(s.sizes) == 0:
		return fmt.Errorf("--workers must be from 1 to %d, --runs at least 1, and --tuples have a size", usersPerWorkspace)
	case s.length < 10*time.Millisecond || s.warmUp < 10*time.Millisecond:
		return errors.New("--length and --warm-up must be at least 10ms")
	case s.postgres != "" && (err != nil || address.Scheme == ""):
		return errors.New("REMIT_TEST_DATABASE_URL must be a postgres:// URL")
	}
	return nil
}

// benches has the smaller data sets first, which only show how Remit grows.
func (s settings) benches() (all []*bench) {
	sizes := slices.Compact(slices.Sorted(slices.Values(s.sizes)))
	largest := sizes[len(sizes)-1]
	for _, size := range sizes {
		all = append(all, &bench{settings: s, name: fmt.Sprint("platform-", size), data: newPlatform(size), remitOnly: size < largest, isMain: size == largest})
	}
	all = append(all, &bench{settings: s, name: fmt.Sprint("collaboration-", largest), data: newCollaboration(largest)})
	return slices.DeleteFunc(all, func(b *bench) bool { return !s.onlyData.MatchString(b.name) })
}

func run(s settings) (err error) {
	if err := s.validate(); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	fmt.Printf("%s on %s/%s, %d cores; %d runs, %d calls in flight, %s a measurement, %s of warm-up.\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), s.runs, s.workers, s.length, s.warmUp)
	if err := printVersions(ctx, s); err != nil {
		return err
	}
	root, err := filepath.Abs(s.keep)
	if s.keep == "" {
		root, err = os.MkdirTemp("", "remit-bench-")
		defer func() { err = errors.Join(err, os.RemoveAll(root)) }()
	}
	if err != nil {
		return err
	}
	benches := s.benches()
	for _, b := range benches {
		if b.dir = filepath.Join(root, b.name); s.keep == "" {
			defer func() {
				err = errors.Join(err, b.dropDatabases(context.WithoutCancel(ctx), remitDatabase, stockDatabase, spicedbDatabase))
			}()
		}
		if err := b.prepare(ctx); err != nil {
			return err
		}
		if err := b.confirm(ctx); err != nil {
			return err
		}
	}
	if err := measureAll(ctx, s, benches); err != nil {
		return err
	}
	printReport(benches)
	return nil
}

// printVersions says what Remit is compared with, and whether commits wait for the disk.
func printVersions(ctx context.Context, s settings) error {
	for _, name := range []string{s.openfga, "spicedb"} {
		path, _ := exec.LookPath(name)
		if built, err := buildinfo.ReadFile(path); err == nil {
			fmt.Printf("%s %s.\n", built.Main.Path, built.Main.Version)
		} else if path == "" {
			log.Printf("%s is not found", name)
		}
	}
	if s.postgres == "" {
		log.Print("leaving out PostgreSQL and SpiceDB: set REMIT_TEST_DATABASE_URL to a server on which databases may be created")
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
