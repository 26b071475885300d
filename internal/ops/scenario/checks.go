package scenario

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
)

// The answers to a check.
const (
	allowed = "allowed"
	denied  = "denied"
)

func (s step) canAndCannot(on *yaml.Node) []call {
	return slices.Concat(s.checks(s.keys["can"], on, allowed), s.checks(s.keys["cannot"], on, denied))
}

func (s step) check(on *yaml.Node) []call {
	return s.checks(s.keys["check"], on, s.expected(allowed, denied))
}

func (s step) checks(actions, on *yaml.Node, want string) (calls []call) {
	behalf, about := s.onBehalf()
	request := api.CheckRequest{Object: s.known(on), OnBehalf: behalf, Context: s.context()}
	for _, action := range s.some(actions) {
		request.Action = s.text(action)
		c := post(action, "check", request, "check %s on %s%s", request.Action, on.Value, about)
		c.want, c.read = want, readAs(func(reply api.CheckResponse) string { return either(reply.Allowed, allowed, denied) })
		calls = append(calls, c)
	}
	return calls
}

func (s step) context() api.Context {
	context := s.record(s.keys["context"], "resource", "user", "request", "action")
	return api.Context{
		Resource: s.Attributes(context["resource"]),
		User:     api.ContextUser{Metadata: s.Attributes(s.record(context["user"], "metadata")["metadata"])},
		Request:  s.Attributes(context["request"]),
		Action:   s.Attributes(context["action"]),
	}
}

// onBehalf returns whom a question is about, if not its caller, and words to say so.
func (s step) onBehalf() (api.OnBehalf, string) {
	node := s.keys["for"]
	if node == nil {
		if s.keys["as"] == nil {
			s.Fault(s.node, `add "as" or "for"`, "the question is about nobody")
		}
		return api.OnBehalf{}, ""
	}
	person := s.person(node)
	return api.OnBehalf{UserID: person.ID, Email: person.Email, Groups: person.Groups}, " for " + node.Value
}
