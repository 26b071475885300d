package state

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// definitions runs a query from its WHERE on.
func (v *View) definitions(where string, args ...any) ([]rules.Definition, error) {
	if b := v.batch; b != nil {
		return b.overDefinitions(b.stored.definitions(where, args...))
	}
	scan := func(row database.Row) (d rules.Definition, err error) {
		var body []byte
		if err := row.Scan(&d.Scope, &d.Kind, &d.Name, &body); err != nil {
			return d, err
		}
		err = json.Unmarshal(body, &d.Body)
		return d, err
	}
	return once(v.prefetched.definitions, where, args, func() ([]rules.Definition, error) {
		return database.Collect(v.ctx, v.from, scan, `SELECT scope, kind, name, body FROM remit_definitions d WHERE `+where, args...)
	})
}

func (v *View) ownDefinitions(scope rules.UID, kind api.DefinitionKind) ([]rules.Definition, error) {
	v.depend(definitionsTopic(scope))
	return v.definitions(`scope = ? AND kind = ? ORDER BY folded`, scope, kind)
}

func definitionKey(scope rules.UID, kind api.DefinitionKind, name string) string {
	return "definition " + uidText(scope) + " " + string(kind) + " " + model.Fold(name)
}

func (v *View) ownDefinition(scope *rules.Object, kind api.DefinitionKind, name string) (*rules.ParsedDefinition, error) {
	key := definitionKey(scope.UID, kind, name)
	if d := v.supposed.own[key]; d != nil {
		return d, nil
	}
	return cached(v, key, func() (*rules.ParsedDefinition, int, error) {
		v.depend(placeTopic(scope.Ref), definitionsTopic(scope.UID))
		defer v.briefly()()
		found, err := v.definitions(`scope = ? AND kind = ? AND folded = ?`, scope.UID, kind, model.Fold(name))
		if len(found) == 0 {
			return nil, 0, err
		}
		d, err := rules.ParseDefinition(v.Catalog(), found[0])
		if err != nil {
			// The fault is not the caller's, so it must not reach them as a problem.
			return nil, 0, fmt.Errorf("read %s of %s: %s", found[0], scope, err.Error())
		}
		return d, weigh(d.Body), nil
	})
}

// weigh estimates the memory of a parsed definition.
func weigh(body api.DefinitionBody) int {
	entries := len(body.Actions) + len(body.Permissions) + len(body.Groups) + len(body.Allow) + len(body.Grant) + len(body.Delegate)
	return 512 + len(body.Description) + 256*entries + 16*(len(body.Condition)+len(body.Metadata))
}

// definingScopes returns the objects of a chain that can have definitions.
func definingScopes(o *rules.Object) []*rules.Object {
	return slices.DeleteFunc(slices.Collect(o.Chain()), func(at *rules.Object) bool { return !at.Exists() || !at.Kind.Scope })
}

// Definitions returns the definitions of one kind on an object and above it.
func (v *View) Definitions(o *rules.Object, kind api.DefinitionKind) (all []rules.Definition, _ error) {
	for _, at := range definingScopes(o) {
		own, err := v.ownDefinitions(at.UID, kind)
		if err != nil {
			return nil, err
		}
		all = append(all, own...)
	}
	return all, nil
}

