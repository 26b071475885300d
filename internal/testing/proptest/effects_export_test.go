package proptest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

// exportLine has the fields of an export that decide access.
type exportLine struct {
	Object *struct {
		api.Object
		ProjectID         string `json:"project_id"`
		CreatedBy         string `json:"created_by"`
		Parent, Keeper    api.Object
		Orphaned, Deleted bool
		ReservedFor       api.Object `json:"reserved_for"`
	}
	Definition *struct {
		Scope api.Object
		Kind  api.DefinitionKind
		Name  string
		Body  api.DefinitionBody
	}
	Grant *struct {
		api.Grant
		ProjectID string `json:"project_id"`
	}
}

func refOf(o api.Object, project string) ref { return ref{o.Type, o.ID, project} }

// readExport returns the world that a server has stored.
func readExport(t *testing.T, c *catalog, now instant, export []byte) *world {
	w := newWorld(c, now)
	export, _, _ = bytes.Cut(export, []byte("\n"+`{"event":`))
	for _, text := range bytes.Split(bytes.TrimSpace(export), []byte("\n"))[1:] {
		var line exportLine
		require.NoError(t, json.Unmarshal(text, &line))
		switch o, d, g := line.Object, line.Definition, line.Grant; {
		case o != nil && o.Deleted:
			w.reserved[refOf(o.Object, "")] = refOf(o.ReservedFor, "")
		case o != nil:
			w.objects[refOf(o.Object, o.ProjectID)] = object{refOf(o.Parent, ""), o.CreatedBy, o.Orphaned, refOf(o.Keeper, "")}
		case d != nil:
			w.defined[address{refOf(d.Scope, ""), d.Kind, d.Name}] = readDefinition(t, d.Body)
		case g != nil:
			a := assignment{g.Subject, g.Relation, refOf(g.Object, g.ProjectID)}
			if w.grants[a] = never; g.ExpiresAt != nil {
				w.grants[a] = instant(g.ExpiresAt.Unix())
			}
		}
	}
	return w.at(now)
}

func readDefinition(t *testing.T, body api.DefinitionBody) definition {
	d := definition{actions: body.Actions, groups: body.Groups, entries: [3][]string{append(body.Allow, body.Permissions...), body.Grant, body.Delegate}}
	if body.Resource != "" {
		d.permission = body.Resource + ":" + body.Action
	}
	for when, text := range conditionJSON {
		if bytes.Equal(text, body.Condition) {
			d.when = when
		}
	}
	require.Equal(t, len(body.Condition) == 0, d.when == always, "an unknown condition: %s", body.Condition)
	var metadata struct{ Tier string }
	require.NoError(t, json.Unmarshal([]byte(cmp.Or(string(body.Metadata), "{}")), &metadata))
	d.tier = metadata.Tier
	return d
}
