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
	kinds := slices.SortedStableFunc(slices.Values(c.Kinds), func(a, b *Kind) int { return depth(a) - depth(b) })
	for _, kind := range kinds {
		if len(kind.Roles) > 0 {
			fmt.Fprintf(&text, "\n## On `%s`\n\n", kind.Name)
			writeTable(&text, matrixRows(kind))
		}
	}
	return text.String()
}

func depth(kind *Kind) (deepest int) {
	for _, parent := range kind.Parents {
		deepest = max(deepest, depth(parent)+1)
	}
	return deepest
}

func matrixRows(kind *Kind) [][]string {
	head := []string{"Permission"}
	for _, role := range kind.Roles {
		head = append(head, role.Name)
	}
	rows := [][]string{head}
	for _, permission := range kind.Answers {
		row := []string{"`" + permission.String() + "`"}
		for _, role := range kind.Roles {
			row = append(row, holdingWords[role.Holds(permission)])
		}
		rows = append(rows, row)
	}
	return rows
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
