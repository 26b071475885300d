package governance_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestAFolderMovesWithoutTouchingWhatIsInIt(t *testing.T) {
	t.Parallel()
	server := startWorkspace(t)
	server.Load(func(l *remittest.Loader) {
		workspace := l.Find("workspace:w")
		l.Grant("ann", "viewer", nestFolders(l, workspace, "new", 3), rules.Never)
		l.Register("document:d", nestFolders(l, workspace, "old", 6))
	})
	server.Execute(`
		CREATE TABLE written (object BIGINT);
		CREATE TRIGGER added AFTER INSERT ON remit_ancestry BEGIN INSERT INTO written VALUES (new.object); END;
		CREATE TRIGGER removed AFTER DELETE ON remit_ancestry BEGIN INSERT INTO written VALUES (old.object); END`)
	server.User("olivia").SetParent("folder:old2", "folder:new3").OK()
	assert.Equal(t, 1, server.Count(`SELECT COUNT(DISTINCT object) FROM written`))
	assert.Equal(t, []string{"document:d"}, server.User("ann").Objects("resource_type", "document"))

	server.User("olivia").DeleteAll("folder:old1", true).OK()
	assert.True(t, server.User("ann").Can("read", "document:d"), "it is no longer below its old parent")
	server.User("olivia").DeleteAll("folder:new1", true).OK()
	assert.Equal(t, []string{"workspace:w"}, server.User("olivia").Objects())
	server.RequireInStep()
}

func TestAMoveIsJudgedByHowDeepTheFolderIsNow(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startWorkspace(t, backend)
		server.Load(func(l *remittest.Loader) {
			nestFolders(l, l.Find("workspace:w"), "a", 40)
			nestFolders(l, l.Find("workspace:w"), "b", 20)
			nestFolders(l, l.Find("workspace:w"), "c", 10)
		})
		olivia := server.User("olivia")
		assert.Contains(t, olivia.SetParent("folder:a1", "folder:a7").Fails(api.CodeConflict), "below itself")
		olivia.SetParent("folder:c1", "folder:b20").OK()
		assert.Contains(t, olivia.SetParent("folder:b1", "folder:a34").Fails(api.CodeConflict), "65 scopes")
		olivia.SetParent("folder:b1", "folder:a33").OK()
		olivia.SetParent("folder:c1", "workspace:w").OK()
		olivia.SetParent("folder:b1", "folder:a40").OK()
		assert.Contains(t, olivia.SetParent("folder:a1", "folder:c4").Fails(api.CodeConflict), "65 scopes")
		olivia.SetParent("folder:a1", "folder:c3").OK()
	})
}

// The ids are spread so that a page draws on one folder, on all of them, and on a few, and
// so that some pages are taken from the whole workspace and others are not.
func TestPagesOfManyFoldersAndTeamsAddUpToTheWholeList(t *testing.T) {
	t.Parallel()
	for _, options := range [][]remittest.Option{nil, {remittest.Postgres}} {
		server := startWorkspace(t, options...)
		documents, members := []string{}, []string{"team:all#member", "user:olivia"}
		server.Load(func(l *remittest.Loader) {
			workspace := l.Find("workspace:w")
			top, all := l.Register("folder:top", workspace), l.Register("team:all", workspace)
			l.Grant("team:all#member", "viewer", top, rules.Never)
			for i := range 900 { // These are most of the workspace in one stretch of the list.
				l.Register(fmt.Sprintf("document:000-%03d-hidden-%d", 100+i/6, i), workspace)
			}
			for group := range 300 {
				folder, team := l.Register(fmt.Sprint("folder:", group), top), l.Register(fmt.Sprint("team:", group), workspace)
				members = append(members, "team:"+team.ID+"#member")
				l.Grant(members[len(members)-1], "member", all, rules.Never)
				l.Grant("in-every-team", "member", team, rules.Never)
				for n := range map[int]int{7: 200, 8: 30}[group] + 1 {
					id := fmt.Sprintf("%03d-%03d", min(n, 3), group+300*n)
					documents, members = append(documents, "document:"+id), append(members, "user:"+id)
					l.Register("document:"+id, folder)
					l.Grant(id, "member", team, rules.Never)
				}
			}
		})
		var gotDocuments, gotMembers []string
		for cursor := ""; cursor != "" || gotDocuments == nil; {
			page := remittest.Decode[api.ObjectsResponse](server.User("in-every-team").Get("accessible-objects",
				remittest.Query("", "resource_type", "document", "limit", "70", "cursor", cursor)))
			gotDocuments, cursor = append(gotDocuments, page.ObjectIDs...), page.NextCursor
		}
		for cursor := ""; cursor != "" || gotMembers == nil; {
			page := subjects(server.User("olivia"), "read", "folder:7", "limit", "70", "cursor", cursor)
			gotMembers, cursor = append(gotMembers, page.Subjects...), page.NextCursor
		}
		require.Equal(t, slices.Sorted(slices.Values(documents)), gotDocuments)
		require.Equal(t, slices.Sorted(slices.Values(append(members, "user:in-every-team"))), gotMembers)
	}
}
