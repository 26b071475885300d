package governance

import (
	"cmp"
	"math"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// DefinitionPath addresses one definition or, with no Name, all of a kind.
type DefinitionPath struct {
	Scope api.Object
	Kind  api.DefinitionKind
	Name  string
}

func (p DefinitionPath) validate() error {
	return cmp.Or(rules.ValidateDefinitionKind(p.Kind),
		rules.ValidateText("scope_type", p.Scope.Type), rules.ValidateText("scope_id", p.Scope.ID), rules.ValidateOptional("name", p.Name))
}

// parseDefinition resolves the names in a body, gives each its own spelling, and
// compiles the result.
func (r *request) parseDefinition(scope *rules.Object, row rules.Definition) (*rules.ParsedDefinition, error) {
	for _, list := range rules.MentioningLists(&row.Body) {
		spelled := slices.Clone(*list.Entries)
		for i, entry := range spelled {
			var err error
			if spelled[i], err = r.spell(scope, list.Field, entry); err != nil {
				return nil, err
			}
		}
		*list.Entries = spelled
	}
	if row.Kind == api.Permissions {
		permission, err := r.definedPermission(scope, "resource and action", row.Body.Resource, row.Body.Action)
		if err != nil {
			return nil, err
		}
		row.Body.Resource, row.Body.Action = permission.Resource, permission.Action
	}
	d, err := rules.ParseDefinition(r.view.Catalog(), row)
	if err != nil {
		return nil, err
	}
	return d, rules.ValidateScopes(r.view.Catalog(), d)
}

// spell returns the own spelling of one entry of a list.
func (r *request) spell(scope *rules.Object, field, entry string) (string, error) {
	resolver := r.view.Resolver()
	kind := api.Permissions
	switch resource, action, plain := model.CutPermission(entry); {
	case field == "groups":
		kind = api.Groups
		if group, err := resolver.Group(scope, entry); err != nil {
			return "", err
		} else if group != nil {
			return group.Name, nil
		}
	case rules.IsPattern(entry):
		pattern, err := model.ParsePattern(entry)
		if err != nil {
			return "", api.CodeInvalid.Problemf("%s: '%s' is not a pattern: %v", field, entry, err)
		}
		return pattern.String(), nil
	case plain:
		permission, err := r.definedPermission(scope, field, resource, action)
		return permission.String(), err
	default:
		if named, _, err := resolver.NamedPermission(scope, entry); err != nil {
			return "", err
		} else if named != nil {
			return named.Name, nil
		}
	}
	usable, err := r.usableDefinitions(scope, kind, "", math.MaxInt)
	if err != nil {
		return "", err
	}
	names := rules.Map(usable, func(d api.Definition) string { return d.Name })
	return "", rules.UnknownName(field, entry, "a "+rules.Singular(kind)+" that "+scope.String()+" can use", names)
}

func (r *request) definedPermission(scope *rules.Object, field, resource, action string) (model.Permission, error) {
	permission, _, err := r.view.Resolver().Permission(scope, resource, action)
	if !permission.IsZero() || err != nil {
		return permission, err
	}
	answers, err := r.view.Answers(scope)
	if err != nil {
		return permission, err
	}
	return permission, unknownAction(field, resource+":"+action, scope.Kind, answers)
}

// aroundEdit returns a role or a permission as it is, and as an edit would leave it. Either may be nil.
func (r *request) aroundEdit(scope *rules.Object, d rules.Definition, next *rules.ParsedDefinition) (before, after *rules.Relation, err error) {
	if before, err = r.view.Resolver().Relation(scope, d.Name); err == nil {
		after, err = r.view.Supposing(next).Relation(scope, d.Name)
	}
	return before, after, err
}

func (r *request) validateNumbers(scope *rules.Object, d rules.Definition, next *rules.ParsedDefinition) error {
	before, after, err := r.aroundEdit(scope, d, next)
	return cmp.Or(err, rules.ValidateNumbers(d, before, after))
}
