package rules

import (
	"math"
	"time"
)

// Instant is a time in microseconds since 1970, or Never.
type Instant int64

// Never is the expiry of what does not expire. It is after every other Instant.
const Never Instant = math.MaxInt64

// At returns the Instant of a time, rounded down.
func At(t time.Time) Instant { return Instant(t.UnixMicro()) }

// Expiry returns the Instant of an optional expiry.
func Expiry(t *time.Time) Instant {
	if t == nil {
		return Never
	}
	return At(*t)
}

// Time returns the instant in UTC, or nil for Never.
func (i Instant) Time() *time.Time {
	if i == Never {
		return nil
	}
	return new(time.UnixMicro(int64(i)).UTC())
}

// String returns the instant as a message has it.
func (i Instant) String() string {
	if i == Never {
		return "none"
	}
	return i.Time().Format(time.RFC3339Nano)
}