// NextDefinitions returns some of Definitions, in no order: of each scope, the first whose names
// come after one.
func (v *View) NextDefinitions(o *rules.Object, kind api.DefinitionKind, after string, limit int) (all []rules.Definition, _ error) {
	for _, at := range definingScopes(o) {
		names, err := v.ownNames(at, kind)
		if names = sortedAfter(names, after); len(names) > 0 && err == nil {
			var own []rules.Definition
			own, err = v.definitions(`scope = ? AND kind = ? AND folded IN EACH ?`, at.UID, kind, rules.Map(names[:min(limit, len(names))], model.Fold))
			all = append(all, own...)
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// ownNames returns the names of a scope's own definitions, sorted. No index has that order.
func (v *View) ownNames(scope *rules.Object, kind api.DefinitionKind) ([]string, error) {
	return cached(v, "names "+uidText(scope.UID)+" "+string(kind), func() ([]string, int, error) {
		v.depend(placeTopic(scope.Ref), definitionsTopic(scope.UID))
		names, err := database.Collect(v.ctx, v.from, database.Value[string], `SELECT name FROM remit_definitions WHERE scope = ? AND kind = ?`, scope.UID, kind)
		slices.Sort(names)
		return names, weighTexts(names), err
	})
}

// DefinitionsWithin returns the definitions on an object and on the scopes that inherit from it.
func (c *Change) DefinitionsWithin(o *rules.Object) ([]rules.Definition, error) {
	if !o.Kind.Scope {
		return nil, nil
	}
	return c.definitionsInScopes(o, "")
}

// definitionsInScopes goes through the scopes at and below one. and narrows their definitions.
func (c *Change) definitionsInScopes(o *rules.Object, and string, args ...any) ([]rules.Definition, error) {
	arrived, scopes, err := c.arrivals(o)
	if err != nil {
		return nil, err
	}
	return c.definitionsWithin(o, `scope IN (SELECT uid FROM remit_objects WHERE uid IN ?
		UNION ALL SELECT r.object FROM `+c.ancestryOfKinds(`r.ancestor IN ?`)+`) `+and+` ORDER BY scope, kind, folded`,
		append([]any{append(arrived, o.UID), rules.KindNames(rules.ScopeKinds(c.Catalog())), scopes}, args...)...)
}

// ChangesDefinitions reports whether an object could use other definitions under another parent.
func (c *Change) ChangesDefinitions(o, parent *rules.Object) (bool, error) {
	old, next := o.Parent.ChainUIDs(), parent.ChainUIDs()
	found, err := c.definitions(`scope IN ? LIMIT 1`, slices.Concat([]rules.UID{0}, without(slices.Clone(old), next), without(next, old)))
	return len(found) > 0, err
}

// definitionsWithin leaves out those of a tenant's orphans.
func (c *Change) definitionsWithin(o *rules.Object, where string, args ...any) ([]rules.Definition, error) {
	all, err := c.definitions(where, args...)
	if len(all) == 0 {
		return nil, err
	}
	scopes, err := c.ScopesOf(all)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(all, func(d rules.Definition) bool { return !scopes[d.Scope].IsWithin(o) }), nil
}

// ScopesOf returns the scopes that have the definitions.
func (v *View) ScopesOf(definitions []rules.Definition) (map[rules.UID]*rules.Object, error) {
	return v.objectsByUID(rules.Map(definitions, func(d rules.Definition) rules.UID { return d.Scope }))
}

// KindIn returns the built-in kind of this name or, if the object is a project, its
// custom one. It is nil if there is neither.
func (v *View) KindIn(project *rules.Object, name string) (*model.Kind, error) {
	if kind := v.Catalog().Kind(name); kind != nil {
		return kind, nil
	}
	return v.Resolver().customKind(project, name)
}

// CustomKinds returns the kinds that an object defines, if it is a project.
func (v *View) CustomKinds(project *rules.Object) ([]*model.Kind, error) {
	if project == nil || project.Kind != v.Catalog().Project || !project.Exists() {
		return nil, nil
	}
	stored, err := cached(v, "kinds "+uidText(project.UID), func() (kinds []*model.Kind, bytes int, err error) {
		v.depend(placeTopic(project.Ref))
		resources, err := v.ownDefinitions(project.UID, api.Resources)
		for _, d := range resources {
			kinds, bytes = append(kinds, v.Catalog().CustomKind(d.Name, d.Body.Actions)), bytes+weigh(d.Body)
		}
		return kinds, bytes, err
	})
	return append(slices.Clip(stored), v.supposed.kinds[project.UID]...), err
}

// Answers returns every permission that can be asked on an object. The caller must not change them.
func (v *View) Answers(o *rules.Object) ([]model.Permission, error) {
	custom, err := v.CustomKinds(o)
	all := slices.Clip(o.Kind.Answers)
	for _, kind := range custom {
		all = append(all, kind.Actions...)
	}
	return all, err
}

// ValidateRelation asks the rulebook about a grant on an object. Only a named permission costs a read.
func (v *View) ValidateRelation(relation *rules.Relation, on *rules.Object) (err error) {
	var answers []model.Permission
	if relation.Form == rules.NamedPermission {
		answers, err = v.Answers(on)
	}
	return cmp.Or(err, rules.ValidateRelation(relation, on.Kind, answers))
}
