package main

import (
	_ "embed"
	"iter"
	"math/rand/v2"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
)

const (
	usersPerWorkspace  = 100
	treesPerWorkspace  = 6
	documentsPerFolder = 10
	tuplesPerWorkspace = 2083

	// A workspace's teams are numbered level by level: 2 departments, each with 2 groups of 3 squads.
	departments, firstSquad, teamsPerWorkspace = 2, 6, 18
	squads                                     = teamsPerWorkspace - firstSquad

	foldersPerTree        = 24
	foldersPerWorkspace   = treesPerWorkspace * foldersPerTree
	documentsPerWorkspace = foldersPerWorkspace * documentsPerFolder
)

var (
	// foldersAtDepth add up to foldersPerTree.
	foldersAtDepth  = []int{1, 2, 2, 3, 3, 4, 4, 5}
	documentActions = []string{"read", "read", "write", "delete"}

	//go:embed models/collaboration.fga
	collaborationForOpenFGA string
	//go:embed models/collaboration.zed
	collaborationForSpiceDB string
)

// collaboration is workspaces with teams three deep, and folders eight deep.
type collaboration struct{ workspaces int }

func newCollaboration(tuples int) collaboration {
	return collaboration{max(5, tuples/tuplesPerWorkspace)}
}

func (collaboration) catalog() string { return "collaboration" }

func (collaboration) peers() peerModel {
	return peerModel{openfga: collaborationForOpenFGA, spicedb: collaborationForSpiceDB}
}

func (collaboration) workloads() []workload { return []workload{teams, firstPages, wholeLists} }

func (d collaboration) facts() iter.Seq[fact] { return eachOf(d.workspaces, workspaceFacts) }

func team(workspace, n int) api.Object { return numbered("team", workspace*teamsPerWorkspace+n) }

func membersOf(workspace, n int) subject.Name {
	return subject.Set{Type: "team", ID: team(workspace, n).ID, Role: "member"}.Name()
}

func outerTeam(n int) int {
	if n >= firstSquad {
		return departments + (n-firstSquad)/3
	}
	return (n - departments) / 2
}

// squadsOf has one for each user, and for every other user a second.
func squadsOf(user int) []int {
	return []int{firstSquad + user%squads, firstSquad + (user+5)%squads}[:1+user%2]
}

func workspaceFacts(w int) []fact {
	workspace := numbered("workspace", w)
	person := func(n int) subject.Name { return subject.User(userID(w*usersPerWorkspace + n%usersPerWorkspace)) }
	facts := []fact{{object: workspace}, {object: workspace, subject: person(0), role: "owner"}}
	for n := range teamsPerWorkspace {
		if facts = append(facts, fact{object: team(w, n), parent: &workspace}); n >= departments {
			facts = append(facts, fact{object: team(w, outerTeam(n)), subject: membersOf(w, n), role: "member"})
		}
	}
	for user := range usersPerWorkspace {
		facts = append(facts, fact{object: workspace, subject: person(user), role: "member"})
		for _, squad := range squadsOf(user) {
			facts = append(facts, fact{object: team(w, squad), subject: person(user), role: "member"})
		}
	}
	for tree := range treesPerWorkspace {
		facts = append(facts, treeFacts(w, tree)...)
	}
	for n := w * documentsPerWorkspace; n < (w+1)*documentsPerWorkspace; n++ {
		document := numbered("document", n)
		facts = append(facts, fact{object: document, parent: new(numbered("folder", n/documentsPerFolder))})
		if n%10 == 3 {
			facts = append(facts, fact{object: document, subject: person(n / 10), role: "owner"})
		} else if n%50 == 7 {
			facts = append(facts, fact{object: document, subject: subject.Anyone, role: "viewer"})
		}
	}
	return facts
}

// treeFacts lets a department read a whole tree, its groups edit from the third level, and squads
// from the sixth.
func treeFacts(w, tree int) (facts []fact) {
	next, above := w*foldersPerWorkspace+tree*foldersPerTree, []api.Object{numbered("workspace", w)}
	for depth, width := range foldersAtDepth {
		var level []api.Object
		for i := range width {
			folder := numbered("folder", next+i)
			level, facts = append(level, folder), append(facts, fact{object: folder, parent: &above[i%len(above)]})
			switch department := tree % departments; depth {
			case 0:
				facts = append(facts, fact{object: folder, subject: membersOf(w, department), role: "viewer"})
			case 2:
				facts = append(facts, fact{object: folder, subject: membersOf(w, departments+2*department+i), role: "editor"})
			case 5:
				facts = append(facts, fact{object: folder, subject: membersOf(w, firstSquad+(4*tree+i)%squads), role: "editor"})
			}
		}
		next, above = next+width, level
	}
	return facts
}

// question picks any document, and nine times in ten somebody of its workspace.
func (d collaboration) question(random *rand.Rand) question {
	workspace := random.IntN(d.workspaces)
	home := workspace
	if random.IntN(10) == 0 {
		home = random.IntN(d.workspaces)
	}
	return question{
		user:   userID(home*usersPerWorkspace + random.IntN(usersPerWorkspace)),
		object: numbered("document", workspace*documentsPerWorkspace+random.IntN(documentsPerWorkspace)),
		action: documentActions[random.IntN(len(documentActions))],
	}
}

// grant adds somebody, whom questions name, to a squad of the other department.
func (d collaboration) grant(random *rand.Rand, worker int) (fact, question) {
	workspace, user := random.IntN(d.workspaces), worker%usersPerWorkspace
	squad, id := firstSquad+(user+squads/2)%squads, userID(workspace*usersPerWorkspace+user)
	tree := outerTeam(outerTeam(squad))
	return fact{object: team(workspace, squad), subject: subject.User(id), role: "member"},
		question{user: id, action: "read", object: numbered("document", workspace*documentsPerWorkspace+tree*foldersPerTree*documentsPerFolder)}
}

// list asks what somebody may write. For reading, the peers would add every public document.
func (d collaboration) list(random *rand.Rand) question {
	return question{user: userID(random.IntN(d.workspaces * usersPerWorkspace)), action: "write", object: api.Object{Type: "document"}}
}
