package embedded

import (
	"context"
	"errors"
	"sync"

	"github.com/openfga/openfga/assets"
	"github.com/openfga/openfga/pkg/storage"
	"github.com/openfga/openfga/pkg/storage/postgres"
	"github.com/openfga/openfga/pkg/storage/sqlcommon"
	"github.com/openfga/openfga/pkg/storage/sqlite"
	"github.com/openfga/openfga/pkg/storage/storagewrappers"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"github.com/remit-authz/remit/internal/database"
)

var schema = database.Schema{
	Program: "OpenFGA", VersionTable: versionTable, Lock: lock.DefaultLockID,
	Migrations: assets.EmbedMigrations, SQLiteDir: assets.SqliteMigrationDir, PostgresDir: assets.PostgresMigrationDir,
}

// versionTable is that of "openfga migrate", so that stock tools can take the database over,
// unless another application had it first.
func versionTable(ctx context.Context, db *database.DB) (string, error) {
	const own = "remit_openfga_version"
	hasOwn, ownErr := db.HasTable(ctx, own)
	hasStock, stockErr := db.HasTable(ctx, goose.DefaultTablename)
	hasOpenFGA, err := db.HasTable(ctx, "authorization_model")
	if err = errors.Join(ownErr, stockErr, err); hasOwn || hasStock && !hasOpenFGA {
		return own, err
	}
	return goose.DefaultTablename, err
}

// gooseDialect guards the global that OpenFGA's SQLite constructor sets.
var gooseDialect sync.Mutex

func openDatastore(ctx context.Context, db *database.DB) (storage.OpenFGADatastore, error) {
	if err := schema.Migrate(ctx, db); err != nil {
		return nil, err
	}
	config := sqlcommon.NewConfig(sqlcommon.WithPingRetryMaxElapsedTime(database.ConnectTimeout))
	if db.Postgres != nil {
		return postgres.NewWithDB(db.Postgres, nil, config)
	}
	gooseDialect.Lock()
	stock, err := sqlite.NewWithDB(db.SQL, config)
	gooseDialect.Unlock()
	if err != nil {
		return nil, err
	}
	db.Statistics = tupleStatistics
	return storagewrappers.NewContextWrapper(stock), db.FixStatistics(ctx)
}

// tupleStatistics tell SQLite that a store is large, however small it is so far. Without them
// it expects ten tuples in a store, and OpenFGA's queries may scan one. They also rate the
// partial indexes, which only repeat the primary key, as useless.
const tupleStatistics = `
	SELECT 'tuple', name, CASE
		WHEN origin = 'pk' THEN '1000000 1000000 100000 2 1 1 1 1'
		WHEN name = 'idx_tuple_ulid' THEN '1000000 1'
		WHEN name = 'idx_reverse_lookup_user' THEN '1000000 1000000 100000 50000 50000 50 50'
		ELSE '1000000 1000000 1000000 1000000 1000000 1000000 1000000 1000000' END
	FROM pragma_index_list('tuple')`

// analyzeIfDoubled is the same for PostgreSQL, and does not wait for autovacuum's next round.
func analyzeIfDoubled(ctx context.Context, db *database.DB) error {
	doubled, _, err := database.First(ctx, db, database.Value[bool], `
		SELECT pg_relation_size(oid) / current_setting('block_size')::int > 2::bigint * relpages FROM pg_class WHERE oid = 'tuple'::regclass`)
	if !doubled {
		return err
	}
	return db.Exec(ctx, `ANALYZE (SKIP_LOCKED) tuple`)
}
