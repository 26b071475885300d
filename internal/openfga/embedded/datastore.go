package embedded

import (
	"context"
	"errors"
	"slices"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/pkg/storage"
)

// datastore is the stock one, but it finishes each query before it returns. A stock iterator
// keeps its connection while the check waits for others, which can deadlock a bounded pool.
type datastore struct {
	storage.OpenFGADatastore
}

// Close leaves the pool to its owner.
func (datastore) Close() {}

type visibleKey struct{}

// seeingOnly returns a context in which OpenFGA takes these for all the stored tuples. They must have
// one object and one relation. Only a read that names both finds them.
func seeingOnly(ctx context.Context, tuples ...*openfgav1.TupleKey) context.Context {
	return context.WithValue(ctx, visibleKey{}, tuples)
}

// visible returns the tuples of an object and a relation, if the context is one of seeingOnly.
func visible(ctx context.Context, object, relation string) (found []*openfgav1.Tuple, isLimited bool) {
	tuples, isLimited := ctx.Value(visibleKey{}).([]*openfgav1.TupleKey)
	for _, key := range tuples {
		if key.GetObject() == object && key.GetRelation() == relation {
			found = append(found, &openfgav1.Tuple{Key: key})
		}
	}
	return found, isLimited
}

func (d datastore) ReadUserTuple(ctx context.Context, store string, filter storage.ReadUserTupleFilter, options storage.ReadUserTupleOptions) (*openfgav1.Tuple, error) {
	found, isLimited := visible(ctx, filter.Object, filter.Relation)
	if !isLimited {
		return d.OpenFGADatastore.ReadUserTuple(ctx, store, filter, options)
	}
	if at := slices.IndexFunc(found, func(t *openfgav1.Tuple) bool { return t.GetKey().GetUser() == filter.User }); at >= 0 {
		return found[at], nil
	}
	return nil, storage.ErrNotFound
}

func (d datastore) Read(ctx context.Context, store string, filter storage.ReadFilter, options storage.ReadOptions) (storage.TupleIterator, error) {
	if found, isLimited := visible(ctx, filter.Object, filter.Relation); isLimited && filter.User == "" {
		return storage.NewStaticTupleIterator(found), nil
	}
	return buffer(ctx, d.OpenFGADatastore.Read, store, filter, options)
}

func (d datastore) ReadUsersetTuples(ctx context.Context, store string, filter storage.ReadUsersetTuplesFilter, options storage.ReadUsersetTuplesOptions) (storage.TupleIterator, error) {
	return buffer(ctx, d.OpenFGADatastore.ReadUsersetTuples, store, filter, options)
}

func (d datastore) ReadStartingWithUser(ctx context.Context, store string, filter storage.ReadStartingWithUserFilter, options storage.ReadStartingWithUserOptions) (storage.TupleIterator, error) {
	return buffer(ctx, d.OpenFGADatastore.ReadStartingWithUser, store, filter, options)
}

func buffer[Filter, Options any](
	ctx context.Context, read func(context.Context, string, Filter, Options) (storage.TupleIterator, error), store string, filter Filter, options Options,
) (storage.TupleIterator, error) {
	if ctx.Value(visibleKey{}) != nil {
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
