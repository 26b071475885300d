package yamlfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/remit-authz/remit/internal/text/names"
)

// Position is a place in a file. Line and Column count from 1, and are 0 where they are not known.
type Position struct {
	File         string
	Line, Column int
}

// String returns "file:line:column", or as much of it as is known.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Word is one value of a file, and where it stands. The zero Word is one that was not stated.
type Word struct {
	Text string
	At   Position
}

// Stated reports whether the file has the word.
func (w Word) Stated() bool { return w != Word{} }

// String quotes the word for a message, and cuts a long one short.
func (w Word) String() string {
	const longest = 2 * names.MaxNameBytes
	if len(w.Text) > longest {
		return strconv.Quote(w.Text[:longest] + "…")
	}
	return strconv.Quote(w.Text)
}

// Problem is one fault in a file, and what to do about it.
type Problem struct {
	At                  Position
	Message, Suggestion string
}

func (p Problem) String() string { return fmt.Sprintf("%s: %s; %s", p.At, p.Message, p.Suggestion) }

// Report collects problems, so that reading can go on after one.
type Report struct {
	Problems []Problem
	// Limit bounds them, so that a file of another kind gets a short answer. Truncated says
	// that there are more.
	Limit     int
	Truncated bool
	// Lenient lets pass what is only doubtful, for a file that is in use already.
	Lenient bool
}

// Add reports a problem, once.
func (r *Report) Add(at Position, suggestion, format string, args ...any) {
	switch problem := (Problem{at, fmt.Sprintf(format, args...), suggestion}); {
	case slices.Contains(r.Problems, problem):
	case len(r.Problems) == r.Limit:
		r.Truncated = true
	default:
		r.Problems = append(r.Problems, problem)
	}
}

// Unknown reports a name that is not among the valid ones.
func (r *Report) Unknown(what string, name Word, valid []string) {
	if !r.Truncated {
		r.Add(name.At, names.SuggestOrList(name.Text, valid), "unknown %s %s", what, name)
	}
}

// Valid reports whether a name passes its check, and says so if it does not.
func (r *Report) Valid(what string, name Word, check func(string) error) bool {
	err := check(name.Text)
	if err != nil {
		r.Add(name.At, err.Error(), "%s is not a valid %s", name, what)
	}
	return err == nil
}

// Failed reports whether there is any problem.
func (r *Report) Failed() bool { return len(r.Problems) > 0 }

// Sorted returns the problems by position.
func (r *Report) Sorted() []Problem {
	return slices.SortedStableFunc(slices.Values(r.Problems), func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.At.File, b.At.File), cmp.Compare(a.At.Line, b.At.Line), cmp.Compare(a.At.Column, b.At.Column))
	})
}

// Lines returns one line for each problem.
func Lines[P fmt.Stringer](problems []P, truncated bool) string {
	var lines []string
	for _, problem := range problems {
		lines = append(lines, problem.String())
	}
	if truncated {
		lines = append(lines, "there are more problems; mend these first")
	}
	return strings.Join(lines, "\n")
}
