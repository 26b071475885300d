// Package rules decides. It is pure: facts go in, a verdict comes out, and nothing is read
// or written.
//
//	evaluate.go           how a check is decided, and every other question about access
//	who_may_grant.go      who may grant, revoke and edit a role
//	what_a_move_gives.go  what a move may give, to the mover and to others
//	rulebook*.go          what may be stored, by the API, an import or a new catalogue
//
// The other files hold the facts: objects, grants and definitions.
//
// It may import model, api and text.
package rules
