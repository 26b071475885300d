package testinfra

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// SeedVariable names the environment variable that seeds every property test.
const SeedVariable = "REMIT_TEST_SEED"

// FixedSeed holds without SeedVariable. Only with it may a test require that a rare event was reached.
const FixedSeed = 1

// Seed returns the seed from which a property test must take all its choices.
func Seed(t testing.TB) uint64 {
	t.Helper()
	seed, err := strconv.ParseUint(cmp.Or(os.Getenv(SeedVariable), strconv.Itoa(FixedSeed)), 10, 64)
	// To rapid, 0 means a seed of its own choosing.
	if err != nil || seed == 0 {
		t.Fatalf("%s must be a positive integer", SeedVariable)
	}
	return seed
}

// SeedRapid makes rapid.Check start from Seed, unless -rapid.seed is given. The setting is the
// whole process's, so call it before t.Parallel.
func SeedRapid(t testing.TB) {
	t.Helper()
	if seed, current := Seed(t), flag.Lookup("rapid.seed").Value; current.String() == "0" {
		require.NoError(t, current.Set(fmt.Sprint(seed)))
	}
}
