package rules_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

const wiki = `
version: 1
scopes:
  space:
    actions: [read, delete]
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: ["*"]}
      editor: {allow: [page:read, edit-own], grant: [page:read]}
      reader: {allow: [page:read]}
resources:
  page: {parents: [space], actions: [create, read, edit]}
permissions:
  edit-own: {resource: page, action: edit, condition: {StringEquals: {resource.createdBy: "{{user.id}}"}}}
`

const now rules.Instant = 1000

// world is a space with one page, which ann created.
type world struct {
	catalog     *model.Catalog
	space, page *rules.Object
}

func newWorld(t *testing.T) world {
	catalog, err := model.Load("wiki.yaml", func(string) ([]byte, error) { return []byte(wiki), nil })
	require.NoError(t, err)
	space := &rules.Object{UID: 1, Ref: rules.Ref{Type: "space", ID: "s"}, Kind: catalog.Kind("space"), State: rules.Live}
	page := &rules.Object{UID: 2, Ref: rules.Ref{Type: "page", ID: "p"}, Kind: catalog.Kind("page"), State: rules.Live, Parent: space, Creator: "ann"}
	return world{catalog, space, page}
}

// grant is of a role on the space.
func (w world) grant(role string, expires rules.Instant) rules.Grant {
	relation := rules.BuiltinRelation(w.catalog, w.space.Kind, role)
	return rules.Grant{Assignment: rules.NewAssignment(w.space, subject.User("x"), relation, expires), On: w.space, Role: relation.Role}
}

func evaluate(q rules.Question, grants ...rules.Grant) rules.Verdict {
	return rules.Evaluate(q, rules.Facts{Grants: grants, Now: now})
}

func TestAVerdictHasEachProofAndEachReason(t *testing.T) {
	w := newWorld(t)
	read := rules.Question{Permission: model.NewPermission("page", "read"), On: w.page}
	verdict := evaluate(read, w.grant("reader", now), w.grant("editor", now+1), w.grant("owner", rules.Never))

	assert.True(t, verdict.Allowed)
	assert.Equal(t, []string{"editor page:read", "owner *"}, rules.Map(verdict.Proofs, func(p rules.Proof) string { return p.Last().Relation + " " + p.Entry.Source }))
	require.Len(t, verdict.Reasons, 1)
	assert.Equal(t, api.ReasonExpired, verdict.Reasons[0].Code, "a grant ends at the very instant of its expiry")
	assert.Zero(t, evaluate(read))

	read.FirstProof = true
	assert.Len(t, evaluate(read, w.grant("reader", now), w.grant("editor", now+1), w.grant("owner", rules.Never)).Proofs, 1)
}

func TestAConditionAllowsOnlyWhenItIsTrue(t *testing.T) {
	w := newWorld(t)
	claimed := api.Context{Resource: api.Attributes{"createdBy": "bob"}}
	for name, test := range map[string]struct {
		question rules.Question
		reason   api.ReasonCode
	}{
		"the creator":              {rules.Question{Subject: rules.Subject{ID: "ann"}, On: w.page}, ""},
		"a claim against the page": {rules.Question{Subject: rules.Subject{ID: "bob"}, On: w.page, Context: claimed}, api.ReasonConditionFalse},
		"a claim about no page":    {rules.Question{Subject: rules.Subject{ID: "bob"}, On: w.space, Context: claimed}, ""},
		"a claim against one named": {
			rules.Question{Subject: rules.Subject{ID: "bob"}, On: w.space, Context: claimed, Named: w.page}, api.ReasonConditionFalse,
		},
		"no page at all": {rules.Question{Subject: rules.Subject{ID: "ann"}, On: w.space}, api.ReasonMissingAttribute},
	} {
		test.question.Permission = model.NewPermission("page", "edit")
		verdict := evaluate(test.question, w.grant("editor", rules.Never))
		assert.Equal(t, test.reason == "", verdict.Allowed, name)
		assert.Equal(t, test.reason, append(verdict.Reasons, rules.Reason{})[0].Code, name)
		assert.Equal(t, test.reason == api.ReasonMissingAttribute, verdict.Undecided().Allowed, name)
	}
}

func TestNotEvenAnOwnerHasTheZeroPermission(t *testing.T) {
	w := newWorld(t)
	assert.Zero(t, evaluate(rules.Question{On: w.page}, w.grant("owner", rules.Never)))
}

func TestEachClaimFindsItsRoles(t *testing.T) {
	w := newWorld(t)
	for claim, want := range map[rules.Claim][]string{
		rules.HoldsAny: {"reader", "editor", "owner"}, rules.MayHandOut: {"editor", "owner"}, rules.Owns: {"owner"},
	} {
		verdict := evaluate(rules.Question{Claim: claim, On: w.page},
			w.grant("reader", rules.Never), w.grant("editor", rules.Never), w.grant("owner", rules.Never), w.grant("owner", now))
		assert.Equal(t, want, rules.Map(verdict.Proofs, func(p rules.Proof) string { return p.Last().Relation }))
	}
}

func TestARightEndsWithTheFirstHopOfItsPathToExpire(t *testing.T) {
	w := newWorld(t)
	path := rules.Path{w.grant("reader", now+20), w.grant("reader", now+10), w.grant("owner", rules.Never)}
	assert.Nil(t, path.ExpiredAt(now+9))
	assert.Same(t, &path[1], path.ExpiredAt(now+10))

	authority, editor := rules.Authority{Catalog: w.catalog, Rights: []rules.Proof{{Path: path}}}, w.space.Kind.Role("editor")
	require.NoError(t, authority.MayGrant("user:bob", editor, w.space, now+10))
	assert.ErrorContains(t, authority.MayGrant("user:bob", editor, w.space, now+11), "would outlast your own right")
}

// The compiled model and the tables of roles go by Role.Holds.
func TestTheEvaluatorAgreesWithTheCompilerOnEveryShippedRole(t *testing.T) {
	seen := map[model.Holding]bool{}
	for _, name := range model.Shipped() {
		catalog, err := model.Load(name, nil)
		require.NoError(t, err)
		for _, kind := range catalog.Kinds {
			for _, role := range kind.Roles {
				grant := rules.Grant{Assignment: rules.Assignment{Expires: rules.Never}, On: &rules.Object{Kind: kind}, Role: role}
				for _, permission := range kind.Answers {
					holds := role.Holds(permission)
					seen[holds] = true
					verdict := evaluate(rules.Question{Permission: permission, On: grant.On}, grant)
					outright := slices.ContainsFunc(verdict.Proofs, func(p rules.Proof) bool { return p.Entry.Condition == nil })
					assert.Equal(t, holds == model.Held, outright, "%s: %s, %s", name, role.Name, permission)
					assert.Equal(t, holds != model.NotHeld, len(verdict.Proofs)+len(verdict.Reasons) > 0, "%s: %s, %s", name, role.Name, permission)
				}
			}
		}
	}
	assert.Len(t, seen, 3)
}
