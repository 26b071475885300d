package proptest

import (
	"flag"
	"hash/crc32"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
	"github.com/remit-authz/remit/model"
)

// tinyCache holds a handful of entries, so it evicts all the time.
const tinyCache = 4 << 10

// defaults give way to rapid's flags, which are parsed later, and to its variables.
var defaults = map[string]string{"rapid.checks": "3", "rapid.steps": "25", "rapid.nofailfile": "true"}

func TestMain(m *testing.M) {
	for name, value := range defaults {
		if os.Getenv(strings.ToUpper(strings.ReplaceAll(name, ".", "_"))) == "" {
			if err := flag.Set(name, value); err != nil {
				panic(err)
			}
		}
	}
	m.Run()
}

func TestRandomCallsAgreeWithTheOracle(t *testing.T) {
	testinfra.SeedRapid(t)
	reached := &tally{counts: map[string]int{}}
	t.Cleanup(func() { reached.requireAll(t) })
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		t.Run("default cache", func(t *testing.T) { search(t, reached, platform, backend, onlyWriter) })
		t.Run("tiny cache", func(t *testing.T) { search(t, reached, platform, backend, onlyWriter, remittest.CacheBytes(tinyCache)) })
	})
	t.Run("saas on a shared store", func(t *testing.T) {
		t.Parallel()
		search(t, reached, saas, remittest.Remote)
	})
}

// onlyWriter turns the cache on for a remote store.
func onlyWriter(_ testing.TB, c *config.Config) { c.OnlyWriter = c.OpenFGA.URL != "" }

// search plays cases on one server. The first has no prefix, so that an id can be "*".
func search(t *testing.T, reached *tally, p profile, options ...remittest.Option) {
	server := remittest.Start(t, append(options, remittest.Catalog(p.catalog))...)
	catalog := loadCatalog(t, p)
	salt := uint64(crc32.ChecksumIEEE([]byte(t.Name())))
	prefix, cases := "", 0
	rapid.Check(t, func(t *rapid.T) {
		g := newGenerator(newWorld(catalog, instant(server.Now().Unix())), p, prefix)
		cases++
		prefix = strconv.Itoa(cases) + "-"
		(&run{generator: g, t: t, server: server, salt: salt, reach: reached.add, clients: map[string]remittest.Client{}}).play()
	})
}

func loadCatalog(t *testing.T, p profile) *catalog {
	parsed, err := model.Load(p.catalog, os.ReadFile)
	require.NoError(t, err)
	return newCatalog(parsed)
}

// hasOtherCases reports whether the run leaves cases out or has another seed, and so may miss a rare event.
func hasOtherCases(t *testing.T) bool {
	return testing.Short() || strings.Contains(flag.Lookup("test.run").Value.String(), "/") || testinfra.Seed(t) != testinfra.FixedSeed
}

// rapidIsTuned reports whether one of rapid's flags or variables has changed its cases.
func rapidIsTuned() bool {
	differs := func(name, value string) bool { return flag.Lookup(name).Value.String() != value }
	return differs("rapid.seed", strconv.Itoa(testinfra.FixedSeed)) ||
		slices.ContainsFunc(slices.Collect(maps.Keys(defaults)), func(name string) bool { return differs(name, defaults[name]) })
}

// tally counts what the cases reached, so that a generator gone dull fails the test.
type tally struct {
	mu     sync.Mutex
	counts map[string]int
}

func (y *tally) add(event string) {
	y.mu.Lock()
	defer y.mu.Unlock()
	y.counts[event]++
}

// requireAll says nothing of a run that was cut short by a failure, or that has other cases.
func (y *tally) requireAll(t *testing.T) {
	t.Log("reached:", y.counts)
	if t.Failed() || hasOtherCases(t) || rapidIsTuned() {
		return
	}
	wanted := []string{
		"check: true", "check: false", "an answer changes",
		"an object is listed", "expiry: swept", "expiry: not swept",
	}
	for _, when := range []condition{isSelf, isCreator, ownSession, isSmall, notFrozen, sameTier + "gold"} {
		wanted = append(wanted, "condition "+string(when)+": true", "condition "+string(when)+": false")
	}
	for _, m := range moves {
		wanted = append(wanted, m.name+": accepted", m.name+": refused")
	}
	// Each of these was the only ground of some refusal.
	for _, rule := range []string{
		"outsider", "no right", "outlasts the right", "last owner", "no create", "may not move", "reserved id",
		"no delete", "may not edit", "shadows", "in use", "unknown relation",
	} {
		wanted = append(wanted, "rule: "+rule)
	}
	for _, event := range wanted {
		assert.Positive(t, y.counts[event], "no case reached %q", event)
	}
}
