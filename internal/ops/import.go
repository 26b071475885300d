package ops

import (
	"context"
	"errors"
	"os"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
)

// Importer runs an import against the configured store. Into an empty store it first
// deploys a catalogue; one that is deployed it never changes.
type Importer struct {
	transfer.Import
	Config config.Config

	// first is the catalogue for an empty store, once Check has found it so.
	first *model.Catalog
}

// Check rehearses the import, and changes nothing.
func (i *Importer) Check(ctx context.Context) (counts transfer.Counts, err error) {
	rehearse := func(view *state.View) (err error) {
		counts, err = i.Import.Check(view)
		return err
	}
	if err := bootstrap.Inspect(ctx, Storage(i.Config, nil), rehearse); !errors.Is(err, state.ErrNoTables) {
		return counts, err
	}
	if i.Config.Catalog == "" {
		i.first, err = i.Source.Catalog()
	}
	if i.first == nil && err == nil {
		i.first, err = i.Config.LoadCatalog()
	}
	if err != nil {
		return counts, err
	}
	err = i.inspectEmptyStore(ctx, rehearse)
	return counts, err
}

func (i *Importer) inspectEmptyStore(ctx context.Context, read func(*state.View) error) error {
	scratch, err := i.Config.TempDir()
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	empty := bootstrap.Config{DataDir: scratch, Catalog: i.first}
	deployment, err := bootstrap.Open(ctx, empty)
	if err != nil {
		return err
	}
	return errors.Join(bootstrap.Inspect(ctx, empty, read), deployment.Close())
}

// Apply imports a file that has passed Check.
func (i *Importer) Apply(ctx context.Context) (transfer.Counts, error) {
	target := Storage(i.Config, nil)
	target.Catalog, target.KeepDeployed = i.first, true
	deployment, err := bootstrap.Open(ctx, target)
	if err != nil {
		return transfer.Counts{}, err
	}
	i.MayFill = target.OpenFGA.URL == ""
	counts, err := i.Import.Apply(ctx, deployment.Journal())
	return counts, errors.Join(err, deployment.Close())
}
