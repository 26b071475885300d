package model_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

func TestMatrixDrift(t *testing.T) {
	for _, name := range model.Shipped() {
		catalog, err := model.Load(name, nil)
		require.NoError(t, err)
		page := filepath.Join("..", "docs", "roles", name+".md")
		if *update {
			require.NoError(t, os.WriteFile(page, []byte(catalog.Matrix()), 0o600))
		}
		committed, err := os.ReadFile(page)
		require.NoError(t, err)
		assert.Equal(t, catalog.Matrix(), string(committed), "run: go test ./model -run Drift -update")
	}
}

func TestMatrixTellsConditionalFromHeld(t *testing.T) {
	catalog, err := model.Load("grant", nil)
	require.NoError(t, err)
	assert.Regexp(t, `(?m)^\| Permission +\| admin \| dev \| owner \| viewer \|$`, catalog.Matrix())
	assert.Regexp(t, "(?m)^\\| `api-key:delete` +\\| yes +\\| if +\\| yes +\\| +\\|$", catalog.Matrix())
}
