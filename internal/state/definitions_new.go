package state

import (
	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// supposedDefinitions are new definitions that a view sees before they are stored.
type supposedDefinitions struct {
	// own has each by its key, and within by the key that it would have in each scope above it.
	own, within map[string]*rules.ParsedDefinition
	count       map[rules.UID]int
	kinds       map[rules.UID][]*model.Kind
}

// DefineAndSee is Define for a new definition that the view must see from now on, as the next
// line of an import does.
func (c *Change) DefineAndSee(scope *rules.Object, d *rules.ParsedDefinition) {
	c.Define(d.Definition)
	if c.supposed.own == nil {
		c.supposed = supposedDefinitions{map[string]*rules.ParsedDefinition{}, map[string]*rules.ParsedDefinition{}, map[rules.UID]int{}, map[rules.UID][]*model.Kind{}}
	}
	c.supposed.own[definitionKey(d.Scope, d.Kind, d.Name)] = d
	for _, above := range scope.ChainUIDs() {
		c.supposed.within[definitionKey(above, d.Kind, d.Name)] = d
	}
	if c.supposed.count[d.Scope]++; d.Resource != nil {
		c.supposed.kinds[d.Scope] = append(c.supposed.kinds[d.Scope], d.Resource)
	}
}

// Namesake returns the definition on an object or above it that another would shadow, or nil.
func (v *View) Namesake(o *rules.Object, d rules.Definition) (*rules.Definition, error) {
	for _, kind := range rules.SharingNamesWith(d.Kind) {
		if found, err := v.Resolver().Definition(o, kind, d.Name); err != nil {
			return nil, err
		} else if found != nil {
			return &found.Definition, nil
		}
	}
	return nil, nil //nolint:nilnil // none is an answer
}

// Neighbours loads what the rulebook needs to judge a new definition in a scope.
func (c *Change) Neighbours(scope *rules.Object, d rules.Definition) (near rules.Neighbours, err error) {
	if near.Above, err = c.Namesake(scope, d); err != nil {
		return near, err
	}
	for _, kind := range rules.SharingNamesWith(d.Kind) {
		below, err := c.namesakesWithin(scope, kind, d.Name)
		if err != nil {
			return near, err
		}
		if supposed := c.supposed.within[definitionKey(scope.UID, kind, d.Name)]; supposed != nil {
			below = append(below, supposed.Definition)
		}
		if near.Below == nil && len(below) > 0 {
			near.Below = &below[0]
		}
	}
	stored, err := cached(c.View, "count "+uidText(scope.UID), func() (int64, int, error) {
		c.depend(placeTopic(scope.Ref), definitionsTopic(scope.UID))
		count, _, err := database.First(c.ctx, c.from, database.Value[int64], `SELECT COUNT(*) FROM remit_definitions WHERE scope = ?`, scope.UID)
		return count, 0, err
	})
	near.Count = int(stored) + c.supposed.count[scope.UID]
	return near, err
}

// namesakesWithin goes through the definitions of a name while they are few. A name that every
// tenant uses is looked for in the scopes instead.
func (c *Change) namesakesWithin(scope *rules.Object, kind api.DefinitionKind, name string) ([]rules.Definition, error) {
	const few = 64
	_, isCommon, err := database.First(c.ctx, c.from, database.Value[int64], `SELECT scope FROM remit_definitions WHERE kind = ? AND folded = ? LIMIT 1 OFFSET ?`, kind, model.Fold(name), few)
	if err != nil {
		return nil, err
	} else if !isCommon {
		return c.definitionsWithin(scope, `kind = ? AND folded = ? AND (d.scope = ? OR EXISTS (
			SELECT 1 FROM remit_ancestry r WHERE r.object = d.scope AND r.ancestor = ?))`, kind, model.Fold(name), scope.UID, c.indexedUnder(scope).UID)
	}
	return c.definitionsInScopes(scope, `AND kind || '' = ? AND folded || '' = ?`, kind, model.Fold(name))
}
