package rules

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// bodyFields lists the fields that each kind takes, beside description.
var bodyFields = map[api.DefinitionKind][]string{
	api.Resources:   {"actions"},
	api.Permissions: {"resource", "action", "condition"},
	api.Groups:      {"permissions", "metadata"},
	api.Roles:       {"groups", "allow", "grant", "delegate", "metadata"},
}

// ValidateDefinitionKind accepts one of DefinitionKinds.
func ValidateDefinitionKind(kind api.DefinitionKind) error {
	if bodyFields[kind] == nil {
		return api.CodeNotFound.Problemf("there are no definitions of that kind: use resources, permissions, groups or roles")
	}
	return nil
}

// ValidateDefinition accepts a definition's name and the form of its body. It does not
// look up the names in the body.
func ValidateDefinition(kind api.DefinitionKind, name string, body api.DefinitionBody) error {
	if err := ValidateDefinitionKind(kind); err != nil {
		return err
	}
	validateName := model.ValidateTitle
	if kind == api.Resources {
		validateName = model.ValidateName
	}
	if err := validateName(name); err != nil {
		return api.CodeInvalid.Problemf("name: '%s' cannot name a %s: %v", name, Singular(kind), err)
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
			return api.CodeInvalid.Problemf("%s is not a field of a %s: use description, %s", field, Singular(kind), strings.Join(bodyFields[kind], ", "))
		}
	}
	for _, list := range append([]BodyList{{"actions", &body.Actions}}, MentioningLists(&body)...) {
		if len(*list.Entries) > api.MaxDefinitionEntries {
			return api.CodeTooLarge.Problemf("%s has %d entries: use at most %d", list.Field, len(*list.Entries), api.MaxDefinitionEntries)
		}
		for _, entry := range *list.Entries {
			if err := ValidateText("each of "+list.Field, entry); err != nil {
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

// BodyList is one of the lists in the body of a definition.
type BodyList struct {
	Field   string
	Entries *[]string
}

// MentioningLists returns the lists of a body whose entries name other things.
func MentioningLists(body *api.DefinitionBody) []BodyList {
	return []BodyList{
		{"permissions", &body.Permissions}, {"groups", &body.Groups},
		{"allow", &body.Allow}, {"grant", &body.Grant}, {"delegate", &body.Delegate},
	}
}

// ParseDefinition accepts and compiles a definition's patterns, condition and metadata.
func ParseDefinition(catalog *model.Catalog, definition Definition) (_ *ParsedDefinition, err error) {
	d, body := &ParsedDefinition{Definition: definition}, definition.Body
	if d.Kind == api.Resources {
		d.Resource = catalog.CustomKind(d.Name, body.Actions)
	}
	for _, entry := range slices.Concat(body.Permissions, body.Allow, body.Grant, body.Delegate) {
		if _, _, plain := model.CutPermission(entry); plain || IsPattern(entry) {
			if _, err := model.ParsePattern(entry); err != nil {
				return nil, api.CodeInvalid.Problemf("'%s' is not a permission or a pattern: %v", entry, err)
			}
		}
	}
	if len(body.Condition) > 0 {
		d.Condition, err = condition.Parse(body.Condition)
	}
	if cause, ok := errors.AsType[*condition.Error](err); ok && cause.TooLarge {
		return nil, api.CodeTooLarge.Problemf("condition: %v", err)
	} else if err != nil {
		return nil, api.CodeInvalid.Problemf("condition: %v", err)
	}
	decoder := json.NewDecoder(bytes.NewReader(body.Metadata))
	if decoder.UseNumber(); len(body.Metadata) > 0 && decoder.Decode(&d.Metadata) != nil {
		return nil, api.CodeInvalid.Problemf("metadata: send a JSON object")
	}
	return d, nil
}
