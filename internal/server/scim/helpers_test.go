package scim_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const (
	secret     = "0123456789abcdef0123456789abcdef"
	acme       = "organization:acme"
	userURI    = "urn:ietf:params:scim:schemas:core:2.0:User"
	groupURI   = "urn:ietf:params:scim:schemas:core:2.0:Group"
	enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"
	deactivate = `{"op":"replace","path":"active","value":false}`
	reactivate = `{"op":"replace","path":"active","value":true}`
	workEmail  = `emails[type eq "work"].value`
)

func secretFile(t testing.TB, text string) string {
	file := filepath.Join(t.TempDir(), "secret")
	require.NoError(t, os.WriteFile(file, []byte(text), 0o600))
	return file
}

// withSCIM turns SCIM on, with no issuer.
func withSCIM(settings auth.SCIM) remittest.Option {
	return func(t testing.TB, c *config.Config) {
		settings.TokenFile = secretFile(t, secret+"\n")
		c.Identity.Issuer.SCIM = settings
	}
}

func start(t testing.TB, settings auth.SCIM, options ...remittest.Option) (*remittest.Server, provider) {
	t.Helper()
	server := remittest.Start(t, append(options, withSCIM(settings))...)
	return server, providerAt(t, server.URL, secret)
}

var databases = map[string]remittest.Option{"sqlite": func(testing.TB, *config.Config) {}, "postgres": remittest.Postgres}

// provider calls SCIM as an identity provider does.
type provider struct {
	t      testing.TB
	client remittest.Client
}

func providerAt(t testing.TB, address, token string) provider {
	return provider{t, remittest.Client{T: t, URL: address + "/scim/v2", Token: token}.Unchecked()}
}

// reply has the fields of any resource, list or error that tests look at.
type reply struct {
	t      testing.TB
	status int
	header http.Header
	text   string
	resource

	Resources                              []resource
	TotalResults, StartIndex, ItemsPerPage int
	Status, ScimType, Detail               string
}

type resource struct {
	Schemas                               []string
	ID, UserName, ExternalID, DisplayName string
	Active                                bool
	Members, Groups                       []struct{ Value, Display string }
	Meta                                  struct{ ResourceType, Location string }
}

func (r resource) memberIDs() (ids []string) {
	for _, member := range r.Members {
		ids = append(ids, member.Value)
	}
	return ids
}

func (p provider) send(method, path string, body any) reply {
	p.t.Helper()
	got := p.client.Do(method, path, body)
	r := reply{t: p.t, status: got.Status, header: got.Header, text: string(got.Body)}
	require.Equal(p.t, "no-store", got.Header.Get("Cache-Control"))
	if got.Status != http.StatusNoContent {
		require.Equal(p.t, "application/scim+json", got.Header.Get("Content-Type"), r.text)
		require.NoError(p.t, json.Unmarshal(got.Body, &r), r.text)
	}
	return r
}

func (p provider) get(path string) reply { p.t.Helper(); return p.send(http.MethodGet, path, nil) }

func (p provider) delete(path string) reply {
	p.t.Helper()
	return p.send(http.MethodDelete, path, nil)
}

// write sends a user or a group, given as the members of a JSON object.
func (p provider) write(method, path, fields string) reply {
	p.t.Helper()
	uri := userURI
	if strings.HasPrefix(path, "/Groups") {
		uri = groupURI
	}
	return p.send(method, path, `{"schemas":["`+uri+`"],`+fields+`}`)
}

func (p provider) post(path, fields string) reply {
	p.t.Helper()
	return p.write(http.MethodPost, path, fields)
}

func (p provider) put(path, fields string) reply {
	p.t.Helper()
	return p.write(http.MethodPut, path, fields)
}

// create returns the path of a new resource.
func (p provider) create(path, fields string) string {
	p.t.Helper()
	return path + "/" + p.post(path, fields).is(http.StatusCreated).ID
}

func (p provider) patch(path string, operations ...string) reply {
	p.t.Helper()
	return p.send(http.MethodPatch, path, `{"schemas":["urn:ietf:params:scim:api:messages:2.0:PatchOp"],"Operations":[`+strings.Join(operations, ",")+`]}`)
}

