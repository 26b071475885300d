package state

import (
	"context"
	"slices"
	"time"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// This file fills the cache before it is asked, since a row costs far less in a page than alone. It
// makes the entries that a check would, so the cache's rule holds for them too.

// preloadPage is how many rows are read at once.
const preloadPage = 1000

// pass loads its next page, and reports whether there may be another.
type pass func(*View) (more bool, _ error)

// CacheEpoch changes once a commit is known after which nothing that was cached counts.
func (j *Journal) CacheEpoch() int64 {
	return min(j.known.Load().tick(), j.touched.ofEverything.Load())
}

// Preload fills three quarters of the ring at most, within one epoch. It takes the scopes, which every
// check needs, and then the newest objects that may fit. A store of less than a page is left to the checks.
func (j *Journal) Preload(ctx context.Context, now func() time.Time) error {
	shared, epoch, known := j.cache.Load(), j.CacheEpoch(), j.known.Load()
	if shared == nil || shared.ring == nil || known.LastObject < preloadPage {
		return nil
	}
	room := shared.ring.capacity / 4 * 3
	passes := rules.Map(rules.KindNames(rules.ScopeKinds(known.deployment.Catalog)), scopesOfKind)
	urgent, older := len(passes), max(0, known.LastObject-room/leastPacked)
	for i, page := range append(passes, assignmentsAfter(older), objectsAfter(older)) {
		for more := true; more && room > 0 && epoch == j.CacheEpoch(); {
			began := time.Now()
			err := j.ReadLong(ctx, now(), func(v *View) (err error) {
				more, err = page(v)
				for key, e := range v.fresh {
					room -= ringBytes(key, e)
				}
				return err
			})
			if err != nil {
				return err
			}
			if i >= urgent && more { // It takes half a core at most.
				time.Sleep(min(time.Since(began), time.Second))
			}
		}
	}
	return nil
}

func scopesOfKind(kind string) pass {
	after := ""
	return func(v *View) (bool, error) {
		rows, err := v.objectRows(`o.space = 0 AND o.kind = ? AND o.id > ? ORDER BY o.id LIMIT ?`, kind, after, preloadPage)
		if len(rows) == 0 {
			return false, err
		}
		after = rows[len(rows)-1].ID
		return len(rows) == preloadPage, v.preloadObjects(rows)
	}
}

func objectsAfter(after rules.UID) pass {
	return func(v *View) (bool, error) {
		rows, err := v.objectRows(`o.uid > ? ORDER BY o.uid LIMIT ?`, after, preloadPage)
		if len(rows) == 0 {
			return false, err
		}
		after = rows[len(rows)-1].UID
		return len(rows) == preloadPage, v.preloadObjects(rows)
	}
}

// preloadObjects also loads the assignments of those that have few.
func (v *View) preloadObjects(rows []ObjectRow) error {
	rows = slices.DeleteFunc(rows, func(row ObjectRow) bool { return !row.Exists() })
	v.noteAhead(rows...)
	err := v.readAhead(parentsOf(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		_, err = v.rowAt(rows[i].Ref, nil)
	}
	granted, err := v.objects(slices.DeleteFunc(rows, func(row ObjectRow) bool { return !row.HasGrants || v.find(fewKey(row.UID), true) != nil }), err)
	if len(granted) == 0 {
		return err
	}
	byObject, err := v.assignmentsIfFew(uidsOf(granted))
	for i := 0; i < len(granted) && err == nil; i++ {
		if own := byObject[granted[i].UID]; own != nil {
			_, err = v.fewFrom(granted[i], func() ([]rules.Assignment, error) { return own, nil })
		}
	}
	return err
}

// assignmentsAfter loads their holders' memberships, and OpenFGA's word on their tuples. A remote
// OpenFGA is not asked, as it would get a request for each.
func assignmentsAfter(object rules.UID) pass {
	after := rules.Assignment{Object: object + 1}
	return func(v *View) (bool, error) {
		page, err := v.assignments(`(object, subject, relation) > (?, ?, ?) ORDER BY object, subject, relation LIMIT ?`,
			after.Object, after.Subject, after.Relation, preloadPage)
		if len(page) == 0 {
			return false, err
		}
		after = page[len(page)-1]
		members := rules.Map(v.fillingGrants(page), func(g rules.Grant) subject.Name { return g.Subject })
		if _, _, err = v.membershipsAtAnyDepth(subject.NamesOf(members...), nil); err == nil && v.Deployment().Engine.IsEmbedded() {
			err = v.confirmAhead(page)
		}
		return len(page) == preloadPage, err
	}
}
