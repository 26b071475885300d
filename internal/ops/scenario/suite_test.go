package scenario_test

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops/scenario"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// overHTTP plays a scenario on a test server, which holds each exchange to the specification.
type overHTTP struct{ *remittest.Server }

func (s overHTTP) Do(_ context.Context, r scenario.Request) (scenario.Reply, error) {
	reply := s.As(r.Caller).In(r.ProjectID).Do(r.Method, r.Path, string(r.Body))
	return scenario.Reply{Status: reply.Status, Body: reply.Body}, nil
}

func TestScenarios(t *testing.T) {
	const directory = "../../../testdata/scenarios"
	scenarios, err := scenario.Load(directory)
	require.NoError(t, err)
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		for _, s := range scenarios {
			t.Run(strings.TrimPrefix(filepath.ToSlash(s.File), directory+"/"), func(t *testing.T) {
				t.Parallel()
				server := remittest.Start(t, backend, remittest.Catalog(cmp.Or(s.Catalog, config.Default().Catalog)))
				result, err := s.Run(t.Context(), overHTTP{server})
				require.NoError(t, err)
				for _, miss := range result.Misses {
					t.Error(miss)
				}
			})
		}
	})
}
