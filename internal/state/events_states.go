package state

import (
	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
)

// The states that audit events have before and after.

// maxGrantsInState keeps the event of a large deletion small.
const maxGrantsInState = 1000

// Granting returns the state of having these assignments.
func Granting(assignments ...rules.Assignment) *api.State {
	state := &api.State{}
	for _, a := range assignments[:min(len(assignments), maxGrantsInState)] {
		state.Grants = append(state.Grants, a.AsAPI())
	}
	return state
}

// Placing returns the state of being under a parent, or under nil, with assignments.
func Placing(parent *rules.Object, creator string, assignments ...rules.Assignment) *api.State {
	state := Granting(assignments...)
	if state.CreatedBy = creator; parent != nil {
		state.Parent = new(parent.Address())
	}
	return state
}

// Defining returns the state of having a definition.
func Defining(scope *rules.Object, d rules.Definition) *api.State {
	return &api.State{Definition: &api.Definition{Kind: d.Kind, Name: d.Name, Scope: new(scope.Address()), DefinitionBody: d.Body}}
}

// State returns what there was before an object was removed.
func (r Removal) State(o *rules.Object) *api.State {
	state := Placing(o.Parent, o.Creator, r.Assignments...)
	state.Objects, state.Tuples = r.Objects, r.Tuples
	return state
}
