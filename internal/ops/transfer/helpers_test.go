package transfer_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func export(t testing.TB, cfg config.Config, tenant *api.Object) string {
	t.Helper()
	var file strings.Builder
	require.NoError(t, bootstrap.Inspect(t.Context(), ops.Storage(cfg, nil), func(view *state.View) error {
		_, err := transfer.Export(view, tenant, &file, func(transfer.Counts) {})
		return err
	}))
	return file.String()
}

func importer(cfg config.Config, file string) *ops.Importer {
	return &ops.Importer{Config: cfg, Import: transfer.Import{
		Source:   transfer.Source{Name: "file", File: strings.NewReader(file)},
		Progress: func(transfer.Counts) {},
		Warn:     func(string) {},
	}}
}

func importFile(t testing.TB, cfg config.Config, file string) transfer.Counts {
	t.Helper()
	i := importer(cfg, file)
	rehearsed, err := i.Check(t.Context())
	require.NoError(t, err)
	counts, err := i.Apply(t.Context())
	require.NoError(t, err)
	require.Equal(t, rehearsed, counts, "a dry run tells what the import does")
	return counts
}

// importing is an option that fills a server's store before it starts.
func importing(file string) remittest.Option {
	return func(t testing.TB, cfg *config.Config) { importFile(t, *cfg, file) }
}

func emptyStore(t testing.TB) config.Config {
	cfg := config.Default()
	cfg.DataDir = t.TempDir()
	return cfg
}
