package model_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFaultsOfPastedTextAreNamed(t *testing.T) {
	for _, test := range []struct {
		text  string
		line  int
		cause string
	}{
		{"```yaml\nversion: 1\n```\n", 1, "Markdown fence"},
		{"version: 1\nname: notes\n```\n", 3, "Markdown fence"},
		{"version: 1\nscopes:\n\tteam: {}\n", 3, "with a tab"},
		{"version:\u00a01\nname: notes\n", 1, "no-break"},
		{"version: 1\nname:\u202fnotes\nscopes: {}\n", 2, "no-break"},
		{"version: 1\ndescription: 10\u00a0km\nname: a: b\n", 3, "mapping values are not allowed"},
	} {
		problems := folder{"main.yaml": test.text}.problems(t)
		require.Len(t, problems, 1, test.text)
		assert.Equal(t, test.line, problems[0].Line, test.text)
		assert.Contains(t, problems[0].Message, test.cause, test.text)
	}
}
