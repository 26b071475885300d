package embedded

import (
	"context"
	"fmt"
	"time"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/pkg/tuple"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

func (m *mirror) Holds(ctx context.Context, from database.Reader, key openfga.Key, now time.Time) (bool, error) {
	stored, err := database.Collect(ctx, from, scanTuple, m.selectWhere(m.isKey), m.keyOf(key)...)
	if err != nil {
		return false, err
	}
	held, err := m.accepted(ctx, stored, now)
	return len(held) > 0, err
}

func (m *mirror) HeldAmong(ctx context.Context, from database.Reader, keys []openfga.Key, now time.Time) ([]openfga.Key, error) {
	stored, err := m.findAll(ctx, from, keys)
	if err != nil {
		return nil, err
	}
	return m.accepted(ctx, stored, now)
}

// accepted returns the stored tuples that count for OpenFGA. It sees no others, so it cannot find another
// way. To expand a relation into the users that the model accepts there costs less than a
// check, but evaluates no condition. So a tuple that has one gets a check.
func (m *mirror) accepted(ctx context.Context, stored []*openfgav1.TupleKey, now time.Time) (held []openfga.Key, _ error) {
	byRelation := map[openfga.Key][]*openfgav1.TupleKey{}
	for _, one := range stored {
		key := openfga.Key{Object: one.GetObject(), Relation: one.GetRelation()}
		if one.GetCondition() == nil {
			byRelation[key] = append(byRelation[key], one)
			continue
		}
		key.User = one.GetUser()
		if holds, err := m.Check(seeingOnly(ctx, one), key, now); err != nil {
			return nil, err
		} else if holds {
			held = append(held, key)
		}
	}
	for key, tuples := range byRelation {
		expanded, err := m.inProcess.Expand(seeingOnly(ctx, tuples...), &openfgav1.ExpandRequest{
			StoreId: m.store, AuthorizationModelId: m.modelID, TupleKey: &openfgav1.ExpandRequestTupleKey{Object: key.Object, Relation: key.Relation},
		})
		if err != nil {
			return nil, fmt.Errorf("OpenFGA: expand: %w", err)
		}
		for _, key.User = range directUsers(expanded.GetTree().GetRoot()) {
			held = append(held, key)
		}
	}
	return held, nil
}

func directUsers(node *openfgav1.UsersetTree_Node) []string {
	users := node.GetLeaf().GetUsers().GetUsers()
	for _, part := range node.GetUnion().GetNodes() {
		users = append(users, directUsers(part)...)
	}
	return users
}

// findAll reads the tuples with some keys, in one query.
func (t tables) findAll(ctx context.Context, from database.Reader, keys []openfga.Key) ([]*openfgav1.TupleKey, error) {
	if t.db.Postgres == nil {
		rows := make([][]string, len(keys))
		for i, key := range keys {
			kind, id := tuple.SplitObject(key.Object)
			userKind, userID, userRelation := tuple.ToUserParts(key.User)
			rows[i] = []string{kind, id, key.Relation, userKind, userID, userRelation}
		}
		return database.Collect(ctx, from, scanTuple, `SELECT `+t.columns+` FROM json_each(?) CROSS JOIN tuple
			ON (`+t.key+`) = (?, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5)`, rows, t.store)
	}
	var kinds, ids, relations, users []string
	for _, key := range keys {
		kind, id := tuple.SplitObject(key.Object)
		kinds, ids, relations, users = append(kinds, kind), append(ids, id), append(relations, key.Relation), append(users, key.User)
	}
	// As in isKey, the id is given in the collation of either index. The offset keeps the planner from hashing the table.
	return database.Collect(ctx, from, scanTuple, `
		SELECT found.* FROM unnest(CAST(? AS TEXT[]), CAST(? AS TEXT[]), CAST(? AS TEXT[]), CAST(? AS TEXT[])) k (kind, id, role, holder)
		CROSS JOIN LATERAL (`+t.selectWhere(`(`+t.key+`) = (?, k.kind, k.id, k.role, k.holder) AND object_id COLLATE "C" = k.id OFFSET 0`)+`) found`,
		kinds, ids, relations, users, t.store)
}
