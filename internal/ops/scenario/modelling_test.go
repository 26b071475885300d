package scenario_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/ops/scenario"
	"github.com/remit-authz/remit/model"
)

var yamlBlock = regexp.MustCompile("(?s)```yaml\r?\n(.*?)```")

func textOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Clean(path))
	require.NoError(t, err)
	return string(content)
}

func TestCatalogueOfTheRelationshipsPageCompiles(t *testing.T) {
	example := yamlBlock.FindStringSubmatch(textOf(t, "../../../docs/relationships.md"))[1]
	_, err := model.Load("example.yaml", func(string) ([]byte, error) { return []byte(example), nil })
	require.NoError(t, err)
}

// Each page of the modelling guide shows a catalogue and then its scenario, which TestScenarios runs.
func TestModellingGuideShowsTheFilesThatRun(t *testing.T) {
	scenarios, err := scenario.Load("../../../testdata/scenarios/modelling")
	require.NoError(t, err)
	pages, err := filepath.Glob("../../../docs/modelling/*.md")
	require.NoError(t, err)
	require.Len(t, pages, len(scenarios))

	for _, s := range scenarios {
		page := "modelling/" + strings.TrimSuffix(filepath.Base(s.File), ".yaml") + ".md"
		assert.Contains(t, textOf(t, "../../../docs/modelling.md"), "]("+page+")")
		blocks := yamlBlock.FindAllStringSubmatch(textOf(t, "../../../docs/"+page), -1)
		require.Len(t, blocks, 2, page)
		assert.Equal(t, textOf(t, s.Catalog), blocks[0][1], page)
		assert.Equal(t, textOf(t, s.File), blocks[1][1], page)
	}
}
