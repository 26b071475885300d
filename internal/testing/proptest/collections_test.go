package proptest

import (
	"maps"
	"slices"
	"strings"
)

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !keep(item) })
}

func every[T any](all []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(all, func(item T) bool { return !holds(item) })
}

// sortedSet never returns nil, so that it compares equal to an empty JSON list.
func sortedSet(all []string) []string {
	return append([]string{}, slices.Compact(slices.Sorted(slices.Values(all)))...)
}

func namesIn[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// keysOf returns a map's keys in an order that does not vary from run to run.
func keysOf[K interface {
	comparable
	String() string
}, V any](m map[K]V) []K {
	return slices.SortedFunc(maps.Keys(m), func(a, b K) int { return strings.Compare(a.String(), b.String()) })
}
