package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// series is one figure, with a value for each run. It is empty if that was not measured.
type series []float64

func (s series) median() float64 {
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}

// String has the median, and then the least and the most.
func (s series) String() string {
	if len(s) == 0 {
		return ""
	}
	return fmt.Sprintf("%s (%s–%s)", rounded(s.median()), rounded(slices.Min(s)), rounded(slices.Max(s)))
}

// rounded keeps three digits, which is more than two runs agree on.
func rounded(value float64) string {
	if value <= 0 {
		return "0"
	}
	places := 2 - int(math.Floor(math.Log10(value)))
	if places > 0 {
		return fmt.Sprintf("%.*f", min(places, 2), value)
	}
	unit := math.Pow10(-places)
	return humanize.Comma(int64(math.Round(value/unit) * unit))
}

// over divides each run's value by the greatest that the others had in the same run.
func (s series) over(others ...series) (ratios series) {
	others = slices.DeleteFunc(others, func(other series) bool { return len(other) != len(s) })
	for run := 0; run < len(s) && len(others) > 0; run++ {
		best := 0.0
		for _, other := range others {
			best = max(best, other[run])
		}
		ratios = append(ratios, s[run]/best)
	}
	return ratios
}

func (b *bench) each(side, workload string, value func(result) float64) (s series) {
	for _, r := range b.of(side).results[workload] {
		s = append(s, value(r))
	}
	return s
}

func (b *bench) rate(side, workload string) series {
	return b.each(side, workload, func(r result) float64 { return r.perSecond })
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func head(cells ...string) {
	fmt.Println()
	row(cells...)
	fmt.Println("|" + strings.Repeat("---|", len(cells)))
}

func printReport(benches []*bench) {
	fmt.Println("\nEach figure is the median of the runs, and then their least and their most. A latency has only the median.")
	for _, b := range benches {
		b.print()
	}
	fmt.Print("\n### Ratios\n\nEach is taken within a run.\n")
	head("Data", "Figure", "Of", "Over", "Ratio")
	for _, b := range benches {
		b.printRatios()
		for _, small := range benches {
			for _, side := range []string{remit + onSQLite, remit + onPostgres} {
				if b.isMain && small.remitOnly {
					b.printRatio(uniform.name, side, "itself on "+small.name, b.rate(side, uniform.name).over(small.rate(side, uniform.name)))
				}
			}
		}
	}
}

func (b *bench) print() {
	fmt.Printf("\n### %s\n\n%s tuples. The sides below agree on %d questions, of which %.0f%% are allowed, and on lists of about %s objects.\n",
		b.name, humanize.Comma(int64(b.tupleCount)), confirmedQuestions, 100*b.allowed, humanize.Comma(int64(b.listed)))
	names := []string{cold}
	for _, w := range b.data.workloads() {
		if b.onlyWorkloads.MatchString(w.name) {
			names = append(names, w.name)
		}
	}
	b.printTable("Calls a second", names, func(side, workload string) string { return b.rate(side, workload).String() })
	b.printTable("p50, p99 in ms", names, func(side, workload string) string {
		p50 := b.each(side, workload, func(r result) float64 { return r.p50.Seconds() * 1000 })
		p99 := b.each(side, workload, func(r result) float64 { return r.p99.Seconds() * 1000 })
		if len(p50) == 0 {
			return ""
		}
		return rounded(p50.median()) + ", " + rounded(p99.median())
	})
	head("", "peak MiB", "import, in seconds")
	for _, s := range b.sides {
		row(s.name, b.of(s.name).peakMiB.String(), b.of(s.name).importSeconds.String())
	}
}

func (b *bench) printTable(title string, workloads []string, cell func(side, workload string) string) {
	head(append([]string{title}, workloads...)...)
	for _, s := range b.sides {
		cells := []string{s.name}
		for _, workload := range workloads {
			cells = append(cells, cell(s.name, workload))
		}
		row(cells...)
	}
}

func (b *bench) printRatios() {
	const own, fastestPeer = remit + onPostgres, "the fastest peer on PostgreSQL"
	compare := func(workload, side, name string, others ...string) {
		var rates []series
		for _, other := range others {
			rates = append(rates, b.rate(other, workload))
		}
		b.printRatio(workload, side, name, b.rate(side, workload).over(rates...))
	}
	for _, w := range append([]workload{{name: cold}}, b.data.workloads()...) {
		compare(w.name, own, fastestPeer, stockCold+onPostgres, stockWarm+onPostgres, stockGRPC, spiceDB)
	}
	compare(repeated.name, own, stockWarm+onPostgres, stockWarm+onPostgres)
	compare(changes.name, own, spiceDB, spiceDB)
	compare(repeated.name, remit+onSQLite, bareEcho, bareEcho)
	b.printRatio("time to import", own, spiceDB, b.of(own).importSeconds.over(b.of(spiceDB).importSeconds))
}

func (b *bench) printRatio(figure, side, over string, ratios series) {
	if len(ratios) > 0 {
		row(b.name, figure, side, over, ratios.String())
	}
}
