package openfga

import (
	"context"
	"errors"
	"time"

	"github.com/remit-authz/remit/internal/database"
)

// ErrMismatch reports a store that does not hold what the database says was written to it.
var ErrMismatch = errors.New("the OpenFGA store and the database are out of step")

// ErrBehind reports a store that was restored to an earlier state, from which Deliver brings it back.
var ErrBehind = errors.New("the OpenFGA store has lost tuples that were written to it")

// Step is the write of one tuple, in place of any with its key, or else the deletion of that key.
// Its JSON is a stored format.
type Step struct {
	Tuple
	Delete bool `json:"delete,omitempty"`
}

// Mirror is the store that goes with Remit's tables. Its tuples change when they do.
type Mirror interface {
	Store
	// IsEmbedded reports whether OpenFGA runs in this process.
	IsEmbedded() bool
	// Holds reports whether this very tuple is stored and has not expired, where Check would also
	// follow usersets. An embedded OpenFGA looks for it as the reader sees the tables.
	Holds(ctx context.Context, from database.Reader, key Key, now time.Time) (bool, error)
	// HeldAmong is Holds for many keys, at less cost. It returns those that hold.
	HeldAmong(ctx context.Context, from database.Reader, keys []Key, now time.Time) ([]Key, error)
	// Follows is Check for stand-ins, of which nothing is stored. Only the supposed tuples count.
	Follows(ctx context.Context, key Key, supposed ...Key) (bool, error)

	// Claim takes the store for this database, and reports false if it is in use for another. It
	// calls loadModel, for the id of a model, only once it has found the store free.
	Claim(ctx context.Context, loadModel func() (string, error)) (bool, error)
	// Start readies the store for this process.
	Start(ctx context.Context) error

	// Stage makes the steps, in their order, part of a transaction that has recorded its commit.
	Stage(tx *database.Tx, steps []Step) error
	// Deliver returns once every step that was committed before the call is in the store.
	Deliver(ctx context.Context) error
	// Verify confirms that the store answers, and has lost nothing that was delivered. It is
	// ErrMismatch if only a repair can help.
	Verify(ctx context.Context) error
	// Trim forgets old history.
	Trim(ctx context.Context) error

	// Compare returns how the store differs from the tuples that the tables call for, as a
	// transaction sees them. It empties the map.
	Compare(ctx context.Context, tx *database.Tx, wanted map[Key]time.Time) ([]Difference, error)
	// Rejoin ends an ErrMismatch once the transaction commits. That must mend every difference.
	Rejoin(ctx context.Context, tx *database.Tx) error
}

// Author says who wrote a tuple.
type Author int

// The authors.
const (
	ByRemit Author = iota
	ByAnother
	// ByUnknown wrote a tuple that may be either's.
	ByUnknown
)

// Difference is a key under which the store does not have what the tables call for. Wanted or
// Stored is nil where there is no tuple.
type Difference struct {
	Key
	Wanted, Stored *Tuple
	// Author is that of a tuple which is stored and not wanted.
	Author Author
}

// Differences compares all of a store's tuples with the wanted ones, and empties the map.
func Differences(wanted map[Key]time.Time, stored []Tuple) (found []Difference) {
	for _, tuple := range stored {
		if expiry, ok := wanted[tuple.Key]; !ok {
			found = append(found, Difference{Key: tuple.Key, Stored: &tuple})
		} else if !tuple.Lasts(expiry) {
			found = append(found, Difference{Key: tuple.Key, Stored: &tuple, Wanted: &Tuple{Key: tuple.Key, ExpiresAt: expiry}})
		}
		delete(wanted, tuple.Key)
	}
	for key, expiry := range wanted {
		found = append(found, Difference{Key: key, Wanted: &Tuple{Key: key, ExpiresAt: expiry}})
	}
	clear(wanted)
	return found
}
