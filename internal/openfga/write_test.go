package openfga_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga"
)

type write struct {
	writes  []openfga.Tuple
	deletes []openfga.Key
}

func repeatedWriteIsSkipped(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	lasting, expiring := viewer("ann"), until(viewer("bob"), now)
	f.add(lasting, expiring)
	f.add(lasting, until(expiring, now.In(time.FixedZone("", 3600))), viewer("cy"))
	require.NoError(t, f.Write(t.Context(), nil, nil))
	f.requireOnly(lasting, expiring, viewer("cy"))

	require.NoError(t, f.Write(t.Context(), []openfga.Tuple{lasting}, keysOf(expiring, viewer("cy"))))
	f.requireOnly(lasting)
}

func conflictRefusesTheWholeWrite(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	lasting, expiring, doomed, fresh := viewer("ann"), until(viewer("bob"), now), viewer("cy"), viewer("dee")
	f.add(lasting, expiring, doomed)
	for name, w := range map[string]write{
		"missing key":    {[]openfga.Tuple{fresh}, keysOf(doomed, viewer("absent"))},
		"added expiry":   {[]openfga.Tuple{fresh, until(lasting, now)}, keysOf(doomed)},
		"dropped expiry": {[]openfga.Tuple{fresh, viewer("bob")}, keysOf(doomed)},
		"other expiry":   {[]openfga.Tuple{fresh, until(expiring, now.Add(time.Microsecond))}, keysOf(doomed)},
	} {
		assert.ErrorIs(t, f.Write(t.Context(), w.writes, w.deletes), openfga.ErrConflict, name)
		f.requireOnly(lasting, expiring, doomed)
	}
}

// badWriteIsNoConflict matters because a caller tries again after a conflict.
func badWriteIsNoConflict(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	held, fresh := viewer("ann"), viewer("bob")
	f.add(held)
	bad := map[string]write{
		"too many":              {viewers(openfga.MaxWrite), keysOf(held)},
		"written twice":         {[]openfga.Tuple{fresh, fresh}, nil},
		"deleted twice":         {nil, keysOf(held, held)},
		"written and deleted":   {[]openfga.Tuple{until(held, now)}, keysOf(held)},
		"deleted key not UTF-8": {nil, keysOf(viewer("Zo\xeb"))},
		"computed relation":     {[]openfga.Tuple{fresh, tuple("doc:d", "can_read", "user:ann")}, nil},
		"wildcard":              {[]openfga.Tuple{fresh, viewer("*")}, nil},
		"long object":           {[]openfga.Tuple{fresh, tuple("doc:"+strings.Repeat("a", 253), "viewer", "user:ann")}, nil},
		"year 10000":            {[]openfga.Tuple{until(fresh, time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC))}, nil},
	}
	for _, malformed := range badKeys {
		bad[fmt.Sprintf("%q", malformed)] = write{[]openfga.Tuple{fresh, {Key: malformed}}, keysOf(held)}
	}
	for name, w := range bad {
		err := f.Write(t.Context(), w.writes, w.deletes)
		assert.Error(t, err, name)
		assert.NotErrorIs(t, err, openfga.ErrConflict, name)
		f.requireOnly(held)
	}

	most := viewers(openfga.MaxWrite - 1)
	require.NoError(t, f.Write(t.Context(), most, keysOf(held)))
	f.requireOnly(most...)
}

// race makes the writes at once and returns those that succeeded. The rest must conflict.
func (f fixture) race(contender func(i int) write) (won []write) {
	var (
		racers sync.WaitGroup
		mutex  sync.Mutex
	)
	for i := range 8 {
		racers.Go(func() {
			w := contender(i)
			if err := f.Write(f.t.Context(), w.writes, w.deletes); err != nil {
				assert.ErrorIs(f.t, err, openfga.ErrConflict)
				return
			}
			mutex.Lock()
			defer mutex.Unlock()
			won = append(won, w)
		})
	}
	racers.Wait()
	return won
}

func oneOfRacingDeletesWins(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	baton := viewer("first")
	f.add(baton)
	for round := range 10 {
		won := f.race(func(i int) write {
			return write{[]openfga.Tuple{viewer(fmt.Sprintf("%d-%d", round, i))}, keysOf(baton)}
		})
		require.Len(t, won, 1)
		baton = won[0].writes[0]
		f.requireOnly(baton)
	}
}

func racingFirstWritesLeaveOneTuple(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	for _, contested := range viewers(10) {
		won := f.race(func(i int) write {
			return write{writes: []openfga.Tuple{until(contested, now.Add(time.Duration(i%2)*time.Hour))}}
		})
		require.NotEmpty(t, won)
		for _, w := range won {
			assert.Equal(t, w.writes, f.matching(contested.Key))
		}
	}
}

// A database plans each size, and each mix of equal and different parts, in its own way.
func writeOfAnySizeAndMixWorks(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	shapes := []func(i int) openfga.Tuple{
		func(i int) openfga.Tuple { return viewer(fmt.Sprint(i)) },
		func(i int) openfga.Tuple { return tuple(fmt.Sprint("doc:", i), "parent", "folder:f") },
		func(i int) openfga.Tuple { return tuple(fmt.Sprint("folder:", i), "viewer", fmt.Sprint("user:", i)) },
	}
	for _, size := range []int{1, 2, 3, 4, 5, 6, 8, 12, 20, 50, openfga.MaxWrite} {
		for mix := range 2 * len(shapes) {
			tuples := make([]openfga.Tuple, size)
			for i := range tuples {
				tuples[i] = shapes[(mix+i*(mix/len(shapes)))%len(shapes)](i)
			}
			f.add(tuples...)
			require.NoError(t, f.Write(t.Context(), nil, keysOf(tuples...)), "size %d, mix %d", size, mix)
		}
	}
	f.requireOnly()
}
