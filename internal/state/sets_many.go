package state

import (
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// PathsInto returns, for each of many subjects, their longest-lasting path into one set, or nil.
// It takes one query for each level of sets, and goes past the cache.
func (v *View) PathsInto(set subject.Name, subjects []subject.Names) ([]rules.Path, error) {
	var level []subject.Name
	for _, names := range subjects {
		level = append(level, names.All()...)
	}
	if err := v.readFilling(level); err != nil {
		return nil, err
	}
	return rules.Map(subjects, func(own subject.Names) rules.Path {
		var grants []rules.Grant
		seen := map[subject.Name]bool{}
		for names := slices.Clone(own.All()); len(names) > 0; names = names[1:] {
			if !seen[names[0]] {
				seen[names[0]] = true
				for _, g := range v.filling[names[0]] {
					grants, names = append(grants, g), append(names, g.Fills()...)
				}
			}
		}
		return rules.FindMemberships(own, grants)[set].Path()
	}), nil
}

// readFilling notes the memberships of the names, and of the sets that those lead to.
func (v *View) readFilling(level []subject.Name) error {
	if v.filling == nil {
		v.filling = map[subject.Name][]rules.Grant{}
	}
	for {
		level = slices.DeleteFunc(level, func(name subject.Name) bool {
			_, known := v.filling[name]
			if !known {
				v.filling[name] = nil
			}
			return known
		})
		if len(level) == 0 {
			return nil
		}
		found, err := v.readMemberships(level)
		if err != nil {
			return err
		}
		v.dependOnMemberships(level, found)
		level = nil
		for _, g := range found {
			v.filling[g.Subject], level = append(v.filling[g.Subject], g), append(level, g.Fills()...)
		}
	}
}
