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
}

// Close leaves the pool to its owner.
func (datastore) Close() {}

// lookup is a check that may see one stored tuple, and no other. It is in the context under lookupKey.
type (
	lookup struct {
		key    openfga.Key
		from   database.Reader
		tables tables
		// listed are for a list, whose key has no id: they are all that it may see.
		listed []*openfgav1.Tuple
	}
	lookupKey struct{}
)

func (d datastore) ReadUserTuple(ctx context.Context, store string, filter storage.ReadUserTupleFilter, options storage.ReadUserTupleOptions) (*openfgav1.Tuple, error) {
	only, isLookup := ctx.Value(lookupKey{}).(lookup)
	if isLookup && only.key != (openfga.Key{Object: filter.Object, Relation: filter.Relation, User: filter.User}) {
		return nil, storage.ErrNotFound
	}
	if only.from != nil {
		return only.tables.find(ctx, only.from, only.key)
	}
	return d.OpenFGADatastore.ReadUserTuple(ctx, store, filter, options)
}

func (d datastore) Read(ctx context.Context, store string, filter storage.ReadFilter, options storage.ReadOptions) (storage.TupleIterator, error) {
	return buffer(ctx, d.OpenFGADatastore.Read, store, filter, options)
}

func (d datastore) ReadUsersetTuples(ctx context.Context, store string, filter storage.ReadUsersetTuplesFilter, options storage.ReadUsersetTuplesOptions) (storage.TupleIterator, error) {
	return buffer(ctx, d.OpenFGADatastore.ReadUsersetTuples, store, filter, options)
}

func (d datastore) ReadStartingWithUser(ctx context.Context, store string, filter storage.ReadStartingWithUserFilter, options storage.ReadStartingWithUserOptions) (storage.TupleIterator, error) {
	if only, isLookup := ctx.Value(lookupKey{}).(lookup); isLookup {
		return storage.NewStaticTupleIterator(only.starting(filter.ObjectType, filter.Relation, filter.UserFilter)), nil
	}
	return buffer(ctx, d.OpenFGADatastore.ReadStartingWithUser, store, filter, options)
}

func buffer[Filter, Options any](
	ctx context.Context, read func(context.Context, string, Filter, Options) (storage.TupleIterator, error), store string, filter Filter, options Options,
) (storage.TupleIterator, error) {
	if ctx.Value(lookupKey{}) != nil {
		return storage.NewStaticTupleIterator(nil), nil
	}
	iterator, err := read(ctx, store, filter, options)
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
