package bootstrap_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops"
	"github.com/remit-authz/remit/internal/ops/rollout"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/model"
)

const wiki = `
version: 1
name: wiki
scopes:
  team:
    actions: [read]
    protected: owner
    project: true
    roles:
      owner: {allow: ["*"], delegate: ["*"]}
      reader: {allow: [page:read]}
      editor: {allow: [page:read, page:edit]}
resources:
  page: {parents: [team], actions: [read, edit, print]}
  poll: {parents: [team], actions: [read]}
`

var (
	readersPrint = []string{"reader: {allow: [page:read]}", "reader: {allow: [page:print]}"}
	shrunken     = []string{
		"      editor: {allow: [page:read, page:edit]}\n", "", ", print]", "]", "  poll: {parents: [team], actions: [read]}\n", "",
	}
)

// wikiWith selects the wiki catalogue with pairs of texts replaced.
func wikiWith(pairs ...string) remittest.Option {
	return func(t testing.TB, cfg *config.Config) {
		cfg.Catalog = filepath.Join(t.TempDir(), "wiki.yaml")
		require.NoError(t, os.WriteFile(cfg.Catalog, []byte(strings.NewReplacer(pairs...).Replace(wiki)), 0o600))
	}
}

func pruning(_ testing.TB, cfg *config.Config) { cfg.Prune = true }

func startWiki(t *testing.T, options ...remittest.Option) *remittest.Server {
	server := remittest.Start(t, append(options, wikiWith())...)
	admin := server.Admin()
	admin.Grant("olga", "owner", "team:t").OK()
	admin.SetParent("page:home", "team:t").OK()
	admin.SetParent("poll:lunch", "team:t").OK()
	admin.Define("team:t", api.Roles, "printer", `{"allow":["page:print","page:read"]}`).OK()
	for user, role := range map[string]string{"rob": "reader", "ria": "reader", "ed": "editor", "pat": "printer", "dirk": "page:print"} {
		admin.Grant(user, role, "team:t").OK()
	}
	return server
}

func planOf(t *testing.T, cfg config.Config, next remittest.Option) (text string) {
	next(t, &cfg)
	catalog, err := model.Load(cfg.Catalog, os.ReadFile)
	require.NoError(t, err)
	require.NoError(t, bootstrap.Inspect(t.Context(), ops.Storage(cfg, nil), func(view *state.View) error {
		plan, err := rollout.NewPlan(view, catalog)
		text = plan.String()
		return err
	}))
	return text
}

func TestAPlanSaysWhatRolesGainAndLose(t *testing.T) {
	t.Parallel()
	cfg := startWiki(t).Config
	assert.Equal(t, "No role changes, and nothing is stranded.\n", planOf(t, cfg, wikiWith()))
	assert.Equal(t, "reader on team changes (2 assignments)\n  gains page:print\n  loses page:read\n\nIn all: 1 role and 2 assignments touched.\n",
		planOf(t, cfg, wikiWith(readersPrint...)))

	plan := planOf(t, cfg, wikiWith(shrunken...))
	for _, line := range []string{
		"editor on team is removed (1 assignment)", "custom role 'printer' of team 't' changes (1 assignment)\n  loses page:print",
		"1 assignment of editor on type team", "1 assignment of page:print on type team",
		"from role 'printer' of team 't', what would be gone or mean something else: page:print", "1 object of type poll, which is gone",
		"In all: 3 roles and 4 assignments touched.",
	} {
		assert.Contains(t, plan, line)
	}
}

