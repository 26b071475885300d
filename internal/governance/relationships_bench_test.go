package governance_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// atSizes runs a benchmark on each database, with a workspace that fill has brought to each size.
func atSizes(b *testing.B, sizes []int, fill func(*remittest.Loader, int), run func(*testing.B, *remittest.Server, int), options ...remittest.Option) {
	b.Helper()
	for _, database := range []string{"sqlite", "postgres"} {
		for _, size := range sizes {
			b.Run(fmt.Sprint(database, "/", size), func(b *testing.B) {
				onDatabase := options
				if database == "postgres" {
					onDatabase = append([]remittest.Option{remittest.Postgres}, options...)
				}
				server := startWorkspace(b, onDatabase...)
				server.Load(func(l *remittest.Loader) { fill(l, size) })
				server.Admin().Grant("gil", "guest", "workspace:w").OK() // Each read looks at the newest commit, which should be an ordinary one.
				if database == "postgres" {
					server.Execute(`VACUUM ANALYZE`) // Autovacuum would, within a minute.
				}
				run(b, server, size)
			})
		}
	}
}

// uncached makes every call do all of its work.
var uncached = remittest.CacheBytes(0)

func fillTeam(l *remittest.Loader, members int) {
	team := l.Register("team:big", l.Find("workspace:w"))
	l.Grant("team:big#member", "viewer", l.Register("document:d", l.Find("workspace:w")), rules.Never)
	for i := range members {
		l.Grant(fmt.Sprintf("user-%06d", i), "member", team, rules.Never)
	}
}

// fillFolder registers a folder with so many objects below it: folders of a hundred documents.
// Each folder's ids are spread among all the others'.
func fillFolder(l *remittest.Loader, name string, objects int) *rules.Object {
	top := l.Register("folder:"+name, l.Find("workspace:w"))
	for i := range objects / 100 {
		folder := l.Register(fmt.Sprint("folder:", name, i), top)
		for n := range 99 {
			l.Register(fmt.Sprintf("document:%02d-%d-%s", n, i, name), folder)
		}
	}
	return top
}

func BenchmarkAddMember(b *testing.B) {
	atSizes(b, []int{100, 10000, 100000}, fillTeam, func(b *testing.B, server *remittest.Server, _ int) {
		owner := server.User("olivia").Unchecked()
		for i := 0; b.Loop(); i++ {
			owner.Grant(fmt.Sprint("new-", i), "member", "team:big").OK()
		}
	})
}

func BenchmarkMoveFolder(b *testing.B) {
	fill := func(l *remittest.Loader, objects int) {
		l.Grant("ann", "owner", fillFolder(l, "big", objects), rules.Never)
		l.Grant("ann", "admin", l.Find("workspace:w"), rules.Never)
		nestFolders(l, l.Find("workspace:w"), "f", 8)
	}
	atSizes(b, []int{100, 10000, 100000}, fill, func(b *testing.B, server *remittest.Server, _ int) {
		ann := server.User("ann").Unchecked()
		for i := 0; b.Loop(); i++ {
			ann.SetParent("folder:big", []string{"folder:f8", "folder:f1"}[i%2]).OK()
		}
	})
}

func checkOften(user string) func(*testing.B, *remittest.Server, int) {
	return func(b *testing.B, server *remittest.Server, _ int) {
		client := server.User(user).Unchecked()
		for b.Loop() {
			require.True(b, client.Can("read", "document:d"))
		}
	}
}

func BenchmarkCheckByTeamSize(b *testing.B) {
	atSizes(b, []int{10000, 100000}, fillTeam, checkOften("user-000007"), uncached)
}

func BenchmarkCheckByOwnTeams(b *testing.B) {
	fill := func(l *remittest.Loader, teams int) {
		fillTeam(l, 0)
		for i := range teams {
			l.Grant("ann", "member", l.Register(fmt.Sprint("team:", i), l.Find("workspace:w")), rules.Never)
		}
	}
	check := func(b *testing.B, server *remittest.Server, size int) {
		server.Admin().Grant("team:0#member", "member", "team:big").OK()
		checkOften("ann")(b, server, size)
	}
	b.Run("uncached", func(b *testing.B) { atSizes(b, []int{100, 1000}, fill, check, uncached) })
	b.Run("warm", func(b *testing.B) { atSizes(b, []int{100, 1000}, fill, check) })
}

