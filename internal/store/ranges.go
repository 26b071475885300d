package store

import (
	"context"
	"slices"
)

// maxRangeQueries is how many keys are worth a query each.
const maxRangeQueries = 32

// firstIDs returns the lowest ids that a query finds under any of the keys. With a
// query for each key the index is read no further than the limit; many keys share
// one query, which has to sort all that they match.
func firstIDs[K int64 | string](ctx context.Context, db *DB, keys []K, limit int, query func(match string) string, args ...any) ([]string, error) {
	if len(keys) > maxRangeQueries {
		return collect(ctx, db, scanValue[string], query(" IN ?"), slices.Concat([]any{keys}, args, []any{limit})...)
	}
	var ids []string
	for _, key := range keys {
		found, err := collect(ctx, db, scanValue[string], query(" = ?"), slices.Concat([]any{key}, args, []any{limit})...)
		if err != nil {
			return nil, err
		}
		ids = Lowest(limit, ids, found)
	}
	return ids, nil
}

// Lowest returns the lowest distinct texts of the lists, sorted.
func Lowest[T ~string](limit int, lists ...[]T) []T {
	all := slices.Concat(lists...)
	slices.Sort(all)
	all = slices.Compact(all)
	return all[:min(limit, len(all))]
}
