package governance_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const isPublished = `{"Equals":{"resource.status":"published"}}`

// readIf lets a user read the documents of a scope that meet a condition.
func readIf(server *remittest.Server, user, scope, condition string) remittest.Client {
	name := "read-as-" + user
	server.Admin().Define("workspace:w", api.Permissions, name, `{"resource":"document","action":"read","condition":`+condition+`}`).OK()
	server.Admin().Grant(user, name, scope).OK()
	return server.User(user)
}

func setStatus(server *remittest.Server, status string) {
	attributes := api.StoredAttributes{}
	if status != "" {
		attributes["status"] = status
	}
	server.Admin().Post("set-attributes", api.SetAttributesRequest{Object: remittest.Object("document:d"), Attributes: attributes}).OK()
}

func TestAListFollowsAttributesThroughChangesAndMoves(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startWorkspace(t, backend)
		server.Load(func(l *remittest.Loader) {
			nestFolders(l, l.Find("workspace:w"), "a", 2)
			l.Register("document:d", nestFolders(l, l.Find("workspace:w"), "b", 2))
		})
		admin, inA, inAll := server.Admin(), readIf(server, "ann", "folder:a1", isPublished), readIf(server, "bob", "workspace:w", isPublished)
		expect := func(forA, forAll int, after string) {
			t.Helper()
			assert.Equal(t, []int{forA, forAll}, []int{len(inA.Objects("resource_type", "document")), len(inAll.Objects("resource_type", "document"))}, after)
		}
		setStatus(server, "published")
		expect(0, 1, "publishing")
		assert.Equal(t, 2, server.Count(`SELECT COUNT(*) FROM remit_matches WHERE digest = 6107195042115925765`), "the digest is part of the stored format")
		admin.SetParent("document:d", "folder:a2").OK()
		expect(1, 1, "moving it")
		admin.SetParent("folder:a2", "folder:b2").OK()
		expect(0, 1, "moving its folder")
		admin.DeleteAll("folder:a2", false).OK()
		expect(0, 0, "orphaning it")
		admin.SetParent("document:d", "folder:a1").OK()
		expect(1, 1, "attaching it")
		setStatus(server, "draft")
		expect(0, 0, "withdrawing it")
		setStatus(server, "")
		assert.Zero(t, server.Count(`SELECT COUNT(*) FROM remit_matches`))
		setStatus(server, "published")
		admin.DeleteAll("folder:a1", true).OK()
		assert.Zero(t, server.Count(`SELECT COUNT(*) FROM remit_matches`))
	})
}

func TestAListDoesNotReadWhatItsConditionCannotMeet(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startWorkspace(t, backend, uncached)
		server.Load(func(l *remittest.Loader) {
			for _, status := range []string{"draft", "published"} {
				l.SetAttributes(l.Register("document:"+status, l.Find("workspace:w")), api.Attributes{"status": status})
			}
		})
		own := api.SetParentRequest{Object: remittest.Object("document:own"), ParentType: "workspace", ParentID: "w", CreatedBy: "creator"}
		server.Admin().Post("set-parent", own).OK()
		server.Execute(`UPDATE remit_attributes SET body = 'whoever reads this fails' WHERE body LIKE '%draft%'`)

		const unlocked = `"Not":{"Exists":{"resource.lock":true}},` // It has each candidate's attributes read.
		for user, c := range map[string]struct{ condition, want string }{
			"reader":  {`"Equals":{"resource.status":"published"}`, "document:published"},
			"creator": {`"Equals":{"resource.createdBy":"{{user.id}}"}`, "document:own"},
			"named":   {`"In":{"resource.id":["own","never-was","\u0000"]}`, "document:own"},
			"away":    {`"IpAddress":{"request.ip":"10.0.0.0/8"}`, ""},
			"unpaid":  {`"Equals":{"scope.workspace.plan":"pro"}`, ""},
		} {
			reply := readIf(server, user, "workspace:w", "{"+unlocked+c.condition+"}").Post("accessible-objects", api.ObjectsRequest{Type: "document", Context: &api.Context{}})
			assert.Equal(t, c.want, strings.Join(remittest.Decode[api.ObjectsResponse](reply).ObjectIDs, " "), user)
		}
	})
}

func TestAListIsWholeWhereMatchesCannotNarrowIt(t *testing.T) {
	t.Parallel()
	server := startWorkspace(t)
	var all, desks []string
	server.Load(func(l *remittest.Loader) {
		workspace := l.Find("workspace:w")
		for i := range 40 {
			all, desks = append(all, fmt.Sprintf("document:%02d", i)), append(desks, fmt.Sprint(i))
			folder := l.Register(fmt.Sprint("folder:", i), workspace)
			l.SetAttributes(folder, api.Attributes{"desk": i})
			l.SetAttributes(l.Register(all[i], folder), api.Attributes{"desk": i})
		}
	})
	assert.Equal(t, all, readIf(server, "ann", "workspace:w", `{"In":{"resource.desk":[`+strings.Join(desks, ",")+`]}}`).Objects("resource_type", "document"), "many matches")
	assert.Equal(t, all[7:8], readIf(server, "bob", "workspace:w", `{"Equals":{"scope.folder.desk":7}}`).Objects("resource_type", "document"), "a scope below the grant")

	for i, desk := range desks {
		readIf(server, fmt.Sprint("clerk", i), "workspace:w", `{"Equals":{"resource.desk":`+desk+`}}`)
	}
	server.Load(func(l *remittest.Loader) {
		for i := range desks {
			l.Grant("cat", fmt.Sprint("read-as-clerk", i), l.Find("workspace:w"), rules.Never)
		}
	})
	assert.Equal(t, all, server.User("cat").Objects("resource_type", "document"), "many grants, each with a match")

	sent := api.ObjectsRequest{Type: "document", Context: &api.Context{Resource: api.Attributes{"status": "published"}}}
	reply := readIf(server, "dan", "workspace:w", isPublished).Post("accessible-objects", sent)
	assert.Equal(t, all, remittest.Decode[api.ObjectsResponse](reply).ObjectIDs, "a match that the context supplies")
}

func TestAListByCreatorSkipsWhatEitherSideLacks(t *testing.T) {
	t.Parallel()
	server := startWorkspace(t)
	server.Admin().Grant("zoe", "owner", "workspace:other").OK()
	var want []string
	server.Load(func(l *remittest.Loader) {
		// Runs of hers elsewhere, and of others' here, are longer than a round.
		for i := range 900 {
			name, place := fmt.Sprintf("document:%03d", i), "workspace:w"
			if i%50 == 49 {
				name += "-hers"
				want = append(want, name)
			} else if i/150%2 == 0 {
				name, place = name+"-hers", "workspace:other"
			}
			l.Register(name, l.Find(place))
		}
	})
	server.Execute(`UPDATE remit_objects SET creator = 'ann' WHERE id LIKE '%hers'`)
	ann := readIf(server, "ann", "workspace:w", `{"Equals":{"resource.createdBy":"{{user.id}}"}}`)
	assert.Equal(t, want, ann.Objects("resource_type", "document"))
	assert.Equal(t, want[:17], ann.Objects("resource_type", "document", "limit", "17"))
}
