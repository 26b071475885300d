package httpapi

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachCallerLeavesAFifthOfWhatIsFree(t *testing.T) {
	_, lane := newLanes(1024)
	fill := func(caller string) (places int) {
		for lane.enter(caller) == nil {
			places++
		}
		return places
	}
	assert.Equal(t, []int{205, 41, 8}, []int{fill("a"), fill("b"), fill("c")})
	require.ErrorIs(t, lane.enter("a"), errGreedy)
	assert.Equal(t, 2, fill("d"))
	assert.Zero(t, fill("e"))
	lane.leave("d")
	lane.leave("d")
	assert.NotContains(t, lane.byCaller, "d")
	assert.Equal(t, 2, fill("e"))
}
