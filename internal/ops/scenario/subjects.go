package scenario

import (
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

// holder is who gets or loses a grant: a subject, or else anyone.
type holder struct {
	subject string
	anyone  bool
	at      *yaml.Node
}

func (h holder) String() string { return either(h.anyone, api.AnyoneEntry, h.subject) }

// holder reads a subject, or {anyone: true}.
func (p *parser) holder(node *yaml.Node) holder {
	if node.Kind == yaml.MappingNode && len(node.Content) > 0 && model.Suggest(node.Content[0].Value, []string{"anyone"}) != "" {
		return p.anyone(p.record(node, "anyone")["anyone"])
	}
	p.subjects = append(p.subjects, node)
	return holder{subject: p.text(node), at: node}
}

func (p *parser) anyone(flag *yaml.Node) holder {
	if before := len(p.Problems); !p.Flag(flag) && len(p.Problems) == before {
		p.Fault(flag, "write true, or name a subject in its place", `"anyone" cannot be false`)
	}
	return holder{anyone: true, at: flag}
}

// holderUnder reads the holder of a step, which has either that key or "anyone".
func (s step) holderUnder(key string) holder {
	subject, anyone := s.keys[key], s.keys["anyone"]
	switch {
	case subject != nil && anyone != nil:
		s.Fault(anyone, "drop one of them", `"anyone" stands in place of %q`, key)
	case subject != nil:
		return s.holder(subject)
	case anyone != nil:
		return s.anyone(anyone)
	default:
		s.Fault(s.node, `add it, or "anyone: true"`, "this %q step needs %q", s.verb, key)
	}
	return holder{at: s.node}
}

// objectsOfSets returns the object of each subject that is written as a set. Only the catalogue
// knows what is one, so this goes by the types in the file, and leaves other ids alone.
func (p *parser) objectsOfSets() (objects []*yaml.Node) {
	seen := map[string]bool{}
	for object := range p.objects.introduced {
		kind, _, _ := strings.Cut(object, ":")
		seen[kind] = true
	}
	kinds := slices.Sorted(maps.Keys(seen))
	for _, subject := range p.subjects {
		kind, rest, _ := strings.Cut(subject.Value, ":")
		end := strings.LastIndex(rest, "#")
		if end <= 0 || slices.Contains([]string{"user", "group"}, model.Fold(kind)) || model.Suggest(kind, kinds) == "" {
			continue
		}
		object := *subject
		object.Value = kind + ":" + rest[:end]
		objects = append(objects, &object)
	}
	return objects
}
