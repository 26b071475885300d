package openfga_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// Stored tuples depend on these. They change only with openfga.LayoutVersion.
func TestVersion1Encoding(t *testing.T) {
	require.Equal(t, 1, openfga.LayoutVersion)
	for id, want := range map[string]string{
		"acme":                   "acme",
		"auth0|42":               "auth0|42",
		"agent:acme:p1:bot":      "agent%3Aacme%3Ap1%3Abot",
		"s3://b/k#v2":            "s3%3A//b/k%23v2",
		"Zoë Q":                  "Zo%C3%AB%20Q",
		"*":                      "%2A",
		"~,%":                    "%7E%2C%25",
		strings.Repeat("a", 180): strings.Repeat("a", 180),
		strings.Repeat("a", 181): "~9ce4e58a8e1314bf14ca8a52ac20fa1b1e27a78c40a24b5a287422f992b29b9d",
	} {
		assert.Equal(t, want, openfga.Encode(id))
	}
	assert.Equal(t, "project,a%2Cb,clerk", openfga.Encode("project", "a,b", "clerk"))
}

func TestDifferentIDsNeverShareAnEncoding(t *testing.T) {
	parts := rapid.SliceOfN(rapid.StringMatching(`(%2C|[a,%~:]){1,3}`), 1, 2)
	seen := map[string][]string{}
	testinfra.SeedRapid(t)
	rapid.Check(t, func(t *rapid.T) {
		for _, ids := range rapid.SliceOfN(parts, 50, 50).Draw(t, "ids") {
			if other, found := seen[openfga.Encode(ids...)]; found {
				require.Equal(t, other, ids)
			}
			seen[openfga.Encode(ids...)] = ids
		}
	})
}
