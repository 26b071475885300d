package embedded_test

import (
	"errors"
	"fmt"
	"io/fs"
	"testing"
	"time"

	"github.com/oklog/ulid/v2"
	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/assets"
	"github.com/openfga/openfga/pkg/storage"
	"github.com/openfga/openfga/pkg/storage/postgres"
	"github.com/openfga/openfga/pkg/storage/sqlcommon"
	"github.com/openfga/openfga/pkg/storage/sqlite"
	"github.com/openfga/openfga/pkg/tuple"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// When this fails, hold tables.go against the new migration and OpenFGA's Write, and then change it.
func TestOpenFGAsTablesAreOfTheVersionThatRemitWrites(t *testing.T) {
	for dir, newest := range map[string]string{
		assets.SqliteMigrationDir:   "006_add_store_ulid_index.sql",
		assets.PostgresMigrationDir: "006_add_collate_index.sql",
	} {
		files, err := fs.Glob(assets.EmbedMigrations, dir+"/*.sql")
		require.NoError(t, err)
		assert.Equal(t, dir+"/"+newest, files[len(files)-1])
	}
}

const ours, theirs = "01ARZ3NDEKTSV4RRFFQ69G5FA0", "01ARZ3NDEKTSV4RRFFQ69G5FA1"

// twins are two stores in one database: Remit writes one, and OpenFGA's own datastore the other.
type twins struct {
	db     *database.DB
	mirror openfga.Mirror
	stock  storage.OpenFGADatastore
}

func newTwins(t *testing.T, b backend) (w twins) {
	server, err := b.open()
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, server.Close()) })
	if b.driver == "sqlite" {
		w.db = testinfra.Database(t, database.Location{File: b.address})
		w.stock, err = sqlite.New(b.address, sqlcommon.NewConfig())
	} else {
		w.db = testinfra.Database(t, database.Location{URL: b.address})
		w.stock, err = postgres.New(b.address, sqlcommon.NewConfig())
	}
	require.NoError(t, err)
	t.Cleanup(w.stock.Close)
	w.mirror = server.Mirror(w.db, "database", ours, "")
	return w
}

func (w twins) write(t *testing.T, steps ...openfga.Step) {
	tx, err := w.db.Begin(t.Context())
	require.NoError(t, err)
	require.NoError(t, w.mirror.Stage(tx, steps))
	require.NoError(t, tx.Commit(t.Context()))

	for _, step := range steps {
		key := tuple.NewTupleKey(step.Object, step.Relation, step.User)
		if !step.ExpiresAt.IsZero() {
			key.Condition = &openfgav1.RelationshipCondition{Name: "unexpired", Context: &structpb.Struct{Fields: map[string]*structpb.Value{
				"expires_at": structpb.NewStringValue(step.ExpiresAt.Format(time.RFC3339Nano)),
			}}}
		}
		if step.Delete {
			require.NoError(t, w.stock.Write(t.Context(), theirs, storage.Deletes{tuple.TupleKeyToTupleKeyWithoutCondition(key)}, nil))
		} else {
			require.NoError(t, w.stock.Write(t.Context(), theirs, nil, storage.Writes{key}))
		}
	}
}

