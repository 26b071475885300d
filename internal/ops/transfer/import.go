package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/text/textfile"
)

// Import reads a file into a store. It adds and never deletes, so it can be run again.
type Import struct {
	Source Source
	// Progress is called now and then, and Warn for a line that does less than it says.
	Progress func(Counts)
	Warn     func(message string)
	// MayFill has an unused store filled in one transaction. Its OpenFGA must be embedded.
	MayFill bool

	// via and requestID name the admin and the call that brought the file to a server, and now is
	// that server's clock. Without a server they are zero.
	via, requestID string
	now            func() time.Time
	// admit refuses that admin, once they have been deactivated.
	admit func(*state.View) error

	// lives are what Check learns from the file's events, for the objects that come before them.
	lives map[address][]string
	// outlasted are the lines that Check found to give way to another, for a role that has been merged.
	outlasted map[int]bool
	// pins are set once the file has passed Check.
	pins pins
}

// Check rehearses the whole import on a frozen view. Its error for a file that could
// not be applied is a *BadFile.
func (i *Import) Check(view *state.View) (Counts, error) {
	s := newStep(view.NewChange(), Counts{}, newEarlier(), map[address][]string{})
	s.isRehearsal, s.outlasted, s.pins = true, map[int]bool{}, newPins()
	i.pins, s.isEmpty = pins{}, s.change.AssumeEmpty()
	err := i.eachPage(func(page []line) error {
		s.change.FreeMemory()
		if err := i.take(s, page, i.Warn); err != nil || len(s.faults) >= maxFaults {
			return errors.Join(err, s.badFile())
		}
		i.Progress(s.counts)
		return nil
	})
	if err != nil {
		return s.counts, err
	}
	i.lives, i.outlasted = s.lives, s.outlasted
	refuse := func(l line, fault error) {
		if len(s.faults) < maxFaults {
			s.faults = append(s.faults, i.place(l.number, fault.Error()))
		}
	}
	if err := s.judgeMatches(refuse, func(l line, text string) { i.Warn(i.place(l.number, text)) }); err != nil {
		return s.counts, err
	}
	if err := s.badFile(); err != nil {
		return s.counts, err
	}
	i.pins = s.pins
	return s.counts, nil
}

// Apply makes the changes of a file that has passed Check. It stops with a *BadFile at a line whose
// objects or definitions are not those that were checked or imported.
func (i *Import) Apply(ctx context.Context, to *state.Journal) (Counts, error) {
	if i.pins.objects == nil {
		return Counts{}, errors.New("the file has not passed the check")
	}
	if i.MayFill {
		if counts, err := i.fill(ctx, to); !errors.Is(err, state.ErrUsed) {
			return counts, err
		}
	}
	return i.applyByPage(ctx, to)
}

// fill takes the whole file as one step, as Check does.
func (i *Import) fill(ctx context.Context, to *state.Journal) (counts Counts, _ error) {
	err := to.Fill(ctx, func(change *state.Change, flush func() error) error {
		const pagesPerFlush = 10
		s, pages := i.newApplying(change, Counts{}, newEarlier()), 0
		s.isEmpty = true
		return i.eachPage(func(page []line) error {
			if err := i.applyPage(s, page); err != nil {
				return err
			}
			counts = s.counts
			i.Progress(counts)
			if pages++; pages%pagesPerFlush == 0 {
				return flush()
			}
			return nil
		})
	})
	if err != nil {
		return Counts{}, fmt.Errorf("it is safe to run the import again, which is made whole or not at all: %w", err)
	}
	return counts, nil
}

// applyByPage lets other changes come between two pages.
func (i *Import) applyByPage(ctx context.Context, to *state.Journal) (counts Counts, _ error) {
	pages, now := newEarlier(), i.now
	if now == nil {
		now = time.Now
	}
	err := i.eachPage(func(page []line) error {
		var s *step
		err := to.Write(ctx, now, func(change *state.Change) error {
			if i.admit != nil {
				if err := i.admit(change.View); err != nil {
					return err
				}
			}
			s = i.newApplying(change, counts, pages)
			return i.applyPage(s, page)
		})
		if err != nil {
			return fmt.Errorf("the lines before %d are imported, and it is safe to run the import again: %w", page[0].number, err)
		}
		i.pins.pinMade(s)
		counts = s.counts
		i.Progress(counts)
		return nil
	})
	return counts, err
}

func (i *Import) newApplying(change *state.Change, counts Counts, pages earlier) *step {
	s := newStep(change, counts, pages, i.lives)
	s.outlasted, s.pins, s.via, s.requestID = i.outlasted, i.pins, i.via, i.requestID
	return s
}

func (i *Import) applyPage(s *step, page []line) error {
	before := s.counts
	if err := errors.Join(i.take(s, page, func(string) {}), s.badFile()); err != nil {
		return err
	}
	// No admin adds to the audit trail without being named in it.
	if len(s.touched) > 0 || s.counts.Users+s.counts.SCIMGroups > before.Users+before.SCIMGroups || i.via != "" && s.counts.Events > before.Events {
		s.record(api.Event{Operation: importOperation, Detail: "Imported from an export"}, slices.Sorted(maps.Keys(s.touched)))
	}
	clear(s.touched)
	return nil
}

