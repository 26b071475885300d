package model_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheManualsCataloguesCompile(t *testing.T) {
	manual, err := os.ReadFile("../docs/catalogs.md")
	require.NoError(t, err)
	examples := regexp.MustCompile("(?s)```yaml\n(version: .*?)```").FindAllStringSubmatch(string(manual), -1)
	require.NotEmpty(t, examples)
	for _, example := range examples {
		requireModelAgreesWithRoles(t, folder{"main.yaml": example[1]}.compiled(t))
	}
}
