package scim_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/server/scim"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestTheSecretWorksOnlyHereAndNothingElseDoes(t *testing.T) {
	t.Parallel()
	server, _ := start(t, auth.SCIM{})
	routes := scim.Routes()
	for _, path := range scim.DiscoveryPaths {
		routes = append(routes, scim.Route{Method: http.MethodGet, Path: path})
	}
	for _, token := range []string{"", server.Admin().Token, secret[1:], secret + "0", strings.ToUpper(secret)} {
		for _, route := range routes {
			refused := providerAt(t, server.URL, token).send(route.Method, route.Path, `{"userName":"x","displayName":"x"}`)
			refused.fails(http.StatusUnauthorized, "")
			assert.Contains(t, refused.header.Get("WWW-Authenticate"), "Bearer")
		}
	}
	elsewhere := remittest.Client{T: t, URL: server.URL, Token: secret}.Unchecked()
	elsewhere.Do(http.MethodGet, "/api/governance/users", nil).Fails(api.CodeUnauthenticated)
	elsewhere.Grant("eve", "owner", acme).Fails(api.CodeUnauthenticated)
	elsewhere.Do(http.MethodGet, "/api/scim/v2/Users", nil).Fails(api.CodeNotFound)
}

func TestOffWithoutATokenFile(t *testing.T) {
	t.Parallel()
	assert.Contains(t, providerAt(t, remittest.Start(t).URL, secret).get("/Users").missing(), "--scim-token-file")
}

func TestBadSettingsStopTheStart(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t)
	server.Stop()
	file := func(text string) remittest.Option {
		return func(t testing.TB, c *config.Config) { c.Identity.Issuer.SCIM.TokenFile = secretFile(t, text) }
	}
	sameSecret := func(_ testing.TB, c *config.Config) { c.Identity.Issuers[1].SCIM = c.Identity.Issuers[0].SCIM }
	for want, options := range map[string][]remittest.Option{
		"at least 32 characters":            {file(secret[1:] + "\r\n")},
		"looks like the secret itself":      {func(_ testing.TB, c *config.Config) { c.Identity.Issuer.SCIM.TokenFile = secret }},
		"no effect without scim-token-file": {func(_ testing.TB, c *config.Config) { c.Identity.Issuer.SCIM.TrustEmail = true }},
		"on one line":                       {file(secret + "\n" + secret)},
		"cannot be a JWT":                   {file(server.Admin().Token)},
		"give each issuer its own":          {withIssuer("a:"), withIssuer("b:"), sameSecret},
		"in its entry of --oidc-issuers":    {withIssuer("a:"), withIssuer("b:"), file(secret)},
		"--scim-tenant: 'acme'":             {withSCIM(auth.SCIM{Tenants: []string{"acme"}})},
		"a type of tenant":                  {withSCIM(auth.SCIM{Tenants: []string{"project:p1"}})},
	} {
		_, err := server.Another(options...)
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), secret[1:])
	}
}

func TestDiscovery(t *testing.T) {
	t.Parallel()
	_, idp := start(t, auth.SCIM{})
	features := idp.get("/ServiceProviderConfig")
	assert.JSONEq(t, `{"supported":true}`, features.attribute("patch"))
	assert.JSONEq(t, `{"supported":true,"maxResults":1000}`, features.attribute("filter"))
	for path, want := range map[string][]string{"/ResourceTypes": {"User", "Group"}, "/Schemas": {userURI, enterprise, groupURI}} {
		list := idp.get(path + "?count=1").ok()
		assert.Subset(t, list.ids(), want)
		assert.Equal(t, []int{len(list.Resources), len(list.Resources)}, []int{list.TotalResults, list.ItemsPerPage})
		for _, id := range want {
			assert.Equal(t, id, idp.get(path+"/"+id).ok().ID)
		}
		idp.get(path + "/nothing").missing()
		idp.filter(path, `id eq "User"`).fails(http.StatusForbidden, "")
	}
	idp.get("/Me").is(http.StatusNotImplemented)
	assert.Contains(t, idp.get("").missing(), "/Users")
	idp.send(http.MethodPost, "/Bulk", "{}").missing()
	idp.delete("/Users").fails(http.StatusMethodNotAllowed, "")
}

