package httpapi

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
)

func TestADeadlineCountsFromTheStartHoweverLateItIsLookedAt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began, ctx := time.Now(), withTimeout(t.Context(), time.Minute)
		defer ctx.end()
		time.Sleep(time.Second)
		child, cancel := context.WithCancel(ctx)
		defer cancel()
		<-child.Done()
		require.Equal(t, time.Minute, time.Since(began))
		require.ErrorIs(t, context.Cause(child), context.DeadlineExceeded)
	})
}

func TestADeadlineEndsWithItsCall(t *testing.T) {
	ctx := withTimeout(t.Context(), time.Hour)
	require.NoError(t, ctx.Err())
	ctx.end()
	require.ErrorIs(t, ctx.Err(), context.Canceled)
}
