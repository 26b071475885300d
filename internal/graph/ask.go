package graph

import (
	"strconv"

	"github.com/remit-authz/remit/internal/engine"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/layout"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/internal/subject"
	"github.com/remit-authz/remit/model"
)

// Confirm asks OpenFGA whether a live holding is held.
func (v *View) Confirm(h Holding) (bool, error) {
	key := "held " + uidText(h.Object) + " " + h.Relation + "\n" + string(h.Subject)
	return journal.Cached(v.View, key, func() (bool, int, error) {
		v.Depend(placeTopic(h.Ref), holderTopic(h.Object, h.Subject))
		held, err := v.Engine().Check(v.Context(), layout.Assignment(v.Catalog(), h.Assignment).Key, v.Now())
		return held, 0, err
	})
}

// BuiltinRolesGive asks OpenFGA whether built-in roles give a permission without a
// condition, to a subject with these live holdings, nearest first.
//
// A name that holds no role on an object has the answer that it has on the parent.
// So each name is asked about once, on the nearest object where it holds one, and
// all that is below there shares the answer.
func (v *View) BuiltinRolesGive(permission model.Permission, live []Holding) (bool, error) {
	for i, h := range live {
		if h.Form != store.BuiltinRole || holdsBuiltinRole(h.Subject, live[:i]) {
			continue
		}
		if allowed, err := v.ask(h.Subject, permission, h.On, nextExpiry(h.Subject, live)); allowed || err != nil {
			return allowed, err
		}
	}
	return false, nil
}

// ask is good until the first of the name's holdings expires, so that instant is
// part of its key.
func (v *View) ask(name subject.Name, permission model.Permission, n *Node, until store.Instant) (bool, error) {
	relation := n.Kind.Relation(permission)
	if relation == "" {
		return false, nil
	}
	key := "can " + uidText(n.UID) + " " + relation + " " + strconv.FormatInt(int64(until), 36) + " " + string(name)
	return journal.Cached(v.View, key, func() (bool, int, error) {
		for at := range n.Chain() {
			v.Depend(placeTopic(at.Ref), holderTopic(at.UID, name))
		}
		question := engine.Key{Object: layout.Object(v.Catalog(), n.Ref), Relation: relation, User: layout.Subject(name)}
		allowed, err := v.Engine().Check(v.Context(), question, v.Now())
		return allowed, 0, err
	})
}

// StoreGives asks OpenFGA about every name on the object itself. Unlike
// BuiltinRolesGive it counts tuples that Remit did not write.
func (v *View) StoreGives(permission model.Permission, names subject.Names, n *Node) (bool, error) {
	relation := n.Kind.Relation(permission)
	if relation == "" {
		return false, nil
	}
	object := layout.Object(v.Catalog(), n.Ref)
	questions := make([]engine.Key, len(names.All()))
	for i, name := range names.All() {
		questions[i] = engine.Key{Object: object, Relation: relation, User: layout.Subject(name)}
	}
	return journal.Cached(v.View, "store "+object+" "+relation+" "+names.Key(), func() (bool, int, error) {
		allowed, err := v.Engine().CheckAny(v.Context(), questions, v.Now())
		return allowed, 0, err
	})
}

func holdsBuiltinRole(name subject.Name, holdings []Holding) bool {
	for _, h := range holdings {
		if h.Subject == name && h.Form == store.BuiltinRole {
			return true
		}
	}
	return false
}

func nextExpiry(name subject.Name, live []Holding) store.Instant {
	next := store.Never
	for _, h := range live {
		if h.Subject == name {
			next = min(next, h.Expires)
		}
	}
	return next
}
