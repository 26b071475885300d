package api

import (
	"encoding/json"
	"net/http"
)

// Need says what permission a request needs.
type Need func(*http.Request) CheckRequest

// OnPath needs an action on the object whose id is a wildcard of the route's pattern,
// as "id" is in "GET /agents/{id}".
func OnPath(action, objectType, wildcard string) Need {
	return func(r *http.Request) CheckRequest {
		return CheckRequest{Action: action, Object: Object{Type: objectType, ID: r.PathValue(wildcard)}}
	}
}

// Require returns middleware that needs one permission.
func (g Gate) Require(need Need) func(http.Handler) http.Handler { return g.RequireAll(need) }

// RequireAll returns middleware that needs every one of several permissions.
func (g Gate) RequireAll(needs ...Need) func(http.Handler) http.Handler {
	return middleware(g.AdmitAll, needs)
}

// RequireAny returns middleware that needs at least one of several permissions.
func (g Gate) RequireAny(needs ...Need) func(http.Handler) http.Handler {
	return middleware(g.AdmitAny, needs)
}

func middleware(admit func(*http.Request, ...CheckRequest) *Problem, needs []Need) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			checks := make([]CheckRequest, len(needs))
			for i, need := range needs {
				checks[i] = need(r)
			}
			refusal := admit(r, checks...)
			if refusal == nil {
				next.ServeHTTP(w, r)
				return
			}
			refusal.SetHeaders(w.Header())
			w.Header().Set("Content-Type", "application/problem+json")
			w.WriteHeader(refusal.Status)
			_ = json.NewEncoder(w).Encode(refusal) // it fails only if the end user has left
		})
	}
}

// SetHeaders sets those that go with a gate's refusal, whatever the form of its body.
func (p *Problem) SetHeaders(header http.Header) {
	header.Set("Cache-Control", "no-store")
	switch p.Status {
	case http.StatusUnauthorized:
		header.Set("WWW-Authenticate", "Bearer")
	case http.StatusServiceUnavailable:
		header.Set("Retry-After", "1")
	}
}
