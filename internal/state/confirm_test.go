package state_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestAProofCountsOnlyIfOpenFGAConfirmsAllOfIt(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t, remittest.Catalog("documents"))
	server.Admin().Grant("ada", "user", "repository:r").OK()
	server.Admin().Grant("ada", "admin", "repository:r").OK()

	require.NoError(t, server.Journal().Read(t.Context(), server.Now(), func(view *state.View) error {
		repository, err := view.Object(view.Catalog().Kind("repository"), "r")
		require.NoError(t, err)
		facts, err := view.Facts(subject.NamesOf(subject.User("ada")), repository)
		require.NoError(t, err)
		admin, user := facts.Grants[0], facts.Grants[1]
		neverMade := user
		neverMade.Subject = subject.User("eve")

		confirm := func(path ...rules.Grant) (bool, error) {
			claimed := rules.Verdict{Allowed: true, Proofs: []rules.Proof{{Path: path, Entry: &admin.Role.Allow[0]}}}
			verdict, err := view.Confirm(rules.Question{Permission: repository.Kind.Delete, On: repository}, claimed, state.OneProof)
			return verdict.Allowed, err
		}
		allowed, err := confirm(user, admin)
		require.NoError(t, err)
		assert.True(t, allowed)
		for name, path := range map[string]rules.Path{"a hop with no tuple": {neverMade, admin}, "a role that the model gives less": {user}} {
			allowed, err := confirm(path...)
			require.ErrorIs(t, err, openfga.ErrMismatch, name)
			assert.False(t, allowed, name)
		}
		return nil
	}))
}
