package model

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/model/condition"
)

// refuseRespelledNumbers refuses a number such as 3.20 where a condition compares it as text.
// YAML makes it easy to leave the quotes off a version, and "3.2" is another one.
func (r *resolver) refuseRespelledNumbers() {
	// sound holds the permissions whose own numbers are, by name.
	sound := map[string]word{}
	for _, stated := range r.written.Permissions {
		if !r.refuseRespelled(stated.Condition, stated.Name, "") {
			sound[stated.Name.Text] = stated.Name
		}
	}
	for _, group := range r.catalog.Groups {
		for _, entry := range group.Entries {
			if name, ok := sound[entry.Source]; ok {
				bound := entry.Condition.Bind(nil, &condition.Holder{Name: group.Name, Metadata: group.Metadata})
				if r.refuseRespelled(bound, name, fmt.Sprintf(", from the metadata of group %q,", group.Name)) {
					delete(sound, entry.Source)
				}
			}
		}
	}
	for _, kind := range r.catalog.Kinds {
		for _, role := range kind.Roles {
			for _, entry := range slices.Concat(role.Allow, role.Grant, role.Delegate) {
				if name, ok := sound[entry.Source]; ok {
					r.refuseRespelled(entry.Condition, name, fmt.Sprintf(", from the metadata of role %q,", role.Name))
				}
			}
		}
	}
}

func (r *resolver) refuseRespelled(c *condition.Condition, permission word, where string) bool {
	written, compared := c.RespelledNumber()
	if written != "" {
		r.Add(permission.At, fmt.Sprintf("put it in quotes, as %q, or write %s if it is a number", written, compared),
			"the condition of %s compares the unquoted %s%s as the text %q", permission, written, where, compared)
	}
	return written != ""
}
