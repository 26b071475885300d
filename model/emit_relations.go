package model

import (
	"regexp"
	"slices"
	"strings"

	"github.com/remit-authz/remit/internal/text/yamlfile"
	"github.com/remit-authz/remit/model/internal/spec"
)

const (
	maxRelationBytes = 50 // OpenFGA's limit
	maxTypeBytes     = 64 // leaves room for an id in OpenFGA's 256 bytes an object
)

var (
	fixedTypes = [...]string{UserType, EmailType, GroupType, CustomObjectType, BindingType, JournalType, PositionType}
	// reservedWords are those of the DSL, and two that the server refuses.
	reservedWords = strings.Fields(`and but condition define extend false from in model module not null or
		relation relations schema true type with self this`)

	wordBoundary = regexp.MustCompile(`([a-z0-9])([A-Z])`)
	separators   = strings.NewReplacer("-", "_", " ", "_", ":", "_")
)

// relation says who holds one permission on one kind, without a condition or a prerequisite.
type relation struct {
	name       string
	permission Permission
	// terms are the roles that hold it here, then the hop to the parent.
	terms []string
}

// planner names the OpenFGA types and relations, and blames the catalogue's entry
// for a name that OpenFGA would refuse.
type planner struct {
	*yamlfile.Report
	// declared says where each kind, "kind/role" and permission key is stated.
	declared  map[string]yamlfile.Position
	relations map[*Kind][]relation
	// holdings has each role's on its own kind.
	holdings map[*Role][]holding
	// confined has the keys of the permissions that a role on another scope allows only there, and
	// inherited those of the permissions that a scope's children answer for.
	confined  map[string]bool
	inherited map[*Kind]map[string]bool
}

// layOut fills in the catalogue's OpenFGA names, and returns each kind's permission
// relations.
func layOut(c *Catalog, s *spec.Spec, problems *yamlfile.Report) map[*Kind][]relation {
	p := planner{problems, declaredPositions(s), map[*Kind][]relation{}, map[*Role][]holding{}, map[string]bool{}, map[*Kind]map[string]bool{}}
	for _, kind := range c.Kinds {
		p.survey(kind)
	}
	types := map[string]word{}
	for _, kind := range c.Kinds {
		kind.Type = typeName(kind.Name)
		p.claim(types, "type", kind.Type, maxTypeBytes, word{Text: kind.Name, At: p.declared[Fold(kind.Name)]})
		p.plan(kind)
	}
	return p.relations
}

// survey notes what the relations of any kind may need to know of this one.
func (p planner) survey(kind *Kind) {
	for _, role := range kind.Roles {
		p.holdings[role] = kind.holdings(role)
		for i, held := range p.holdings[role] {
			if permission := kind.Answers[i]; kind.Scope && kind.Name != permission.Resource && held.here == Held && held.below != Held {
				p.confined[permission.key] = true
			}
		}
	}
	for _, parent := range kind.Parents {
		if p.inherited[parent] == nil {
			p.inherited[parent] = map[string]bool{}
		}
		for _, permission := range kind.Answers {
			p.inherited[parent][permission.key] = true
		}
	}
}

func (p planner) plan(kind *Kind) {
	if _, planned := p.relations[kind]; planned {
		return
	}
	p.relations[kind] = nil
	for _, parent := range kind.Parents {
		p.plan(parent)
	}

	names := map[string]word{}
	for _, role := range kind.Roles {
		role.Relation = roleRelationName(role.Name)
	}
	for i, permission := range kind.Answers {
		for _, r := range p.planPermission(kind, i) {
			p.claim(names, "relation", r.name, maxRelationBytes, word{Text: permission.String(), At: p.declared[permission.key]})
			p.relations[kind] = append(p.relations[kind], r)
		}
	}
	p.refuseLookalikes(kind)
	// Last, so that a role named like a permission takes the blame.
	for _, role := range kind.Roles {
		by := word{Text: role.Name, At: p.declared[Fold(kind.Name+"/"+role.Name)]}
		p.claim(names, "relation", role.Relation, maxRelationBytes, by)
		if role.SetRelation = p.setRelationName(kind, role); role.Subject && role.SetRelation != role.Relation {
			p.claim(names, "relation", role.SetRelation, maxRelationBytes, by)
		}
	}
}

