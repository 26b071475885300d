package scim_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// withIssuer adds one whose secret ends in its prefix. It signs no token.
func withIssuer(prefix string, domains ...string) remittest.Option {
	return func(t testing.TB, c *config.Config) {
		silent := httptest.NewServer(http.NotFoundHandler())
		t.Cleanup(silent.Close)
		issuer := auth.DefaultIssuer()
		issuer.URL, issuer.Audiences, issuer.Prefix, issuer.EmailDomains = silent.URL, []string{"remit"}, prefix, domains
		issuer.SCIM = auth.SCIM{TokenFile: secretFile(t, secret+prefix), TrustEmail: true}
		c.Identity.Issuers, c.Identity.LocalKey = append(c.Identity.Issuers, issuer), true
	}
}

func TestTwoIssuersCannotReachEachOthersPeople(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		// The prefixes differ only in letter case, which the indexes of names leave out.
		server := remittest.Start(t, database, withIssuer("a:", "a.example"), withIssuer("A:", "b.example"))
		ours, theirs := providerAt(t, server.URL, secret+"a:"), providerAt(t, server.URL, secret+"A:")
		const ann = `"userName":"ann","externalId":"e1","emails":[{"value":"ann@a.example"}]`
		ours.create("/Users", ann)
		ours.create("/Groups", `"displayName":"staff","externalId":"g1","members":`+memberList("ann"))
		putRecord(server, "a:cy", api.UserBody{Email: "cy@b.example", Groups: []string{"A:staff", "a:staff"}})
		putRecord(server, "ann", api.UserBody{})
		putRecord(server, "A:", api.UserBody{})
		see := func() []string {
			return []string{ours.get("/Users").ok().text, ours.get("/Groups").ok().text}
		}
		before, annBefore, cyBefore := see(), record(server, "a:ann"), record(server, "a:cy")
		assert.Equal(t, api.SCIMUser{UserName: "a:ann", ExternalID: "e1"}, annBefore.SCIM)
		assert.Equal(t, []string{"a:staff"}, annBefore.Groups)
		assert.NotContains(t, before[0], "b.example")

		for path, filters := range map[string][]string{
			"/Users":  {`userName eq "ann"`, `userName eq "a:ann"`, `externalId eq "e1"`, `id eq "ann"`, `emails eq "ann@a.example"`, `emails eq "cy@b.example"`},
			"/Groups": {`displayName eq "staff"`, `externalId eq "g1"`, `id eq "staff"`, `members eq "ann"`},
		} {
			assert.Zero(t, theirs.get(path).ok().TotalResults)
			for _, filter := range filters {
				assert.Empty(t, theirs.find(path, filter), filter)
			}
		}
		// The last of each are "a:ann" and "a:staff" as ids.
		for _, path := range []string{"/Users/ann", "/Users/~", "/Users/a:ann", "/Users/~YTphbm4", "/Groups/staff", "/Groups/~YTpzdGFmZg"} {
			theirs.get(path).missing()
			theirs.put(path, `"userName":"x","displayName":"x","active":false`).missing()
			theirs.patch(path, `{"op":"replace","path":"externalId","value":"x"}`).missing()
			theirs.delete(path).missing()
		}
		group := theirs.create("/Groups", `"displayName":"staff","externalId":"g1"`)
		assert.Empty(t, theirs.get(group).Members)
		for _, id := range []string{"ann", "~YTphbm4"} {
			theirs.patch(group, members("add", id)).refused("invalidValue")
			theirs.patch(group, members("remove", id)).done()
		}

		// The same names make other people, and another issuer's address does not count.
		server.Admin().Grant("ann@a.example", "viewer", acme).OK()
		server.Admin().Grant("group:a:staff", "viewer", acme).OK()
		user := theirs.create("/Users", ann)
		theirs.patch(group, members("replace", "ann")).done()
		assert.Contains(t, theirs.get(user).attribute("emails"), "ann@a.example")
		assert.False(t, server.User("A:ann").Can("read", acme))
		assert.NotContains(t, theirs.post("/Users", `"userName":"x","emails":[{"value":"cy@b.example"}]`).clashes(), "a:cy")

		putRecord(server, "A:ann", api.UserBody{Groups: []string{"A:staff", "a:staff"}})
		require.Len(t, theirs.get(user).Groups, 1)
		theirs.delete(user).done()
		theirs.delete(group).done()
		assert.Equal(t, []string{"a:staff"}, record(server, "A:ann").Groups)
		assert.Equal(t, before, see())
		assert.Equal(t, []api.StoredUser{annBefore, cyBefore}, []api.StoredUser{record(server, "a:ann"), record(server, "a:cy")})
		events := trail(server)
		assert.Equal(t, "remit:scim:A:", events[len(events)-1].Actor)
	})
}

func TestOneOfSeveralIssuersNeedsADomainForEmails(t *testing.T) {
	t.Parallel()
	for want, issuers := range map[string][]remittest.Option{"ann@x.example": {withIssuer("a:")}, "": {withIssuer("a:"), withIssuer("b:")}} {
		server := remittest.Start(t, issuers...)
		providerAt(t, server.URL, secret+"a:").create("/Users", `"userName":"ann","emails":[{"value":"ann@x.example"}]`)
		assert.Equal(t, want, record(server, "a:ann").Email)
	}
}
