package model

import (
	"cmp"
	"slices"
)

// The actions that govern a kind, by preference, where its catalogue names none.
var (
	defaultRegisterActions = []string{"create"}
	defaultDeleteActions   = []string{"delete", "remove", "revoke"}
	defaultListActions     = []string{"read", "query", "view"}
)

// firstAction returns the first of the actions that the kind has, or none.
func (k *Kind) firstAction(actions []string) Permission {
	for _, action := range actions {
		if permission, ok := k.Action(action); ok {
			return permission
		}
	}
	return Permission{}
}

func sortPermissions(permissions []Permission) {
	slices.SortFunc(permissions, func(a, b Permission) int { return cmp.Compare(a.String(), b.String()) })
}
