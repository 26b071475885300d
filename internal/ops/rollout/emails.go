package rollout

import (
	"context"
	"fmt"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
)

// ComposeEmails moves the grants that an earlier version stored under an email that is not
// in Unicode NFC to the email that is. Any number of processes may run it at once.
func ComposeEmails(ctx context.Context, j *state.Journal) error {
	var emails []string
	err := j.Read(ctx, time.Now(), func(view *state.View) (err error) {
		emails, err = view.EmailsBeyondASCII()
		return err
	})
	if err != nil {
		return err
	}
	for _, stored := range emails {
		composed, ok := subject.Email(stored)
		if !ok || string(composed) == stored {
			continue
		}
		err := j.Write(ctx, time.Now, func(change *state.Change) error { return rename(change, subject.Name(stored), composed) })
		if err != nil {
			return fmt.Errorf("put stored emails in Unicode NFC: %w", err)
		}
	}
	return nil
}

// rename keeps the grant that lasts longer, where both names have one.
func rename(change *state.Change, from, to subject.Name) error {
	grants, err := change.GrantsTo(from)
	if err != nil {
		return err
	}
	for _, g := range grants {
		kept, err := change.Assignment(to, g.Relation, g.On)
		if err != nil {
			return err
		}
		if renamed := g.Assignment; kept == nil || kept.Expires < renamed.Expires {
			renamed.Subject = to
			change.Assign(renamed, kept)
			kept = &renamed
		}
		change.Unassign(g.Assignment)
		change.Record(state.Event{Trails: g.On.Trails(), Event: api.Event{
			Actor: actor, Operation: "upgrade", Object: g.On.Address(), Subject: string(to), Relation: g.Relation,
			Detail: "Put the email in Unicode NFC", Before: state.Granting(g.Assignment), After: state.Granting(*kept),
		}})
	}
	return nil
}
