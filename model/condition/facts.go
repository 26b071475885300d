package condition

import "time"

// Facts is what a check knows of its subject, its object and the request.
type Facts struct {
	// UserID and UserEmail are missing if they are empty.
	UserID       string
	UserEmail    string
	UserMetadata Attributes
	Resource     Attributes
	// Scopes has scope.TYPE.*, by TYPE as the path spells it.
	Scopes map[string]Attributes
	// Request has request.*. Its key "time" is never read.
	Request Attributes
	Action  Attributes
	// Now is request.time, as RFC 3339 text in UTC. It is missing if it is zero.
	Now time.Time
	// Incomplete says that more facts might have been sent. Exists on an absent
	// attribute is then Unknown, whichever value it tests.
	Incomplete bool
}
