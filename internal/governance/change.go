package governance

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
)

// edit is one change as it was asked for, by itself or in a batch.
type edit[Reply any] struct {
	// invalid is what is wrong with it, whatever is stored.
	invalid error
	event   api.Event
	// decide checks the rules, and adds what is to be done to the write's change.
	decide func(*write) (Reply, error)
}

// judge is decide, but refuses whatever an inactive user asks for. Their edit is still looked at,
// so that the tenants whose objects it names learn of the attempt.
func (e edit[Reply]) judge(w *write) (none Reply, _ error) {
	reply, err := e.decide(w)
	if w.self.Inactive {
		return none, errInactive
	}
	return reply, err
}

// write is one attempt at an edit.
type write struct {
	*request
	change  *state.Change
	options *Options
	// event is filled in as the call's names are resolved.
	event api.Event
	// ownerless is nil, unless the rule that a tenant keeps an owner is judged later. It then
	// gathers the tenants to look at.
	ownerless *[]*rules.Object
	// atTop is set if the edit creates an object with no parent, which acting as a user does not help.
	atTop    bool
	isDryRun bool
	// replaced has the records that the write has stored, by id and email, and nil for a name that has lost its own.
	replaced map[subject.Name]*rules.User
}

// see makes the write's view show all that it has done so far.
func (w *write) see() {
	w.change.See()
	w.view = w.change.View
}

// change checks the rules and makes a change as one step. A refusal is recorded in
// the audit trail and changes nothing else.
func change[Reply any](ctx context.Context, s *Service, call Call, e edit[Reply]) (none Reply, _ error) {
	by, err := call.actor()
	if err := cmp.Or(e.invalid, call.validate(), err); err != nil {
		return none, err
	}
	var reply Reply
	err = s.commit(ctx, by, 1, func(c *state.Change) (w *write, err error) {
		if w, err = s.newWrite(by, c, e.event); err == nil {
			reply, err = e.judge(w)
		}
		return w, err
	})
	if err != nil {
		return none, err
	}
	return reply, nil
}

// editsPerActor is how many of one actor's edits may be ahead of another's, unless they are one batch.
// A provisioner's users each have their own.
const editsPerActor = 64

// commit stores what judge puts in a change of so many edits, or else the refusal of the write that it returns.
func (s *Service) commit(ctx context.Context, by actor, edits int, judge func(*state.Change) (*write, error)) error {
	done, err := s.changes.take(ctx, by.Caller.ID, edits)
	if err != nil {
		return err
	}
	defer done()
	var refusal error
	err = s.journal.Write(ctx, s.options.Now, func(c *state.Change) error {
		var w *write
		if w, refusal = judge(c); !isRefusal(refusal) {
			return refusal
		}
		c.Discard()
		err := w.recordRefusal(c, refusal)
		refusal = w.suggestAs(refusal)
		return err
	})
	return cmp.Or(err, refusal)
}

// suggestAs adds the likeliest remedy to the 403 of a provisioner that named no user.
func (w *write) suggestAs(refusal error) error {
	problem, ok := errors.AsType[*api.Problem](refusal)
	if !ok || problem.Code != api.CodeForbidden || !w.Caller.Provisioner || w.Caller.Admin || w.atTop {
		return refusal
	}
	advised := *problem
	advised.Detail = strings.TrimSuffix(problem.Detail, ".") + ". To make this change for a user, name them in as"
	return &advised
}

func isRefusal(err error) bool {
	return slices.ContainsFunc([]api.Code{api.CodeForbidden, api.CodeConflict, api.CodeLastOwner, api.CodeInUse},
		func(code api.Code) bool { return errors.Is(err, code) })
}

// newWrite also returns the refusal of a caller who named a user, and may not.
func (s *Service) newWrite(by actor, c *state.Change, event api.Event) (*write, error) {
	if by.via != "" {
		switch provisioner, err := c.User(subject.User(by.via)); {
		case err != nil:
			return nil, err
		case provisioner != nil && !provisioner.Active:
			by.Caller, by.via, by.refusal = &auth.Caller{ID: by.via}, "", errInactive
			by.self = callerAsSubject(by.Caller)
		}
	}
	r, err := newRequest(by.Call, by.self, c.View)
	event.Actor, event.Via, event.RequestID = by.Caller.ID, by.via, by.RequestID
	return &write{request: r, change: c, options: &s.options, event: event}, cmp.Or(err, by.refusal)
}

// source says of a grant that this write makes it.
func (w *write) source() rules.Source { return rules.Source{By: w.Caller.ID, At: w.view.Now()} }

// actor is whose change it is: the caller, or the user that a provisioner acts as.
type actor struct {
	Call
	self rules.Subject
	// via is the provisioner.
	via string
	// refusal is set if the caller named a user, and may not.
	refusal error
}

var errMayNotActAs = api.CodeForbidden.Problemf("as: only a provisioner or a platform admin may make a change as somebody else: leave it out")

// For returns the call as a change that is made for a user, or with nil for the caller.
func (c Call) For(user *api.As) Call {
	c.as = user
	return c
}

func (c Call) actor() (a actor, _ error) {
	a.Call = c
	if as := c.as; as != nil {
		if err := rules.ValidateText("as.user", as.User); err != nil {
			return a, err
		}
		if _, err := otherNames("as.", as.Email, as.Groups); err != nil {
			return a, err
		}
		if c.Caller.Provisioner || c.Caller.Admin {
			a.via, a.Caller = c.Caller.ID, &auth.Caller{ID: as.User, Email: as.Email, Groups: as.Groups, Metadata: as.Metadata}
		} else {
			a.refusal = errMayNotActAs
		}
	}
	a.self = callerAsSubject(a.Caller)
	return a, nil
}
