package governance

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// parseCheck resolves a check's names. If the question reaches outside its scope or
// its project, which is a deny, it also says how.
func (r *request) parseCheck(req api.CheckRequest) (q rules.Question, outside string, err error) {
	if err := cmp.Or(rules.ValidateText("action", req.Action), rules.ValidateObject(req.Object)); err != nil {
		return q, "", err
	}
	if q.On, err = r.locate(req.Object); err != nil {
		return q, "", err
	}
	if q.Subject, err = r.subjectOf(req.OnBehalf, req.Context.User.Metadata, q.On); err != nil {
		return q, "", err
	}
	if _, err := contextID(req.Context.Resource); err != nil {
		return q, "", err
	}
	if q.Permission, err = r.permission(q.On, req.Action); err != nil {
		return q, "", err
	}
	q.Public = true
	return r.narrow(q.In(&req.Context), req.Action)
}

// narrow finds the object that a question's context names, and returns what parseCheck does.
func (r *request) narrow(q rules.Question, action string) (_ rules.Question, outside string, _ error) {
	id, err := contextID(q.Context.Resource)
	if err != nil {
		return q, "", err
	}
	named, err := r.objectsNamed(id, q)
	if err != nil {
		return q, "", err
	}
	// Two kinds can share their actions, and so an id. The one that is in reach wins.
	inside := slices.DeleteFunc(slices.Clone(named), func(object *rules.Object) bool { return !object.IsWithin(q.On) })
	inProject := slices.DeleteFunc(slices.Clone(inside), r.isInAnotherProject)
	switch {
	case len(named) > 0 && len(inside) == 0:
		return q, fmt.Sprintf("context.resource.id names an object that is not within %s", q.On), nil
	case len(inside) > 0 && len(inProject) == 0:
		return q, notInProject(inside[0]), nil
	case r.isInAnotherProject(q.On):
		return q, notInProject(q.On), nil
	}
	if q.Named = cmp.Or(inProject...); q.Named != nil {
		_, isBare := q.On.Kind.Action(action)
		q.Qualified = action != "" && !isBare
	}
	return q, "", nil
}

func notInProject(object *rules.Object) string {
	return fmt.Sprintf("%s is not in the project that X-Project-ID names", object)
}

func (r *request) isInAnotherProject(object *rules.Object) bool {
	if r.ProjectID == "" {
		return false
	}
	project := object.Nearest(func(at *rules.Object) bool { return at.Kind == r.view.Catalog().Project })
	if project == nil {
		return r.OnlyInProject
	}
	return project.ID != r.ProjectID
}

// contextID returns context.resource.id as conditions compare it, or "" for none.
func contextID(resource api.Attributes) (string, error) {
	var id string
	switch value := resource[rules.IDAttribute].(type) {
	case nil:
		return "", nil
	case string:
		id = value
	case json.Number:
		if _, err := strconv.ParseInt(value.String(), 10, 64); err == nil {
			id = value.String()
		}
	}
	if id == "" {
		return "", api.CodeInvalid.Problemf("context.resource.id: send the id as a string that is not empty")
	}
	return id, rules.ValidateText("context.resource.id", id)
}

// objectsNamed returns the registered objects with an id that a question on a scope
// could be about.
func (r *request) objectsNamed(id string, q rules.Question) ([]*rules.Object, error) {
	if id == "" || !q.On.Kind.Scope {
		return nil, nil
	}
	custom, err := r.view.CustomKinds(q.On)
	if err != nil {
		return nil, err
	}
	var named []*rules.Object
	for _, kinds := range [][]*model.Kind{r.view.Catalog().Kinds, custom} {
		for _, kind := range kinds {
			if kind.Resource != q.Permission.Resource {
				continue
			}
			object, err := r.view.ObjectIn(q.On, kind, id)
			if err != nil {
				return nil, err
			}
			if object.Exists() {
				named = append(named, object)
			}
		}
	}
	return named, nil
}

// validateContext refuses a list's bad context, even if there is no candidate to try it on.
func validateContext(sent *api.Context) error {
	if sent == nil {
		return nil
	}
	if count := len(sent.Resource); count > api.MaxListedProperties {
		return api.CodeTooLarge.Problemf("context.resource has %d entries: in a list, send at most %d", count, api.MaxListedProperties)
	}
	_, err := contextID(sent.Resource)
	return err
}

// userMetadata returns what a list's context, which may be nil, says of its subject.
func userMetadata(sent *api.Context) api.Attributes {
	if sent == nil {
		return nil
	}
	return sent.User.Metadata
}