func (p provider) filter(path, filter string) reply {
	p.t.Helper()
	return p.get(path + "?filter=" + url.QueryEscape(filter))
}

// find returns the ids that a filter selects.
func (p provider) find(path, filter string) []string {
	p.t.Helper()
	found := p.filter(path, filter).ok()
	assert.Len(p.t, found.Resources, found.TotalResults)
	return found.ids()
}

func (r reply) is(status int) reply {
	r.t.Helper()
	require.Equal(r.t, status, r.status, r.text)
	return r
}

func (r reply) ok() reply { r.t.Helper(); return r.is(http.StatusOK) }
func (r reply) done()     { r.t.Helper(); r.is(http.StatusNoContent) }

// fails requires an error in the standard's form, and returns its detail.
func (r reply) fails(status int, scimType string) string {
	r.t.Helper()
	r.is(status)
	assert.Equal(r.t, []string{"urn:ietf:params:scim:api:messages:2.0:Error"}, r.Schemas)
	assert.Equal(r.t, strconv.Itoa(status), r.Status)
	assert.Equal(r.t, scimType, r.ScimType, r.text)
	assert.NotEmpty(r.t, r.Detail)
	return r.Detail
}

func (r reply) missing() string { r.t.Helper(); return r.fails(http.StatusNotFound, "") }
func (r reply) clashes() string { r.t.Helper(); return r.fails(http.StatusConflict, "uniqueness") }

func (r reply) refused(scimType string) {
	r.t.Helper()
	r.fails(http.StatusBadRequest, scimType)
}

func (r reply) ids() (ids []string) {
	for _, found := range r.Resources {
		ids = append(ids, found.ID)
	}
	return ids
}

// attribute returns one as JSON, or "" if there is none.
func (r reply) attribute(name string) string {
	r.t.Helper()
	var attributes map[string]json.RawMessage
	require.NoError(r.t, json.Unmarshal([]byte(r.ok().text), &attributes))
	return string(attributes[name])
}

// set is an operation that replaces a text.
func set(path, text string) string {
	return `{"op":"Replace","path":` + quote(path) + `,"value":` + quote(text) + `}`
}

func members(op string, ids ...string) string {
	return `{"op":"` + op + `","path":"members","value":` + memberList(ids...) + `}`
}

func memberList(ids ...string) string {
	return "[" + strings.Join(rules.Map(ids, func(id string) string { return `{"value":"` + id + `"}` }), ",") + "]"
}

func recordPath(id string) string { return "/api/governance/users/" + url.PathEscape(id) }

func record(server *remittest.Server, id string) api.StoredUser {
	return remittest.Decode[api.StoredUser](server.Admin().Unchecked().Do(http.MethodGet, recordPath(id), nil))
}

func putRecord(server *remittest.Server, id string, body api.UserBody) {
	server.Admin().Unchecked().Do(http.MethodPut, recordPath(id), body).OK()
}

// trail returns every event, of any tenant or none.
func trail(server *remittest.Server) []api.Event {
	return remittest.Decode[api.AuditResponse](server.Admin().Unchecked().Get("audit", nil)).Events
}

// loadUsers stores many records at once, and returns their ids in order.
func loadUsers(t testing.TB, server *remittest.Server, count int, groups ...string) (ids []string) {
	for i := range count {
		ids = append(ids, fmt.Sprintf("u%06d", i))
	}
	require.NoError(t, server.Journal().Write(t.Context(), server.Now, func(change *state.Change) error {
		for _, id := range ids {
			change.ReplaceUser(nil, rules.UserOf(rules.Record{
				StoredUser: api.StoredUser{ID: id, Active: true, Groups: groups, SCIM: api.SCIMUser{UserName: id, ExternalID: "x-" + id}},
				Profile:    json.RawMessage(`{"displayName":"Some One","emails":[{"primary":true,"type":"work","value":"` + id + `@example.com"}]}`),
			}))
		}
		return nil
	}))
	return ids
}
