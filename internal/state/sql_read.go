package state

import (
	"context"
	"slices"

	"github.com/remit-authz/remit/internal/database"
)

func scanPair(row database.Row) (pair [2]int64, err error) {
	err = row.Scan(&pair[0], &pair[1])
	return pair, err
}

func texts[T ~string](values []T) []string {
	all := make([]string, len(values))
	for i, value := range values {
		all[i] = string(value)
	}
	return all
}

// maxRangeQueries is how many keys are worth a query each.
const maxRangeQueries = 32

// firstIDs returns the lowest ids that a query finds under any of the keys. With a
// query for each key the index is read no further than the limit; many keys share
// one query, which has to sort all that they match.
func firstIDs[K int64 | string](ctx context.Context, db database.Reader, keys []K, limit int, query func(match string) string, args ...any) ([]string, error) {
	if len(keys) > maxRangeQueries {
		return database.Collect(ctx, db, database.Value[string], query(" IN ?"), slices.Concat([]any{keys}, args, []any{limit})...)
	}
	var ids []string
	for _, key := range keys {
		found, err := database.Collect(ctx, db, database.Value[string], query(" = ?"), slices.Concat([]any{key}, args, []any{limit})...)
		if err != nil {
			return nil, err
		}
		ids = lowest(limit, ids, found)
	}
	return ids, nil
}

// lowest returns the lowest distinct texts of the lists, sorted.
func lowest(limit int, lists ...[]string) []string {
	all := slices.Concat(lists...)
	slices.Sort(all)
	all = slices.Compact(all)
	return all[:min(limit, len(all))]
}
