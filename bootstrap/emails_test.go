package bootstrap_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestStoredEmailsArePutInNFC(t *testing.T) {
	t.Parallel()
	const composed, decomposed = "zo\u00eb@example.com", "zoe\u0308@example.com"
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		old := startWiki(t, backend)
		soon := rules.At(old.Now().Add(time.Hour))
		old.Load(func(l *remittest.Loader) {
			team := l.Find("team:t")
			l.GrantAsStored(decomposed, "reader", team, rules.Never)
			l.GrantAsStored(composed, "reader", team, soon)
			l.GrantAsStored(decomposed, "editor", team, soon)
			l.GrantAsStored(composed, "editor", team, rules.Never)
			l.GrantAsStored(decomposed, "printer", team, soon)
			l.GrantAsStored("a\u030a@example.com", "reader", team, rules.Never)
			l.GrantAsStored("user:zoe\u0308", "reader", team, rules.Never)
		})
		tuples := len(old.Tuples())
		old.Stop()
		server, err := old.Another()
		require.NoError(t, err)

		expiries := map[string]*time.Time{}
		for _, g := range remittest.Decode[api.GrantsResponse](server.Admin().Get("grants", remittest.Query("team:t"))).Grants {
			if assert.NotEqual(t, decomposed, g.Subject) && g.Subject == composed {
				expiries[g.Relation] = g.ExpiresAt
			}
		}
		assert.Equal(t, map[string]*time.Time{"reader": nil, "editor": nil, "printer": soon.Time()}, expiries)
		assert.Len(t, server.Tuples(), tuples-2)
		assert.True(t, server.As(auth.Caller{ID: "a", Email: "\u00e5@example.com"}).Can("read", "page:home"))
		assert.True(t, server.User("zoe\u0308").Can("read", "page:home"), "an id stays as it is")

		zoe := server.As(auth.Caller{ID: "z", Email: decomposed})
		assert.True(t, zoe.Can("print", "page:home"))
		server.Admin().Post("revoke-all", api.RevokeAllRequest{Subject: composed, Object: remittest.Object("team:t")}).OK()
		assert.False(t, zoe.Can("read", "page:home"))
	})
}
