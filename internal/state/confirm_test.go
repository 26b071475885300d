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
	server := remittest.Start(t, remittest.Catalog("collaboration"))
	admin := server.Admin()
	admin.SetParent("team:eng", "workspace:w").OK()
	admin.SetParent("folder:f", "workspace:w").OK()
	admin.Grant("ada", "member", "team:eng").OK()
	admin.Grant("ada", "viewer", "folder:f").OK()
	admin.Grant("team:eng#member", "owner", "folder:f").OK()

	require.NoError(t, server.Journal().Read(t.Context(), server.Now(), func(view *state.View) error {
		folder, err := view.Object(view.Catalog().Kind("folder"), "f")
		require.NoError(t, err)
		ada := rules.Subject{Names: subject.NamesOf(subject.User("ada"))}
		held, err := view.Evaluate(rules.Question{Subject: ada, Claim: rules.HoldsAny, On: folder}, nil)
		require.NoError(t, err)
		member, owner, viewer := held.Proofs[0].Path[0], held.Proofs[0].Path[1], held.Proofs[1].Path[0]
		neverMade := member
		neverMade.Subject = subject.User("eve")

		confirm := func(path ...rules.Grant) (bool, error) {
			claimed := rules.Verdict{Allowed: true, Proofs: []rules.Proof{{Path: path, Entry: &owner.Role.Allow[0]}}}
			verdict, err := view.Confirm(rules.Question{Permission: folder.Kind.Delete, On: folder}, claimed, state.OneProof)
			return verdict.Allowed, err
		}
		allowed, err := confirm(member, owner)
		require.NoError(t, err)
		assert.True(t, allowed)
		for name, path := range map[string]rules.Path{"a hop with no tuple": {neverMade, owner}, "a role that the model gives less": {viewer}} {
			allowed, err := confirm(path...)
			require.ErrorIs(t, err, openfga.ErrMismatch, name)
			assert.False(t, allowed, name)
		}
		return nil
	}))
}
