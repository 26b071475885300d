package proptest

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

// level is a way to hold a permission.
type level int

const (
	allow level = iota
	grant
	delegate
)

// power is one permission, held at one level, perhaps under a condition.
type power struct {
	level      level
	permission string
	when       condition
}

// role is all that a relation gives, with every pattern spelled out.
type role map[power]bool

// kind is a kind of object. A permission that it lacks is "".
type kind struct {
	resource               string
	scope                  bool
	parents                []string
	actions                []string
	roles                  map[string]role
	protected              string
	register, remove, list string
}

// catalog is a parsed catalogue, copied into plain data.
type catalog struct {
	kinds       map[string]kind
	project     string
	definitions map[api.DefinitionKind]model.DefinitionRights
	// below lists, for each kind, the resources that it answers for.
	below map[string][]string
	// universe stands for every permission that could ever exist: the known ones, and
	// a made-up resource and action for those defined later.
	universe []string
	matches  map[string][]string
}

func newCatalog(parsed *model.Catalog) *catalog {
	c := &catalog{
		kinds: map[string]kind{}, project: parsed.Project.Name, definitions: parsed.Definitions,
		below: map[string][]string{}, matches: map[string][]string{},
	}
	resources := append([]string{"later"}, customResources...)
	for _, k := range parsed.Kinds {
		copied := kind{
			resource: k.Resource, scope: k.Scope, roles: map[string]role{},
			register: spell(k.Register), remove: spell(k.Delete), list: spell(k.List),
		}
		for _, parent := range k.Parents {
			copied.parents = append(copied.parents, parent.Name)
		}
		for _, action := range k.Actions {
			copied.actions = append(copied.actions, spell(action))
		}
		if k.Protected != nil {
			copied.protected = k.Protected.Name
		}
		c.kinds[k.Name] = copied
		c.universe = append(c.universe, copied.actions...)
		resources = append(resources, k.Resource)
	}
	for _, resource := range resources {
		for _, action := range append([]string{"later", "later:read", "view", "later:view"}, customActions...) {
			c.universe = append(c.universe, resource+":"+action)
		}
	}
	c.universe = sortedSet(c.universe)
	for _, k := range parsed.Kinds {
		c.answerFor(k.Name, k.Resource)
		for _, r := range k.Roles {
			c.kinds[k.Name].roles[r.Name] = c.spellOut(r)
		}
	}
	for _, resource := range append([]string{"later"}, customResources...) {
		c.answerFor(c.project, resource)
		c.answerFor(resource, resource)
	}
	return c
}

// answerFor records that a kind, and so each kind above it, answers for a resource.
func (c *catalog) answerFor(kind, resource string) {
	c.below[kind] = sortedSet(append(c.below[kind], resource))
	for _, parent := range c.kinds[kind].parents {
		c.answerFor(parent, resource)
	}
}

func (c *catalog) spellOut(r *model.Role) role {
	powers := role{}
	for at, entries := range map[level][]model.Entry{allow: r.Allow, grant: r.Grant, delegate: r.Delegate} {
		for _, entry := range entries {
			when := always
			if entry.Condition != nil {
				when = builtInPermissions[entry.Source].when
			}
			for _, permission := range c.matching(entry.Pattern.String()) {
				excepted := func(hole model.Pattern) bool { return slices.Contains(c.matching(hole.String()), permission) }
				if !slices.ContainsFunc(entry.Except, excepted) {
					powers[power{at, permission, when}] = true
				}
			}
		}
	}
	return powers
}

// matching returns the part of the universe that a pattern stands for.
func (c *catalog) matching(pattern string) []string {
	if _, known := c.matches[pattern]; !known {
		expression := regexp.MustCompile("^" + strings.ReplaceAll(pattern, "*", ".+") + "$")
		c.matches[pattern] = filter(c.universe, expression.MatchString)
	}
	return c.matches[pattern]
}

// applies reports whether a permission could ever count on an object of a kind.
func (c *catalog) applies(permission, kind string) bool {
	return slices.Contains(c.below[kind], resourceOf(permission))
}

func spell(p model.Permission) string {
	if p.IsZero() {
		return ""
	}
	return p.String()
}

func resourceOf(permission string) string {
	resource, _, _ := strings.Cut(permission, ":")
	return resource
}

func actionOf(permission string) string {
	_, action, _ := strings.Cut(permission, ":")
	return action
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !keep(item) })
}

// sortedSet never returns nil, so that it compares equal to an empty JSON list.
func sortedSet(all []string) []string {
	return append([]string{}, slices.Compact(slices.Sorted(slices.Values(all)))...)
}

// keysOf returns a map's keys in an order that does not vary from run to run.
func keysOf[K interface {
	comparable
	String() string
}, V any](m map[K]V) []K {
	return slices.SortedFunc(maps.Keys(m), func(a, b K) int { return strings.Compare(a.String(), b.String()) })
}
