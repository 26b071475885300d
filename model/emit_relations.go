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

// relation says who holds one permission on one kind, without a condition.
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
}

// layOut fills in the catalogue's OpenFGA names, and returns each kind's permission
// relations.
func layOut(c *Catalog, s *spec.Spec, problems *yamlfile.Report) map[*Kind][]relation {
	p := planner{problems, declaredPositions(s), map[*Kind][]relation{}}
	types := map[string]word{}
	for _, kind := range c.Kinds {
		kind.Type = typeName(kind.Name)
		p.claim(types, "type", kind.Type, maxTypeBytes, word{Text: kind.Name, At: p.declared[Fold(kind.Name)]})
		p.plan(kind)
	}
	return p.relations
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
	for _, permission := range kind.Answers {
		terms := holders(kind, permission)
		if len(terms) == 0 {
			continue
		}
		name := permissionRelationName(kind, permission)
		p.claim(names, "relation", name, maxRelationBytes, word{Text: permission.String(), At: p.declared[permission.key]})
		kind.relations[permission.key] = name
		p.relations[kind] = append(p.relations[kind], relation{name, permission, terms})
	}
	// Last, so that a role named like a permission takes the blame.
	for _, role := range kind.Roles {
		p.claim(names, "relation", role.Relation, maxRelationBytes, word{Text: role.Name, At: p.declared[Fold(kind.Name+"/"+role.Name)]})
	}
}

func holders(kind *Kind, permission Permission) []string {
	var terms []string
	for _, role := range kind.Roles {
		if role.Holds(permission) == Held {
			terms = append(terms, role.Relation)
		}
	}
	// No parent is the permission's own resource, so all of them use the long name,
	// and OpenFGA passes over a parent whose type lacks it.
	for _, parent := range kind.Parents {
		if above := parent.Relation(permission); above != "" {
			return append(terms, above+" from "+ParentRelation)
		}
	}
	return terms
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
	name := "can_" + strings.TrimPrefix(snakeCase(permission.Action), "can_")
	if permission.Resource == kind.Name {
		return name
	}
	return name + "_" + snakeCase(permission.Resource)
}

func snakeCase(name string) string {
	return strings.ToLower(separators.Replace(wordBoundary.ReplaceAllString(name, "${1}_${2}")))
}
