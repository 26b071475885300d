package main

import (
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// peerModel is a model in the language of each peer. The zero value stands for Remit's compiled one.
type peerModel struct{ openfga, spicedb string }

// tuples speaks of the data as Remit stores it, for the sides that have only that.
type tuples struct {
	catalog *model.Catalog
	peerModel
}

func (t tuples) object(o api.Object) string {
	return openfga.Object(t.catalog, rules.Ref{Type: o.Type, ID: o.ID})
}

func (t tuples) of(f fact) openfga.Key {
	if f.parent != nil {
		return openfga.Key{Object: t.object(f.object), Relation: model.ParentRelation, User: t.object(*f.parent)}
	}
	held := rules.Assignment{Ref: rules.Ref{Type: f.object.Type, ID: f.object.ID}, Subject: f.subject, Relation: f.role}
	if held.Form = rules.BuiltinRole; f.role == customRole {
		held.Form = rules.CustomRole
	}
	return openfga.GrantTuple(t.catalog, held).Key
}

// own returns the check of a question for the user's own id.
func (t tuples) own(q question) openfga.Key {
	key := openfga.Key{Object: t.object(q.object), Relation: "can_" + q.action, User: "user:" + q.user}
	if kind := t.catalog.Kind(q.object.Type); t.peerModel == (peerModel{}) {
		permission, _ := kind.Action(q.action)
		key.Relation = kind.Relation(permission)
	}
	return key
}

// probes returns the fewest checks of which one holds if the question is allowed: one,
// and another for a user in a group or with a custom role that could apply.
func (t tuples) probes(q question) []openfga.Key {
	own := t.own(q)
	switch {
	case q.group != "":
		group := own
		group.User = openfga.Subject(t.catalog, subject.Group(q.group))
		return []openfga.Key{own, group}
	case q.binding != nil:
		return []openfga.Key{own, t.of(*q.binding)}
	}
	return []openfga.Key{own}
}

// answer asks all the questions' probes in one call of ask.
func (t tuples) answer(questions []question, ask func([]openfga.Key) ([]bool, error)) ([]bool, error) {
	var probes []openfga.Key
	ends := make([]int, len(questions))
	for i, q := range questions {
		probes = append(probes, t.probes(q)...)
		ends[i] = len(probes)
	}
	held, err := ask(probes)
	if err != nil {
		return nil, err
	}
	answers, start := make([]bool, len(questions)), 0
	for i, end := range ends {
		answers[i], start = slices.Contains(held[start:end], true), end
	}
	return answers, nil
}
