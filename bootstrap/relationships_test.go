package bootstrap_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops/rollout"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const drive = `
version: 1
name: drive
scopes:
  org:
    actions: [read]
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: ["*"]}
      admin: {allow: [org:read]}
  area:
    parents: [org]
    actions: [create, delete]
    roles:
      reader: {also_on: [folder], public: true, allow: [file:read]}
  folder: {parents: [area, folder], actions: [create, delete]}
resources:
  file: {parents: [folder], actions: [read, delete]}
  team:
    parents: [org]
    actions: [read]
    roles:
      member: {subject: true, allow: [team:read]}
      friend: {allow: [team:read]}
`

func driveWith(pairs ...string) remittest.Option {
	return func(t testing.TB, cfg *config.Config) {
		t.Helper()
		cfg.Catalog = filepath.Join(t.TempDir(), "drive.yaml")
		require.NoError(t, os.WriteFile(cfg.Catalog, []byte(strings.NewReplacer(pairs...).Replace(drive)), 0o600))
	}
}

// startDrive has ann in team a, which is in team b, which reads a file three folders deep.
func startDrive(t *testing.T, backend remittest.Option) *remittest.Server {
	t.Helper()
	server := remittest.Start(t, backend, driveWith())
	admin := server.Admin()
	admin.Grant("olga", "owner", "org:o").OK()
	for _, link := range [][2]string{
		{"team:a", "org:o"}, {"team:b", "org:o"}, {"area:x", "org:o"},
		{"folder:1", "area:x"}, {"folder:2", "folder:1"}, {"folder:3", "folder:2"}, {"file:f", "folder:3"},
	} {
		admin.SetParent(link[0], link[1]).OK()
	}
	for _, grant := range [][3]string{
		{"ann", "member", "team:a"}, {"team:a#member", "member", "team:b"}, {"team:b#member", "friend", "team:a"},
		{"team:b#member", "reader", "folder:1"}, {"team:b#member", "admin", "org:o"},
	} {
		admin.Grant(grant[0], grant[1], grant[2]).OK()
	}
	admin.Post("grant", api.GrantRequest{Anyone: true, Relation: "reader", Object: remittest.Object("folder:3")}).OK()
	server.Stop()
	return server
}

// deploy returns a server on another catalogue, after pruning.
func deploy(t *testing.T, server *remittest.Server, next remittest.Option) *remittest.Server {
	t.Helper()
	server.Stop()
	_, err := runJob(t, server.Config, next, pruning)
	require.NoError(t, err)
	deployed, err := server.Another(next)
	require.NoError(t, err)
	deployed.RequireInStep()
	return deployed
}

func TestACatalogueThatTakesARelationshipAwayIsRefusedOrPruned(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		for stranded, change := range map[string]struct {
			from, to string
			// annReads is by what her teams hold, and eveReads by the link.
			annReads, eveReads bool
		}{
			"4 assignments to team#member, which is no longer a set":                          {"subject: true, ", "", false, true},
			"1 assignment of reader on type folder to anyone, since that role is no longer":   {"public: true, ", "", true, false},
			"1 assignment of admin on type org to sets, since that role is now protected":     {"protected: owner", "protected: admin", true, true},
			"1 assignment of friend on team 'a': set 'team:b#member' cannot be a member of":   {"friend: {", "friend: {extends: member, ", true, true},
			"the parent link of 2 objects of type folder, which can no longer sit under fold": {"[area, folder]", "[area]", false, true},
			"2 objects of type team, which is gone":                                           {"  team:\n", "  crew:\n", false, true},
		} {
			server, next := startDrive(t, backend), driveWith(change.from, change.to)
			if strings.Contains(change.to, "crew") {
				next = driveWith(change.from, change.to, "team:read", "crew:read")
			}
			assert.Contains(t, planOf(t, server.Config, next), stranded)
			_, err := runJob(t, server.Config, next)
			require.ErrorIs(t, err, rollout.ErrStranded, stranded)

			back := deploy(t, deploy(t, server, next), driveWith())
			assert.Equal(t, change.annReads, len(back.User("ann").Objects("resource_type", "file")) > 0, stranded)
			assert.Equal(t, change.eveReads, back.User("eve").Can("read", "file:f"), stranded)
			back.Stop()
		}
	})
}

func TestAScopeThatComesToNestTakesWhatIsInItAlong(t *testing.T) {
	t.Parallel()
	flat := driveWith("[area, folder]", "[area]")
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := remittest.Start(t, backend, flat)
		admin := server.Admin()
		for _, link := range [][2]string{{"area:x", "org:o"}, {"area:y", "org:o"}, {"folder:1", "area:x"}, {"file:f", "folder:1"}} {
			admin.SetParent(link[0], link[1]).OK()
		}
		admin.Grant("yves", "reader", "area:y").OK()

		server = deploy(t, server, driveWith())
		server.Admin().SetParent("folder:1", "area:y").OK()
		server.Admin().DeleteAll("area:x", true).OK()
		assert.Equal(t, []string{"file:f"}, server.User("yves").Objects("resource_type", "file"))

		server = deploy(t, server, flat)
		assert.Equal(t, []string{"file:f"}, server.User("yves").Objects("resource_type", "file"))
		server.Admin().DeleteAll("area:y", true).OK()
		assert.Empty(t, server.Tuples())
	})
}

func TestASetKeepsAllThatItHoldsWhenItsRelationIsRenamed(t *testing.T) {
	t.Parallel()
	muted := driveWith("friend: {", "muted: {extends: member, except: [team:read]}\n      friend: {")
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startDrive(t, backend)
		for _, next := range []remittest.Option{muted, driveWith()} {
			assert.NotContains(t, planOf(t, server.Config, next), "--prune")
			server = deploy(t, server, next)
			assert.True(t, server.User("ann").Can("file:read", "folder:1"))
		}
	})
}

func TestAReplicaThatMissedADeployListsTheNewSets(t *testing.T) {
	t.Parallel()
	old := startDrive(t, remittest.Postgres)
	old, err := old.Another()
	require.NoError(t, err)
	next, err := old.Another(driveWith("friend: {", "friend: {subject: true, "))
	require.NoError(t, err)
	next.Admin().Grant("team:a#friend", "reader", "folder:1").OK()

	readers := remittest.Decode[api.SubjectsResponse](old.Admin().Get("accessible-subjects", remittest.Query("folder:1", "action", "file:read")))
	assert.Contains(t, readers.Subjects, "team:a#friend")
}
