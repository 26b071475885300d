package proptest

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// exportsCarryAll requires that an export, of everything and of one tenant, imports to the same
// export and the same answers.
func (r *trial) exportsCarryAll() {
	r.catchUp()
	objects := keysOf(r.objects)
	r.answersAgree(r.copyOf(nil), objects)
	r.reachIf(map[string]bool{
		"an export has a set":          len(r.grantsToSets()) > 0,
		"an export has a public grant": slices.Contains(subjectsOf(keysOf(r.grants)), everybody),
		"an export has attributes":     slices.ContainsFunc(objects, func(o ref) bool { return len(r.attributes[o]) > 0 }),
		"an export has nested scopes":  slices.ContainsFunc(objects, func(o ref) bool { return r.above(o).kind == o.kind }),
	})

	tenant := r.tenant(r.anyScope())
	if a := pick(r.generator, r.grantsToSets()); a.on != nowhere {
		tenant = r.tenant(a.on)
	}
	if !r.exists(tenant) || !r.kindOf(tenant).scope {
		return
	}
	copied := r.copyOf(new(tenant.wire()))
	// The file has nobody of another tenant, so what was shared with their sets is not in the answers.
	for _, a := range r.grantsToSets() {
		if team := r.setObject(a.subject); !r.belongs(team, tenant) && !r.belongs(tenant, r.tenant(team)) {
			r.reachIf(map[string]bool{"a tenant's export leaves a set out": r.belongs(a.on, tenant)})
			r.arrange(revokeCall{a})
		}
	}
	r.answersAgree(copied, r.subtree(tenant))
}

// copyOf imports an export into an empty server with the same clock.
func (r *trial) copyOf(tenant *api.Object) *remittest.Server {
	var file, again strings.Builder
	require.NoError(r.t, export(r.t, r.server, tenant, &file))
	copied, err := r.server.Another(func(t testing.TB, c *config.Config) { c.DataDir = t.TempDir() })
	require.NoError(r.t, err)
	importing := transfer.Import{Source: transfer.Source{Name: "file", File: strings.NewReader(file.String())}, Progress: func(transfer.Counts) {}, Warn: func(string) {}}
	require.NoError(r.t, copied.Journal().Read(r.t.Context(), copied.Now(), func(view *state.View) error {
		_, err := importing.Check(view)
		return err
	}))
	_, err = importing.Apply(r.t.Context(), copied.Journal())
	require.NoError(r.t, err)
	require.NoError(r.t, export(r.t, copied, tenant, &again))
	require.Equal(r.t, file.String(), again.String(), "the export of a copy of %v", tenant)
	copied.RequireInStep()
	return copied
}

// answersAgree asks who holds a permission on each object, and all that somebody may do on a few.
func (r *trial) answersAgree(copied *remittest.Server, objects []ref) {
	agree := func(route string, o ref, query url.Values) {
		want, got := r.client(r.admin).In(o.project).Get(route, query).OK(), copied.Admin().Unchecked().In(o.project).Get(route, query).OK()
		require.Equal(r.t, string(want.Body), string(got.Body), "%s %v on a copy", route, query)
	}
	for _, o := range objects {
		agree("accessible-subjects", o, remittest.Query(o.name(), "action", question{permission: r.permission(o), on: o}.wire(r.world).Action))
	}
	for range 3 {
		o := pick(r.generator, objects)
		who := r.someoneAt(o)
		query := remittest.Query(o.name(), "user_id", who.id, "email", who.email)
		query["groups"] = who.groups
		agree("effective", o, query)
	}
}
