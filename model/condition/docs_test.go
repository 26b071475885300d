package condition_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheManualsConditionsCompile(t *testing.T) {
	manual, err := os.ReadFile("../../docs/conditions.md")
	require.NoError(t, err)
	examples := regexp.MustCompile("(?s)```json\n(.*?)```").FindAllStringSubmatch(string(manual), -1)
	require.NotEmpty(t, examples)
	for _, example := range examples {
		if !strings.HasPrefix(example[1], `{"context"`) {
			require.NotNil(t, parse(t, example[1]))
		}
	}
}
