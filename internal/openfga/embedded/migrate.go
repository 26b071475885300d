package embedded

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"

	"github.com/openfga/openfga/assets"
	"github.com/pressly/goose/v3"
)

// ErrNewerSchema reports tables that a later version of OpenFGA has migrated.
var ErrNewerSchema = errors.New("the database was written by a newer version of OpenFGA")

// migrate runs OpenFGA's stock migrations and records them where "openfga migrate"
// does, so that stock tools can take the database over.
func migrate(ctx context.Context, db *sql.DB, dialect goose.Dialect, dir string, options ...goose.ProviderOption) error {
	files, err := fs.Sub(assets.EmbedMigrations, dir)
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, db, files, append(options, goose.WithDisableGlobalRegistry(true))...)
	if err != nil {
		return err
	}
	// Unlike Up, this takes goose's lock before it creates the version table.
	current, err := provider.GetDBVersion(ctx)
	if err != nil {
		return err
	}
	sources := provider.ListSources()
	if known := sources[len(sources)-1].Version; current > known {
		return fmt.Errorf("%w (its tables are at version %d, and this binary knows %d): upgrade Remit", ErrNewerSchema, current, known)
	}
	_, err = provider.Up(ctx)
	return err
}
