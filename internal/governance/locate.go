package governance

import (
	"errors"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// errConcealed stands for "unknown name" where the name could be a custom one and the
// caller is an outsider, who must not learn whether it is. The answer is a deny.
var errConcealed = errors.New("the caller may not learn whether the name is defined")

// headerProject returns the project that X-Project-ID names, or nil without one.
func (r *request) headerProject() (*rules.Object, error) {
	kind := r.view.Catalog().Project
	if r.ProjectID == "" || kind == nil {
		return nil, nil //nolint:nilnil // none is an answer
	}
	return r.view.Object(kind, r.ProjectID)
}

// locate returns what is at an address, which may be an object that does not exist.
func (r *request) locate(address api.Object) (*rules.Object, error) {
	return r.locateAs("resource_type", address)
}

func (r *request) locateAs(field string, address api.Object) (object *rules.Object, err error) {
	if kind := r.view.Catalog().Kind(address.Type); kind != nil {
		object, err = r.view.Object(kind, address.ID)
	} else {
		object, err = r.locateCustom(field, address)
	}
	if err == nil {
		r.located = append(r.located, object)
	}
	return object, err
}

// locateCustom gives an outsider an empty address, be the type defined or not.
func (r *request) locateCustom(field string, address api.Object) (*rules.Object, error) {
	project, err := r.headerProject()
	if err != nil {
		return nil, err
	}
	if project == nil {
		return nil, r.unknownType(field, address.Type, nil)
	}
	r.located = append(r.located, project)
	kind, err := r.view.KindIn(project, address.Type)
	if err != nil {
		return nil, err
	}
	var object *rules.Object
	nearest := project
	if kind != nil {
		if object, err = r.view.ObjectIn(project, kind, address.ID); err != nil {
			return nil, err
		}
		if object.Exists() {
			nearest = object
		}
	}
	switch hidden, err := r.isHidden(nearest, nearest == object); {
	case err != nil:
		return nil, err
	case hidden:
		return &rules.Object{Ref: rules.Ref{Type: address.Type, ID: address.ID}, Kind: r.view.Catalog().CustomKind(address.Type, nil)}, nil
	case kind == nil:
		return nil, r.unknownType(field, address.Type, project)
	}
	return object, nil
}

// isHidden keeps a project's own types from an outsider, but for an object that is public.
func (r *request) isHidden(nearest *rules.Object, isTheObject bool) (bool, error) {
	outsider, err := r.isOutsider(nearest)
	if !outsider || r.Caller.Registrar || err != nil {
		return false, err
	}
	if !isTheObject || !r.view.Catalog().HasPublic {
		return true, nil
	}
	public, err := r.granted(subject.NamesOf(subject.Anyone), nearest, nil)
	return len(public) == 0, err
}

func (r *request) unknownType(field, name string, project *rules.Object) error {
	custom, err := r.view.CustomKinds(project)
	if err != nil {
		return err
	}
	problem := rules.UnknownName(field, name, "a type", rules.KindNames(slices.Concat(r.view.Catalog().Kinds, custom)))
	if project == nil && r.view.Catalog().Project != nil {
		problem.Detail += ". For a custom resource, name its project in X-Project-ID"
	}
	return problem
}

// locateScope is locate for a call that takes only a scope.
func (r *request) locateScope(field string, address api.Object) (*rules.Object, error) {
	catalog := r.view.Catalog()
	if kind := catalog.Kind(address.Type); kind == nil || !kind.Scope {
		return nil, rules.UnknownName(field, address.Type, "a scope", rules.KindNames(rules.ScopeKinds(catalog)))
	}
	return r.locateAs(field, address)
}

// permission resolves the action of a question about an object.
func (r *request) permission(object *rules.Object, action string) (model.Permission, error) {
	if permission, ok := object.Kind.Action(action); ok {
		return permission, nil
	}
	resource, rest, qualified := model.CutPermission(action)
	if qualified {
		if permission, _, err := r.view.Resolver().Permission(object, resource, rest); !permission.IsZero() || err != nil {
			return permission, err
		}
	}
	catalog := r.view.Catalog()
	answers := object.Kind.Answers
	if object.Kind.IsCustom() || object.Kind == catalog.Project && qualified && catalog.Kind(resource) == nil {
		switch outsider, err := r.isOutsider(object); {
		case err != nil:
			return model.Permission{}, err
		case outsider && (!object.Kind.IsCustom() || len(answers) == 0):
			return model.Permission{}, errConcealed
		}
		var err error
		if answers, err = r.view.Answers(object); err != nil {
			return model.Permission{}, err
		}
	}
	return model.Permission{}, unknownAction("action", action, object.Kind, answers)
}

// unknownAction lists the valid actions that are closest to what was meant.
func unknownAction(field, action string, kind *model.Kind, answers []model.Permission) error {
	what := "an action that can be asked on type " + kind.Name
	resource, _, qualified := model.CutPermission(action)
	var ofResource, resources []string
	for _, permission := range answers {
		resources = append(resources, permission.Resource+":ACTION")
		if qualified && model.Fold(permission.Resource) == model.Fold(resource) {
			ofResource = append(ofResource, permission.String())
		}
	}
	valid := actionNames(kind)
	if len(ofResource) > 0 {
		valid = ofResource
	} else if kind.Scope {
		valid = append(valid, slices.Compact(resources)...)
	}
	return rules.UnknownName(field, action, what, valid)
}

// relation resolves what is to be assigned on an object. The caller must be an insider.
func (r *request) relation(object *rules.Object, name string) (*rules.Relation, error) {
	if relation, err := r.view.Resolver().Relation(object, name); relation != nil || err != nil {
		return relation, err
	}
	answers, err := r.view.Answers(object)
	if err != nil {
		return nil, err
	}
	if _, _, qualified := model.CutPermission(name); qualified {
		return nil, unknownAction("relation", name, object.Kind, answers)
	}
	custom, err := r.view.Definitions(object, api.Roles)
	if err != nil {
		return nil, err
	}
	roles := append(rules.RoleNames(object.Kind.Roles),
		rules.Map(custom, func(d rules.Definition) string { return d.Name })...)
	problem := rules.UnknownName("relation", name, "a role that can be held on type "+object.Kind.Name, roles)
	if permission, ok := object.Kind.Action(name); ok {
		problem.Detail += ". To grant that one permission, write '" + permission.String() + "'"
	}
	return nil, problem
}

func actionNames(k *model.Kind) []string {
	return rules.Map(k.Actions, func(p model.Permission) string { return p.Action })
}
