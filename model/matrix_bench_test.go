package model_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

// wideCatalog has so many kinds of 40 actions in a project, below a tenant. Each function gives the
// roles of a scope or of a kind, in YAML's flow style.
func wideCatalog(kinds int, ofTenant, ofProject func(kinds int) string, ofKind func(name string) string) folder {
	actions := make([]string, 40)
	for i := range actions {
		actions[i] = fmt.Sprint("a", i)
	}
	text := fmt.Sprintf("version: 1\nname: wide\nscopes:\n  t: {roles: {%s}}\n  p: {parents: [t], roles: {%s}}\nresources:\n", ofTenant(kinds), ofProject(kinds))
	for i := range kinds {
		name := fmt.Sprint("k", i)
		text += fmt.Sprintf("  %s: {parents: [p], actions: [%s], roles: {%s}}\n", name, strings.Join(actions, ", "), ofKind(name))
	}
	return folder{"main.yaml": text}
}

func BenchmarkMatrix(b *testing.B) {
	none := func(int) string { return "" }
	noneOfKind := func(string) string { return "" }
	// each lists a text for each kind.
	each := func(format string) func(int) string {
		return func(kinds int) string {
			parts := make([]string, kinds)
			for i := range parts {
				parts[i] = fmt.Sprintf(format, fmt.Sprint("k", i))
			}
			return strings.Join(parts, ", ")
		}
	}
	listing := func(format string) func(int) string {
		return func(kinds int) string { return "r: {allow: [" + each(format)(kinds) + "]}" }
	}
	for _, shape := range []struct {
		name                string
		ofTenant, ofProject func(int) string
		ofKind              func(string) string
	}{
		{"role-on-each-kind", none, none, func(name string) string { return "r: {allow: ['" + name + ":*']}" }},
		{"one-pattern", func(int) string { return "r: {allow: ['*:a1', '*:a2', '*:a3', '*:a4', '*:a5', '*:a6', '*:a7', '*:a8']}" }, none, noneOfKind},
		{"listed-permissions", listing("%[1]s:a1, %[1]s:a2, %[1]s:a3, %[1]s:a4, %[1]s:a5, %[1]s:a6, %[1]s:a7, %[1]s:a8"), none, noneOfKind},
		{"listed-patterns", none, listing("'%s:*'"), noneOfKind},
		{"scope-role-for-each-kind", none, each("%[1]s-r: {allow: [%[1]s:a1, %[1]s:a2, %[1]s:a3, %[1]s:a4]}"), noneOfKind},
	} {
		for _, kinds := range []int{9, 90} {
			b.Run(fmt.Sprint(shape.name, "/kinds=", kinds), func(b *testing.B) {
				files, cells := wideCatalog(kinds, shape.ofTenant, shape.ofProject, shape.ofKind), 0
				b.ReportAllocs()
				for b.Loop() {
					catalog, err := model.Load("main.yaml", files.read)
					require.NoError(b, err)
					require.NotEmpty(b, catalog.Matrix())
					cells = 0
					for _, kind := range catalog.Kinds {
						cells += len(kind.Roles) * len(kind.Answers)
					}
				}
				b.ReportMetric(float64(cells), "cells")
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*cells), "ns/cell")
			})
		}
	}
}
