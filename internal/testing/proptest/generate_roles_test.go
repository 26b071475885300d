package proptest

import (
	"slices"
	"strings"
)

// draftRoles starts from the roles that most products have, so that each guard has callers on both
// sides of it, and then changes them at random.
func (d drafter) draftRoles() {
	list := func(text string) words { return strings.Fields(text) }
	oneOf := func(texts ...string) words { return list(pick(d.generator, texts)) }
	allowed := list("$allowed")
	sets, public := d.uses(withSets, 100), d.uses(withPublic, 100)

	d.addRole("org", "member", statedRole{Subject: d.uses(withSets, 80), Allow: list("org:enter org:read team:read")})
	d.addRole("org", "owner", statedRole{Extends: oneOf("member", ""), Allow: list("*"), Delegate: allowed})
	d.addRole("org", "admin", statedRole{AlsoOn: list("project"), Allow: list("*"), Except: oneOf("org:delete", "doc:delete", "doc:write"), Delegate: allowed})
	d.addRole("org", "manager", statedRole{
		Extends: oneOf("member", ""), Allow: list("org:enter org:read team:* folder:* doc:*"), Grant: allowed, Delegate: oneOf("", "team:*", "team:* doc:read"),
	})
	if d.file.Scopes["company"] != nil {
		d.addRole("company", "staff", statedRole{Subject: d.uses(withSets, 70), Allow: list("company:read org:enter team:read")})
		d.addRole("company", "owner", statedRole{Extends: oneOf("org/owner", "staff"), Allow: list("*"), Delegate: allowed})
	}

	d.addRole("team", "member", statedRole{Subject: sets, Allow: oneOf("team:read", "team:read", "team:read", "")})
	d.addRole("team", "maintainer", statedRole{Extends: list("member"), Subject: d.uses(withSets, 30), Allow: list("team:read team:manage"), Grant: allowed, Delegate: oneOf("", "$allowed")})
	d.addRole("team", "recruiter", statedRole{Allow: list("team:read"), Grant: list("team:read")})

	above := filter(list("area project"), func(name string) bool { return d.file.Scopes[name] != nil })
	d.addRole("folder", "viewer", statedRole{AlsoOn: append(list("doc"), above...), Public: public, Allow: append(list("folder:read"), d.someNamed(3)...)})
	d.addRole("folder", "guest", statedRole{AlsoOn: list("doc"), Public: public, Allow: oneOf("doc:read", "doc:*", "*:read doc:create")})
	editor := statedRole{AlsoOn: list("doc"), Extends: oneOf("viewer", ""), Allow: list("folder:create doc:*"), Grant: oneOf("", "$allowed")}
	if d.uses(withPrerequisites, 100) {
		editor.Requires = "org:enter"
	}
	d.addRole("folder", "editor", editor)
	keeper := statedRole{AlsoOn: list("doc"), Allow: list("folder:read doc:read"), Delegate: allowed}
	if d.uses(withAllowHere, 100) {
		keeper.AllowHere = oneOf("folder:manage folder:delete doc:write", "folder:* doc:delete", "folder:create doc:*")
	}
	d.addRole("folder", "keeper", keeper)
	d.addRole("folder", "mover", statedRole{AlsoOn: append(list("org"), above...), Allow: list("*:create *:delete")})
	d.addRole("folder", "filer", statedRole{AlsoOn: append(list("org"), above...), Allow: list("*:create *:delete"), Except: list("doc:delete")})
	for _, name := range list("alpha beta gamma") {
		d.addRole(pick(d.generator, namesIn(d.file.kinds())), name, statedRole{Allow: append(d.someEntries(), d.someNamed(4)...)})
	}
}

func (d drafter) someNamed(limit int) words {
	names := namesIn(d.file.Permissions)
	return sortedSet(append(some(d.generator, limit, names), pick(d.generator, names)))
}

func (d drafter) someEntries() words {
	pool := strings.Fields("doc:read doc:write doc:delete doc:* folder:read folder:manage folder:delete folder:* team:read team:manage org:enter project:read *:read")
	return sortedSet(append(some(d.generator, 2, pool), pick(d.generator, pool)))
}

// addRole tries a few changes on a role, and keeps each that leaves it valid.
func (d drafter) addRole(home, name string, r statedRole) {
	k := d.file.kinds()[home]
	others := namesIn(k.Roles)
	if k.Roles[name] = r; !d.isValid(roleName{home, name}) {
		// What it extends has changed too much.
		r.Extends = nil
		k.Roles[name] = r
	}
	try := func(wanted bool, change func(*statedRole)) {
		before, after := k.Roles[name], k.Roles[name]
		if change(&after); wanted {
			if k.Roles[name] = after; !d.isValid(roleName{home, name}) {
				k.Roles[name] = before
			}
		}
	}
	// The roles with made-up names change more.
	chance := 10
	if slices.Contains([]string{"alpha", "beta", "gamma"}, name) {
		chance = 40
		try(d.percent(60), func(r *statedRole) { r.AlsoOn = some(d.generator, 3, namesIn(d.file.kinds())) })
	}
	try(d.percent(chance), func(r *statedRole) { r.Extends = sortedSet(slices.Concat(r.Extends, some(d.generator, 2, others))) })
	try(d.uses(withSets, chance), func(r *statedRole) { r.Subject = true })
	try(d.uses(withPublic, chance), func(r *statedRole) { r.Public = true })
	try(d.uses(withPrerequisites, 2*chance), func(r *statedRole) { r.Requires = d.prerequisite() })
	try(d.uses(withAllowHere, 2*chance), func(r *statedRole) {
		r.AllowHere = sortedSet(slices.Concat(r.AllowHere, d.someEntries(), d.someNamed(0)))
	})
	try(d.percent(chance), func(r *statedRole) { r.Allow = sortedSet(slices.Concat(r.Allow, d.someNamed(1))) })
	try(d.percent(chance), func(r *statedRole) {
		r.Grant = sortedSet(slices.Concat(r.Grant, pick(d.generator, []words{{"$allowed"}, d.someEntries()})))
	})
	try(d.percent(chance), func(r *statedRole) { r.Delegate = sortedSet(slices.Concat(r.Delegate, words{"$allowed"})) })
	try(d.percent(2*chance), func(r *statedRole) {
		// An exception must take something out.
		if slices.ContainsFunc(slices.Concat(r.Allow, r.AllowHere), func(entry string) bool { return entry == "*" || entry == "doc:*" }) {
			r.Except = words{pick(d.generator, []string{"doc:write", "doc:delete"})}
		}
	})
}

// isValid holds a role to what a set's role, a public one and a protected one cannot be.
func (d drafter) isValid(id roleName) bool {
	book := newRolebook(nil, []blueprint{*d.file})
	inherits := func(has func(statedRole) bool) bool {
		return slices.ContainsFunc(book.ancestry(id), func(ancestor roleName) bool { return has(book.stated[ancestor][0]) })
	}
	special := d.file.kinds()[id.home].Protected == id.name || inherits(func(r statedRole) bool { return r.Subject })
	if book.stated[id][0].Public && (special || inherits(func(r statedRole) bool { return len(r.Grant)+len(r.Delegate) > 0 })) {
		return false
	}
	return !special || !inherits(func(r statedRole) bool { return r.Requires != "" })
}
