package rollout

import (
	"fmt"
	"maps"
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
)

// strandedHolders returns the grants whose relation stays, but which a set or anyone can no longer hold.
func (s *comparison) strandedHolders() (removals []removal, _ error) {
	grants, err := s.view.GrantsToSetsAndAnyone()
	stranded := map[string][]rules.Grant{}
	var links rules.SetLinks
	var relinked []rules.Grant
	for _, g := range grants {
		if g.DefinedIn == 0 && !s.keeps(state.Use{Kind: g.Type, Relation: g.Relation, Form: g.Form}) {
			continue
		}
		switch next, why := s.underNext(g), s.whyStranded(g); {
		case why != "":
			stranded[why] = append(stranded[why], g)
		case !g.Subject.IsSet() || !g.LiveAt(s.view.Now()):
		case slices.Equal(g.Fills(), next.Fills()):
			links.Add(g.Subject, g.Fills())
		default:
			relinked = append(relinked, g)
		}
	}
	for _, g := range relinked {
		next := s.underNext(g)
		if refusal := links.Graph().ValidateMember(g.Subject, next.Fills()); refusal != nil {
			why := fmt.Sprintf("of %s on %s: %v", g.Relation, g.On, refusal)
			stranded[why] = append(stranded[why], g)
		} else {
			links.Add(g.Subject, next.Fills())
		}
	}
	for _, why := range slices.Sorted(maps.Keys(stranded)) {
		live := len(slices.DeleteFunc(slices.Clone(stranded[why]), func(g rules.Grant) bool { return !g.LiveAt(s.view.Now()) }))
		removals = append(removals, removal{
			what: count(live, "assignment") + " " + why, expired: live == 0, assignments: live,
			prune: func(pr pruner) error { return pr.revoke(stranded[why], nil) },
		})
	}
	return removals, err
}

// underNext returns a grant whose relation stays, with its role in the next catalogue.
func (s *comparison) underNext(g rules.Grant) rules.Grant {
	if g.Form == rules.BuiltinRole {
		g.Role = s.successor(g.Type).Role(g.Relation)
	}
	return g
}

// whyStranded completes "3 assignments", or returns "".
func (s *comparison) whyStranded(g rules.Grant) string {
	if set := g.Subject.Set(); g.Subject.IsSet() {
		if next := rules.SetRole(s.next, set); next == nil || next.Name != set.Role || s.successor(set.Type) == nil {
			return fmt.Sprintf("to %s#%s, which is no longer a set", set.Type, set.Role)
		}
	}
	switch {
	case g.Form != rules.BuiltinRole || rules.ValidateHolder(g.Subject, s.underNext(g).Role, s.successor(g.Type)) == nil:
		return ""
	case g.Subject == subject.Anyone:
		return fmt.Sprintf("of %s on type %s to anyone, since that role is no longer public", g.Relation, g.Type)
	}
	return fmt.Sprintf("of %s on type %s to sets, since that role is now protected", g.Relation, g.Type)
}
