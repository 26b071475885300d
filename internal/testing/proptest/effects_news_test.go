package proptest

import (
	"iter"
	"maps"
	"slices"
)

// gain is an assignment that reaches a holder on an object at one instant, and did not do so in the
// same way before. Whether that is too much is for its baselines to say.
type gain struct {
	effect
	// These are the worlds before the call, with what is excused, after the call, and before its cause.
	was, allowed, is, earlier reading

	who     caller
	on      ref
	through assignment
}

// news yields each gain, now and after each expiry.
func (e effect) news() iter.Seq[gain] {
	return func(yield func(gain) bool) {
		unsettled := filter(keysOf(e.after.objects), func(o ref) bool { return !e.before.exists(o) || e.placed(o) != nowhere })
		for _, now := range instantsOf(e.before, e.after) {
			g := gain{effect: e, was: newReading(e.before, now), allowed: newReading(e.excused, now), is: newReading(e.after, now)}
			if e.cause != nil {
				g.earlier = newReading(e.cause.before, now)
			}
			for _, g.who = range e.holders {
				for _, g.through = range g.is.grantsOf(g.who) {
					objects := unsettled
					if !slices.Contains(g.was.grantsOf(g.who), g.through) || g.isRedefined() {
						objects = slices.Collect(maps.Keys(e.after.objects))
					}
					for _, g.on = range objects {
						if g.is.within(g.on, g.through.on) && !yield(g) {
							return
						}
					}
				}
			}
		}
	}
}

// instantsOf returns the present, and each time at which a grant expires.
func instantsOf(worlds ...*world) (all []instant) {
	for _, w := range worlds {
		all = slices.AppendSeq(append(all, w.now), maps.Values(w.grants))
	}
	return filter(slices.Compact(slices.Sorted(slices.Values(all))), func(i instant) bool { return i != never })
}

// placed returns the object, o or one above it, that the call put under a parent.
func (e effect) placed(o ref) ref {
	return e.after.nearest(o, func(x ref) bool {
		parent := e.after.objects[x].parent
		return parent != nowhere && parent != e.before.objects[x].parent
	})
}

// entersTenant reports whether an object that the call placed is no tenant, and is now in another.
func (e effect) entersTenant(placed ref) bool {
	return placed != nowhere && e.after.kindOf(placed).protected == "" && e.before.tenant(placed) != e.after.tenant(placed)
}

// gives returns the gain's powers, and a test of whether a permission could count on its object.
func (g gain) gives() (role, func(permission string) bool) {
	return g.is.role(g.through, g.on), func(permission string) bool { return g.is.applies(permission, g.on.kind) }
}

func (g gain) isRedefined() bool {
	a := g.through
	return g.is.kindOf(a.on).roles[a.relation] == nil && !maps.Equal(g.was.role(a, a.on), g.is.role(a, a.on))
}

// note says what kind of gain was judged.
func (g gain) note(reach func(event string)) {
	a := g.through
	if g.cause != nil || g.on != a.on || g.placed(g.on) != nowhere {
		return
	}
	var here, requires bool
	for p := range g.is.role(a, a.on) {
		here, requires = here || p.when.here, requires || p.when.requires != ""
	}
	_, unexcused := g.baselines(g.was)[0].firstGain(g.gives())
	throughSet := g.who.id != "" && g.is.isSet(a.subject)
	for event, happened := range map[string]bool{
		"somebody gains through a set":                 throughSet,
		"somebody gains through two sets":              throughSet && !slices.Contains(g.is.joined(g.who.names()), a.subject),
		"somebody gains through a set for a while":     throughSet && !slices.Contains(g.after.lasting(g.after.grants[a]).namesOf(g.who), a.subject),
		"somebody gains only here":                     here,
		"somebody gains under a prerequisite":          requires,
		"a set gains":                                  g.is.isSet(g.who.set),
		"anyone gains":                                 g.who.set == everybody,
		"an edit gives to a set":                       throughSet && g.isRedefined(),
		"a maintainer gives what they could not grant": unexcused,
	} {
		if happened {
			reach(event)
		}
	}
}
