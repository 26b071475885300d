package governance

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// DefinitionPath addresses one definition or, with no Name, all of a kind.
type DefinitionPath struct {
	Scope api.Object
	Kind  api.DefinitionKind
	Name  string
}

// bodyFields lists the fields that each kind takes, beside description.
var bodyFields = map[api.DefinitionKind][]string{
	api.Resources:   {"actions"},
	api.Permissions: {"resource", "action", "condition"},
	api.Groups:      {"permissions", "metadata"},
	api.Roles:       {"groups", "allow", "grant", "delegate", "metadata"},
}

var errUnknownKind = api.CodeNotFound.Problemf("there are no definitions of that kind: use resources, permissions, groups or roles")

func (p DefinitionPath) validate() error {
	if bodyFields[p.Kind] == nil {
		return errUnknownKind
	}
	return cmp.Or(ValidateText("scope_type", p.Scope.Type), ValidateText("scope_id", p.Scope.ID), ValidateOptional("name", p.Name))
}

// singular returns "role" for "roles".
func singular(kind api.DefinitionKind) string { return strings.TrimSuffix(string(kind), "s") }

func describe(d store.Definition) string { return singular(d.Kind) + " '" + d.Name + "'" }

// ValidateDefinition accepts a definition's name and the form of its body. It does not
// look up the names in the body.
func ValidateDefinition(kind api.DefinitionKind, name string, body api.DefinitionBody) error {
	if bodyFields[kind] == nil {
		return errUnknownKind
	}
	validateName := model.ValidateTitle
	if kind == api.Resources {
		validateName = model.ValidateName
	}
	if err := validateName(name); err != nil {
		return api.CodeInvalid.Problemf("name: '%s' cannot name a %s: %v", name, singular(kind), err)
	}
	text, err := json.Marshal(body)
	if err != nil {
		return api.CodeInvalid.Problemf("condition and metadata must be JSON")
	}
	if len(text) > api.MaxDefinitionBytes {
		return api.CodeTooLarge.Problemf("the definition has %d bytes: use at most %d", len(text), api.MaxDefinitionBytes)
	}
	var present map[string]json.RawMessage
	if err := json.Unmarshal(text, &present); err != nil {
		return err
	}
	for _, field := range slices.Sorted(maps.Keys(present)) {
		if field != "description" && !slices.Contains(bodyFields[kind], field) {
			return api.CodeInvalid.Problemf("%s is not a field of a %s: use description, %s", field, singular(kind), strings.Join(bodyFields[kind], ", "))
		}
	}
	for _, list := range listsOf(&body) {
		if len(*list.entries) > api.MaxDefinitionEntries {
			return api.CodeTooLarge.Problemf("%s has %d entries: use at most %d", list.field, len(*list.entries), api.MaxDefinitionEntries)
		}
		for _, entry := range *list.entries {
			if err := ValidateText("each of "+list.field, entry); err != nil {
				return err
			}
		}
	}
	switch kind {
	case api.Resources:
		return validateActions(body.Actions)
	case api.Permissions:
		return cmp.Or(ValidateText("resource", body.Resource), ValidateText("action", body.Action))
	default:
		return nil
	}
}

func validateActions(actions []string) error {
	if len(actions) == 0 {
		return api.CodeInvalid.Problemf("actions is required: list at least one")
	}
	seen := map[string]string{}
	for _, action := range actions {
		if err := model.ValidateAction(action); err != nil {
			return api.CodeInvalid.Problemf("actions: '%s' cannot name an action: %v", action, err)
		}
		if twin, repeated := seen[model.FoldAction(action)]; repeated {
			return api.CodeInvalid.Problemf("actions: '%s' and '%s' are the same action: keep one", twin, action)
		}
		seen[model.FoldAction(action)] = action
	}
	return nil
}

type bodyList struct {
	field   string
	entries *[]string
}

func listsOf(body *api.DefinitionBody) []bodyList {
	return []bodyList{
		{"actions", &body.Actions}, {"permissions", &body.Permissions}, {"groups", &body.Groups},
		{"allow", &body.Allow}, {"grant", &body.Grant}, {"delegate", &body.Delegate},
	}
}

