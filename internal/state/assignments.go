package state

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// uidsPerRead bounds the objects whose assignments one query reads.
const uidsPerRead = 5000

// onObject names an object both ways, so that a subject's assignments there are one range of
// whichever index the planner takes.
const onObject = `object = ? AND space = ? AND kind = ? AND id = ? `

// assignments runs a query from its WHERE on.
func (v *View) assignments(where string, args ...any) ([]rules.Assignment, error) {
	return v.assignmentsBy("", where, args...)
}

// by names an index of remit_assignments for SQLite, whose planner knows nothing of their sizes.
func (v *View) by(index string) string {
	if index == "" {
		return ""
	}
	return v.journal.db.Dialect(" INDEXED BY remit_assignments_"+index, "")
}

func (v *View) assignmentsBy(index, where string, args ...any) ([]rules.Assignment, error) {
	return once(v.prefetched.assignments, where, args, func() ([]rules.Assignment, error) { return v.readAssignments(false, index, where, args) })
}

// sourcedAssignments is assignments with each one's Source, which no decision needs.
func (v *View) sourcedAssignments(where string, args ...any) ([]rules.Assignment, error) {
	kept, err := v.hasTable(usersTable) // One migration brought both.
	if err != nil {
		return nil, err
	}
	return v.readAssignments(kept, "", where, args)
}

func (v *View) readAssignments(sourced bool, index, where string, args []any) ([]rules.Assignment, error) {
	var a rules.Assignment
	columns := `object, space, kind, id, subject, relation, form, defined_in, expires_at, swept`
	into := []any{&a.Object, &a.Space, &a.Type, &a.ID, &a.Subject, &a.Relation, &a.Form, &a.DefinedIn, &a.Expires, &a.Swept}
	if sourced {
		columns, into = columns+`, granted_by, granted_at`, append(into, &a.Source.By, &a.Source.At)
	}
	scan := func(row database.Row) (rules.Assignment, error) {
		err := row.Scan(into...)
		return a, cmp.Or(err, v.requireKnown(a.Subject))
	}
	return database.Collect(v.ctx, v.from, scan, `SELECT `+columns+` FROM remit_assignments a`+v.by(index)+` WHERE `+where, args...)
}

// grants looks up the objects and the roles that assignments name.
func (v *View) grants(assignments []rules.Assignment, err error) (grants []rules.Grant, _ error) {
	if len(assignments) == 0 || err != nil {
		return nil, err
	}
	objects, err := v.objectsByUID(rules.Map(assignments, func(a rules.Assignment) rules.UID { return a.Object }))
	for i := 0; i < len(assignments) && err == nil; i++ {
		v.depend(holderTopic(assignments[i].Object, assignments[i].Subject))
		// In a read, the object may have been deleted between the two queries.
		if on := objects[assignments[i].Object]; on != nil {
			grants, err = v.appendGrant(grants, assignments[i], on)
		}
	}
	return grants, err
}

// onObjectFrom pages through what is assigned on an object, starting at a subject and a relation.
const onObjectFrom = `object = ? AND (subject, relation) >= (?, ?) ORDER BY subject, relation LIMIT ?`

// onObjectsWithFew picks all that is assigned on those of some objects that have at most so many assignments.
const onObjectsWithFew = `object IN (SELECT uid FROM remit_objects WHERE uid IN ? AND (
	SELECT 1 FROM remit_assignments x WHERE x.object = uid LIMIT 1 OFFSET ?) IS NULL) ORDER BY object, subject, relation`

// assignmentsIfFew has no entry for an object with none, or with more than a few.
func (v *View) assignmentsIfFew(objects []rules.UID) (map[rules.UID][]rules.Assignment, error) {
	found, err := v.assignments(onObjectsWithFew, objects, fewAssignments)
	byObject := make(map[rules.UID][]rules.Assignment, len(objects))
	for _, a := range found {
		byObject[a.Object] = append(byObject[a.Object], a)
	}
	return byObject, err
}

