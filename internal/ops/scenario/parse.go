package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/text/yamlfile"
	"github.com/remit-authz/remit/model"
)

// platformAdmin makes the set-up, and each step that names no caller.
var platformAdmin = auth.Caller{ID: "platform-admin", Admin: true}

// parser turns a file into calls.
type parser struct {
	yamlfile.Reader
	result  Scenario
	callers map[string]auth.Caller
	// A misspelled name would be denied everything, and so pass every "cannot". The
	// names that steps rely on must therefore be introduced somewhere in the file.
	people, objects nameUses
	// subjects are those of grants and revokes. One that is a set relies on an object.
	subjects []*yaml.Node
}

type nameUses struct {
	introduced map[string]bool
	used       []*yaml.Node
}

func newParser(file string) *parser {
	return &parser{
		Reader: yamlfile.Reader{
			Report: &yamlfile.Report{Limit: maxProblems}, File: file, Repeats: "%[1]s repeats the key of line %[3]d",
			IfSecondDocument: "keep one scenario to a file", IfAlias: "write the value out",
		},
		result:  Scenario{File: file},
		callers: map[string]auth.Caller{},
		people:  nameUses{introduced: map[string]bool{}},
		objects: nameUses{introduced: map[string]bool{}},
	}
}

func (p *parser) scenario(root *yaml.Node) {
	if has := keysOf(root); has["version"] && !has["steps"] {
		p.Fault(root, "name it with --catalog, and keep scenarios in a directory of their own", "this is a catalogue, not a scenario")
		return
	}
	top := p.record(root, "description", "catalog", "callers", "objects", "definitions", "grants", "attributes", "steps")
	p.text(top["description"])
	if catalog := p.text(top["catalog"]); catalog != "" {
		p.result.Catalog = locateCatalog(catalog, p.File)
	}
	p.pairs(top["callers"], p.caller)
	p.tree(top["objects"], nil)
	p.pairs(top["definitions"], p.definitions)
	p.pairs(top["grants"], p.grants)
	p.pairs(top["attributes"], func(object, attributes *yaml.Node) { p.prepare(p.setAttributes(object, attributes)) })
	if !yamlfile.IsNull(top["steps"]) {
		for _, node := range yamlfile.Items(top["steps"]) {
			p.step(node)
		}
	}
	if p.Failed() {
		return
	}
	if !slices.ContainsFunc(p.result.steps, func(c call) bool { return c.advance == 0 }) {
		p.Fault(root, `add "steps", such as "- {as: alice, can: read, on: TYPE:ID}"`, "nothing to test")
	}
	p.requireIntroduced(p.people, strings.Clone, "caller", `list them under "callers", or grant them something`)
	p.requireIntroduced(p.objects, foldType, "object", `list it under "objects"`)
	sets := nameUses{p.objects.introduced, p.objectsOfSets()}
	p.requireIntroduced(sets, foldType, "object", `list it under "objects", or put "user:" in front of an id that is no set`)
}

func keysOf(node *yaml.Node) map[string]bool {
	keys := map[string]bool{}
	if node.Kind == yaml.MappingNode {
		for pair := range slices.Chunk(node.Content, 2) {
			keys[model.Fold(pair[0].Value)] = true
		}
	}
	return keys
}

func (p *parser) requireIntroduced(uses nameUses, identity func(string) string, what, remedy string) {
	introduced := slices.Sorted(maps.Keys(uses.introduced))
	known := map[string]bool{}
	for _, name := range introduced {
		known[identity(name)] = true
	}
	for _, node := range uses.used {
		if known[identity(node.Value)] || p.Truncated {
			continue
		}
		suggestion := remedy
		if meant := model.Suggest(node.Value, introduced); meant != "" {
			suggestion = fmt.Sprintf("did you mean %q? If not, %s", meant, remedy)
		}
		p.Fault(node, suggestion, "unknown %s %q", what, node.Value)
	}
}

func foldType(object string) string {
	kind, id, _ := strings.Cut(object, ":")
	return model.Fold(kind) + ":" + id
}

// introduce reads an object that steps may then ask about.
func (p *parser) introduce(node *yaml.Node) api.Object {
	p.objects.introduced[node.Value] = true
	return p.object(node)
}

// known reads an object that the file must introduce somewhere.
func (p *parser) known(node *yaml.Node) api.Object {
	p.objects.used = append(p.objects.used, node)
	return p.object(node)
}

// person returns the caller that a step names.
func (p *parser) person(node *yaml.Node) auth.Caller {
	p.people.used = append(p.people.used, node)
	if caller, declared := p.callers[p.text(node)]; declared {
		return caller
	}
	return auth.Caller{ID: node.Value}
}
