package database_test

import (
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

func TestQueriesThatShareATripKeepTheirOwnRowsAndErrors(t *testing.T) {
	t.Parallel()
	db := testinfra.Database(t, database.Location{URL: testinfra.Postgres(t)})
	errOwn := errors.New("the caller's own")
	var mu sync.Mutex
	// Queries of one round trip are one transaction.
	inTransaction := map[string]int{}
	var callers sync.WaitGroup
	for caller := range int64(100) {
		callers.Go(func() {
			for round := range int64(20) {
				ctx, leave := context.WithCancel(t.Context())
				n, fate := 100*round+caller, (caller+round)%25
				if fate == 2 {
					go leave()
				}
				var rows []int64
				err := db.QueryBrief(ctx, `SELECT CAST(? AS BIGINT) + g + 0 / CAST(? AS BIGINT), pg_backend_pid() || ' ' || now() FROM generate_series(0, 1) g`,
					[]any{n, fate}, func(row database.Row) error {
						var value int64
						var transaction string
						err := row.Scan(&value, &transaction)
						mu.Lock()
						defer mu.Unlock()
						inTransaction[transaction]++
						if rows = append(rows, value); fate == 1 {
							return errOwn
						}
						return err
					})
				leave()
				switch {
				case fate == 0:
					assert.ErrorContains(t, err, "division by zero")
				case fate == 1:
					assert.ErrorIs(t, err, errOwn)
				case fate != 2 || err == nil:
					assert.NoError(t, err)
					assert.Equal(t, []int64{n, n + 1}, rows)
				}
			}
		})
	}
	callers.Wait()
	shared := 0
	for _, rows := range inTransaction {
		if rows > 2 {
			shared++
		}
	}
	assert.Positive(t, shared)
}

func TestABriefQueryThatHangsHoldsUpNoLaterOne(t *testing.T) {
	t.Parallel()
	db := testinfra.Database(t, database.Location{URL: testinfra.Postgres(t)})
	ctx, end := context.WithCancel(t.Context())
	var hung sync.WaitGroup
	defer hung.Wait()
	defer end()
	ignore := func(database.Row) error { return nil }
	for sleeping := int64(0); sleeping < 3; {
		hung.Go(func() { assert.Error(t, db.QueryBrief(ctx, `SELECT pg_sleep(600)`, nil, ignore)) })
		for before := sleeping; sleeping == before; {
			var err error
			sleeping, _, err = database.First(ctx, db, database.Value[int64],
				`SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`)
			require.NoError(t, err)
		}
	}
	require.NoError(t, db.QueryBrief(ctx, `SELECT 1`, nil, ignore))
}