func (c *Change) assignmentsOn(objects []*rules.Object) (all []rules.Assignment, _ error) {
	granted := slices.DeleteFunc(slices.Clone(objects), func(o *rules.Object) bool { return !o.HasGrants })
	if all := c.beneath().prefetched.all; c.batch != nil && len(granted) == 1 && all[granted[0].UID] != nil {
		return c.batch.overObject(slices.Clone(all[granted[0].UID]), granted[0].UID), nil
	}
	for uids := range slices.Chunk(uidsOf(granted), uidsPerRead) {
		slices.Sort(uids)
		isOnOne := func(a rules.Assignment) bool { _, found := slices.BinarySearch(uids, a.Object); return found }
		assignments, err := c.matching(isOnOne, "", `object IN ? ORDER BY object, subject, relation`, uids)
		if err != nil {
			return nil, err
		}
		all = append(all, assignments...)
	}
	return all, nil
}

// The offset keeps PostgreSQL from reading the whole of remit_ancestry to hash it.
const assignedWithin = `subject IN ? AND (object IN ? OR EXISTS (
	SELECT 1 FROM remit_ancestry r WHERE r.object = a.object AND r.ancestor + 0 IN ? LIMIT 1 OFFSET 0)) `

// GrantsWithin returns what any of the names is granted on a scope or below, or with nil anywhere.
func (c *Change) GrantsWithin(names []subject.Name, scope *rules.Object) ([]rules.Grant, error) {
	if scope == nil {
		return c.GrantsTo(names...)
	} else if len(names) == 0 || !scope.Exists() {
		return nil, nil
	}
	grants, err := c.grants(c.heldAround(names, scope))
	return slices.DeleteFunc(grants, func(g rules.Grant) bool { return !g.On.BelongsTo(scope) }), err
}

// heldAround returns what the names hold within a scope, and perhaps more. If they hold little, it
// does not look for the folders below: anybody may give up their own grants on any folder.
func (c *Change) heldAround(names []subject.Name, scope *rules.Object) ([]rules.Assignment, error) {
	if _, known := c.beneath().prefetched.heldBy(names); known {
		return c.heldBy(names, `subject IN ? `+orderBySubject)
	}
	if c.indexedUnder(scope) != scope {
		stored, err := c.beneath().assignments(`subject IN ? `+orderBySubject+` LIMIT ?`, texts(names), fewAssignments+1)
		if err != nil {
			return nil, err
		}
		if len(stored) <= fewAssignments {
			return c.batch.overNames(stored, names), nil
		}
	}
	arrived, scopes, err := c.arrivals(scope)
	if err != nil {
		return nil, err
	}
	return c.heldBy(names, assignedWithin+orderBySubject, append(arrived, scope.UID), scopes)
}

// HoldsInTenant reports whether any of the names has a live grant in the tenant of an object.
func (c *Change) HoldsInTenant(names []subject.Name, o *rules.Object) (bool, error) {
	if c.batch != nil {
		grants, err := c.GrantsWithin(names, o.Tenant())
		return slices.ContainsFunc(grants, func(g rules.Grant) bool { return g.LiveAt(c.Now()) }), err
	}
	tenant := []rules.UID{o.Tenant().UID}
	found, err := c.assignments(assignedWithin+`AND expires_at > ? LIMIT 1`, texts(names), tenant, tenant, c.Now())
	return len(found) > 0, err
}

// GrantsTo returns all that any of the names is granted, anywhere.
func (v *View) GrantsTo(names ...subject.Name) ([]rules.Grant, error) {
	if len(names) == 0 {
		return nil, nil
	}
	return v.grants(v.heldBy(names, `subject IN ? `+orderBySubject))
}

// heldBySetsOf returns all that the sets of some objects are granted, anywhere.
func (c *Change) heldBySetsOf(objects []*rules.Object) ([]rules.Grant, error) {
	var sets []subject.Name
	for _, object := range objects {
		sets = append(sets, rules.SetsOf(object.Ref, object.Kind.Sets())...)
	}
	return c.GrantsTo(sets...)
}

// SetGrantsAround returns what the sets of some objects are granted, and what any set is granted
// on them. A grant that is both stands twice.
func (c *Change) SetGrantsAround(objects []*rules.Object) ([]rules.Grant, error) {
	held, err := c.heldBySetsOf(objects)
	if err != nil {
		return nil, err
	}
	assignments, err := c.assignmentsOn(objects)
	on, err := c.grants(slices.DeleteFunc(assignments, func(a rules.Assignment) bool { return !a.Subject.IsSet() }), err)
	return append(held, on...), err
}

