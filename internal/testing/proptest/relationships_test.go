package proptest

import (
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

func TestRandomCataloguesAreValid(t *testing.T) {
	for choice := range 1 << len(allFeatures) {
		t.Run(strconv.Itoa(choice), func(t *testing.T) {
			chosen := filter(allFeatures, func(f feature) bool { return choice>>slices.Index(allFeatures, f)&1 == 1 })
			_, err := model.Load(randomProfile(t, chosen...).catalog, os.ReadFile)
			require.NoError(t, err)
		})
	}
}
