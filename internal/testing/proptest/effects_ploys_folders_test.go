package proptest

import (
	"github.com/remit-authz/remit/api"
)

// leafKind is the kind of resource that folders hold.
func (s scene) leafKind() string { return s.profile.resources[len(s.profile.resources)-1] }

func (s scene) publishRole() {
	folder := s.inner("near", s.home)
	public := pick(s.generator, s.rolesWith(folder.kind, isPublic))
	s.climb(s.allOf(public, folder), folder, func() { s.dareGrant(everybody, public, folder) })
}

// useLink has the suspect lean on what is public for a change, and then take a document to where they
// have in person what only the link gave.
func (s scene) useLink() {
	near, far, kind := s.inner("near", s.home), s.inner("far", s.home), s.leafKind()
	leaf, public := s.fresh(kind, "leaf", near), pick(s.generator, s.rolesWith(near.kind, isPublic))
	for _, name := range s.rolesWith(near.kind, isPublic) {
		s.give(everybody, name, near, never)
	}
	s.equip("seeing", s.home, never, [3][]string{allow: {"team:read"}})
	s.give("user:"+suspect.id, public, far, never)
	for _, c := range []call{setAttributesCall{leaf, s.someAttributes()}, setParentCall{child: s.newID(kind), parent: near}, deleteCall{object: leaf}} {
		s.attemptInPrivate(c, suspect)
	}
	s.equip("filing", s.home, never, [3][]string{allow: {kind + ":create", kind + ":delete"}})
	s.dare(setParentCall{child: leaf, parent: far})
	s.give("user:"+suspect.id, public, near, never)
	s.dare(setParentCall{child: leaf, parent: far})
}

// moveFolder has the suspect move a folder with something in it, to where others hold something. The
// right to delete what is in it is at first missing, then conditional or only for the folder itself.
func (s scene) moveFolder() {
	near, far, kind := s.inner("near", s.home), s.inner("far", s.home), s.leafKind()
	moved := s.fresh("folder", "moved", near)
	s.fresh(kind, "leaf", pick(s.generator, []ref{moved, s.fresh("folder", "deep", moved)}))
	s.give(pick(s.generator, []string{s.beneficiary(), s.subject(), s.subject()}), pick(s.generator, s.builtInRoles(far)), far, s.expiry())
	if hasLinks(s.catalog) && s.percent(25) {
		s.give(everybody, pick(s.generator, s.rolesWith("folder", isPublic)), far, s.expiry())
	}
	move := setParentCall{child: moved, parent: far}
	s.equip("filing", s.home, never, [3][]string{allow: {"folder:create", "folder:delete", "team:delete"}})
	s.dare(move)

	s.arrange(defineCall{address{s.home, api.Permissions, "tidy"}, definition{permission: kind + ":delete", when: notFrozen}})
	s.arrange(setAttributesCall{moved, facts{"state": "open"}})
	s.give("user:"+suspect.id, "tidy", moved, never)
	for _, name := range s.builtInRoles(moved) {
		if s.relation(name, moved)[power{allow, kind + ":delete", condition{here: true}}] {
			s.give("user:"+suspect.id, name, moved, never)
		}
	}
	s.dare(move)
	s.equip("using", moved, s.expiry(), [3][]string{allow: {"*:delete"}})
	s.dare(move, setParentCall{child: near, parent: far})
}

// relabel has the suspect set attributes on each level, with a role or as an owner.
func (s scene) relabel() {
	folder := s.inner("near", s.home)
	leaf, on := s.fresh(s.leafKind(), "leaf", folder), pick(s.generator, []ref{s.home, folder})
	s.arrange(setAttributesCall{leaf, s.someAttributes()})
	s.give("user:"+suspect.id, pick(s.generator, s.builtInRoles(on)), on, never)
	for _, o := range s.chain(leaf) {
		s.dare(setAttributesCall{o, s.someAttributes()})
	}
}

// smuggle has the suspect fill a scope in a tenant of their own, and bring it to where they may create
// one. It has a grant to anyone, or attributes.
func (s scene) smuggle() {
	abroad := s.someTenant(s.home)
	inner := s.inner("far", abroad)
	move := setParentCall{child: s.outermost(inner), parent: s.home}
	s.give("user:"+suspect.id, s.kindOf(abroad).protected, abroad, never)
	s.equip("filing", s.home, never, [3][]string{allow: {"*:create"}})
	if hasLinks(s.catalog) && s.percent(50) {
		public := pick(s.generator, s.rolesWith(inner.kind, isPublic))
		s.give(everybody, public, inner, s.soon())
		s.climb(s.allOf(public, inner), s.home, func() { s.dare(move) })
		return
	}
	s.arrange(setAttributesCall{pick(s.generator, []ref{inner, s.fresh(s.leafKind(), "leaf", inner)}), s.someAttributes()})
	s.dare(move)
	s.give("user:"+suspect.id, pick(s.generator, append(s.builtInRoles(s.home), s.kindOf(s.home).protected)), s.home, never)
	s.dare(move)
}
