package governance_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/testing/remittest"
)

// OpenFGA follows only so many links in one check. The deepest catalogue has several times that.
func TestTheDeepestCatalogueIsAnsweredAtEveryLevel(t *testing.T) {
	t.Parallel()
	const levels = 92
	var catalog strings.Builder
	catalog.WriteString("version: 1\nscopes:\n  u0: {roles: {head: {allow: [crate:view], also_on: [u60]}, guest: {allow: [crate:lift]}}}\n")
	for level := 1; level < levels; level++ {
		fmt.Fprintf(&catalog, "  u%d: {parents: u%d}\n", level, level-1)
	}
	fmt.Fprintf(&catalog, "resources:\n  crate: {parents: u%d, actions: [view, lift]}\n", levels-1)
	path := filepath.Join(t.TempDir(), "deep.yaml")
	require.NoError(t, os.WriteFile(path, []byte(catalog.String()), 0o600))

	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := remittest.Start(t, backend, remittest.Catalog(path))
		admin, above := server.Admin(), "u0:a"
		for level := 1; level < levels; level++ {
			unit := fmt.Sprintf("u%d:a", level)
			admin.SetParent(unit, above).OK()
			above = unit
		}
		admin.SetParent("crate:c", above).OK()
		admin.Grant("mira", "head", "u0:a").OK()
		admin.Grant("teo", "head", "u60:a").OK()
		admin.Grant("una", "guest", "u0:a").OK()

		mira := server.User("mira")
		for _, level := range []int{0, 23, 24, 25, 26, 48, 49, 50, levels - 1} {
			assert.True(t, mira.Can("crate:view", fmt.Sprintf("u%d:a", level)), level)
		}
		assert.True(t, server.User("teo").Can("view", "crate:c"))
		assert.False(t, server.User("teo").Can("crate:view", "u59:a"))
		assert.False(t, server.User("una").Can("view", "crate:c"))
		assert.Equal(t, []string{"crate:c"}, mira.Objects("resource_type", "crate"))
	})
}
