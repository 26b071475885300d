package governance

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestACallerWithManyCallsHoldsUpNobodyElse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		queue, admitted := newTurns(2, 1), make(chan string, 20)
		ctx, cancel := context.WithCancel(t.Context())
		for _, caller := range []string{"eager", "eager", "eager", "other", "eager", "late"} {
			go func() {
				if done, err := queue.take(ctx, caller, 1); err == nil {
					admitted <- caller
					<-ctx.Done()
					done()
				}
			}()
			synctest.Wait()
		}
		require.Len(t, admitted, 2)
		assert.Equal(t, []string{"eager", "other"}, []string{<-admitted, <-admitted})
		cancel()
		synctest.Wait()
		assert.Empty(t, queue.byCaller)
		assert.True(t, queue.places.TryAcquire(2))
	})
}

func TestALargeCallFillsAllOfItsCallersPlaces(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		queue := newTurns(100, 4)
		done, err := queue.take(t.Context(), "eager", 1000)
		require.NoError(t, err)
		waiting, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		_, err = queue.take(waiting, "eager", 1)
		require.ErrorIs(t, err, context.DeadlineExceeded)
		done()
		for range 4 {
			_, err = queue.take(t.Context(), "eager", 1)
			require.NoError(t, err)
		}
	})
}
