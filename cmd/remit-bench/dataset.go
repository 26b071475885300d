package main

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"strconv"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// dataset is tenants on one catalogue. Everything follows from a number, so that the driver holds
// no data.
type dataset interface {
	catalog() string
	// facts yields each object before anything that names it.
	facts() iter.Seq[fact]
	// question picks any object, and somebody who is mostly of its tenant.
	question(*rand.Rand) question
	// grant picks one that is not among the facts, and a question that it allows. No two
	// workers get the same one.
	grant(random *rand.Rand, worker int) (fact, question)
	// list picks a question whose object has no id.
	list(*rand.Rand) question
	// peers is how OpenFGA and SpiceDB are asked about it.
	peers() peerModel
	workloads() []workload
}

// fact is a parent link, a grant or, with no subject and no parent, a tenant's top.
type fact struct {
	object  api.Object
	parent  *api.Object
	subject subject.Name
	role    string
	// defines is a custom role, which reads everything in a tenant's top.
	defines string
}

// question asks whether a user may do an action on an object.
type question struct {
	user, action string
	object       api.Object
	// group is the one that the user's token would have, if any.
	group string
	// binding is the grant of a custom role that would allow it, if the user has any such.
	binding *fact
}

func seeded(seed int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(seed), 0)) //nolint:gosec // every side must get the same questions
}

func questionsOf(d dataset, count int, random *rand.Rand) []question {
	questions := make([]question, count)
	for i := range questions {
		questions[i] = d.question(random)
	}
	return questions
}

func numbered(kind string, n int) api.Object {
	return api.Object{Type: kind, ID: kind[:3] + "-" + strconv.Itoa(n)}
}

func userID(n int) string { return "u" + strconv.Itoa(n) }

// eachOf yields the facts of so many parts, one after the other.
func eachOf(parts int, factsOf func(int) []fact) iter.Seq[fact] {
	return func(yield func(fact) bool) {
		for part := range parts {
			for _, f := range factsOf(part) {
				if !yield(f) {
					return
				}
			}
		}
	}
}

func objectFields(o api.Object) string {
	return `"resource_type":"` + o.Type + `","resource_id":"` + o.ID + `"`
}

// export writes the data in the form that remit import reads, and counts its tuples.
func export(d dataset, to io.Writer) (tuples int, _ error) {
	out := bufio.NewWriter(to)
	fmt.Fprintln(out, `{"remit_export":{"version":1}}`)
	for f := range d.facts() {
		switch on := objectFields(f.object); {
		case f.subject == subject.Anyone:
			fmt.Fprintf(out, `{"grant":{"anyone":true,"relation":%q,%s}}`+"\n", f.role, on)
		case f.subject != "":
			fmt.Fprintf(out, `{"grant":{"subject":%q,"relation":%q,%s}}`+"\n", f.subject, f.role, on)
		case f.parent != nil:
			fmt.Fprintf(out, `{"object":{%s,"parent":{%s}}}`+"\n", on, objectFields(*f.parent))
		default:
			fmt.Fprintf(out, `{"object":{%s}}`+"\n", on)
			if f.defines != "" {
				fmt.Fprintf(out, `{"definition":{"scope":{%s},"kind":"roles","name":%q,"body":{"allow":["*:read"]}}}`+"\n", on, f.defines)
			}
			continue
		}
		tuples++
	}
	fmt.Fprintln(out, `{"end":true}`)
	return tuples, out.Flush()
}
