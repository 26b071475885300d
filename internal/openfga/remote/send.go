package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

const (
	// maxSteps leaves room in a write for the two position tuples.
	maxSteps = openfga.MaxWrite - 2
	// maxConflicts bounds the tries of one write that others keep disturbing.
	maxConflicts = 8
)

// sender takes a store through the outbox. Any number of processes may have one at once.
type sender struct {
	outbox
	at position
	// refused are the tuples that OpenFGA would not take, and that no later step makes needless.
	refused map[openfga.Key]error
}

// sendUpTo brings the store to the end of an entry. A tuple that OpenFGA refuses holds up no
// other, and is reported once.
func (o *outbox) sendUpTo(ctx context.Context, goal int64) (err error) {
	select {
	case o.server.sending <- struct{}{}:
		defer func() { <-o.server.sending }()
	case <-ctx.Done():
		return fmt.Errorf("wait for earlier tuples: %w", ctx.Err())
	}
	s := &sender{outbox: *o, refused: map[openfga.Key]error{}}
	for s.at, err = o.locate(ctx); err == nil && !s.at.hasTaken(goal); {
		err = s.sendSome(ctx, goal)
	}
	for key, cause := range s.refused {
		return errors.Join(err, fmt.Errorf("OpenFGA refused tuples (%d), such as %s; remit verify names any that are missing: %s", len(s.refused), key, cause.Error()))
	}
	return err
}

func (s *sender) sendSome(ctx context.Context, goal int64) error {
	next, err := entries(ctx, s.db, s.at.next())
	if err != nil {
		return err
	}
	if len(next) == 0 || next[0].number != s.at.next() {
		return fmt.Errorf("%w: the database no longer keeps write %d", openfga.ErrMismatch, s.at.next())
	}
	// The entries may be of a later model than this replica knows.
	modelID, _, err := database.First(ctx, s.db, database.Value[string], `SELECT model_id FROM remit_deployment`)
	s.Store = s.server.Store(s.storeID, modelID)
	for _, e := range next {
		for err == nil && s.at.next() == e.number && e.number <= goal {
			err = s.sendNext(ctx, e)
		}
	}
	return err
}

// sendNext makes the next write of an entry, or finds that another process has.
func (s *sender) sendNext(ctx context.Context, e entry) error {
	rest := e.steps
	if s.at.entry == e.number {
		rest = rest[max(0, len(rest)-s.at.left):]
	}
	steps, advance := firstWrite(rest, s.server.stepsPerWrite), s.advance
	for conflicts := 0; ; {
		err := advance(ctx, positionAt(e.number, e.nonce, len(rest)-len(steps)), steps)
		switch {
		case errors.Is(err, openfga.ErrTooMany) && len(steps) > 1:
			s.server.stepsPerWrite = len(steps) * 3 / 4
			steps = firstWrite(steps, s.server.stepsPerWrite)
		case errors.Is(err, openfga.ErrInvalid) && len(steps) > 1:
			steps = firstWrite(steps, len(steps)/2)
		case errors.Is(err, openfga.ErrInvalid) && len(steps) == 1 && !steps[0].Delete:
			// A restored store is sent tuples of earlier models, which later steps delete.
			s.refused[steps[0].Key], rest, steps = err, rest[1:], nil
		case errors.Is(err, openfga.ErrConflict) && conflicts < maxConflicts:
			before := s.at
			if s.at, err = s.locate(ctx); err != nil || s.at.entry != before.entry || s.at.left != before.left {
				return err
			}
			advance, conflicts = s.advancePastOthers, conflicts+1
		default:
			for _, step := range steps {
				delete(s.refused, step.Key)
			}
			return err
		}
	}
}

// firstWrite returns as many of the steps as one write takes. No key may stand in it twice, and
// the two steps of a move stay together.
func firstWrite(steps []openfga.Step, limit int) []openfga.Step {
	seen := map[openfga.Key]bool{}
	for i, step := range steps {
		switch {
		case i == limit && i > 1 && steps[i-1].Delete && !step.Delete && steps[i-1].Object == step.Object:
			return steps[:i-1]
		case i == limit || seen[step.Key]:
			return steps[:i]
		}
		seen[step.Key] = true
	}
	return steps
}

// advance takes the steps if, and only if, the store is still where the sender last saw it.
func (s *sender) advance(ctx context.Context, to position, steps []openfga.Step) error {
	writes := []openfga.Tuple{{Key: openfga.Position(s.databaseID, to.text)}}
	deletes := []openfga.Key{openfga.Position(s.databaseID, s.at.text)}
	for _, step := range steps {
		if step.Delete {
			deletes = append(deletes, step.Key)
		} else {
			writes = append(writes, step.Tuple)
		}
	}
	err := s.Write(ctx, writes, deletes)
	if err == nil {
		s.at = to
	}
	return err
}

// advancePastOthers is advance for a store in which somebody else has deleted a tuple that the
// steps delete, or written one that they write under another condition.
func (s *sender) advancePastOthers(ctx context.Context, to position, steps []openfga.Step) error {
	var inTheWay, needed []openfga.Step
	for _, step := range steps {
		found, err := s.Read(ctx, step.Key)
		if err != nil {
			return err
		}
		if !step.Delete && slices.ContainsFunc(found, func(t openfga.Tuple) bool { return !t.Lasts(step.ExpiresAt) }) {
			inTheWay = append(inTheWay, openfga.Step{Tuple: step.Tuple, Delete: true})
		}
		if !step.Delete || len(found) > 0 {
			needed = append(needed, step)
		}
	}
	if len(inTheWay) > 0 {
		cleared := positionAt(s.at.entry, s.at.nonce, s.at.left)
		cleared.text += "." + rand.Text()
		if err := s.advance(ctx, cleared, inTheWay); err != nil {
			return err
		}
	}
	return s.advance(ctx, to, needed)
}