// readBack returns what each of the datastore's reads says of a store.
func (w twins) readBack(t *testing.T, store string) (said []string) {
	ctx := t.Context()
	say := func(read string, key *openfgav1.TupleKey, at time.Time) {
		assert.WithinDuration(t, time.Now(), at, time.Hour, read)
		said = append(said, fmt.Sprint(read, tuple.TupleKeyToString(key), key.GetCondition().GetName(), key.GetCondition().GetContext().AsMap()))
	}
	all := func(read string, iterator storage.TupleIterator, err error) {
		require.NoError(t, err)
		defer iterator.Stop()
		for one, err := iterator.Next(ctx); !errors.Is(err, storage.ErrIteratorDone); one, err = iterator.Next(ctx) {
			require.NoError(t, err)
			say(read, one.GetKey(), one.GetTimestamp().AsTime())
		}
	}
	for from, more := "", true; more; more = from != "" {
		page, next, err := w.stock.ReadPage(ctx, store, storage.ReadFilter{}, storage.ReadPageOptions{Pagination: storage.NewPaginationOptions(7, from)})
		require.NoError(t, err)
		for _, one := range page {
			say("page", one.GetKey(), one.GetTimestamp().AsTime())
			key := one.GetKey()
			found, err := w.stock.ReadUserTuple(ctx, store, storage.ReadUserTupleFilter{Object: key.GetObject(), Relation: key.GetRelation(), User: key.GetUser()}, storage.ReadUserTupleOptions{})
			require.NoError(t, err)
			say("one", found.GetKey(), found.GetTimestamp().AsTime())
		}
		from = next
	}
	usersets, err := w.stock.ReadUsersetTuples(ctx, store, storage.ReadUsersetTuplesFilter{Object: "doc:d", Relation: "viewer"}, storage.ReadUsersetTuplesOptions{})
	all("usersets", usersets, err)
	byUser := storage.ReadStartingWithUserFilter{ObjectType: "doc", Relation: "viewer", UserFilter: []*openfgav1.ObjectRelation{{Object: "user:ann"}}}
	reverse, err := w.stock.ReadStartingWithUser(ctx, store, byUser, storage.ReadStartingWithUserOptions{})
	all("by user", reverse, err)
	changes, _, err := w.stock.ReadChanges(ctx, store, storage.ReadChangesFilter{}, storage.ReadChangesOptions{Pagination: storage.NewPaginationOptions(1000, "")})
	require.NoError(t, err)
	for _, change := range changes {
		say(change.GetOperation().String(), change.GetTupleKey(), change.GetTimestamp().AsTime())
	}
	return said
}

func viewer(object, user string, expiry time.Time) openfga.Step {
	return openfga.Step{Tuple: openfga.Tuple{Key: openfga.Key{Object: object, Relation: "viewer", User: user}, ExpiresAt: expiry}}
}

func deletion(step openfga.Step) openfga.Step {
	return openfga.Step{Tuple: openfga.Tuple{Key: step.Key}, Delete: true}
}

func TestOpenFGAsDatastoreReadsWhatRemitWroteAsItReadsItsOwn(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, b backend) {
		w, never, expiry := newTwins(t, b), time.Time{}, time.Date(2030, 1, 2, 3, 4, 5, 6000, time.UTC)
		ann, bob, cy := viewer("doc:d", "user:ann", never), viewer("doc:d", "user:bob", expiry), viewer("doc:d", "user:cy", never)
		steps := []openfga.Step{ann, bob, viewer("doc:d", "group:x", never), viewer("doc:d", "group:x#member", expiry), viewer("doc:d", "user:*", never)}
		for i := range 150 {
			steps = append(steps, viewer(fmt.Sprintf("doc:%d%%3AZoë", i), "user:ann", never))
		}
		w.write(t, steps...)
		w.write(t, deletion(ann), viewer("doc:d", "user:ann", expiry), deletion(bob), cy, deletion(cy), deletion(steps[2]))
		time.Sleep(5 * time.Millisecond) // Only then does the datastore show the last change.

		got := w.readBack(t, ours)
		assert.Equal(t, w.readBack(t, theirs), got)
		assert.Len(t, got, 2*153+2+151+161, "two reads of each tuple, the usersets, ann's, and the changes")
	})
}

func TestTheChangelogKeepsADay(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, b backend) {
		w := newTwins(t, b)
		w.write(t, viewer("doc:d", "user:ann", time.Time{}))
		user := w.db.Dialect("user_object_type, user_object_id, user_relation", "_user")
		for age, copies := range map[time.Duration]int{25 * time.Hour: 12000, 23 * time.Hour: 10} {
			then := ulid.MustNew(ulid.Timestamp(time.Now().Add(-age)), nil).String()[:16]
			require.NoError(t, w.db.Exec(t.Context(), fmt.Sprintf(`
				WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < %d)
				INSERT INTO changelog (store, object_type, object_id, relation, %s, operation, inserted_at, ulid)
				SELECT store, object_type, object_id, relation, %[2]s, operation, inserted_at, '%s' || (1000000000 + n)
				FROM numbers, changelog WHERE ulid IN (SELECT MAX(ulid) FROM changelog GROUP BY store)`, copies, user, then)))
		}
		require.NoError(t, w.mirror.Trim(t.Context()))
		counts, err := database.Collect(t.Context(), w.db, database.Value[int64], `SELECT COUNT(*) FROM changelog GROUP BY store ORDER BY store`)
		require.NoError(t, err)
		assert.Equal(t, []int64{11, 12011}, counts, "another store's is not Remit's to trim")
	})
}
