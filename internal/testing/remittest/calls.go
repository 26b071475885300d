package remittest

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/remit-authz/remit/api"
)

// The calls here name an object as "type:id".

// Object splits "type:id".
func Object(name string) api.Object {
	kind, id, _ := strings.Cut(name, ":")
	return api.Object{Type: kind, ID: id}
}

// Query returns the parameters that name an object, unless it is "", with more pairs.
func Query(object string, pairs ...string) url.Values {
	query := url.Values{}
	if o := Object(object); object != "" {
		pairs = append(pairs, "resource_type", o.Type, "resource_id", o.ID)
	}
	for i := 0; i+1 < len(pairs); i += 2 {
		query.Add(pairs[i], pairs[i+1])
	}
	return query
}

// Grant calls grant.
func (c Client) Grant(subject, relation, object string) Reply {
	c.T.Helper()
	return c.Post("grant", api.GrantRequest{Subject: subject, Relation: relation, Object: Object(object)})
}

// Revoke calls revoke.
func (c Client) Revoke(subject, relation, object string) Reply {
	c.T.Helper()
	return c.Post("revoke", api.RevokeRequest{Subject: subject, Relation: relation, Object: Object(object)})
}

// SetParent calls set-parent.
func (c Client) SetParent(object, parent string) Reply {
	c.T.Helper()
	return c.Register(object, parent, "")
}

// Register calls set-parent with a creator.
func (c Client) Register(object, parent, createdBy string) Reply {
	c.T.Helper()
	p := Object(parent)
	return c.Post("set-parent", api.SetParentRequest{Object: Object(object), ParentType: p.Type, ParentID: p.ID, CreatedBy: createdBy})
}

// DeleteAll calls delete-all.
func (c Client) DeleteAll(object string, cascade bool) Reply {
	c.T.Helper()
	return c.Post("delete-all", api.DeleteAllRequest{Object: Object(object), Cascade: cascade})
}

// Can returns the answer of POST check.
func (c Client) Can(action, object string) bool {
	c.T.Helper()
	return Decode[api.CheckResponse](c.Post("check", api.CheckRequest{Action: action, Object: Object(object)})).Allowed
}

// Objects returns accessible-objects, for pairs of parameters and values.
func (c Client) Objects(pairs ...string) []string {
	c.T.Helper()
	return Decode[api.ObjectsResponse](c.Get("accessible-objects", Query("", pairs...))).ObjectIDs
}

// DefinitionPath returns the path of a definition or, with no name, of a kind.
func DefinitionPath(scope string, kind api.DefinitionKind, name string) string {
	s := Object(scope)
	path := "/api/governance/scopes/" + s.Type + "/" + url.PathEscape(s.ID) + "/" + string(kind)
	if name != "" {
		path += "/" + url.PathEscape(name)
	}
	return path
}

// Define puts a definition, given as for Do.
func (c Client) Define(scope string, kind api.DefinitionKind, name string, body any) Reply {
	c.T.Helper()
	return c.Do(http.MethodPut, DefinitionPath(scope, kind, name), body)
}

// Undefine deletes a definition.
func (c Client) Undefine(scope string, kind api.DefinitionKind, name string) Reply {
	c.T.Helper()
	return c.Do(http.MethodDelete, DefinitionPath(scope, kind, name), nil)
}