// planPermission returns the relation that answers one of a kind's Answers. Where the objects
// below cannot inherit from that one, it first returns one for them.
func (p planner) planPermission(kind *Kind, answer int) (planned []relation) {
	permission := kind.Answers[answer]
	var here, passed []string
	for _, role := range kind.Roles {
		if held := p.holdings[role][answer]; held.below == Held {
			passed = append(passed, role.Relation)
		} else if held.here == Held {
			here = append(here, role.Relation)
		}
	}
	// All parents pass it on under one name, and OpenFGA passes over a parent whose type lacks that.
	name, below := permissionRelationName(kind, permission), p.relationBelowName(permission)
	if kind.Nests() && len(passed) > 0 || slices.ContainsFunc(kind.Parents, func(k *Kind) bool { return k.RelationBelow(permission) != "" }) {
		passed = append(passed, below+" from "+ParentRelation)
	}
	if len(passed) > 0 && p.inherited[kind][permission.key] {
		if kind.relationsBelow[permission.key] = below; below != name {
			planned, passed = []relation{{below, permission, passed}}, []string{below}
		}
	}
	if len(here)+len(passed) == 0 {
		return nil
	}
	kind.relations[permission.key] = name
	return append(planned, relation{name, permission, append(here, passed...)})
}

// refuseLookalikes keeps a scope that nests from inheriting through a parent's relation which has
// the name of what it inherits, and another meaning.
func (p planner) refuseLookalikes(kind *Kind) {
	if !kind.Nests() {
		return
	}
	for _, parent := range kind.Parents {
		named := map[string][]Permission{}
		for _, r := range p.relations[parent] {
			named[r.name] = append(named[r.name], r.permission)
		}
		for _, own := range p.relations[kind] {
			isAnother := func(permission Permission) bool { return permission != own.permission }
			if at := slices.IndexFunc(named[own.name], isAnother); own.name == kind.RelationBelow(own.permission) && at >= 0 {
				other := named[own.name][at]
				p.Add(p.declared[other.key], "rename one of them", "%q and %q both compile to the OpenFGA relation %q", other, own.permission, own.name)
			}
		}
	}
}

// relationBelowName is the permission's long name, unless that must also hold what some role
// allows only here.
func (p planner) relationBelowName(permission Permission) string {
	long := longRelationName(permission)
	if p.confined[permission.key] {
		return "below" + strings.TrimPrefix(long, "can")
	}
	return long
}

// setRelationName returns the role's own relation, which then takes in the roles that extend it.
// If "except" has cut one of those, that would give back what was cut, so the set gets another.
func (p planner) setRelationName(kind *Kind, set *Role) string {
	if !set.Subject {
		return ""
	}
	keeps := func(ofSet, own holding) bool {
		return (ofSet.here != Held || own.here == Held) && (ofSet.below != Held || own.below == Held)
	}
	for _, role := range kind.Roles {
		if slices.Contains(role.Fills, set) && !slices.EqualFunc(p.holdings[set], p.holdings[role], keeps) {
			return "any_" + set.Relation
		}
	}
	return set.Relation
}

func (p planner) claim(taken map[string]word, what, name string, maxBytes int, by word) {
	if other, clash := taken[name]; clash {
		p.Add(by.At, "rename one of them", "%s and %s at %s both compile to the OpenFGA %s %q", by, other, other.At, what, name)
	}
	if len(name) > maxBytes {
		p.Add(by.At, "shorten the name", "%s compiles to the OpenFGA %s %q, which is longer than %d characters", by, what, name, maxBytes)
	}
	taken[name] = by
}

func declaredPositions(s *spec.Spec) map[string]yamlfile.Position {
	declared := map[string]yamlfile.Position{}
	for _, kind := range s.Kinds {
		declared[Fold(kind.Name.Text)] = kind.Name.At
		for _, action := range kind.Actions {
			declared[NewPermission(kind.Name.Text, action.Text).key] = action.At
		}
		for _, role := range kind.Roles {
			for _, on := range append([]word{kind.Name}, role.AlsoOn...) {
				declared[Fold(on.Text+"/"+role.Name.Text)] = role.Name.At
			}
		}
	}
	return declared
}

func typeName(kind string) string {
	name := snakeCase(kind)
	if slices.Contains(fixedTypes[:], name) || slices.Contains(reservedWords, name) {
		return name + "_record"
	}
	return name
}

func roleRelationName(role string) string {
	name := snakeCase(role)
	if name[0] <= '9' || slices.Contains(reservedWords, name) {
		return "role_" + name
	}
	return name
}

// permissionRelationName gives the short name only on the permission's own resource,
// and not on a scope that borrows its actions, which may be that resource's parent.
func permissionRelationName(kind *Kind, permission Permission) string {
	if permission.Resource == kind.Name {
		return shortRelationName(permission)
	}
	return longRelationName(permission)
}

func shortRelationName(permission Permission) string {
	return "can_" + strings.TrimPrefix(snakeCase(permission.Action), "can_")
}

func longRelationName(permission Permission) string {
	return shortRelationName(permission) + "_" + snakeCase(permission.Resource)
}

func snakeCase(name string) string {
	return strings.ToLower(separators.Replace(wordBoundary.ReplaceAllString(name, "${1}_${2}")))
}
