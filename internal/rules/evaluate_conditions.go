package rules

import (
	"maps"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// This file gives a condition its attributes. What is stored or signed wins over the context.

// The attributes of an object that Remit knows itself.
const (
	IDAttribute      = "id"
	CreatorAttribute = "createdBy"
)

// test decides a condition. One that reads stored attributes which the facts lack is unknown.
func (e *evaluation) test(c *condition.Condition) condition.Verdict {
	resource := e.resource()
	if e.known == nil {
		e.known = new(e.conditionFacts(e.Now))
		e.known.Resource = e.attributesOf(resource, e.Context.Resource)
	}
	readsResource, scopeTypes := c.Stored()
	read := !readsResource || e.hasRead(resource)
	for _, name := range scopeTypes {
		scope := scopeOfType(e.Target(), name)
		if read = e.hasRead(scope) && read; e.known.Scopes == nil {
			e.known.Scopes = map[string]api.Attributes{}
		}
		if _, known := e.known.Scopes[name]; !known {
			e.known.Scopes[name] = e.attributesOf(scope, nil)
		}
	}
	if !read {
		return condition.Verdict{}
	}
	return c.Eval(*e.known)
}

// conditionFacts are those that are the same on every object.
func (q *Question) conditionFacts(now Instant) condition.Facts {
	return condition.Facts{
		UserID: q.Subject.ID, UserEmail: q.Subject.Email, UserMetadata: q.Subject.Metadata,
		Request: q.Context.Request, Action: q.Context.Action, Now: *now.Time(), Incomplete: !q.HasContext,
	}
}

// NeedsBelow is a condition's Needs among the objects of a kind below the question's own. A match
// is of a stored attribute, the id or the creator. stored returns a scope's attributes.
func (q *Question) NeedsBelow(c *condition.Condition, kind *model.Kind, now Instant, stored func(*Object) api.Attributes) (oneOf []condition.Match, narrowed bool) {
	facts := q.conditionFacts(now)
	facts.Scopes = map[string]api.Attributes{}
	_, scopeTypes := c.Stored()
	for _, name := range scopeTypes {
		if scope := scopeOfType(q.On, name); scope != nil && !q.On.MayContain(scope.Kind) {
			facts.Scopes[name] = merged(scope, stored(scope), nil)
		}
	}
	oneOf, narrowed = c.Needs(facts)
	if len(oneOf) > 0 && (q.Permission.Resource != kind.Resource || len(q.Context.Resource) > 0) {
		return nil, false // The context may supply a match, or name another resource.
	}
	return oneOf, narrowed
}

// scopeOfType follows the lineage, so that an orphan does not escape what is said of its tenant.
func scopeOfType(o *Object, name string) *Object {
	for at := range o.Lineage() {
		if at.Kind.Scope && model.Fold(at.Type) == model.Fold(name) {
			return at
		}
	}
	return nil
}

// hasRead reports whether the facts have an object's attributes, and asks for them if not.
func (e *evaluation) hasRead(o *Object) bool {
	if o == nil || !o.Exists() {
		return true
	}
	_, read := e.Attributes[o.UID]
	if !read {
		e.verdict.Unread = append(e.verdict.Unread, o)
	}
	return read
}

func (e *evaluation) attributesOf(o *Object, sent api.Attributes) api.Attributes {
	if o == nil {
		return sent
	}
	return merged(o, e.Attributes[o.UID], sent)
}

func merged(o *Object, stored, sent api.Attributes) api.Attributes {
	attributes := make(api.Attributes, len(sent)+2)
	maps.Copy(attributes, sent)
	maps.Copy(attributes, stored)
	if attributes[IDAttribute] = o.ID; o.Creator != "" {
		attributes[CreatorAttribute] = o.Creator
	}
	return attributes
}
