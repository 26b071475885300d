package model

import "github.com/remit-authz/remit/internal/text/yamlfile"

// maxProblems bounds a report, so that a file of another kind gets a short answer.
const maxProblems = 200

// Position is a place in a catalogue. Line and Column count from 1, and are 0 where
// they are not known.
type Position struct {
	File         string
	Line, Column int
}

// String returns "file:line:column", or as much of it as is known.
func (p Position) String() string { return yamlfile.Position(p).String() }

// Problem is one fault in a catalogue, and what to do about it.
type Problem struct {
	Position
	Message    string
	Suggestion string
}

// String returns the problem as one line.
func (p Problem) String() string {
	return yamlfile.Problem{At: yamlfile.Position(p.Position), Message: p.Message, Suggestion: p.Suggestion}.String()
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
func (e *Error) Error() string { return yamlfile.Lines(e.Problems, e.Truncated) }

// Unwrap returns the errors met in reading files.
func (e *Error) Unwrap() []error { return e.causes }

func newError(problems *yamlfile.Report, causes ...error) error {
	e := &Error{Truncated: problems.Truncated, causes: causes}
	for _, p := range problems.Sorted() {
		e.Problems = append(e.Problems, Problem{Position(p.At), p.Message, p.Suggestion})
	}
	return e
}