func TestStrandingIsRefusedUnlessPrunedAndAPrunedNameComesBackEmpty(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startWiki(t, backend)
		server.Stop()
		_, err := runJob(t, server.Config, wikiWith(shrunken...))
		require.ErrorIs(t, err, rollout.ErrStranded)
		unchanged, err := server.Another()
		require.NoError(t, err)
		assert.True(t, unchanged.User("ed").Can("edit", "page:home"))
		unchanged.Stop()

		_, err = runJob(t, server.Config, wikiWith(shrunken...), pruning)
		require.NoError(t, err)
		_, err = runJob(t, server.Config)
		require.NoError(t, err)
		restored, err := server.Another()
		require.NoError(t, err)
		assert.False(t, restored.User("ed").Can("edit", "page:home"))
		assert.False(t, restored.User("dirk").Can("print", "page:home"))
		assert.False(t, restored.User("pat").Can("print", "page:home"))
		assert.True(t, restored.User("pat").Can("read", "page:home"))
		assert.Equal(t, []string{"page:home", "team:t"}, restored.User("olga").Objects())
		assert.Len(t, restored.Tuples(), 5, "the page's link, and the roles of olga, rob, ria and pat")
	})
}

func TestARollingUpgradeNeverMixesCatalogues(t *testing.T) {
	t.Parallel()
	old := startWiki(t, remittest.Postgres)
	require.True(t, old.User("rob").Can("read", "page:home"))

	upgraded, err := old.Another(wikiWith(readersPrint...))
	require.NoError(t, err)
	restarted, err := old.Another()
	require.NoError(t, err)
	for _, replica := range []*remittest.Server{old, upgraded, restarted} {
		assert.False(t, replica.User("rob").Can("read", "page:home"))
		assert.True(t, replica.User("rob").Can("print", "page:home"))
	}

	_, err = runJob(t, old.Config)
	require.NoError(t, err)
	assert.True(t, upgraded.User("rob").Can("read", "page:home"), "the job rolls back")
}

func TestOnlyANamedCatalogueReplacesTheDeployedOne(t *testing.T) {
	t.Parallel()
	server := startWiki(t)
	server.Stop()
	deployment, err := runJob(t, server.Config, remittest.Catalog(""), pruning)
	require.NoError(t, err)
	assert.False(t, deployment.Changed)
}

func TestATenantCannotClaimAResourceBeforeItIsBuiltIn(t *testing.T) {
	t.Parallel()
	server := remittest.StartRich(t)
	server.User("dana").Define("project:p1", api.Roles, "early", `{"allow":["billing:*"]}`).OK()
	server.User("dana").Grant("dana", "early", "project:p1").OK()
	server.Stop()

	withBilling := wikiWith(wiki, "version: 1\ninclude: [platform]\nresources:\n  billing: {parents: [project], actions: [refund]}\n")
	_, err := server.Another(withBilling)
	require.ErrorIs(t, err, rollout.ErrStranded)
	require.ErrorContains(t, err, "billing:*")
	upgraded, err := server.Another(withBilling, pruning)
	require.NoError(t, err)
	assert.False(t, upgraded.User("dana").Can("billing:refund", "project:p1"))
}

func TestPruningKeepsAnOrphanInATenantThatCanStillHoldIt(t *testing.T) {
	t.Parallel()
	withShelves := []string{"resources:", "  shelf: {parents: [team], actions: [read]}\nresources:\n  book: {parents: [shelf], actions: [read]}"}
	server := remittest.Start(t, wikiWith(withShelves...))
	server.Admin().Grant("olga", "owner", "team:t").OK()
	server.Admin().SetParent("shelf:s", "team:t").OK()
	server.Admin().SetParent("book:b", "shelf:s").OK()
	redeploy := func(bookParent string) api.ChildrenResponse {
		server.Stop()
		var err error
		server, err = server.Another(pruning, wikiWith("resources:", "  island: {}\n"+strings.Replace(withShelves[1], "[shelf]", bookParent, 1)))
		require.NoError(t, err)
		return remittest.Decode[api.ChildrenResponse](server.User("olga").Get("children", remittest.Query("team:t")))
	}
	assert.Equal(t, []api.Object{{Type: "book", ID: "b"}}, redeploy("[team]").Orphans)
	assert.Empty(t, redeploy("[island]").Orphans)
	assert.Contains(t, string(server.Export()), `"orphaned":true}`)
}
