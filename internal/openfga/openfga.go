// Package openfga is Remit's whole view of OpenFGA: which tuple stands for which fact, and the
// interfaces that an embedded and a remote adapter share.
//
// It may import database, rules and model.
package openfga

import (
	"context"
	"errors"
	"time"

	"github.com/remit-authz/remit/internal/database"
)

// MaxWrite is the most tuples, writes and deletes together, that one Write takes.
const MaxWrite = 100

// ErrConflict reports a Write that was refused whole because the store did not
// hold what it presumed, or because another write came first.
var ErrConflict = errors.New("tuples changed under the write")

// ErrTooMany reports a Write past a server's own limit, which may be below MaxWrite.
var ErrTooMany = errors.New("too many tuples for one write")

// ErrInvalid reports a call that names something which the model does not admit.
var ErrInvalid = errors.New("not valid under the model")

// ErrNotFound reports a store or a model that does not exist.
var ErrNotFound = errors.New("not found in OpenFGA")

// Key identifies a tuple, in OpenFGA's notation.
type Key struct {
	Object   string `json:"object"`
	Relation string `json:"relation"`
	User     string `json:"user"`
}

func (k Key) String() string { return k.Object + "#" + k.Relation + "@" + k.User }

// Tuple is a Key that holds until ExpiresAt, or for good if that is zero.
type Tuple struct {
	Key
	ExpiresAt time.Time `json:"expires_at,omitzero"`
	// OtherCondition names a condition that is not an expiry as Remit writes one. Only Read sets it.
	OtherCondition string `json:"-"`
}

// Lasts reports whether the tuple is just as Remit writes it for an expiry.
func (t Tuple) Lasts(until time.Time) bool { return t.OtherCondition == "" && t.ExpiresAt.Equal(until) }

// Server is an OpenFGA, embedded or remote. It is safe for concurrent use.
type Server interface {
	// FindStores returns the ids of the stores with this name, oldest first, to the millisecond.
	FindStores(ctx context.Context, name string) ([]string, error)
	// CreateStore returns the id of a new store.
	CreateStore(ctx context.Context, name string) (string, error)
	// LatestModel returns the id of the store's newest model if it says the same
	// as the DSL, and "" if it differs or there is none. An unknown store is
	// ErrNotFound.
	LatestModel(ctx context.Context, storeID, dsl string) (string, error)
	// WriteModel adds a model to the store and returns its id.
	WriteModel(ctx context.Context, storeID, dsl string) (string, error)
	// Store returns the store, pinned to one model. It does no I/O.
	Store(storeID, modelID string) Store
	// Mirror returns the store as that of a database's tables. It does no I/O.
	Mirror(db *database.DB, databaseID, storeID, modelID string) Mirror
	// Close releases the server's connections.
	Close() error
}

// Store is one OpenFGA store under one model. It is safe for concurrent use, and
// every call sees every Write that returned before it began.
type Store interface {
	// Check reports whether the relation holds at the instant now, as if the supposed
	// tuples, at most MaxWrite of them, were stored too.
	Check(ctx context.Context, key Key, now time.Time, supposed ...Key) (bool, error)
	// CheckAny reports whether any of the relations holds at the instant now,
	// however many there are. An error on one is an error unless another holds.
	CheckAny(ctx context.Context, keys []Key, now time.Time) (bool, error)
	// Write applies all of its arguments or none, and no key may stand twice in
	// them. A write of a tuple that exists is skipped. It is ErrConflict when a
	// deleted key is missing, or a written one exists with another expiry; so of
	// two Writes that delete one key, at most one succeeds.
	Write(ctx context.Context, writes []Tuple, deletes []Key) error
	// Read returns every tuple that matches, in no order. Relation and User may be
	// empty; Object may be a bare "type:" if User is set; the zero Key matches all.
	Read(ctx context.Context, filter Key) ([]Tuple, error)
}
