// Package state is what Remit stores: its SQL tables, the order of changes, and the cache. It
// says what is so, and never who may change it. Nothing else reads or writes the tables.
//
// A View reads. For a question it loads the facts (facts.go, sets.go), and has OpenFGA confirm the
// proof (confirm.go). A Change writes, and keeps rows, tuples and topics in step. The Journal
// hands out both: it puts all changes in one order, and those that wait share a commit.
//
// Each change names the topics that it touches, and each read the topics that it depends on.
// That one rule keeps reads consistent and the cache exact.
//
// It may import openfga, database, rules, model and api.
package state
