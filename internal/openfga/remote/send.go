package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/openfga"
)

const (
	// maxSteps leaves room in a write for the two position tuples.
	maxSteps = openfga.MaxWrite - 2
	// maxConflicts bounds the tries of one write that others keep disturbing.
	maxConflicts = 8
)

// sendUpTo brings the store to the end of an entry. Any number of processes may do so at once,
// and in each the callers take turns.
func (o *outbox) sendUpTo(ctx context.Context, goal int64) error {
	select {
	case o.server.sending <- struct{}{}:
		defer func() { <-o.server.sending }()
	case <-ctx.Done():
		return fmt.Errorf("wait for earlier tuples: %w", ctx.Err())
	}
	at, err := o.locate(ctx)
	for err == nil && !at.hasTaken(goal) {
		var next []entry
		if next, err = entries(ctx, o.db, at.next()); err == nil && (len(next) == 0 || next[0].number != at.next()) {
			return fmt.Errorf("%w: the database no longer keeps write %d", openfga.ErrMismatch, at.next())
		}
		for _, e := range next {
			for err == nil && at.next() == e.number && e.number <= goal {
				at, err = o.sendNext(ctx, at, e)
			}
		}
	}
	return err
}

// sendNext makes the next write of an entry, or finds that another process has, and returns
// where the store then is.
func (o *outbox) sendNext(ctx context.Context, at position, e entry) (position, error) {
	rest := e.steps
	if at.entry == e.number {
		rest = rest[max(0, len(rest)-at.left):]
	}
	steps, inTheWay := firstWrite(rest, o.server.stepsPerWrite), false
	for conflicts := 0; ; {
		to, err := positionAt(e.number, e.nonce, len(rest)-len(steps)), error(nil)
		if inTheWay {
			err = o.advancePastOthers(ctx, &at, to, steps)
		} else {
			err = o.advance(ctx, at, to, steps)
		}
		switch {
		case errors.Is(err, openfga.ErrTooMany) && len(steps) > 1:
			o.server.stepsPerWrite = max(1, len(steps)*3/4)
			steps = steps[:o.server.stepsPerWrite]
		case errors.Is(err, openfga.ErrInvalid) && len(steps) > 1:
			steps = steps[:len(steps)/2]
		case errors.Is(err, openfga.ErrInvalid) && len(steps) == 1 && !steps[0].Delete:
			// A restored store is sent tuples of earlier models too. One must not hold up the rest.
			rest, steps = rest[1:], nil
		case errors.Is(err, openfga.ErrConflict) && conflicts < maxConflicts:
			if now, err := o.locate(ctx); err != nil || now.entry != at.entry || now.left != at.left {
				return now, err
			} else {
				at, inTheWay, conflicts = now, true, conflicts+1
			}
		default:
			return to, err
		}
	}
}

// firstWrite returns as many of the steps as one write takes. No key may stand in it twice.
func firstWrite(steps []openfga.Step, limit int) []openfga.Step {
	seen := map[openfga.Key]bool{}
	for i, step := range steps {
		if i == limit || seen[step.Key] {
			return steps[:i]
		}
		seen[step.Key] = true
	}
	return steps
}

// advancePastOthers is advance for a store in which somebody else has deleted a tuple that the
// steps delete, or written one that they write under another condition.
func (o *outbox) advancePastOthers(ctx context.Context, at *position, to position, steps []openfga.Step) error {
	var inTheWay, needed []openfga.Step
	for _, step := range steps {
		found, err := o.Read(ctx, step.Key)
		if err != nil {
			return err
		}
		differs := func(t openfga.Tuple) bool { return t.OtherCondition != "" || !t.ExpiresAt.Equal(step.ExpiresAt) }
		if !step.Delete && slices.ContainsFunc(found, differs) {
			inTheWay = append(inTheWay, openfga.Step{Tuple: step.Tuple, Delete: true})
		}
		if !step.Delete || len(found) > 0 {
			needed = append(needed, step)
		}
	}
	if len(inTheWay) > 0 {
		cleared := positionAt(at.entry, at.nonce, at.left)
		cleared.text += "." + rand.Text()
		if err := o.advance(ctx, *at, cleared, inTheWay); err != nil {
			return err
		}
		*at = cleared
	}
	return o.advance(ctx, *at, to, needed)
}
