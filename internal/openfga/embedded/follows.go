package embedded

import (
	"context"
	"slices"
	"time"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/pkg/tuple"

	"github.com/remit-authz/remit/internal/openfga"
)

// mostListedTuples keeps a list of users within OpenFGA's depth, of which a link may take two steps.
const mostListedTuples = 12

// follows first has OpenFGA list the relation's users, which goes through only what the relation
// is made of. Each step of a check searches the whole model. But a list may stop short, so only
// a check can say no.
func (m *mirror) follows(ctx context.Context, key openfga.Key, supposed []openfga.Key) (bool, error) {
	if len(supposed) <= mostListedTuples && m.listsUser(ctx, key, supposed) {
		return true, nil
	}
	return m.Check(ctx, key, time.Now(), supposed...)
}

func (m *mirror) listsUser(ctx context.Context, key openfga.Key, supposed []openfga.Key) bool {
	kind, id := tuple.SplitObject(key.Object)
	userType, _, userRelation := tuple.ToUserParts(key.User)
	request := &openfgav1.ListUsersRequest{
		StoreId: m.store, AuthorizationModelId: m.modelID, Object: &openfgav1.Object{Type: kind, Id: id}, Relation: key.Relation,
		UserFilters: []*openfgav1.UserTypeFilter{{Type: userType, Relation: userRelation}},
	}
	for _, k := range supposed {
		request.ContextualTuples = append(request.ContextualTuples, tuple.NewTupleKey(k.Object, k.Relation, k.User))
	}
	list, err := m.inProcess.ListUsers(ctx, request)
	return err == nil && slices.ContainsFunc(list.GetUsers(), func(user *openfgav1.User) bool { return tuple.UserProtoToString(user) == key.User })
}
