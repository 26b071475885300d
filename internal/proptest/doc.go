// Package proptest holds Remit's property test, and nothing to import. Random callers
// make random calls on random tenants, through HTTP, and each reply is compared with an
// oracle: a naive evaluator of the rules that shares no logic with the service.
//
// The files oracle_*_test.go are the oracle, generate_*_test.go choose the calls, and
// the rest state the properties. The seed is fixed. To search further:
//
//	go test ./internal/proptest -rapid.seed=0 -rapid.checks=200 -rapid.steps=100
package proptest
