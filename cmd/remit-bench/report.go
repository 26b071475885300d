package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

const memoryTargetMiB = 1024

// targets are the least ratios of throughput that Remit aims at.
var targets = []struct {
	workload, side, over string
	least                float64
}{
	{uniform.name, remit + onSQLite, stockCold + onSQLite, 8},
	{uniform.name, remit + onPostgres, stockCold + onPostgres, 5},
	{uniform.name, remit + onPostgres, spiceDB, 8},
	{repeated.name, remit + onSQLite, bareEcho, 0.5},
	{repeated.name, remit + onPostgres, stockWarm + onPostgres, 3},
	{mixed.name, remit + onSQLite, stockCold + onSQLite, 10},
	{mixed.name, remit + onPostgres, stockCold + onPostgres, 10},
	{changes.name, remit + onPostgres, spiceDB, 2},
	{changes.name, remit + onSQLite, remit + onPostgres, 1},
}

// report is the outcome for one data set.
type report struct {
	tuples  int
	allowed float64
	sides   []figures
	imports map[string]time.Duration
}

func (r report) of(side string) figures {
	if at := slices.IndexFunc(r.sides, func(f figures) bool { return f.name == side }); at >= 0 {
		return r.sides[at]
	}
	return figures{}
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func head(cells ...string) {
	fmt.Println()
	row(cells...)
	fmt.Println("|" + strings.Repeat("---|", len(cells)))
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "**missed**"
}

func (f figures) cells(workloads []string) []string {
	cells := []string{f.name}
	for _, name := range workloads {
		cell := ""
		if r, measured := f.results[name]; measured {
			cell = fmt.Sprintf("%.0f (%.1f, %.1f)", r.perSecond, r.p50.Seconds()*1000, r.p99.Seconds()*1000)
		}
		cells = append(cells, cell)
	}
	return cells
}

func (r report) print() {
	fmt.Printf("\n### %d tuples\n\nAll sides agree on %d questions, of which %.0f%% are allowed.\n", r.tuples, confirmedQuestions, 100*r.allowed)
	checks := []string{cold, uniform.name, repeated.name, mixed.name}
	head(slices.Concat([]string{"Calls a second (p50, p99 in ms)"}, checks, []string{"peak MiB"})...)
	for _, f := range r.sides {
		row(append(f.cells(checks), fmt.Sprint(f.peakMiB))...)
	}
	others := []string{batches.name, changes.name, firstPages.name}
	head(slices.Concat([]string{"Calls a second (p50, p99 in ms)"}, others, []string{"import"})...)
	for _, f := range r.sides {
		imported := ""
		if took, measured := r.imports[f.name]; measured {
			imported = fmt.Sprintf("%.1f s", took.Seconds())
		}
		if f.name != bareEcho {
			row(append(f.cells(others), imported)...)
		}
	}
	head("Workload", "Side", "Over", "Ratio", "Target", "", "Ratio when cold")
	for _, t := range targets {
		ratio := func(workload string) float64 {
			return r.of(t.side).results[workload].perSecond / r.of(t.over).results[workload].perSecond
		}
		whenCold := ""
		if t.workload == uniform.name {
			whenCold = fmt.Sprintf("%.1f×", ratio(cold))
		}
		if r.of(t.over).name != "" {
			row(t.workload, t.side, t.over, fmt.Sprintf("%.2f×", ratio(t.workload)), fmt.Sprintf("%g×", t.least), verdict(ratio(t.workload) >= t.least), whenCold)
		}
	}
}

func printGrowth(small, large report) {
	fmt.Printf("\n### From %d to %d tuples\n", small.tuples, large.tuples)
	head("Side", "Workload", "Throughput kept", "Target: over 67%, within 1 GiB")
	for _, f := range large.sides {
		for _, name := range []string{uniform.name, repeated.name, mixed.name} {
			if strings.HasPrefix(f.name, remit) {
				kept := f.results[name].perSecond / small.of(f.name).results[name].perSecond
				row(f.name, name, fmt.Sprintf("%.0f%%", 100*kept), verdict(kept > 2.0/3 && f.peakMiB <= memoryTargetMiB))
			}
		}
	}
}
