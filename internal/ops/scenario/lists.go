package scenario

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
)

// listing is something that a "list" step can ask for.
type listing struct {
	route string
	// needs and takes are as for a verb.
	needs, takes string
	entries      func(body []byte) ([]string, error)
}

var listings = map[string]listing{
	"objects":              {"accessible-objects", "", "for action type include_public context", entries(describeObjects)},
	"subjects":             {"accessible-subjects", "on action", "context", entries(describeSubjects)},
	"conditional-subjects": {"accessible-subjects", "on action", "context", entries(describeConditionalSubjects)},
	"paths":                {"explain", "on action", "for context", entries(describePaths)},
	"reasons":              {"explain", "on action", "for context", entries(describeReasons)},
	"children":             {"children", "on", "", entries(describeChildren)},
	"permissions":          {"effective", "on", "for", entries(func(r api.EffectiveResponse) []string { return r.Permissions })},
	"conditional":          {"effective", "on", "for", entries(func(r api.EffectiveResponse) []string { return r.Conditional })},
	"roles":                {"effective", "on", "for", entries(func(r api.EffectiveResponse) []string { return r.Roles })},
	"grants":               {"grants", "on", "inherited", entries(func(r api.GrantsResponse) []string { return describeGrants(r.Grants) })},
	"audit":                {"audit", "on", "", entries(describeEvents)},
	"definitions":          {"", "on kind", "", entries(describeDefinitions)},
}

// question is what a list asks, in a query or as JSON.
type question struct {
	Action        string       `json:"action,omitempty"`
	Type          string       `json:"resource_type,omitempty"`
	ID            string       `json:"resource_id,omitempty"`
	Inherited     bool         `json:"-"`
	IncludePublic bool         `json:"include_public,omitempty"`
	Context       *api.Context `json:"context,omitempty"`
	api.OnBehalf
}

func (q question) query() string {
	query := url.Values{"groups": q.Groups}
	for key, value := range map[string]string{
		"action": q.Action, "resource_type": q.Type, "resource_id": q.ID, "user_id": q.UserID, "email": q.Email,
		"inherited": either(q.Inherited, "true", ""), "include_public": either(q.IncludePublic, "true", ""),
	} {
		if value != "" {
			query.Set(key, value)
		}
	}
	return query.Encode()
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
	q := question{
		Action: s.text(s.keys["action"]), Type: s.text(s.keys["type"]),
		Inherited: s.Flag(s.keys["inherited"]), IncludePublic: s.Flag(s.keys["include_public"]),
	}
	var object api.Object
	if on != nil {
		object = s.known(on)
		q.Type, q.ID = object.Type, object.ID
		c.what += " on " + on.Value
	}
	if slices.Contains(strings.Fields(l.takes), "for") {
		behalf, about := s.onBehalf()
		q.OnBehalf = behalf
		c.what += about
	}
	c.path = permissionRoutes + l.route
	if s.keys["context"] != nil || l.route == "explain" {
		q.Context = new(s.context())
		c.method, c.body = http.MethodPost, encoded(q)
	} else {
		c.path += "?" + q.query()
	}
	if kind := s.keys["kind"]; kind != nil {
		c.path = definitionsPath(object, s.oneOf(kind, "kind", definitionKinds))
	}
	return []call{s.expectEntries(c, l)}
}

// expectEntries holds a call to a whole list in any order, or to a refusal.
func (s step) expectEntries(c call, l listing) call {
	var want []string
	if node := s.keys["expect"]; node.Kind == yaml.SequenceNode {
		s.refuseSaying()
		want = s.texts(node)
		c.want = bracketed(want)
	} else {
		c.want = s.refusalInPlaceOf("a list", "write the entries in brackets")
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
