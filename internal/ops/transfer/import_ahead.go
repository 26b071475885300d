package transfer

import (
	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
)

// readAhead reads at once what the lines of a page could meet in the store. It passes over what is
// wrong with a line, which is found when the line is taken.
func (s *step) readAhead(page []line) (err error) {
	if s.isEmpty {
		return nil
	}
	var wanted []state.Wanted
	var names []subject.Name
	var origins []string
	want := func(o *api.Object, holder subject.Name) {
		if o == nil || rules.ValidateObject(*o) != nil {
			return
		}
		if kind := s.change.Catalog().Kind(o.Type); kind != nil && s.made.objects[rules.Ref{Type: kind.Name, ID: o.ID}] == nil {
			wanted = append(wanted, state.Wanted{Kind: kind, ID: o.ID, Holder: holder})
		}
	}
	for _, l := range page {
		switch {
		case l.Object != nil:
			want(&l.Object.Object, "")
			want(l.Object.Parent, "")
		case l.Grant != nil:
			if holder, fault := rules.ParseHolder(s.change.Catalog(), "", l.Grant.Subject, l.Grant.Anyone); fault == nil {
				want(&l.Grant.Object, holder)
			}
		case l.Event != nil && rules.ValidateText("", l.Event.Origin) == nil:
			origins = append(origins, l.Event.Origin)
			for i := range l.Event.Trails {
				want(&l.Event.Trails[i], "")
			}
		case l.User != nil:
			if u, fault := rules.ParseUser(*l.User); fault == nil {
				names = append(names, u.OwnNames()...)
			}
		}
	}
	if err = s.change.Prefetch(wanted); len(names) > 0 && err == nil {
		s.storedUsers, err = s.change.UsersNamed(names)
	}
	if len(origins) > 0 && err == nil {
		s.importedEvents, err = s.change.ImportedEventIDs(origins)
	}
	return err
}
