package model_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

// joined lists so many texts, each the format with its number in place of "#".
func joined(count int, format string) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = strings.ReplaceAll(format, "#", fmt.Sprint(i))
	}
	return strings.Join(parts, ", ")
}

// BenchmarkMatrix compiles and prints a catalogue with kinds k0, k1 and so on, of 40 actions each.
// Where a scope has a role for each kind, the cells grow with the square of the kinds.
func BenchmarkMatrix(b *testing.B) {
	someActions := strings.ReplaceAll(joined(20, "k%:a#"), "%", "#")
	for _, shape := range []struct {
		name string
		// ofScope is the scope's body, in which each is listed once for each kind.
		ofScope, each, ofKind string
	}{
		{"role-on-each-kind", "description: '%s'", "x", "roles: {r: {allow: ['k#:*']}}"},
		{"one-pattern", "description: '%s', roles: {r: {allow: ['*:a1', '*:a2']}}", "x", ""},
		{"listed-permissions", "roles: {r: {allow: [%s]}}", someActions, ""},
		{"listed-patterns", "roles: {r: {grant: [%[1]s], allow: [%[1]s], requires: 'k0:a0'}}", "'k#:*'", ""},
		{"listed-exceptions", "roles: {r: {allow: ['*:a1', '*:a2'], except: [%s]}}", "k#:a1", ""},
		{"scope-that-nests", "parents: [s, top], roles: {r: {allow: [%s], also_on: [top]}}", "k#:a1, k#:a2, k#:a3, k#:a4, k#:a5, k#:a6", ""},
		{"scope-role-for-each-kind", "roles: {%s}", "r#: {allow: [k#:a1, k#:a2, k#:a3, k#:a4]}", ""},
	} {
		for _, kinds := range []int{9, 90} {
			scope := fmt.Sprintf(shape.ofScope, joined(kinds, shape.each))
			resources := joined(kinds, "k#: {parents: [s], actions: ["+joined(40, "a#")+"], "+shape.ofKind+"}")
			files := folder{"main.yaml": "version: 1\nname: wide\nscopes: {top: {}, s: {" + scope + "}}\nresources: {" + resources + "}\n"}
			b.Run(fmt.Sprint(shape.name, "/", kinds), func(b *testing.B) {
				b.ReportAllocs()
				cells := 0
				for b.Loop() {
					catalog, err := model.Load("main.yaml", files.read)
					require.NoError(b, err)
					require.NotEmpty(b, catalog.Matrix())
					for _, kind := range catalog.Kinds {
						cells += len(kind.Roles) * len(kind.Answers)
					}
				}
				b.ReportMetric(float64(cells/b.N), "cells")
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(cells), "ns/cell")
			})
		}
	}
}
