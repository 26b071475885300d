// Package authzen answers the OpenID AuthZEN Authorization API 1.0 by translating its
// requests into questions for package governance. It has no HTTP and no rules.
//
// It may import governance, rules and api.
package authzen

import (
	"bytes"

	"github.com/remit-authz/remit/api"
)

// Properties is a JSON object of any shape, whose numbers stay exact.
type Properties = api.StoredAttributes

// Entity is a subject or a resource.
type Entity struct {
	Type       string     `json:"type"`
	ID         string     `json:"id"`
	Properties Properties `json:"properties,omitempty"`
}

// Action is what a subject would do.
type Action struct {
	Name       string           `json:"name"`
	Properties actionProperties `json:"properties,omitempty"`
}

// actionProperties count only if they are an object. Any other value is ignored.
type actionProperties Properties

func (p *actionProperties) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("{")) {
		return nil
	}
	return (*Properties)(p).UnmarshalJSON(data)
}

// Evaluation asks whether a subject may do an action on a resource.
type Evaluation struct {
	Subject  *Entity `json:"subject,omitempty"`
	Action   *Action `json:"action,omitempty"`
	Resource *Entity `json:"resource,omitempty"`
	// Context describes the environment, which conditions read as request.*.
	Context Properties `json:"context,omitempty"`
}

// Decision answers an Evaluation.
type Decision struct {
	Decision bool            `json:"decision"`
	Context  DecisionContext `json:"context,omitzero"`
}

// DecisionContext says why one of many evaluations could not be made.
type DecisionContext struct {
	Error Failure `json:"error"`
}

// Failure is the error that an evaluation would have got by itself.
type Failure struct {
	Status  int      `json:"status"`
	Code    api.Code `json:"code"`
	Message string   `json:"message"`
}

// Evaluations asks many questions. Its own Evaluation holds their defaults.
type Evaluations struct {
	Evaluation
	Evaluations []Evaluation `json:"evaluations,omitempty"`
	Options     Options      `json:"options,omitzero"`
}

// Options say how Evaluations are run.
type Options struct {
	Semantic Semantic `json:"evaluations_semantic,omitempty"`
}

// Semantic says at which decision to stop.
type Semantic string

// The semantics. The default is ExecuteAll.
const (
	ExecuteAll          Semantic = "execute_all"
	DenyOnFirstDeny     Semantic = "deny_on_first_deny"
	PermitOnFirstPermit Semantic = "permit_on_first_permit"
)

// Decisions answers Evaluations: with a list or, if none was sent, with one decision.
type Decisions struct {
	Decision    *bool      `json:"decision,omitempty"`
	Evaluations []Decision `json:"evaluations,omitempty"`
}

// Search is an Evaluation with one part left open.
type Search struct {
	Evaluation
	Page Page `json:"page,omitzero"`
}

// Page selects a part of the results. The zero value is all of them.
type Page struct {
	Token string `json:"token,omitempty"`
	Limit Limit  `json:"limit,omitempty"`
}

// Results answers a Search.
type Results[Result Entity | Action] struct {
	Page    NextPage `json:"page"`
	Results []Result `json:"results"`
}

// NextPage describes a page. NextToken is empty on the last.
type NextPage struct {
	NextToken string `json:"next_token"`
	Count     int    `json:"count"`
}
