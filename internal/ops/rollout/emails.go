package rollout

import (
	"context"
	"fmt"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
)

// ComposeEmails moves the grants that an earlier version stored under an email that is not
// in Unicode NFC to the email that is. Any number of processes may run it at once.
func ComposeEmails(ctx context.Context, j *journal.Journal) error {
	var emails []string
	err := j.Read(ctx, time.Now(), func(view *journal.View) (err error) {
		emails, err = view.Tables().EmailsBeyondASCII(ctx)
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
		err := j.Write(ctx, time.Now, func(view *journal.View, change *journal.Change) error {
			return rename(graph.Edit{View: &graph.View{View: view}, Change: change}, subject.Name(stored), composed)
		})
		if err != nil {
			return fmt.Errorf("put stored emails in Unicode NFC: %w", err)
		}
	}
	return nil
}

// rename keeps the grant that lasts longer, where both names have one.
func rename(edit graph.Edit, from, to subject.Name) error {
	view := edit.View
	assignments, err := view.Tables().AssignmentsTo(view.Context(), from)
	if err != nil {
		return err
	}
	holdings, err := view.Resolve(assignments)
	if err != nil {
		return err
	}
	for _, h := range holdings {
		kept, err := view.Assignment(to, h.Relation, h.On)
		if err != nil {
			return err
		}
		if renamed := h.Assignment; kept == nil || kept.Expires < renamed.Expires {
			renamed.Subject = to
			edit.Assign(renamed, kept)
			kept = &renamed
		}
		edit.Unassign(h.Assignment)
		edit.Change.Record(store.Event{Trails: h.On.Trails(), Event: api.Event{
			Time: *view.Instant().Time(), Actor: actor, Operation: "upgrade", Outcome: api.OutcomeApplied,
			Object: h.On.Address(), Subject: string(to), Relation: h.Relation,
			Detail: "Put the email in Unicode NFC", Before: graph.Granting(h.Assignment), After: graph.Granting(*kept),
		}})
	}
	return nil
}
