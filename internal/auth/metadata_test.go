package auth_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
)

func TestMetadataNests(t *testing.T) {
	metadata, err := auth.ParseMetadata([]string{"team.name=a=b,c", "team.size=007", "note="})
	require.NoError(t, err)
	assert.Equal(t, api.Attributes{"team": api.Attributes{"name": "a=b,c", "size": "007"}, "note": ""}, metadata)
}

func TestBadMetadataIsRefused(t *testing.T) {
	for _, pair := range []string{"team", "=x", "a..b=x", "a=\xff"} {
		_, err := auth.ParseMetadata([]string{pair})
		assert.ErrorContains(t, err, "key=value", pair)
	}
	for _, pairs := range [][]string{{"a=1", "a=2"}, {"a=1", "a.b=2"}, {"a.b=1", "a=2"}} {
		_, err := auth.ParseMetadata(pairs)
		assert.ErrorContains(t, err, "clashes", pairs)
	}
}