// eachPage reads the next page while one is being taken. In a server it keeps to its request's
// goroutine, where a panic ends only that request.
func (i *Import) eachPage(do func([]line) error) error {
	if i.via != "" {
		return i.readPages(do)
	}
	var taking errgroup.Group
	err := i.readPages(func(page []line) error {
		if err := taking.Wait(); err != nil {
			return err
		}
		taking.Go(func() error { return do(page) })
		return nil
	})
	return cmp.Or(taking.Wait(), err)
}

func (i *Import) readPages(do func([]line) error) error {
	var page []line
	for l, err := range i.Source.lines() {
		if err != nil {
			return err
		}
		// What a tenant inherits is applied only with its new scope, so those lines stay together.
		if page = append(page, l); len(page) >= pageSize && !l.Inherited {
			if err := do(page); err != nil {
				return err
			}
			page = make([]line, 0, pageSize)
		}
	}
	if len(page) == 0 {
		return nil
	}
	return do(page)
}

// take adds lines to a step, and their faults to its list.
func (i *Import) take(s *step, page []line, warn func(string)) error {
	if err := s.readAhead(page); err != nil {
		return err
	}
	for _, l := range page {
		place := func(text string) string { return i.place(l.number, text) }
		s.warn = func(text string) { warn(place(text)) }
		err := s.take(l)
		if err == nil {
			continue
		}
		if !errors.As(err, new(*fault)) && !errors.As(err, new(*api.Problem)) {
			return err
		}
		if s.faults = append(s.faults, place(err.Error())); s.isOvertaken {
			return nil // The lines that follow would only repeat it.
		}
		if len(s.faults) == maxFaults {
			s.faults = append(s.faults, place("stopped here, after too many faults"))
			return nil
		}
	}
	return nil
}

// place says where in the file something is. The file's own text may be in it.
func (i *Import) place(number int, text string) string {
	return textfile.Visible(fmt.Sprintf("%s:%d: %s", i.Source.Name, number, text))
}

// step turns lines into a change.
type step struct {
	change      *state.Change
	counts      Counts
	faults      []string
	warn        func(string)
	isRehearsal bool
	isOvertaken bool
	// isEmpty says that the store has nothing to read.
	isEmpty bool
	// via and requestID go into the import's own events.
	via, requestID string
	// made is what earlier lines have made and the view does not show.
	made struct {
		objects map[rules.Ref]*rules.Object
		grants  map[grantKey]grantLine
		events  map[string]bool
		// users are under their ids and their emails.
		users      map[subject.Name]*rules.User
		scimGroups map[string]bool
	}
	matches   []match
	lives     map[address][]string
	outlasted map[int]bool
	pins      pins
	// storedUsers are those with an id or an email that the present page has.
	storedUsers map[subject.Name]*rules.User
	// importedEvents has the ids of the present page's events that the store has imported before, by origin.
	importedEvents map[string]int64
	// pinned are the definitions that this step has pinned, or compared with their pins.
	pinned map[definitionKey]bool
	// lastKnownEvent is the newest stored event that the file has too.
	lastKnownEvent int64
	// touched are the scopes whose trails must tell of the import.
	touched map[rules.UID]bool
	earlier
}

// earlier is what a step must know of all the pages before its own.
type earlier struct {
	// reused are the scopes that the file has as deleted and the store as live.
	reused map[rules.Ref]bool
	// brought are the inherited objects that the import has made.
	brought map[rules.Ref]bool
}

func newEarlier() earlier { return earlier{map[rules.Ref]bool{}, map[rules.Ref]bool{}} }

func newStep(change *state.Change, counts Counts, pages earlier, lives map[address][]string) *step {
	s := &step{change: change, counts: counts, earlier: pages, lives: lives, touched: map[rules.UID]bool{}, pinned: map[definitionKey]bool{}}
	s.made.objects, s.made.grants, s.made.events = map[rules.Ref]*rules.Object{}, map[grantKey]grantLine{}, map[string]bool{}
	s.made.users, s.made.scimGroups = map[subject.Name]*rules.User{}, map[string]bool{}
	return s
}

func (s *step) take(l line) error {
	switch {
	case l.fault != nil:
		return l.fault
	case l.Object != nil:
		return s.object(l)
	case l.Definition != nil:
		return s.definition(l)
	case l.Grant != nil:
		return s.grant(l)
	case l.Event != nil:
		return s.event(l.Event)
	case l.User != nil:
		return s.user(*l.User)
	case l.SCIMGroup != nil:
		return s.scimGroup(*l.SCIMGroup)
	}
	return nil
}

func (s *step) touch(object *rules.Object) {
	for _, scope := range object.Trails() {
		s.touched[scope] = true
	}
}

func (s *step) badFile() error {
	if len(s.faults) == 0 {
		return nil
	}
	return &BadFile{Faults: s.faults}
}
