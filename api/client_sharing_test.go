package api_test

import (
	"encoding/json"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const sharingCatalog = "../testdata/catalogs/sharing.yaml"

var (
	plans    = api.Object{Type: "folder", ID: "plans"}
	roadmap  = api.Object{Type: "document", ID: "roadmap"}
	inOffice = &api.Context{Request: api.Attributes{"ip": "192.0.2.7"}, Action: api.Attributes{"paper": "a4"}}
)

// startPlans starts a server on which olga owns a workspace, and vic and anyone view its folder.
func startPlans(t *testing.T) (*remittest.Server, *api.Client) {
	t.Helper()
	server := remittest.Start(t, remittest.Catalog(sharingCatalog))
	admin := server.Admin()
	admin.Grant("olga", "owner", "workspace:w").OK()
	admin.SetParent("folder:plans", "workspace:w").OK()
	admin.SetParent("document:budget", "folder:plans").OK()
	admin.SetParent("document:roadmap", "folder:plans").OK()
	admin.Grant("vic", "viewer", "folder:plans").OK()
	client := newClient(t, server.URL, admin.Token)
	must(client.Grant(t.Context(), api.GrantRequest{Anyone: true, Relation: "viewer", Object: plans}))
	return server, client
}

func TestAttributesComeBackExactly(t *testing.T) {
	t.Parallel()
	_, admin := startPlans(t)
	ctx := t.Context()
	assert.Equal(t, api.StoredAttributes{}, must(admin.Attributes(ctx, roadmap)))
	set := api.SetAttributesRequest{Object: roadmap, Attributes: api.StoredAttributes{"size": json.Number("9007199254740993"), "tags": []any{"Zoë"}}}
	assert.True(t, must(admin.SetAttributes(ctx, set)).Changed)
	assert.False(t, must(admin.SetAttributes(ctx, set)).Changed)

	_, err := admin.SetAttributes(ctx, api.SetAttributesRequest{Object: roadmap})
	assert.ErrorIs(t, err, api.CodeInvalid, "attributes that were forgotten remove nothing")
	assert.Equal(t, set.Attributes, must(admin.Attributes(ctx, roadmap)))
}

func TestListsTakeAContextAndSayAnyone(t *testing.T) {
	t.Parallel()
	_, admin := startPlans(t)
	ctx, oneByOne := t.Context(), api.Page{Limit: 1}

	objects := api.ObjectsRequest{Action: "read", Type: "folder", OnBehalf: api.OnBehalf{UserID: "zed"}, Page: oneByOne}
	assert.Empty(t, collect(admin.Objects(ctx, objects)))
	objects.IncludePublic = true
	assert.Equal(t, []string{"folder:plans"}, collect(admin.Objects(ctx, objects)))
	objects.Action, objects.Type = "print", "document"
	assert.Empty(t, collect(admin.Objects(ctx, objects)))
	objects.Context = inOffice
	assert.Equal(t, []string{"document:budget", "document:roadmap"}, collect(admin.Objects(ctx, objects)))

	subjects := api.SubjectsRequest{Action: "print", Object: roadmap, Page: oneByOne}
	assert.Equal(t, []string{"user:olga"}, collect(admin.Subjects(ctx, subjects)))
	assert.Equal(t, []string{api.AnyoneEntry, "user:vic"}, collect(admin.ConditionalSubjects(ctx, subjects)))
	subjects.Context = inOffice
	assert.Equal(t, []string{api.AnyoneEntry, "user:olga", "user:vic"}, collect(admin.Subjects(ctx, subjects)))
	assert.Empty(t, collect(admin.ConditionalSubjects(ctx, subjects)))
}

func TestAListWithAContextIsSentAgain(t *testing.T) {
	t.Parallel()
	server, _ := startPlans(t)
	var requests atomic.Int32
	admin := newClient(t, listen(t, func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1)%2 == 1 {
			panic(http.ErrAbortHandler)
		}
		server.App.Handler().ServeHTTP(w, r)
	}), server.Admin().Token)

	assert.True(t, must(admin.SubjectsPage(t.Context(), api.SubjectsRequest{Action: "print", Object: roadmap, Context: inOffice})).Anyone)
	objects := api.ObjectsRequest{Action: "print", Type: "document", OnBehalf: api.OnBehalf{UserID: "vic"}, Context: inOffice}
	assert.Len(t, must(admin.ObjectsPage(t.Context(), objects)).ObjectIDs, 2)
	_, err := admin.SetAttributes(t.Context(), api.SetAttributesRequest{Object: roadmap, Attributes: api.StoredAttributes{}})
	assert.ErrorIs(t, err, api.ErrOutcomeUnknown)
}
