package httpapi

import (
	"sync"

	"github.com/remit-authz/remit/api"
)

// placesPerFreeOne is how many places a caller may hold for each that they leave free. One caller
// so gets four fifths of a lane, the next four fifths of the rest, and so on.
const placesPerFreeOne = 4

var (
	errOverloaded = api.CodeOverloaded.Problemf("The server is serving as many requests as it may. Send this one again after Retry-After.")
	errGreedy     = api.CodeOverloaded.Problemf("You have as many requests in flight as one caller may. Send this one again after Retry-After.")
)

// lane bounds the requests of one kind that are in flight.
type lane struct {
	mu       sync.Mutex
	free     int
	byCaller map[string]int
}

// newLanes gives lists and changes a lane of their own, since they can wait for
// minutes and must never crowd out checks.
func newLanes(maxInFlight int) (questions, longCalls *lane) {
	long := max(1, maxInFlight/4)
	return &lane{free: max(1, maxInFlight-long), byCaller: map[string]int{}}, &lane{free: long, byCaller: map[string]int{}}
}

// enter never waits. Unless it fails, the caller must leave.
func (l *lane) enter(caller string) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case l.free == 0:
		return errOverloaded
	case l.byCaller[caller] >= placesPerFreeOne*l.free:
		return errGreedy
	}
	l.free--
	l.byCaller[caller]++
	return nil
}

func (l *lane) leave(caller string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.free++
	if l.byCaller[caller]--; l.byCaller[caller] == 0 {
		delete(l.byCaller, caller)
	}
}
