package embedded

import (
	"database/sql"
	"strings"
	"time"

	"github.com/oklog/ulid/v2"
	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/pkg/storage/sqlcommon"
	"github.com/openfga/openfga/pkg/tuple"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/protocol"
)

// tables has the SQL for one store in OpenFGA's stock tables, at version 6. Its rows are those
// that OpenFGA's own datastore writes.
type tables struct {
	db    *database.DB
	store string
	// key names the columns of the primary key, and marks has a parameter for each.
	key, marks string
	// isKey matches those parameters.
	isKey string
	// columns are those that scanTuple reads.
	columns string
}

func tablesOf(db *database.DB, store string) tables {
	key := "store, object_type, object_id, relation, " + db.Dialect("user_object_type, user_object_id, user_relation", "_user")
	marks := strings.Repeat("?, ", strings.Count(key, ",")) + "?"
	user := db.Dialect(`user_object_type || ':' || user_object_id || IIF(user_relation = '', '', '#' || user_relation)`, `_user`)
	// PostgreSQL may take the index by user, in which the object's id has a collation of its own.
	isKey := `(` + key + `) = (` + marks + `)` + db.Dialect("", ` AND object_id COLLATE "C" = $3`)
	return tables{db, store, key, marks, isKey, `object_type || ':' || object_id, relation, ` + user + `, condition_name, condition_context`}
}

func (t tables) keyOf(k openfga.Key, more ...any) []any {
	kind, id := tuple.SplitObject(k.Object)
	row := append(make([]any, 0, 8+len(more)), t.store, kind, id, k.Relation)
	if t.db.Postgres != nil {
		return append(append(row, k.User), more...)
	}
	userKind, userID, userRelation := tuple.ToUserParts(k.User)
	return append(append(row, userKind, userID, userRelation), more...)
}

// write logs every step, and leaves each key as its last step has it.
func (t tables) write(tx *database.Tx, steps []openfga.Step) error {
	last := make(map[openfga.Key]int, len(steps))
	for i, step := range steps {
		last[step.Key] = i
	}
	// SQLite would ask the system for the time at each row, and COPY takes only values.
	at, atMark := []any{time.Now().UTC().Format("2006-01-02 15:04:05.000")}, "?"
	if t.db.Postgres != nil && tx.IsBulk() {
		at = []any{time.Now()}
	} else if t.db.Postgres != nil {
		at, atMark = nil, "NOW()"
	}
	written, logged := make([][]any, 0, len(steps)), make([][]any, 0, len(steps))
	for i, step := range steps {
		condition, err := protocol.ExpiryCondition(step.ExpiresAt)
		if err != nil {
			return err
		}
		name, parameters, err := sqlcommon.MarshalRelationshipCondition(condition)
		if err != nil {
			return err
		}
		id, operation := ulid.Make().String(), openfgav1.TupleOperation_TUPLE_OPERATION_WRITE
		if step.Delete {
			operation = openfgav1.TupleOperation_TUPLE_OPERATION_DELETE
		}
		logged = append(logged, t.keyOf(step.Key, name, parameters, id, int64(operation)))
		switch {
		case last[step.Key] != i:
		case step.Delete:
			tx.Queue(`DELETE FROM tuple WHERE `+t.isKey, t.keyOf(step.Key)...)
		default:
			written = append(written, t.keyOf(step.Key, name, parameters, id, string(tuple.GetUserTypeFromUser(step.User))))
		}
	}
	columns := t.key + ", condition_name, condition_context, ulid"
	values := "VALUES (" + t.marks + ", ?, ?, ?, ?, " + atMark + ")"
	dated := func(row []any) []any { return append(row, at...) }
	database.LoadRows(tx, `INSERT INTO tuple (`+columns+`, user_type, inserted_at) `+values+` ON CONFLICT (`+t.key+`)
		DO UPDATE SET condition_name = excluded.condition_name, condition_context = excluded.condition_context,
		ulid = excluded.ulid, inserted_at = excluded.inserted_at`, written, dated)
	database.LoadRows(tx, `INSERT INTO changelog (`+columns+`, operation, inserted_at) `+values, logged, dated)
	return nil
}

func (t tables) selectWhere(match string) string {
	return `SELECT ` + t.columns + ` FROM tuple WHERE ` + match
}

func scanTuple(row database.Row) (*openfgav1.TupleKey, error) {
	var (
		object, relation, user string
		condition              sql.NullString
		encoded                []byte
		parameters             structpb.Struct
	)
	if err := row.Scan(&object, &relation, &user, &condition, &encoded); err != nil {
		return nil, err
	}
	err := proto.Unmarshal(encoded, &parameters)
	return tuple.NewTupleKeyWithCondition(object, relation, user, condition.String, &parameters), err
}
