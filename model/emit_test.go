package model_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/pkg/typesystem"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/remit-authz/remit/model"
)

// validatedModel puts the catalogue's JSON through the server's own validation.
func validatedModel(t *testing.T, catalog *model.Catalog) *typesystem.TypeSystem {
	t.Helper()
	text, err := catalog.JSON()
	require.NoError(t, err)
	var parsed openfgav1.AuthorizationModel
	require.NoError(t, protojson.Unmarshal(text, &parsed))
	parsed.Id = "01HVMMBCMGZNT3SED4Z17ECXCA"
	require.NoError(t, parsed.ValidateAll())
	system, err := typesystem.NewAndValidate(t.Context(), &parsed)
	require.NoError(t, err)
	return system
}

// rolesInModel follows a relation as OpenFGA would, up a chain of parents.
func rolesInModel(system *typesystem.TypeSystem, chain []*model.Kind, name string) (roles []string) {
	relation, err := system.GetRelation(chain[0].Type, name)
	if err != nil {
		return nil
	}
	terms := relation.GetRewrite().GetUnion().GetChild()
	if terms == nil {
		terms = append(terms, relation.GetRewrite())
	}
	for _, term := range terms {
		switch hop := term.GetTupleToUserset(); {
		case term.GetThis() != nil:
			roles = append(roles, fmt.Sprint(len(chain), chain[0].Name, "/", name))
		case hop == nil:
			roles = append(roles, rolesInModel(system, chain, term.GetComputedUserset().GetRelation())...)
		case len(chain) > 1:
			roles = append(roles, rolesInModel(system, chain[1:], hop.GetComputedUserset().GetRelation())...)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(roles)))
}

func requireModelAgreesWithRoles(t *testing.T, catalog *model.Catalog) {
	t.Helper()
	system := validatedModel(t, catalog)
	var climb func(chain []*model.Kind)
	climb = func(chain []*model.Kind) {
		for _, permission := range chain[0].Answers {
			var want []string
			for height, kind := range chain {
				for _, role := range kind.Roles {
					if role.HoldsBelow(permission) == model.Held || height == 0 && role.Holds(permission) == model.Held {
						want = append(want, fmt.Sprint(len(chain)-height, kind.Name, "/", role.Relation))
					}
				}
			}
			slices.Sort(want)
			require.Equal(t, want, rolesInModel(system, chain, chain[0].Relation(permission)), "%s on %s", permission, chain[0].Name)
		}
		for _, parent := range chain[len(chain)-1].Parents {
			if len(chain) < 2 || parent != chain[len(chain)-2] { // A scope that nests does so once.
				climb(append(slices.Clone(chain), parent))
			}
		}
	}
	for _, kind := range catalog.Kinds {
		climb([]*model.Kind{kind})
	}
}

func TestShippedModelsSayWhatTheirRolesSay(t *testing.T) {
	for _, name := range model.Shipped() {
		t.Run(name, func(t *testing.T) { requireModelAgreesWithRoles(t, shippedCatalog(t, name)) })
	}
}

func TestRelationNames(t *testing.T) {
	catalog := shippedCatalog(t, "grant")
	assert.Equal(t, "user_record", catalog.Kind("user").Type)
	assert.Equal(t, "can_export_data", catalog.Kind("user").Relation(permissionNamed("user:export-data")))
	assert.Equal(t, "can_revoke_api_key", catalog.Project.Relation(permissionNamed("api-key:revoke")))
	assert.Empty(t, catalog.Project.Relation(permissionNamed("user-session:read")), "it is held only under a condition")
}

func TestNamesThatOpenFGAReservesStillCompile(t *testing.T) {
	words := strings.Fields(`and or but not from in module model schema extend type condition relations relation define
		with true false null self this user email group binding journal position custom-object holder unexpired
		map list bool string int uint double duration timestamp ipaddress any ApiKey a--b`)
	var roles, resources strings.Builder
	for _, word := range words {
		fmt.Fprintf(&roles, "      %q: {allow: '%s:*'}\n", word, word)
		fmt.Fprintf(&resources, "  %q: {parents: [top, other], actions: [%[1]q, can_read, a.b]}\n", word)
	}
	catalog := folder{"main.yaml": "version: 1\nscopes:\n  other:\n  top:\n" +
		"    description: \"one\\ntype intruder\\r  relations %s\"\n" +
		"    roles:\n      2nd Line: {allow: '*:read'}\n" + roles.String() + "resources:\n" + resources.String()}.compiled(t)

	requireModelAgreesWithRoles(t, catalog)
	assert.Equal(t, "api_key", catalog.Kind("apikey").Type)
	assert.Equal(t, "role_2nd_line", catalog.Kind("top").Role("2nd line").Relation)
	assert.Equal(t, "can_read", catalog.Kind("map").Relation(permissionNamed("map:read")))
	assert.Contains(t, catalog.DSL, "# Scope \"top\". one type intruder relations %s\n")
}

func TestOutputIsDeterministic(t *testing.T) {
	first, second := shippedCatalog(t, "platform"), shippedCatalog(t, "platform")
	assert.Equal(t, first.DSL, second.DSL)
	assert.Equal(t, first.Snapshot(), second.Snapshot())
	firstJSON, err := first.JSON()
	require.NoError(t, err)
	secondJSON, err := second.JSON()
	require.NoError(t, err)
	assert.Equal(t, firstJSON, secondJSON)
}

func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		_, err := model.Load("platform", nil)
		require.NoError(b, err)
	}
}
