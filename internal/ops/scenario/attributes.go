package scenario

import (
	"net/http"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
)

func (p *parser) setAttributes(object, attributes *yaml.Node) call {
	request := api.SetAttributesRequest{Object: p.known(object), Attributes: p.Attributes(attributes)}
	return post(object, "set-attributes", request, "set-attributes of %s", object.Value)
}

func (s step) setsAttributes(*yaml.Node) (calls []call) {
	for _, object := range s.some(s.keys["set-attributes"]) {
		calls = append(calls, s.expectChange(s.setAttributes(object, s.keys["to"])))
	}
	return calls
}

// attributes holds each object to all of its attributes, or the caller to a refusal.
func (s step) attributes(*yaml.Node) (calls []call) {
	var want string
	if node := s.keys["expect"]; node.Kind == yaml.MappingNode {
		s.refuseSaying()
		want = describeAttributes(s.Attributes(node))
	} else {
		want = s.refusalInPlaceOf("a mapping", "write the attributes in braces")
	}
	for _, node := range s.some(s.keys["attributes"]) {
		object := s.known(node)
		calls = append(calls, call{
			line: node.Line, what: "attributes of " + node.Value,
			method: http.MethodGet, path: permissionRoutes + "attributes?" + question{Type: object.Type, ID: object.ID}.query(),
			want: want, read: readAs(func(reply api.AttributesResponse) string { return describeAttributes(reply.Attributes) }),
		})
	}
	return calls
}

// describeAttributes writes JSON with sorted keys, so that equal attributes give equal text.
func describeAttributes(attributes api.StoredAttributes) string {
	text, err := attributes.MarshalJSON()
	if err != nil {
		return err.Error()
	}
	return string(text)
}
