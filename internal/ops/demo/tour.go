package demo

import (
	"fmt"
	"io"
	"time"

	"github.com/remit-authz/remit/internal/auth"
)

// A tour says what is in the tenant, and has calls to make on it.
type tour struct{ about, calls string }

// script is for a shell, so that all of it can be pasted at once.
const script = `%s
#
#   %s
#
# Or paste this in another terminal:

TOKEN=%s
API=%s/api/governance/permissions

# What can alice read?
curl -sS -H "Authorization: Bearer $TOKEN" "$API/accessible-objects"
%s
`

// PrintTour writes a link to the console and calls to paste, both as the owner of a catalogue's
// demo, for the server at baseURL. Since they hold a token, w must not be a log.
func PrintTour(w io.Writer, catalog string, key *auth.LocalKey, baseURL string, consoleLink func(baseURL, token string) string) error {
	d, err := find(catalog)
	if err != nil {
		return err
	}
	token, err := key.Mint(auth.Caller{ID: "alice"}, 12*time.Hour)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, script, d.tour.about, consoleLink(baseURL, token), token, baseURL, d.tour.calls)
	return err
}
