package model

import (
	"fmt"
	"slices"
	"strings"
)

var holdingWords = map[Holding]string{NotHeld: "", HeldOnCondition: "if", Held: "yes"}

// Matrix returns, in Markdown, a table of roles and permissions for each kind on which
// a role can be held. The scopes come first, from the top.
func (c *Catalog) Matrix() string {
	var text strings.Builder
	fmt.Fprintf(&text, "# Roles of `%s`\n\n", c.Name)
	text.WriteString("A role held on an object allows these on it and below it. `if` means only under a condition.\n")
	kinds := slices.SortedStableFunc(slices.Values(c.Kinds), func(a, b *Kind) int { return a.Depth() - b.Depth() })
	for _, kind := range kinds {
		if len(kind.Roles) > 0 {
			fmt.Fprintf(&text, "\n## On `%s`\n\n", kind.Name)
			writeTable(&text, matrixRows(kind))
			writeNotes(&text, kind)
		}
	}
	return text.String()
}

func matrixRows(kind *Kind) [][]string {
	rows := [][]string{{"Permission"}}
	for _, permission := range kind.Answers {
		rows = append(rows, []string{"`" + permission.String() + "`"})
	}
	for _, role := range kind.Roles {
		rows[0] = append(rows[0], role.Name)
		for i, held := range kind.holdings(role) {
			rows[i+1] = append(rows[i+1], matrixCell(held.here, held.below))
		}
	}
	return rows
}

func matrixCell(here, below Holding) string {
	switch {
	case here == below:
		return holdingWords[here]
	case below == HeldOnCondition:
		return "here; below if"
	case here == HeldOnCondition:
		return "here if"
	}
	return "here"
}

// writeNotes says what the table of a kind cannot show.
func writeNotes(text *strings.Builder, kind *Kind) {
	var notes []string
	for _, role := range kind.Roles {
		note := func(applies bool, format string, args ...any) {
			if applies {
				notes = append(notes, fmt.Sprintf("- `%s` "+format+".\n", append([]any{role.Name}, args...)...))
			}
		}
		for _, set := range role.Fills {
			note(true, "makes one a member of the set `%s:ID#%s`", kind.Name, set.Name)
		}
		note(role == kind.Creator, "is given to whoever creates the %s", kind.Name)
		note(role.Public, "can be granted to anyone")
		note(len(role.Requires) > 0, "counts only together with `%s`", strings.Join(namesOf(role.Requires, Permission.String), "` and `"))
		note(slices.ContainsFunc(role.Allow, func(e Entry) bool { return e.Here }), "has `here` for what does not count below the %s", kind.Name)
	}
	if len(notes) > 0 {
		text.WriteString("\n" + strings.Join(notes, ""))
	}
}

// writeTable pads the cells, so that the table reads in a terminal too.
func writeTable(text *strings.Builder, rows [][]string) {
	rule := make([]string, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			rule[i] = strings.Repeat("-", max(len(rule[i]), len(cell), 3))
		}
	}
	for _, row := range slices.Insert(rows, 1, rule) {
		for i, cell := range row {
			fmt.Fprintf(text, "| %-*s ", len(rule[i]), cell)
		}
		text.WriteString("|\n")
	}
}
