package bootstrap_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/ops"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// runJob is "remit bootstrap".
func runJob(t *testing.T, cfg config.Config, options ...remittest.Option) (*bootstrap.Deployment, error) {
	t.Helper()
	for _, option := range options {
		option(t, &cfg)
	}
	deployment, err := ops.Deploy(t.Context(), cfg, ops.Storage(cfg, nil))
	if err != nil {
		return nil, err
	}
	return deployment, deployment.Close()
}

func TestBootstrapsAtOnceLeaveOneStoreAndOneModel(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		cfg := config.Default()
		cfg.DataDir, cfg.Catalog = t.TempDir(), "documents"
		backend(t, &cfg)

		deployments, errs := make([]*bootstrap.Deployment, 4), make([]error, 4)
		var jobs sync.WaitGroup
		for i := range deployments {
			jobs.Go(func() { deployments[i], errs[i] = runJob(t, cfg) })
		}
		jobs.Wait()
		changed := 0
		for i, deployment := range deployments {
			require.NoError(t, errs[i])
			assert.Equal(t, deployments[0].StoreID, deployment.StoreID)
			assert.Equal(t, deployments[0].ModelID, deployment.ModelID)
			if deployment.Changed {
				changed++
			}
		}
		assert.Equal(t, 1, changed)
	})
}

func TestASecondServerOnADataDirectoryIsRefused(t *testing.T) {
	t.Parallel()
	_, err := remittest.Start(t).Another()
	require.ErrorIs(t, err, bootstrap.ErrLocked)
}

func TestANewerDatabaseIsRefused(t *testing.T) {
	t.Parallel()
	for name, statement := range map[string]string{
		"tables": `INSERT INTO remit_schema_version (version_id, is_applied) VALUES (999, TRUE)`,
		"tuples": `UPDATE remit_deployment SET layout = 999`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
				server := remittest.Start(t, backend, remittest.Catalog("documents"))
				server.Stop()
				server.Execute(statement)

				_, err := server.Another()
				require.ErrorIs(t, err, database.ErrNewer)
			})
		})
	}
}

func TestADatabaseIsNotServedFromAnotherOpenFGA(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t, remittest.Catalog("documents"))
	server.Stop()
	_, err := server.Another(remittest.Remote)
	require.ErrorIs(t, err, openfga.ErrMismatch)
	require.ErrorContains(t, err, "remit export")
}
