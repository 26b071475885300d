package scenario

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/text/names"
)

// listing is something that a "list" step can ask for.
type listing struct {
	route string
	// needs and takes are as for a verb.
	needs, takes string
	entries      func(body []byte) ([]string, error)
}

var listings = map[string]listing{
	"objects":              {"accessible-objects", "", "for action type", entries(func(r api.ObjectsResponse) []string { return r.ObjectIDs })},
	"subjects":             {"accessible-subjects", "on action", "", entries(func(r api.SubjectsResponse) []string { return r.Subjects })},
	"conditional-subjects": {"accessible-subjects", "on action", "", entries(func(r api.SubjectsResponse) []string { return r.Conditional })},
	"children":             {"children", "on", "", entries(describeChildren)},
	"permissions":          {"effective", "on", "for", entries(func(r api.EffectiveResponse) []string { return r.Permissions })},
	"conditional":          {"effective", "on", "for", entries(func(r api.EffectiveResponse) []string { return r.Conditional })},
	"roles":                {"effective", "on", "for", entries(func(r api.EffectiveResponse) []string { return r.Roles })},
	"grants":               {"grants", "on", "inherited", entries(describeGrants)},
	"audit":                {"audit", "on", "", entries(describeEvents)},
	"definitions":          {"", "on kind", "", entries(describeDefinitions)},
}

func (s step) list(on *yaml.Node) []call {
	node := s.keys["list"]
	name := s.oneOf(node, "list", slices.Sorted(maps.Keys(listings)))
	l, found := listings[name]
	if !found || !s.need(strings.Fields(l.needs)...) {
		return nil
	}
	s.record(s.node, strings.Fields("list "+l.needs+" "+l.takes+callerKeys)...)

	c := call{line: node.Line, what: "list " + name, method: http.MethodGet}
	query := url.Values{}
	add := func(key, value string) {
		if value != "" {
			query.Add(key, value)
		}
	}
	add("action", s.text(s.keys["action"]))
	add("resource_type", s.text(s.keys["type"]))
	add("inherited", either(s.Flag(s.keys["inherited"]), "true", ""))
	var object api.Object
	if on != nil {
		object = s.known(on)
		add("resource_type", object.Type)
		add("resource_id", object.ID)
		c.what += " on " + on.Value
	}
	if slices.Contains(strings.Fields(l.takes), "for") {
		behalf, about := s.onBehalf()
		add("user_id", behalf.UserID)
		add("email", behalf.Email)
		query["groups"] = behalf.Groups
		c.what += about
	}
	c.path = permissionRoutes + l.route + "?" + query.Encode()
	if kind := s.keys["kind"]; kind != nil {
		c.path = definitionsPath(object, s.oneOf(kind, "kind", definitionKinds))
	}
	return []call{s.expectEntries(c, l)}
}

// expectEntries holds a call to a whole list in any order, or to a refusal.
func (s step) expectEntries(c call, l listing) call {
	var want []string
	switch node := s.keys["expect"]; {
	case node.Kind == yaml.SequenceNode:
		s.refuseSaying()
		want = s.texts(node)
		c.want = bracketed(want)
	case names.SpelledAs(node.Value, refusals) != "":
		c.want = s.expected()
	default:
		s.Fault(node, "write the entries in brackets, or one of: "+strings.Join(refusals, ", "), "expected a list or a refusal")
	}
	c.read = func(reply Reply) (string, error) {
		got, err := l.entries(reply.Body)
		return bracketed(got) + difference("missing", want, got) + difference("unexpected", got, want), err
	}
	return c
}

func bracketed(entries []string) string {
	shown := slices.Sorted(slices.Values(entries))
	for i, entry := range shown {
		if entry == "" || strings.ContainsAny(entry, `,"[]`) {
			shown[i] = strconv.Quote(entry)
		}
	}
	return "[" + strings.Join(shown, ", ") + "]"
}

func difference(label string, these, those []string) string {
	those = slices.Sorted(slices.Values(those))
	only := slices.DeleteFunc(slices.Clone(these), func(entry string) bool {
		_, found := slices.BinarySearch(those, entry)
		return found
	})
	return either(len(only) > 0, "; "+label+" "+bracketed(only), "")
}

func entries[Response any](of func(Response) []string) func([]byte) ([]string, error) {
	return func(body []byte) ([]string, error) {
		var response Response
		err := json.Unmarshal(body, &response)
		return of(response), err
	}
}

func describeGrants(response api.GrantsResponse) (lines []string) {
	for _, grant := range response.Grants {
		lines = append(lines, grant.Subject+" "+grant.Relation+" "+named(grant.Object))
	}
	return lines
}

func describeChildren(response api.ChildrenResponse) (lines []string) {
	for _, child := range response.Objects {
		lines = append(lines, named(child)+either(slices.Contains(response.Orphans, child), " (orphan)", ""))
	}
	return lines
}

func describeEvents(response api.AuditResponse) (lines []string) {
	for _, event := range response.Events {
		lines = append(lines, event.Actor+" "+event.Operation+" "+string(event.Outcome))
	}
	return lines
}

func describeDefinitions(response api.DefinitionsResponse) (lines []string) {
	for _, definition := range response.Definitions {
		lines = append(lines, definition.Name+either(definition.System, " (system)", ""))
	}
	return lines
}