// PermanentOwners returns some of the grants of a tenant's protected role that do not expire.
func (c *Change) PermanentOwners(tenant *rules.Object, limit int) ([]rules.Grant, error) {
	if c.batch != nil {
		limit += len(c.batch.overridden)
	}
	isOwner := func(a rules.Assignment) bool {
		return a.Object == tenant.UID && a.Relation == tenant.Kind.Protected.Name && a.Expires == rules.Never
	}
	owners, err := c.matching(isOwner, "by_role", `object = ? AND relation = ? AND NOT swept AND expires_at = 9223372036854775807 LIMIT ?`, tenant.UID, tenant.Kind.Protected.Name, limit)
	return rules.Map(owners, func(a rules.Assignment) rules.Grant {
		return rules.Grant{Assignment: a, On: tenant, Role: tenant.Kind.Protected}
	}), err
}

// OwnedBy returns the live grants of a protected role that any of the names holds.
func (c *Change) OwnedBy(names []subject.Name) (owned []rules.Grant, _ error) {
	for _, kind := range rules.TenantKinds(c.Catalog()) {
		grants, err := c.grantsOnKind(subject.NamesOf(names...), kind)
		if err != nil {
			return nil, err
		}
		owned = append(owned, slices.DeleteFunc(slices.Clone(grants), func(g rules.Grant) bool { return !g.IsProtected() })...)
	}
	return owned, nil
}

const ofOwnRelation = `defined_in <> 0 AND defined_in = ? AND relation = ? `

// LongestAssignment returns the assignment of a scope's own role or permission that expires
// last. If there is none it is zero, and so not live.
func (c *Change) LongestAssignment(definedIn rules.UID, relation string) (rules.Assignment, error) {
	found, err := c.assignments(ofOwnRelation+`ORDER BY expires_at DESC LIMIT 1`, definedIn, relation)
	return cmp.Or(found...), err
}

// LongestToSet is LongestAssignment among those that sets hold.
func (c *Change) LongestToSet(definedIn rules.UID, relation string) (rules.Assignment, error) {
	if len(c.Catalog().SetKinds) == 0 {
		return rules.Assignment{}, nil
	}
	found, err := c.assignmentsBy("of_definitions_to_sets", ofOwnRelation+`AND `+toSet+`ORDER BY expires_at DESC LIMIT 1`, definedIn, relation)
	return cmp.Or(found...), err
}

// GrantsOfRelation returns every grant of a scope's own role or permission.
func (c *Change) GrantsOfRelation(definedIn rules.UID, relation string) ([]rules.Grant, error) {
	return c.grants(c.assignments(ofOwnRelation, definedIn, relation))
}

const expiredBy = `expires_at <> 9223372036854775807 AND swept = ? AND expires_at <= ? ORDER BY expires_at LIMIT ?`

// AnyExpired reports whether Expired would find something.
func (v *View) AnyExpired(swept bool, by rules.Instant) (bool, error) {
	found, err := v.assignments(expiredBy, swept, by, 1)
	return len(found) > 0, err
}

// Expired returns some of the swept, or else the unswept, grants that expired by an instant.
func (c *Change) Expired(swept bool, by rules.Instant, limit int) ([]rules.Grant, error) {
	found, err := c.assignments(expiredBy, swept, by, limit)
	slices.SortFunc(found, func(a, b rules.Assignment) int { return cmp.Or(cmp.Compare(a.Expires, b.Expires), bySubject(a, b)) })
	grants, err := c.grants(found, err)
	if err == nil && len(grants) != len(found) {
		err = fmt.Errorf("%d expired assignments are on objects that do not exist", len(found)-len(grants))
	}
	return grants, err
}

// EmailsBeyondASCII returns the emails that hold something and are not plain ASCII.
func (v *View) EmailsBeyondASCII() (emails []string, _ error) {
	beyondASCII := v.journal.db.Dialect(`GLOB '*[^ -~]*'`, `~ '[^ -~]'`)
	// The ranges skip the ids and the groups, which are most of the index.
	for _, between := range []string{`subject < 'group:'`, `subject >= 'group;' AND subject < 'user:'`, `subject >= 'user;'`} {
		found, err := database.Collect(v.ctx, v.from, database.Value[string], `SELECT DISTINCT subject FROM remit_assignments WHERE `+between+` AND subject `+beyondASCII)
		if err != nil {
			return nil, err
		}
		emails = append(emails, found...)
	}
	return emails, nil
}
