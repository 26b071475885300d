package openfga_test

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga"
)

func checkSeesEachWrite(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	grant, question := tuple("folder:f", "viewer", "user:ann"), key("doc:d", "can_read", "user:ann")
	f.add(tuple("doc:d", "parent", "folder:f"))
	for range 5 {
		assert.False(t, f.holds(question, now))
		f.add(grant)
		assert.True(t, f.holds(question, now))
		assert.False(t, f.holds(key("doc:d", "can_read", "user:Ann"), now))
		require.NoError(t, f.Write(t.Context(), nil, keysOf(grant)))
	}
}

func expiryHoldsToTheInstant(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	expiry := now.Add(time.Hour + time.Microsecond)
	f.add(until(viewer("ann"), expiry.Add(999*time.Nanosecond).In(time.FixedZone("", -7*3600))))
	f.requireOnly(until(viewer("ann"), expiry))
	for at, want := range map[time.Time]bool{now: true, expiry.Add(-time.Nanosecond): true, expiry: false, expiry.Add(time.Hour): false} {
		assert.Equal(t, want, f.holds(key("doc:d", "can_read", "user:ann"), at), at)
		allowed, err := f.CheckAny(t.Context(), keysOf(viewer("bob"), viewer("ann")), at)
		require.NoError(t, err)
		assert.Equal(t, want, allowed, at)
	}

	f.add(until(viewer("cy"), time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC)))
	assert.True(t, f.holds(viewer("cy").Key, now))
}

// badKeys are refused by the model or, before that, for their form.
var badKeys = []openfga.Key{
	key("doc:d", "absent", "user:ann"),
	key("absent:d", "viewer", "user:ann"),
	key("doc:d", "viewer", "absent:ann"),
	key("doc:a b", "viewer", "user:ann"),
	key("doc:a:b", "viewer", "user:ann"),
	key("doc:a#b", "viewer", "user:ann"),
	key("doc:d", "viewer", "user:a:b"),
	key("doc:d", "viewer", "user:a b"),
	key("doc:d", "viewer", "user:Zo\xeb"),
	key("doc:d", "viewer", ""),
}

func badCheckIsAnError(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	for _, bad := range badKeys {
		allowed, err := f.Check(t.Context(), bad, now)
		assert.Error(t, err, "%q", bad)
		assert.False(t, allowed)
	}
}

func checkAnyHasNoLimit(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	all := viewers(151) // past both a batch and the contextual tuples of one check
	f.add(all[150])
	for _, test := range []struct {
		tuples []openfga.Tuple
		want   bool
	}{
		{nil, false},
		{all[:1], false},
		{all[150:], true},
		{all[:150], false},
		{all, true},
		{[]openfga.Tuple{all[0], all[0], all[150], all[150]}, true},
	} {
		allowed, err := f.CheckAny(t.Context(), keysOf(test.tuples...), now)
		require.NoError(t, err)
		assert.Equal(t, test.want, allowed, "%d keys", len(test.tuples))
	}
}

func checkAnyReportsAnItemsError(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	f.add(viewer("ann"))
	for _, bad := range badKeys {
		allowed, err := f.CheckAny(t.Context(), []openfga.Key{bad, viewer("bob").Key}, now)
		assert.Error(t, err, "%q", bad)
		assert.False(t, allowed)

		allowed, err = f.CheckAny(t.Context(), []openfga.Key{bad, viewer("ann").Key}, now)
		assert.NoError(t, err, "%q", bad)
		assert.True(t, allowed)
	}
}

func cancelledCallIsAnError(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	f.add(viewer("ann"))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()

	_, err := f.Check(ctx, viewer("bob").Key, now)
	assert.ErrorIs(t, err, context.Canceled)
	_, err = f.CheckAny(ctx, keysOf(viewers(2)...), now)
	assert.ErrorIs(t, err, context.Canceled)
	_, err = f.Read(ctx, openfga.Key{})
	assert.ErrorIs(t, err, context.Canceled)
	assert.ErrorIs(t, f.Write(ctx, viewers(1), nil), context.Canceled)
	f.requireOnly(viewer("ann"))

	// Wherever a deadline falls within a check, it never turns an allow into a deny.
	f.add(tuple("doc:child", "parent", "folder:f"), tuple("folder:f", "viewer", "user:ann"))
	for i := range 100 {
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(i)*25*time.Microsecond)
		allowed, err := f.Check(ctx, key("doc:child", "can_read", "user:ann"), now)
		cancel()
		assert.Equal(t, err == nil, allowed, "%v", err)
	}
}

// checksRunAtOnce has more checks in flight than the database has connections.
func checksRunAtOnce(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	f.add(tuple("doc:d", "parent", "folder:f"), tuple("doc:d", "viewer", "group:g#member"))
	var checks sync.WaitGroup
	for _, grant := range viewers(40) {
		checks.Go(func() {
			grant.Object = "folder:f"
			for _, want := range []bool{false, true} {
				allowed, err := f.Check(t.Context(), key("doc:d", "can_read", grant.User), now)
				assert.NoError(t, err)
				assert.Equal(t, want, allowed)
				assert.NoError(t, f.Write(t.Context(), []openfga.Tuple{grant}, nil))
			}
		})
	}
	checks.Wait()
}

func supposedTupleCountsOnce(t *testing.T, server openfga.Server) {
	f, question := newFixture(t, server), key("doc:~", "can_read", "user:~")
	link, role := key("doc:~", "parent", "folder:~"), key("folder:~", "viewer", "user:~")
	for want, supposed := range map[bool][]openfga.Key{true: {link, role}, false: {role}} {
		allowed, err := f.Check(t.Context(), question, now, supposed...)
		require.NoError(t, err)
		assert.Equal(t, want, allowed)
	}
	assert.False(t, f.holds(question, now))
}
