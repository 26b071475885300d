package graph

import (
	"fmt"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/internal/subject"
	"github.com/remit-authz/remit/model"
)

// holdingBytes is what a Holding weighs beside its texts.
const holdingBytes = 256

// Holding is an assignment with the role that it stands for.
type Holding struct {
	store.Assignment
	On   *Node
	Role *model.Role
}

// Holdings returns all that the names are assigned on a node and above it, nearest
// first, expired assignments included.
func (v *View) Holdings(names subject.Names, n *Node) ([]Holding, error) {
	var all []Holding
	for at := range n.Chain() {
		if !at.granted {
			continue
		}
		here, err := v.holdingsOn(names, at)
		if err != nil {
			return nil, err
		}
		for _, holding := range here {
			holding.On = at
			all = append(all, holding)
		}
	}
	return all, nil
}

func (v *View) holdingsOn(names subject.Names, n *Node) ([]Holding, error) {
	return journal.Cached(v.View, "holdings "+uidText(n.UID)+" "+names.Key(), func() (_ []Holding, bytes int, _ error) {
		v.dependOnPlace(n)
		for _, name := range names.All() {
			v.Depend(holderTopic(n.UID, name))
		}
		assignments, err := v.Tables().AssignmentsOf(v.Context(), names.All(), n.UID)
		if err != nil {
			return nil, 0, err
		}
		holdings := make([]Holding, len(assignments))
		for i, a := range assignments {
			holdings[i].Assignment = a
			if holdings[i].Role, err = v.RoleOf(a, n); err != nil {
				return nil, 0, err
			}
			bytes += holdingBytes + len(a.ID) + len(a.Subject)
		}
		return holdings, bytes, nil
	})
}

func (v *View) dependOnPlace(n *Node) {
	for at := range n.Chain() {
		v.Depend(placeTopic(at.Ref))
	}
}

// RoleOf returns what an assignment on a node gives its holder.
func (v *View) RoleOf(a store.Assignment, on *Node) (*model.Role, error) {
	relation, err := v.Relation(on, a.Relation)
	if err != nil {
		return nil, err
	}
	if relation == nil || relation.Form != a.Form || relation.DefinedIn != a.DefinedIn {
		return nil, fmt.Errorf("%s is assigned on %s but is not defined there", a.Relation, on)
	}
	return relation.Role, nil
}

// Assignment returns what one name is assigned under one relation on a node itself.
func (v *View) Assignment(name subject.Name, relation string, n *Node) (*store.Assignment, error) {
	if !n.granted {
		return nil, nil //nolint:nilnil // none is an answer
	}
	holdings, err := v.holdingsOn(subject.NamesOf(name), n)
	for _, holding := range holdings {
		if holding.Relation == relation {
			return &holding.Assignment, nil
		}
	}
	return nil, err
}

// AsGrant returns an assignment as the API has it.
func AsGrant(a store.Assignment) api.Grant {
	return api.Grant{
		Subject:   string(a.Subject),
		Relation:  a.Relation,
		Object:    api.Object{Type: a.Kind, ID: a.ID},
		ExpiresAt: a.Expires.Time(),
	}
}
