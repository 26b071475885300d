// Package governance has the use cases: questions, lists and changes. Each parses its call,
// loads the facts from package state, asks package rules, and words the reply. check.go shows that
// way at its shortest. Which permission a change needs, and that a tenant keeps an owner, is said
// here, in the file of that change.
//
// An error that the caller may see is an *api.Problem. Any other error means that the store
// could not answer, and is never an allow, a deny or a short list.
//
// It may import state, rules, auth, model and api. It has no HTTP and no SQL.
package governance

import (
	"context"
	"log/slog"
	"math"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// Options tune a Service. The zero value works.
type Options struct {
	// Now is the server's clock, and defaults to time.Now.
	Now func() time.Time
	// SharedStore means that others may write to the OpenFGA store. Checks then count
	// their tuples, and nothing is cached.
	SharedStore bool
	// CacheBytes bounds the cache. Zero turns it off.
	CacheBytes int64
	// NoLease has every answer wait for a query that confirms that it is current.
	NoLease bool
	// AuditRetention is how long events are kept. Zero is for ever.
	AuditRetention time.Duration
	// SelfService are the types of tenant that any caller may create, up to SelfServiceLimit of them.
	SelfService      []string
	SelfServiceLimit int
	// MaxWatches bounds the watches of one caller. Zero is no bound.
	MaxWatches int
	// Decided is told the answer to each check, alone or in a batch.
	Decided func(call Call, check api.CheckRequest, allowed bool)
	Logger  *slog.Logger
}

// Service answers questions and makes changes. It is safe for concurrent use.
type Service struct {
	journal *state.Journal
	options Options
	watches *watches

	changes, rehearsals, rounds, frozenLists *turns
}

// New returns a service over a bootstrapped journal, and sets the size of its cache.
func New(j *state.Journal, options Options) *Service {
	if options.Now == nil {
		options.Now = time.Now
	}
	if options.Decided == nil {
		options.Decided = func(Call, api.CheckRequest, bool) {}
	}
	if options.Logger == nil {
		options.Logger = slog.New(slog.DiscardHandler)
	}
	if options.NoLease {
		j.RefuseLeases()
	}
	if options.SharedStore {
		j.ShareStore()
	} else {
		j.EnableCache(options.CacheBytes)
	}
	return &Service{
		journal: j, options: options, watches: newWatches(),
		changes: newTurns(math.MaxInt, editsPerActor), rehearsals: newTurns(maxRehearsals, 1),
		rounds: newRoundTurns(), frozenLists: newTurns(math.MaxInt, frozenListsPerCaller),
	}
}

// Call is what every request says beside its own fields.
type Call struct {
	Caller *auth.Caller
	// ProjectID narrows questions to one project, and is the address of that
	// project's custom resources.
	ProjectID string
	// OnlyInProject also denies what is in no project at all, such as an organization.
	OnlyInProject bool
	RequestID     string

	as *api.As
	// isRemits marks a call that Remit makes of itself.
	isRemits bool
}

// Ready confirms that the database and OpenFGA answer, and that they agree.
func (s *Service) Ready(ctx context.Context) error { return s.journal.Verify(ctx) }

// Healthy returns a fault that has been found and that will not pass by itself, if there is one.
func (s *Service) Healthy() error { return s.journal.Health() }

// request is one attempt at one call.
type request struct {
	Call
	view *state.View
	self rules.Subject
	// located holds the objects that the call has named so far.
	located []*rules.Object
	// ownRecord is the caller's, or nil.
	ownRecord *rules.User
	// inspected says of some tenants that records list whether the caller inspects them.
	inspected map[string]bool
}

// read answers a question from one consistent, current state.
func read[T any](ctx context.Context, s *Service, call Call, answer func(*request) (T, error)) (result T, err error) {
	if err := call.validate(); err != nil {
		return result, err
	}
	self := callerAsSubject(call.Caller)
	err = s.journal.Read(ctx, s.options.Now(), func(view *state.View) error {
		r, err := newRequest(call, self, view)
		if err == nil {
			result, err = answer(r)
		}
		return err
	})
	if err != nil {
		var none T
		return none, err
	}
	return result, nil
}

func (c Call) validate() error { return rules.ValidateOptional("X-Project-ID", c.ProjectID) }
