package main

import (
	"crypto/rand"
	"strconv"
)

const (
	repeatedCount = 500
	// batchSize leaves room, within OpenFGA's 50 checks a batch, for two probes each.
	batchSize = 25
	pageSize  = 100
)

// workload makes the calls of one worker. Every side gets the same ones.
type workload struct {
	name string
	// worker returns the function that makes a worker's next call.
	worker func(d dataset, seed int, to client) func() error
}

var (
	uniform = workload{"uniform", func(d dataset, seed int, to client) func() error {
		random := seeded(seed)
		return func() error { return ask(to, d.uniformQuestion(random)) }
	}}

	repeated = workload{"repeated", func(d dataset, seed int, to client) func() error {
		questions, random := d.repeatedQuestions(), seeded(seed)
		return func() error { return ask(to, questions[random.IntN(len(questions))]) }
	}}

	mixed = workload{"mixed", func(d dataset, seed int, to client) func() error {
		random := seeded(seed)
		projects := d.skewedProjects(random)
		churn := churning(to, projects)
		return func() error {
			if random.IntN(100) == 0 {
				return churn()
			}
			return ask(to, d.questionIn(projects(), random))
		}
	}}

	batches = workload{"batch of " + strconv.Itoa(batchSize), func(d dataset, seed int, to client) func() error {
		random := seeded(seed)
		return func() error { return ask(to, d.uniformQuestions(batchSize, random)...) }
	}}

	changes = workload{"grants and revokes", func(d dataset, seed int, to client) func() error {
		random := seeded(seed)
		return churning(to, func() int { return random.IntN(d.projects) })
	}}

	firstPages = workload{"first page of " + strconv.Itoa(pageSize), func(d dataset, seed int, to client) func() error {
		random := seeded(seed)
		// These users have a role on the whole of the large tenant.
		return func() error { return to.(remitClient).firstPage(random.IntN(d.largeTenant*usersPerProject/10)*10 + 1) }
	}}
)

func (d dataset) repeatedQuestions() []question { return d.uniformQuestions(repeatedCount, seeded(0)) }

func ask(to client, questions ...question) error {
	_, err := to.check(questions)
	return err
}

// churning returns a call that grants a role to a new user, and takes it back in turn.
func churning(to client, project func() int) func() error {
	last := change{revoke: true}
	return func() error {
		if last.revoke = !last.revoke; !last.revoke {
			last.user, last.project = "guest-"+rand.Text(), project()
		}
		return to.change(last)
	}
}