// parseDefinition resolves the names in a body, gives each its own spelling, and
// compiles the result.
func (r *request) parseDefinition(scope *graph.Node, row store.Definition) (*graph.Definition, error) {
	for _, list := range listsOf(&row.Body)[1:] {
		spelled := slices.Clone(*list.entries)
		for i, entry := range spelled {
			var err error
			if spelled[i], err = r.spell(scope, list.field, entry); err != nil {
				return nil, err
			}
		}
		*list.entries = spelled
	}
	if row.Kind == api.Permissions {
		permission, err := r.definedPermission(scope, "resource and action", row.Body.Resource, row.Body.Action)
		if err != nil {
			return nil, err
		}
		row.Body.Resource, row.Body.Action = permission.Resource, permission.Action
	}
	definition, err := graph.ParseDefinition(r.view.Catalog(), row)
	if cause, ok := errors.AsType[*condition.Error](err); ok && cause.TooLarge {
		return nil, api.CodeTooLarge.Problemf("%v", err)
	} else if err != nil {
		return nil, api.CodeInvalid.Problemf("%v", err)
	}
	return definition, nil
}

// spell returns the own spelling of one entry of a list.
func (r *request) spell(scope *graph.Node, field, entry string) (string, error) {
	resolver := r.view.Supposing(nil)
	kind := api.Permissions
	switch resource, action, plain := model.CutPermission(entry); {
	case field == "groups":
		kind = api.Groups
		if group, err := resolver.Group(scope, entry); err != nil {
			return "", err
		} else if group != nil {
			return group.Name, nil
		}
	case graph.IsPattern(entry):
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
	usable, err := r.usableDefinitions(scope, kind)
	if err != nil {
		return "", err
	}
	names := mapped(usable, func(d api.Definition) string { return d.Name })
	return "", UnknownName(field, entry, "a "+singular(kind)+" that "+scope.String()+" can use", names)
}

func (r *request) definedPermission(scope *graph.Node, field, resource, action string) (model.Permission, error) {
	permission, _, err := r.view.Supposing(nil).Permission(scope, resource, action)
	if !permission.IsZero() || err != nil {
		return permission, err
	}
	answers, err := r.view.Answers(scope)
	if err != nil {
		return permission, err
	}
	return permission, unknownAction(field, resource+":"+action, scope.Kind, answers)
}

// refuseRespelled refuses an edit after which a role or a permission would compare a number such
// as 3.20 as other text. One that compares that number already may still be edited.
func (r *request) refuseRespelled(scope *graph.Node, d store.Definition, next *graph.Definition) error {
	find := func(supposed *graph.Definition) (written, compared string, _ error) {
		relation, err := r.view.Supposing(supposed).Relation(scope, d.Name)
		if relation == nil || err != nil {
			return "", "", err
		}
		for _, entry := range slices.Concat(relation.Role.Allow, relation.Role.Grant, relation.Role.Delegate) {
			if written, compared = entry.Condition.RespelledNumber(); written != "" {
				break
			}
		}
		return written, compared, nil
	}
	written, compared, err := find(next)
	if written == "" {
		return err
	}
	if before, _, err := find(nil); before == written || err != nil {
		return err
	}
	return api.CodeInvalid.Problemf(`a condition of %s compares the number %s as the text "%s": put it in quotes, as "%[2]s", or write %[3]s`, describe(d), written, compared)
}

// RequireRoom refuses one more definition in a scope that has count of them.
func RequireRoom(scope *graph.Node, count int) error {
	if count >= api.MaxScopeDefinitions {
		return api.CodeTooLarge.Problemf("%s already has %d definitions, which is the limit: delete one first", scope, count)
	}
	return nil
}

// RequireRoleFits refuses a definition whose role has too many entries.
func RequireRoleFits(d store.Definition, role *model.Role) error {
	if size := len(role.Allow) + len(role.Grant) + len(role.Delegate); size > api.MaxRoleEntries {
		return api.CodeTooLarge.Problemf("%s would have %d entries with its groups spelled out: use at most %d", describe(d), size, api.MaxRoleEntries)
	}
	return nil
}
