package model

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxProblems bounds a report, so that a file of another kind gets a short answer.
const maxProblems = 200

// Position is a place in a catalogue. Line and Column count from 1, and are 0 where
// they are not known.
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

// Problem is one fault in a catalogue, and what to do about it.
type Problem struct {
	Position
	Message    string
	Suggestion string
}

// String returns the problem as one line.
func (p Problem) String() string {
	return fmt.Sprintf("%s: %s; %s", p.Position, p.Message, p.Suggestion)
}

// Error lists all that is wrong with a catalogue.
type Error struct {
	// Problems are sorted by position.
	Problems []Problem
	// Truncated says that there are more than are listed.
	Truncated bool

	causes []error
}

// Error returns one line for each problem.
func (e *Error) Error() string {
	lines := make([]string, len(e.Problems))
	for i, problem := range e.Problems {
		lines[i] = problem.String()
	}
	if e.Truncated {
		lines = append(lines, "there are more problems; mend these first")
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns the errors met in reading files.
func (e *Error) Unwrap() []error { return e.causes }

// report collects problems, so that every stage can go on after one.
type report struct {
	found Error
	// refusesDoubt is off for a catalogue that is deployed already, which must go on compiling.
	refusesDoubt bool
}

func (r *report) add(at Position, suggestion, format string, args ...any) {
	problem := Problem{at, fmt.Sprintf(format, args...), suggestion}
	switch {
	case slices.Contains(r.found.Problems, problem):
	case len(r.found.Problems) == maxProblems:
		r.found.Truncated = true
	default:
		r.found.Problems = append(r.found.Problems, problem)
	}
}

// unknown reports a name that is not among the valid ones.
func (r *report) unknown(what string, name word, valid []string) {
	if !r.found.Truncated {
		r.add(name.at, suggestOrList(name.text, valid), "unknown %s %s", what, name)
	}
}

// valid reports whether a name passes its check, and says so if it does not.
func (r *report) valid(what string, name word, check func(string) error) bool {
	err := check(name.text)
	if err != nil {
		r.add(name.at, err.Error(), "%s is not a valid %s", name, what)
	}
	return err == nil
}

func (r *report) failed() bool { return len(r.found.Problems) > 0 }

func (r *report) err() error {
	if !r.failed() {
		return nil
	}
	slices.SortStableFunc(r.found.Problems, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	return &r.found
}