// Sixteen levels of two teams have 32,768 paths, and those of twenty have over 10^19.
func BenchmarkCheckByDiamondWidth(b *testing.B) {
	fill := func(l *remittest.Loader, width int) {
		nestTeams(l, api.MaxSetLevels, width)
		l.Grant("team:1-1#member", "viewer", l.Register("document:d", l.Find("workspace:w")), rules.Never)
	}
	atSizes(b, []int{1, 2, 20}, fill, func(b *testing.B, server *remittest.Server, size int) {
		server.Admin().Grant("ann", "member", "team:16-1").OK()
		checkOften("ann")(b, server, size)
	}, uncached)
}

func BenchmarkCheckByFolderDepth(b *testing.B) {
	fill := func(l *remittest.Loader, depth int) {
		l.Register("document:d", nestFolders(l, l.Find("workspace:w"), "f", depth))
	}
	atSizes(b, []int{6, 60}, fill, checkOften("olivia"), uncached)
}

// benchmarkPages times a page of 100 at the start of a list, and one after most of it.
func benchmarkPages(b *testing.B, length int, page func(limit int, cursor string) (items []string, next string)) {
	b.Helper()
	late := ""
	for skip := length * 9 / 10; skip > 0; skip -= api.MaxPageLimit {
		_, late = page(min(skip, api.MaxPageLimit), late)
	}
	for _, start := range [][2]string{{"first", ""}, {"late", late}} {
		b.Run(start[0], func(b *testing.B) {
			for b.Loop() {
				items, _ := page(100, start[1])
				require.Len(b, items, 100)
			}
		})
	}
}

func documentPages(b *testing.B, server *remittest.Server, length int) {
	ann := server.User("ann").Unchecked()
	benchmarkPages(b, length, func(limit int, cursor string) ([]string, string) {
		page := remittest.Decode[api.ObjectsResponse](ann.Get("accessible-objects",
			remittest.Query("", "resource_type", "document", "limit", fmt.Sprint(limit), "cursor", cursor)))
		return page.ObjectIDs, page.NextCursor
	})
}

func BenchmarkObjectsPageByHidden(b *testing.B) {
	fill := func(l *remittest.Loader, hidden int) {
		l.Grant("ann", "viewer", fillFolder(l, "seen", 5000), rules.Never)
		fillFolder(l, "hidden", hidden)
	}
	atSizes(b, []int{10000, 100000}, fill, func(b *testing.B, server *remittest.Server, _ int) { documentPages(b, server, 5000) })
}

func BenchmarkObjectsPageBySeen(b *testing.B) {
	fill := func(l *remittest.Loader, seen int) {
		l.Grant("ann", "viewer", fillFolder(l, "seen", seen), rules.Never)
	}
	atSizes(b, []int{10000, 100000}, fill, documentPages)
}

// The workspace has as many members who may not read the document as the team has who may.
func BenchmarkSubjectsPage(b *testing.B) {
	fill := func(l *remittest.Loader, members int) {
		fillTeam(l, members)
		for i := range members {
			l.Grant(fmt.Sprintf("other-%06d", i), "member", l.Find("workspace:w"), rules.Never)
		}
	}
	atSizes(b, []int{10000, 100000}, fill, func(b *testing.B, server *remittest.Server, members int) {
		owner := server.User("olivia").Unchecked()
		benchmarkPages(b, members, func(limit int, cursor string) ([]string, string) {
			page := subjects(owner, "read", "document:d", "limit", fmt.Sprint(limit), "cursor", cursor)
			return page.Subjects, page.NextCursor
		})
	})
}

// The folder has as many drafts as another has published documents, and their ids take turns.
func BenchmarkObjectsPageByDrafts(b *testing.B) {
	const seen = 2000
	fill := func(l *remittest.Loader, drafts int) {
		folder, other := l.Register("folder:f", l.Find("workspace:w")), l.Register("folder:other", l.Find("workspace:w"))
		for i := range drafts {
			l.SetAttributes(l.Register(fmt.Sprintf("document:%06d-a", i), folder), api.Attributes{"status": "draft"})
			l.SetAttributes(l.Register(fmt.Sprintf("document:%06d-b", i), other), api.Attributes{"status": "published"})
			if i%(drafts/seen) == 0 {
				l.SetAttributes(l.Register(fmt.Sprintf("document:%06d-c", i), folder), api.Attributes{"status": "published"})
			}
		}
	}
	atSizes(b, []int{10000, 100000}, fill, func(b *testing.B, server *remittest.Server, _ int) {
		readIf(server, "ann", "folder:f", isPublished)
		documentPages(b, server, seen)
	})
}
