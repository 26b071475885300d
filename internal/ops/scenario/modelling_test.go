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
)

// Each page of the modelling guide shows a catalogue and then its scenario, which TestScenarios runs.
func TestModellingGuideShowsTheFilesThatRun(t *testing.T) {
	text := func(path string) string {
		content, err := os.ReadFile(filepath.Clean(path))
		require.NoError(t, err)
		return string(content)
	}
	scenarios, err := scenario.Load("../../../testdata/scenarios/modelling")
	require.NoError(t, err)
	pages, err := filepath.Glob("../../../docs/modelling/*.md")
	require.NoError(t, err)
	require.Len(t, pages, len(scenarios))

	yamlBlock := regexp.MustCompile("(?s)```yaml\r?\n(.*?)```")
	for _, s := range scenarios {
		page := "modelling/" + strings.TrimSuffix(filepath.Base(s.File), ".yaml") + ".md"
		assert.Contains(t, text("../../../docs/modelling.md"), "]("+page+")")
		blocks := yamlBlock.FindAllStringSubmatch(text("../../../docs/"+page), -1)
		require.Len(t, blocks, 2, page)
		assert.Equal(t, text(s.Catalog), blocks[0][1], page)
		assert.Equal(t, text(s.File), blocks[1][1], page)
	}
}
