package state_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

type call = func() remittest.Reply

func changed(reply remittest.Reply) bool { return remittest.Decode[api.ChangeResponse](reply).Changed }

func TestChangesThatWaitShareACommitAndEachSeesTheOneBefore(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := remittest.Start(t, backend, onlyWriter)
		admin, olivia, oscar := server.Admin(), server.User("olivia"), server.User("oscar")
		admin.Grant("olivia", "owner", "organization:acme").OK()
		admin.Grant("oscar", "owner", "organization:acme").OK()
		admin.SetParent("project:old", "organization:acme").OK()
		admin.SetParent("agent:a", "project:old").OK()
		require.True(t, olivia.Can("read", "agent:a"), "the cache has what is about to change")
		require.False(t, server.User("bob").Can("read", "agent:a"))
		before := server.Journal().Stats().Change

		replies := inOneGroup(t, server,
			func() remittest.Reply { return olivia.Revoke("olivia", "owner", "organization:acme") },
			func() remittest.Reply { return oscar.Revoke("oscar", "owner", "organization:acme") },
			func() remittest.Reply { return olivia.Grant("mallory", "owner", "organization:acme") },
			func() remittest.Reply { return oscar.SetParent("project:new", "organization:acme") },
			func() remittest.Reply {
				return oscar.Define("project:new", api.Roles, "clerk", `{"allow":["agent:read"]}`)
			},
			func() remittest.Reply { return oscar.Grant("bob", "clerk", "project:new") },
			func() remittest.Reply { return oscar.Grant("bob", "clerk", "project:new") },
			func() remittest.Reply { return oscar.Grant("cy", "viewer", "project:new") },
			func() remittest.Reply { return oscar.Revoke("cy", "viewer", "project:new") },
			func() remittest.Reply { return oscar.SetParent("agent:a", "project:new") },
			func() remittest.Reply { return oscar.DeleteAll("project:old", true) },
		)
		assert.True(t, changed(replies[0]))
		replies[1].Fails(api.CodeLastOwner)
		replies[2].Fails(api.CodeForbidden)
		assert.Equal(t, []bool{true, false, true, true, true}, []bool{changed(replies[5]), changed(replies[6]), changed(replies[7]), changed(replies[8]), changed(replies[9])})
		assert.Equal(t, 1, remittest.Decode[api.DeleteResponse](replies[10]).DeletedCount, "the agent had left")
		assert.Equal(t, before+1, server.Journal().Stats().Change)

		assert.True(t, server.User("bob").Can("read", "agent:a"))
		assert.False(t, server.User("cy").Can("read", "agent:a"))
		assert.False(t, olivia.Can("read", "agent:a"))
		server.RequireInStep()
	})
}

// OpenFGA must confirm a right, and in a shared store can grant one, so it must have seen the change.
func TestAChangeThatRestsOnATupleOfItsGroupIsJudgedOnceThatIsWritten(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := remittest.Start(t, backend)
		admin := server.Admin()
		admin.Grant("olivia", "owner", "organization:acme").OK()
		admin.Grant("leaver", "admin", "organization:acme").OK()
		admin.Grant("leaver", "viewer", "organization:acme").OK()
		replies := inOneGroup(t, server,
			func() remittest.Reply { return admin.Grant("nora", "admin", "organization:acme") },
			func() remittest.Reply { return server.User("nora").Grant("bob", "viewer", "organization:acme") },
			func() remittest.Reply { return admin.Revoke("leaver", "admin", "organization:acme") },
			func() remittest.Reply { return server.User("leaver").SetParent("project:p", "organization:acme") },
		)
		assert.True(t, changed(replies[1]))
		replies[3].Fails(api.CodeForbidden)
		server.RequireInStep()
	})
}

// faults make the database refuse what is written for bob, in each of the tables of a change.
var faults = map[string]struct{ sqlite, postgres string }{
	"row": {
		`CREATE TRIGGER fault BEFORE INSERT ON remit_assignments WHEN new.subject = 'user:bob' BEGIN SELECT RAISE(ABORT, 'no'); END`,
		`ALTER TABLE remit_assignments ADD CHECK (subject <> 'user:bob')`,
	},
	"event": {
		`CREATE TRIGGER fault BEFORE INSERT ON remit_events WHEN new.subject = 'user:bob' BEGIN SELECT RAISE(ROLLBACK, 'no'); END`,
		`CREATE TABLE known (subject TEXT PRIMARY KEY); INSERT INTO known VALUES (''), ('user:ada'), ('user:cy'), ('user:di');
		ALTER TABLE remit_events ADD FOREIGN KEY (subject) REFERENCES known DEFERRABLE INITIALLY DEFERRED`,
	},
	"tuple": {
		`CREATE TRIGGER fault BEFORE INSERT ON tuple WHEN new.user_object_id = 'bob' BEGIN SELECT RAISE(ABORT, 'no'); END`,
		`ALTER TABLE tuple ADD CHECK (_user <> 'user:bob')`,
	},
}

