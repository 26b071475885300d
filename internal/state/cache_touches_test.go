package state

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestATouchIsNeverOverlookedEvenOnceItIsForgotten(t *testing.T) {
	const touched, untouched topic = 1, 2
	var all touches
	all.touch(10, []topic{touched})
	next := topic(100)
	for tick := int64(11); tick < 15; tick++ {
		assert.False(t, all.untouchedSince(9, []topic{untouched, touched}), tick)
		assert.Equal(t, tick < 14, all.untouchedSince(10, []topic{untouched, touched}), tick)
		many := make([]topic, keptTouches)
		for i := range many {
			many[i], next = next, next+1
		}
		all.touch(tick, many)
		assert.True(t, all.untouchedSince(tick-1, []topic{untouched}), "a change of any size leaves the rest")
		assert.False(t, all.untouchedSince(tick-1, many[:1]))
	}
	assert.LessOrEqual(t, len(all.recent)+len(all.older), 2*keptTouches)
}
