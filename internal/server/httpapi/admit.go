package httpapi

import "github.com/remit-authz/remit/api"

var errOverloaded = api.CodeOverloaded.Problemf("The server is serving as many requests as it may. Send this one again after Retry-After.")

// lane bounds the requests of one kind that are in flight.
type lane chan struct{}

// newLanes gives lists and changes a lane of their own, since they can wait for
// minutes and must never crowd out checks.
func newLanes(maxInFlight int) (questions, longCalls lane) {
	long := max(1, maxInFlight/4)
	return make(lane, max(1, maxInFlight-long)), make(lane, long)
}

// enter never waits. If it reports true, the caller must leave.
func (l lane) enter() bool {
	select {
	case l <- struct{}{}:
		return true
	default:
		return false
	}
}

func (l lane) leave() { <-l }
