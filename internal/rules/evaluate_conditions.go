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
	creatorAttribute = "createdBy"
)

// test decides a condition. One that reads stored attributes which the facts lack is unknown.
func (e *evaluation) test(c *condition.Condition) condition.Verdict {
	resource := e.resource()
	if e.known == nil {
		e.known = &condition.Facts{
			UserID: e.Subject.ID, UserEmail: e.Subject.Email, UserMetadata: e.Subject.Metadata,
			Resource: e.attributesOf(resource, e.Context.Resource), Request: e.Context.Request, Action: e.Context.Action,
			Now: *e.Now.Time(), Incomplete: !e.HasContext,
		}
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
	attributes := make(api.Attributes, len(sent)+2)
	maps.Copy(attributes, sent)
	maps.Copy(attributes, e.Attributes[o.UID])
	if attributes[IDAttribute] = o.ID; o.Creator != "" {
		attributes[creatorAttribute] = o.Creator
	}
	return attributes
}
