package model_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

var update = flag.Bool("update", false, "write the generated .fga files again")

func TestDrift(t *testing.T) {
	files, err := filepath.Glob("catalogs/*.yaml")
	require.NoError(t, err)
	var names []string
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".yaml")
		names = append(names, name)
		catalog, err := model.Load(name, nil)
		require.NoError(t, err)

		generated := filepath.Join("catalogs", name+".fga")
		if *update {
			require.NoError(t, os.WriteFile(generated, []byte(catalog.DSL), 0o600))
		}
		committed, err := os.ReadFile(generated)
		require.NoError(t, err)
		assert.Equal(t, catalog.DSL, string(committed), "run: go test ./model -run Drift -update")
	}
	assert.Equal(t, slices.Sorted(slices.Values(names)), model.Shipped())
}