func TestAChangeThatFailsLeavesNothingAndStopsNoOther(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		for name, fault := range faults {
			t.Run(name, func(t *testing.T) {
				server := start(t, backend)
				if server.Config.DatabaseURL == "" {
					server.Execute(fault.sqlite)
				} else {
					server.Execute(fault.postgres)
				}
				grant := func(user string) call {
					return func() remittest.Reply { return server.Admin().Grant(user, "admin", "repository:r") }
				}
				replies := inOneGroup(t, server, grant("cy"), grant("bob"), grant("di"))
				assert.True(t, changed(replies[0]))
				replies[1].Fails(api.CodeUnavailable)
				assert.True(t, changed(replies[2]))

				mayRead(server, "bob").Fails(api.CodeDenied)
				assert.Equal(t, []string{"grant", "grant", "grant"}, operations(server))
				assert.Len(t, server.Tuples(), 3)
				server.RequireInStep()

				mayRead(server, "ada").OK()
				loads := server.Journal().Stats().CacheLoads
				mayRead(server, "ada").OK()
				assert.Equal(t, loads, server.Journal().Stats().CacheLoads, "the cache works")
			})
		}
	})
}

func TestACallerThatLeavesOrPanicsStopsNoOther(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		server := start(t, backend)
		replies := inOneGroup(t, server,
			func() (none remittest.Reply) {
				assert.Panics(t, func() {
					_ = server.Journal().Write(t.Context(), server.Now, func(*state.Change) error { panic("a bug") })
				})
				return none
			},
			func() remittest.Reply { return server.Admin().Grant("cy", "admin", "repository:r") },
			func() (none remittest.Reply) {
				ctx, leave := context.WithCancel(t.Context())
				defer leave()
				assert.ErrorIs(t, server.Journal().Write(ctx, server.Now, func(c *state.Change) error {
					leave()
					_, err := c.GrantsTo("user:cy")
					return err
				}), context.Canceled)
				return none
			},
			func() remittest.Reply { return server.Admin().Grant("di", "admin", "repository:r") },
		)
		assert.True(t, changed(replies[1]))
		assert.True(t, changed(replies[3]))
		server.RequireInStep()
	})
}

func TestEmbeddedAChangeUsesNoOutboxAndNoPosition(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		server := start(t, backend)
		assert.Zero(t, server.Count(`SELECT COUNT(*) FROM remit_openfga_outbox`))
		assert.Equal(t, 1, server.Count(`SELECT COUNT(*) FROM tuple`))
		assert.Equal(t, 1, server.Count(`SELECT COUNT(*) FROM changelog`))
	})
}

func TestACommitWaitsForTheDiskWhateverTheDatabaseSays(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Postgres)
	server.Execute(`ALTER TABLE remit_changes ADD CHECK (current_setting('synchronous_commit') <> 'off');` + setForDatabase("synchronous_commit = off"))
	another(t, server).Admin().Grant("bob", "admin", "repository:r").OK()
}

// setForDatabase returns the statement that gives new sessions a setting.
func setForDatabase(setting string) string {
	return `DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET ` + setting + `', current_database()); END $$;`
}

func TestAChangeThatHasLockedTheFileCanStillDeliver(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Remote)
	deliver := func(c *state.Change) error {
		_, err := c.Object(c.Catalog().Kind("repository"), "r") // A query sends what the change before has queued.
		return errors.Join(err, server.Store().Deliver(t.Context()))
	}
	replies := inOneGroup(t, server,
		func() remittest.Reply {
			server.Execute(`UPDATE remit_openfga_outbox SET sent = FALSE WHERE position = (SELECT MAX(position) FROM remit_openfga_outbox)`)
			return server.Admin().Grant("bob", "admin", "repository:r")
		},
		func() (none remittest.Reply) {
			assert.NoError(t, server.Journal().Write(t.Context(), server.Now, deliver))
			return none
		})
	replies[0].OK()
	mayRead(server, "bob").OK()
	server.RequireInStep()
}
