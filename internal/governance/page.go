package governance

import (
	"cmp"
	"context"
	"encoding/base64"
	"runtime"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/state"
)

// A list is gathered in rounds, each of so many candidates.
const (
	smallestRound = 64
	largestRound  = 4096
)

// frozenListsPerCaller leaves most of the snapshots to other callers, unless the pool is small.
const frozenListsPerCaller = 2

// newRoundTurns lets one caller's lists keep every core busy, and no more. Checks would else wait
// behind all of them for a core, or for a connection.
func newRoundTurns() *turns {
	perCaller := max(4, runtime.GOMAXPROCS(0))
	return newTurns(2*perCaller, perCaller)
}

// pager gathers one page of a list whose order is that of its keys. A cursor is the
// key of the last item given, so paging repeats nothing and misses nothing that stayed.
type pager[T any] struct {
	// list names the list, so that its cursors are no good for another.
	list string
	key  func(T) []string
	// round returns the items among the next candidates after a key, and the key to go
	// on from, which is nil at the end.
	round func(r *request, after []string, candidates int) ([]T, []string, error)
}

// gather returns a page and the cursor of the next. start is the key before all others.
func (p pager[T]) gather(ctx context.Context, s *Service, call Call, page api.Page, start []string) (items []T, cursor string, _ error) {
	first, err := parsePage(page, p.list, start)
	if err := cmp.Or(err, call.validate()); err != nil {
		return nil, "", err
	}
	self := callerAsSubject(call.Caller)
	turns := state.Turns{
		ForRound:    func() (func(), error) { return s.rounds.take(ctx, call.Caller.ID, 1) },
		ForSnapshot: func() (func(), error) { return s.frozenLists.take(ctx, call.Caller.ID, 1) },
	}
	err = s.journal.ReadRounds(ctx, s.options.Now, turns, func(round state.Round) error {
		items = []T{}
		size := largestRound / 4
		if page.Limit > 0 {
			size = max(page.Limit+1, smallestRound)
		}
		for after := first; after != nil && (page.Limit == 0 || len(items) <= page.Limit); size *= 2 {
			size = min(size, largestRound)
			var more []T
			var next []string
			err := round(func(view *state.View) error {
				r, err := newRequest(call, self, view)
				if err == nil {
					more, next, err = p.round(r, after, size)
				}
				return err
			})
			if err != nil {
				return err
			}
			items, after = append(items, more...), next
		}
		return nil
	})
	switch {
	case err != nil:
		return nil, "", err
	case page.Limit > 0 && len(items) > page.Limit:
		return items[:page.Limit], encodeCursor(p.list, p.key(items[page.Limit-1])), nil
	}
	return items, "", nil
}

// parsePage returns the key in the page's cursor, or start if it has none.
func parsePage(page api.Page, list string, start []string) ([]string, error) {
	switch {
	case page.Limit < 0:
		return nil, api.CodeInvalid.Problemf("limit must be at least 1")
	case page.Limit > api.MaxPageLimit:
		return nil, api.CodeTooLarge.Problemf("limit is %d: ask for at most %d, or leave it out", page.Limit, api.MaxPageLimit)
	case page.Cursor == "":
		return start, nil
	}
	text, err := base64.RawURLEncoding.DecodeString(page.Cursor)
	parts := strings.Split(string(text), "\n")
	if err != nil || parts[0] != list || len(parts) != len(start)+1 {
		return nil, errBadCursor
	}
	for _, part := range parts[1:] {
		if !utf8.ValidString(part) || strings.ContainsFunc(part, unicode.IsControl) {
			return nil, errBadCursor
		}
	}
	return parts[1:], nil
}

var errBadCursor = api.CodeInvalid.Problemf("cursor is not one of this list's: send back next_cursor as it came")

func encodeCursor(list string, key []string) string {
	return base64.RawURLEncoding.EncodeToString([]byte(list + "\n" + strings.Join(key, "\n")))
}

// resumeAfter returns the key to go on from, or nil if the candidates ran out.
func resumeAfter(tried []string, asked int) []string {
	if len(tried) < asked {
		return nil
	}
	return tried[len(tried)-1:]
}
