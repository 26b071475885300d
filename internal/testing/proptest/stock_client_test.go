package proptest

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/openfga/go-sdk/client"
	"github.com/stretchr/testify/require"
)

// stockClient asks OpenFGA as another service would. It has only the SDK, and spells names
// and ids as the manual says.
type stockClient struct {
	t   *testing.T
	sdk *client.OpenFgaClient
	// relations lists the can_ relations of each type in the store's model.
	relations map[string][]string
}

// newStockClient finds the server's only store, and uses its latest model.
func newStockClient(t *testing.T, url string) stockClient {
	sdk, err := client.NewSdkClient(&client.ClientConfiguration{ApiUrl: url})
	require.NoError(t, err)
	found, err := sdk.ListStores(t.Context()).Execute()
	require.NoError(t, err)
	require.Len(t, found.Stores, 1)
	require.NoError(t, sdk.SetStoreId(found.Stores[0].Id))
	latest, err := sdk.ReadLatestAuthorizationModel(t.Context()).Execute()
	require.NoError(t, err)
	require.NoError(t, sdk.SetAuthorizationModelId(latest.AuthorizationModel.Id))

	s := stockClient{t, sdk, map[string][]string{}}
	for _, definition := range latest.AuthorizationModel.TypeDefinitions {
		names := slices.Sorted(maps.Keys(definition.GetRelations()))
		s.relations[definition.Type] = filter(names, func(name string) bool { return strings.HasPrefix(name, "can_") })
	}
	return s
}

// allows is a plain check. A permission that has no relation is given by no role.
func (s stockClient) allows(subject, relation string, on ref, now time.Time) bool {
	objectType := s.typeOf(on.kind)
	if !slices.Contains(s.relations[objectType], relation) {
		return false
	}
	subjectType, id := splitSubject(subject)
	request := client.ClientCheckRequest{
		User: subjectType + ":" + encodeID(id), Relation: relation, Object: objectType + ":" + encodeID(on.id),
		Context: &map[string]any{"now": now.Format(time.RFC3339Nano)},
	}
	reply, err := s.sdk.Check(s.t.Context()).Body(request).Execute()
	require.NoError(s.t, err, "%+v", request)
	return reply.GetAllowed()
}

// write adds a tuple as another service would, and returns a function that deletes it.
func (s stockClient) write(user, relation string, on ref) (undo func()) {
	object := s.typeOf(on.kind) + ":" + encodeID(on.id)
	_, err := s.sdk.WriteTuples(s.t.Context()).Body(client.ClientWriteTuplesBody{{User: user, Relation: relation, Object: object}}).Execute()
	require.NoError(s.t, err)
	return func() {
		_, err := s.sdk.DeleteTuples(s.t.Context()).Body(client.ClientDeleteTuplesBody{{User: user, Relation: relation, Object: object}}).Execute()
		require.NoError(s.t, err)
	}
}

func (s stockClient) typeOf(kind string) string {
	name := snakeCase(kind)
	if _, reserved := s.relations[name+"_record"]; reserved {
		return name + "_record"
	}
	return name
}

func relationOf(permission, kind string) string {
	if resourceOf(permission) == kind {
		return snakeCase("can_" + actionOf(permission))
	}
	return longRelationOf(permission)
}

func longRelationOf(permission string) string {
	return snakeCase("can_" + actionOf(permission) + "_" + resourceOf(permission))
}

var snakeCase = strings.NewReplacer("-", "_", ":", "_").Replace

// splitSubject takes a subject as lists give it, where an email has no prefix.
func splitSubject(subject string) (subjectType, id string) {
	if subjectType, id, found := strings.Cut(subject, ":"); found {
		return subjectType, id
	}
	return "email", subject
}

var escaped = regexp.MustCompile(`[^A-Za-z0-9\-_.@/|]`)

func encodeID(id string) string {
	encoded := escaped.ReplaceAllStringFunc(id, func(character string) (bytes string) {
		for _, b := range []byte(character) {
			bytes += fmt.Sprintf("%%%02X", b)
		}
		return bytes
	})
	if len(encoded) > 180 {
		return fmt.Sprintf("~%x", sha256.Sum256([]byte(encoded)))
	}
	return encoded
}
