package state

import (
	"fmt"
	"maps"
	"slices"
	"strings"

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

// byKey runs a query of two columns, and returns the second by the first.
func byKey[Key comparable, Value any](v *View, query string, args ...any) (map[Key]Value, error) {
	found := map[Key]Value{}
	return found, v.from.Query(v.ctx, query, args, func(row database.Row) error {
		var key Key
		var value Value
		err := row.Scan(&key, &value)
		found[key] = value
		return err
	})
}

// ranges are parts of one index, each with the texts under one key in order.
type ranges[Key int64 | string] struct {
	keys []Key
	// table is called t. where ends in the column that must equal a key, and args are its parameters.
	column, table, where string
	args                 []any
}

// first returns the lowest distinct texts after one, under any of the keys. It reads a few under
// each, and then more under those that may have lower ones. So its cost follows the keys and
// the limit, however long the ranges are.
func (r ranges[Key]) first(v *View, after string, limit int) (best []string, _ error) {
	const growth = 4
	for keys, each := r.keys, growth*limit/max(1, len(r.keys))+1; len(keys) > 0; each *= growth {
		each = min(each, limit)
		found, err := r.firstOfEach(v, keys, after, each)
		if err != nil {
			return nil, err
		}
		best, keys = lowest(limit, append(slices.Collect(maps.Values(found)), best)...), nil
		for key, texts := range found {
			if each < limit && len(texts) == each && (len(best) < limit || slices.Max(texts) < best[limit-1]) {
				keys = append(keys, key)
			}
		}
	}
	return best, nil
}

func (r ranges[Key]) firstOfEach(v *View, keys []Key, after string, limit int) (map[Key][]string, error) {
	keysTable := `unnest(CAST(? AS BIGINT[])) k (value)`
	if _, isText := any(keys).([]string); isText {
		keysTable = `unnest(CAST(? AS TEXT[])) k (value)`
	}
	// No id or name holds a line break.
	joined, err := byKey[Key, string](v, fmt.Sprintf(`SELECT k.value, (SELECT COALESCE(string_agg(x.found, '`+"\n"+`'), '') FROM (
		SELECT DISTINCT t.%[1]s AS found FROM %[2]s WHERE %[3]s = k.value AND t.%[1]s > ? ORDER BY 1 LIMIT ?) x) FROM %[4]s`,
		r.column, r.table, r.where, v.journal.db.Dialect(`json_each(?) k`, keysTable)), slices.Concat(r.args, []any{after, limit, keys})...)
	found := map[Key][]string{}
	for key, texts := range joined {
		if texts != "" {
			found[key] = strings.Split(texts, "\n")
		}
	}
	return found, err
}

// lowest returns the lowest distinct texts of the lists, sorted.
func lowest(limit int, lists ...[]string) []string {
	all := slices.Concat(lists...)
	slices.Sort(all)
	all = slices.Compact(all)
	return all[:min(limit, len(all))]
}

// weighTexts estimates the memory of a list of texts.
func weighTexts(texts []string) (bytes int) {
	for _, text := range texts {
		bytes += 24 + len(text)
	}
	return bytes
}

// sortedAfter returns the part of some sorted, distinct texts that comes after one.
func sortedAfter(texts []string, after string) []string {
	at, found := slices.BinarySearch(texts, after)
	if found {
		at++
	}
	return texts[at:]
}
