package governance

import (
	"errors"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// errConcealed stands for "unknown name" where the name could be a custom one and the
// caller is an outsider, who must not learn whether it is. The answer is a deny.
var errConcealed = errors.New("the caller may not learn whether the name is defined")

// headerProject returns the project that X-Project-ID names, or nil without one.
func (r *request) headerProject() (*graph.Node, error) {
	kind := r.view.Catalog().Project
	if r.ProjectID == "" || kind == nil {
		return nil, nil //nolint:nilnil // none is an answer
	}
	return r.view.Node(kind, r.ProjectID)
}

// locate returns the node at an address, whether or not an object is there.
func (r *request) locate(object api.Object) (*graph.Node, error) {
	return r.locateAs("resource_type", object)
}

func (r *request) locateAs(field string, object api.Object) (node *graph.Node, err error) {
	if kind := r.view.Catalog().Kind(object.Type); kind != nil {
		node, err = r.view.Node(kind, object.ID)
	} else {
		node, err = r.locateCustom(field, object)
	}
	if err == nil {
		r.located = append(r.located, node)
	}
	return node, err
}

// locateCustom gives an outsider an empty address, be the type defined or not.
func (r *request) locateCustom(field string, object api.Object) (*graph.Node, error) {
	project, err := r.headerProject()
	if err != nil {
		return nil, err
	}
	if project == nil {
		return nil, r.unknownType(field, object.Type, nil)
	}
	r.located = append(r.located, project)
	kind, err := r.view.KindIn(project, object.Type)
	if err != nil {
		return nil, err
	}
	var node *graph.Node
	nearest := project
	if kind != nil {
		if node, err = r.view.NodeIn(project, kind, object.ID); err != nil {
			return nil, err
		}
		if node.Exists() {
			nearest = node
		}
	}
	switch outsider, err := r.isOutsider(nearest); {
	case err != nil:
		return nil, err
	case outsider && !r.Caller.Registrar:
		return graph.Vacancy(r.view.Catalog().CustomKind(object.Type, nil), store.Ref{Kind: object.Type, ID: object.ID}), nil
	case kind == nil:
		return nil, r.unknownType(field, object.Type, project)
	}
	return node, nil
}

func (r *request) unknownType(field, name string, project *graph.Node) error {
	custom, err := r.view.CustomKinds(project)
	if err != nil {
		return err
	}
	problem := UnknownName(field, name, "a type", mapped(slices.Concat(r.view.Catalog().Kinds, custom), kindName))
	if project == nil && r.view.Catalog().Project != nil {
		problem.Detail += ". For a custom resource, name its project in X-Project-ID"
	}
	return problem
}

// locateScope is locate for a call that takes only a scope.
func (r *request) locateScope(field string, object api.Object) (*graph.Node, error) {
	catalog := r.view.Catalog()
	if kind := catalog.Kind(object.Type); kind == nil || !kind.Scope {
		scopes := slices.DeleteFunc(slices.Clone(catalog.Kinds), func(k *model.Kind) bool { return !k.Scope })
		return nil, UnknownName(field, object.Type, "a scope", mapped(scopes, kindName))
	}
	return r.locateAs(field, object)
}

// permission resolves the action of a question about a node.
func (r *request) permission(node *graph.Node, action string) (model.Permission, error) {
	if permission, ok := node.Kind.Action(action); ok {
		return permission, nil
	}
	resource, rest, qualified := model.CutPermission(action)
	if qualified {
		if permission, _, err := r.view.Supposing(nil).Permission(node, resource, rest); !permission.IsZero() || err != nil {
			return permission, err
		}
	}
	catalog := r.view.Catalog()
	answers := node.Kind.Answers
	if node.Kind.IsCustom() || node.Kind == catalog.Project && qualified && catalog.Kind(resource) == nil {
		switch outsider, err := r.isOutsider(node); {
		case err != nil:
			return model.Permission{}, err
		case outsider && (!node.Kind.IsCustom() || len(answers) == 0):
			return model.Permission{}, errConcealed
		}
		var err error
		if answers, err = r.view.Answers(node); err != nil {
			return model.Permission{}, err
		}
	}
	return model.Permission{}, unknownAction("action", action, node.Kind, answers)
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
	valid := mapped(kind.Actions, actionName)
	if len(ofResource) > 0 {
		valid = ofResource
	} else if kind.Scope {
		valid = append(valid, slices.Compact(resources)...)
	}
	return UnknownName(field, action, what, valid)
}

// relation resolves what is to be assigned on a node. The caller must be an insider.
func (r *request) relation(node *graph.Node, name string) (*graph.Relation, error) {
	if relation, err := r.view.Relation(node, name); relation != nil || err != nil {
		return relation, err
	}
	answers, err := r.view.Answers(node)
	if err != nil {
		return nil, err
	}
	if _, _, qualified := model.CutPermission(name); qualified {
		return nil, unknownAction("relation", name, node.Kind, answers)
	}
	custom, err := r.view.Definitions(node, api.Roles)
	if err != nil {
		return nil, err
	}
	roles := append(mapped(node.Kind.Roles, roleName),
		mapped(custom, func(d store.Definition) string { return d.Name })...)
	problem := UnknownName("relation", name, "a role that can be held on type "+node.Kind.Name, roles)
	if permission, ok := node.Kind.Action(name); ok {
		problem.Detail += ". To grant that one permission, write '" + permission.String() + "'"
	}
	return nil, problem
}
