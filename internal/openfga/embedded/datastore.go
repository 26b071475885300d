package embedded

import (
	"context"
	"errors"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/pkg/storage"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

// datastore is the stock one, but it finishes each query before it returns. A stock iterator
// keeps its connection while the check waits for others, which can deadlock a bounded pool.
type datastore struct {
	storage.OpenFGADatastore
	db *database.DB
}

// Close leaves the pool to its owner.
func (datastore) Close() {}

// transactionKey is that of the *database.Tx in which a check must look for its tuple.
type transactionKey struct{}

func (d datastore) ReadUserTuple(ctx context.Context, store string, filter storage.ReadUserTupleFilter, options storage.ReadUserTupleOptions) (*openfgav1.Tuple, error) {
	tx, ok := ctx.Value(transactionKey{}).(*database.Tx)
	if !ok {
		return d.OpenFGADatastore.ReadUserTuple(ctx, store, filter, options)
	}
	return tablesOf(d.db, store).find(ctx, tx, openfga.Key{Object: filter.Object, Relation: filter.Relation, User: filter.User})
}

func (d datastore) Read(ctx context.Context, store string, filter storage.ReadFilter, options storage.ReadOptions) (storage.TupleIterator, error) {
	iterator, err := d.OpenFGADatastore.Read(ctx, store, filter, options)
	return buffer(ctx, iterator, err)
}

func (d datastore) ReadUsersetTuples(ctx context.Context, store string, filter storage.ReadUsersetTuplesFilter, options storage.ReadUsersetTuplesOptions) (storage.TupleIterator, error) {
	iterator, err := d.OpenFGADatastore.ReadUsersetTuples(ctx, store, filter, options)
	return buffer(ctx, iterator, err)
}

func (d datastore) ReadStartingWithUser(ctx context.Context, store string, filter storage.ReadStartingWithUserFilter, options storage.ReadStartingWithUserOptions) (storage.TupleIterator, error) {
	iterator, err := d.OpenFGADatastore.ReadStartingWithUser(ctx, store, filter, options)
	return buffer(ctx, iterator, err)
}

func buffer(ctx context.Context, iterator storage.TupleIterator, err error) (storage.TupleIterator, error) {
	if err != nil {
		return nil, err
	}
	defer iterator.Stop()
	for tuples := []*openfgav1.Tuple{}; ; {
		switch tuple, err := iterator.Next(ctx); {
		case err == nil:
			tuples = append(tuples, tuple)
		case errors.Is(err, storage.ErrIteratorDone):
			return storage.NewStaticTupleIterator(tuples), nil
		case ctx.Err() == nil && storage.IterIsDoneOrCancelled(err):
			// OpenFGA would take the database's own timeout for the end of the tuples.
			return nil, errors.New(err.Error())
		default:
			return nil, err
		}
	}
}
