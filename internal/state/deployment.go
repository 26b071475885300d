package state

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"fmt"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/model"
)

// Deployment is the catalogue in force, and the OpenFGA store that goes with the database.
type Deployment struct {
	// DatabaseID is random, and ties the store to this database.
	DatabaseID string
	// Layout is the version of the tuple layout and its id encoding.
	Layout int
	// Seq is the change that deployed the rest.
	Seq              int64
	StoreID, ModelID string
	// Snapshot is the catalogue as it is stored. It, Catalog and Engine are empty until the
	// first bootstrap is done.
	Snapshot []byte
	Catalog  *model.Catalog
	Engine   openfga.Store
}

// identify gives the database its id and layout version, unless it has them.
func (db *tables) identify(ctx context.Context, databaseID string, layout int) error {
	return db.exec(ctx, `INSERT INTO remit_deployment VALUES (1, ?, ?, 0, '', '', ?) ON CONFLICT DO NOTHING`, databaseID, layout, []byte{})
}

func (j *Journal) loadDeployment(ctx context.Context, before *Deployment) (*Deployment, error) {
	scan := func(rows *sql.Rows) (d Deployment, err error) {
		err = rows.Scan(&d.DatabaseID, &d.Layout, &d.Seq, &d.StoreID, &d.ModelID, &d.Snapshot)
		return d, err
	}
	d, found, err := first(ctx, j.db, scan, `SELECT database_id, layout, seq, store_id, model_id, catalog FROM remit_deployment`)
	switch {
	case err != nil:
		return nil, err
	case !found:
		return nil, errors.New("the database has not been bootstrapped")
	case d.Layout != openfga.LayoutVersion:
		return nil, fmt.Errorf("%w of Remit (its tuples have layout %d, and this binary knows %d): upgrade Remit", database.ErrNewer, d.Layout, openfga.LayoutVersion)
	case len(d.Snapshot) == 0:
		return &d, nil
	case before != nil && before.Seq == d.Seq:
		return before, nil
	}
	if d.Catalog, err = model.Restore(d.Snapshot); err != nil {
		return nil, fmt.Errorf("read the deployed catalogue: %w", err)
	}
	if j.server != nil {
		d.Engine = j.server.Store(d.StoreID, d.ModelID)
	}
	return &d, nil
}

// Deploy puts a catalogue in force, as a model of a store.
func (c *Change) Deploy(catalog *model.Catalog, storeID, modelID string) {
	c.rows.deployed = &Deployment{StoreID: storeID, ModelID: modelID, Snapshot: catalog.Snapshot()}
	c.touch(everything)
}

// WasDeployed reports whether a catalogue has ever been deployed.
func (c *Change) WasDeployed(catalog *model.Catalog) (bool, error) {
	_, found, err := first(c.ctx, c.db, scanValue[string], `SELECT digest FROM remit_catalogs WHERE digest = ?`, digest(catalog.Snapshot()))
	return found, err
}

func digest(catalog []byte) string {
	sum := sha256.Sum256(catalog)
	return hex.EncodeToString(sum[:])
}
