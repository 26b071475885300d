package scenario

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
)

// The outcomes of a "define" that is not refused.
const (
	created  = "created"
	replaced = "replaced"
)

var definitionKinds = []string{string(api.Resources), string(api.Permissions), string(api.Groups), string(api.Roles)}

func definitionsPath(scope api.Object, kind string) string {
	return scopeRoutes + url.PathEscape(scope.Type) + "/" + url.PathEscape(scope.ID) + "/" + kind
}

func definitionCall(at *yaml.Node, method, verb, kind, name string, scope api.Object) call {
	return call{
		line: at.Line, what: fmt.Sprintf("%s %s/%s on %s", verb, kind, name, named(scope)),
		method: method, path: definitionsPath(scope, kind) + "/" + url.PathEscape(name),
	}
}

// define sends the body as it is written, and leaves it to the server to judge.
func (p *parser) define(at *yaml.Node, kind, name string, scope api.Object, body *yaml.Node) call {
	c := definitionCall(at, http.MethodPut, "define", kind, name, scope)
	c.body = encoded(p.Attributes(body))
	return c
}

func (s step) defines(on *yaml.Node) []call {
	kind, name := s.definitionName()
	c := s.define(s.keys[s.verb], kind, name, s.known(on), s.keys["body"])
	c.read = readSuccess
	if c.want = s.expected(succeeded, created, replaced); c.want != succeeded {
		c.read = func(reply Reply) (string, error) {
			return either(reply.Status == http.StatusCreated, created, replaced), nil
		}
	}
	return []call{c}
}

func (s step) undefines(on *yaml.Node) []call {
	kind, name := s.definitionName()
	c := definitionCall(s.keys[s.verb], http.MethodDelete, s.verb, kind, name, s.known(on))
	c.want, c.read = s.expected(succeeded), readSuccess
	return []call{c}
}

func (s step) definitionName() (kind, name string) {
	node := *s.keys[s.verb]
	kind, name, _ = strings.Cut(s.text(&node), "/")
	if kind == "" || name == "" {
		s.Fault(&node, "write it as kind/name, as in roles/approver", "%q is not a definition", node.Value)
		return "", ""
	}
	node.Value = kind
	return s.oneOf(&node, "kind", definitionKinds), name
}