func TestLocationsFollowThePublicURL(t *testing.T) {
	t.Parallel()
	_, idp := start(t, auth.SCIM{}, func(_ testing.TB, c *config.Config) { c.AuthZEN.PublicURL = "https://example.com/remit" })
	created := idp.post("/Groups", `"displayName":"a b"`).is(http.StatusCreated)
	const want = "https://example.com/remit/scim/v2/Groups/~YSBi"
	assert.Equal(t, []string{want, want, want}, []string{created.header.Get("Location"), created.Meta.Location, idp.get("/Groups").Resources[0].Meta.Location})
}

func TestBadInputIsTheClientsFault(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		_, idp := start(t, auth.SCIM{TrustEmail: true}, database)
		user, group := idp.create("/Users", `"userName":"ann"`), idp.create("/Groups", `"displayName":"staff"`)
		for text, scimType := range map[string]string{`a\u0000`: "invalidValue", "a\x00": "invalidSyntax", "a\xff": "invalidSyntax", `a\ud800`: "invalidSyntax"} {
			for _, fields := range []string{`"userName":"%s"`, `"userName":"x","externalId":"%s"`, `"userName":"x","title":"%s"`, `"userName":"x","emails":[{"value":"%s@x"}]`} {
				idp.post("/Users", fmt.Sprintf(fields, text)).refused(scimType)
				idp.put(user, fmt.Sprintf(fields, text)).refused(scimType)
			}
			for _, fields := range []string{`"displayName":"%s"`, `"displayName":"x","externalId":"%s"`, `"displayName":"x","members":[{"value":"%s"}]`} {
				idp.post("/Groups", fmt.Sprintf(fields, text)).refused(scimType)
				idp.patch(group, `{"op":"add","value":{`+fmt.Sprintf(fields, text)+`}}`).refused(scimType)
			}
		}
		for _, path := range []string{"/Users/a%00", "/Users/%FF", "/Groups/a%00"} {
			idp.get(path).refused("invalidValue")
			idp.delete(path).refused("invalidValue")
		}
		for _, body := range []string{``, `[]`, `{`, `{}{}`, `{"userName":"a","userName":"b"}`} {
			idp.send(http.MethodPost, "/Users", body).refused("invalidSyntax")
		}
		for _, fields := range []string{`"title":"x"`, `"userName":""`, `"userName":7`, `"userName":"a\nb"`} {
			idp.post("/Users", fields).refused("invalidValue")
		}

		long := func(bytes int) string { return `"` + strings.Repeat("x", bytes) + `"` }
		var roles []string
		for i := range 101 {
			roles = append(roles, fmt.Sprintf(`{"op":"add","path":"roles","value":"r%d"}`, i))
		}
		for _, large := range []reply{
			idp.post("/Users", `"userName":`+long(api.MaxIDBytes+1)),
			idp.put(user, `"userName":"ann","title":`+long(api.MaxAttributesBytes)),
			idp.patch(user, roles...),
			idp.patch(user, strings.Repeat(roles[0]+",", 1000)+roles[0]),
		} {
			large.fails(http.StatusRequestEntityTooLarge, "")
		}
	})
}

func TestRequestsAreBounded(t *testing.T) {
	t.Parallel()
	server, idp := start(t, auth.SCIM{}, func(_ testing.TB, c *config.Config) { c.Observe.MaxInFlight = 4 })
	// announce sends no body, and returns the first line of the reply.
	announce := func(bytes int) string {
		connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(server.URL, "http://"))
		require.NoError(t, err)
		t.Cleanup(func() { _ = connection.Close() })
		fmt.Fprintf(connection, "PUT /scim/v2/Users/ann HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %s\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", secret, bytes)
		line, err := bufio.NewReader(connection).ReadString('\n')
		require.NoError(t, err)
		return line
	}
	assert.Contains(t, announce(api.MaxBodyBytes+1), "413")
	require.Contains(t, announce(10), "100 Continue") // It now holds the one place of the long calls.

	refused := idp.get("/Users")
	refused.fails(http.StatusTooManyRequests, "")
	assert.Equal(t, "1", refused.header.Get("Retry-After"))
	assert.False(t, server.User("ann").Can("read", acme), "a check is still answered")
}
