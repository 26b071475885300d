// Package proptest holds Remit's property tests, and nothing to import. Random callers make
// random calls on random tenants, through HTTP. The files generate_*_test.go choose the calls.
//
// The first test compares each reply with an oracle: a naive evaluator of the rules, in
// oracle_*_test.go, that shares no logic with the service. It finds where the code differs
// from the rules. The second, in effects_*_test.go, predicts nothing and judges what each
// accepted call did. It finds where the rules themselves fall short.
//
// The seeds are fixed. To search further:
//
//	go test ./internal/testing/proptest -run Oracle -rapid.seed=0 -rapid.checks=200 -rapid.steps=100
//	go test ./internal/testing/proptest -run CouldGrant -timeout 0 -effects.seed=2 -effects.trials=500
package proptest
