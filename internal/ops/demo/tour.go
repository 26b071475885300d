package demo

import (
	"fmt"
	"io"
	"time"

	"github.com/remit-authz/remit/internal/auth"
)

// tour is a shell script, so that all of it can be pasted at once.
const tour = `
# The demo tenant is organization acme, with the projects search and billing.
# alice owns it, bob is an admin, carol a dev, dave@example.com operates billing,
# and the group /support views search. frank develops search for 30 days, and grace
# approves invoices below 1000 in billing. Open the console, as alice:
#
#   %s
#
# Or paste this in another terminal:

TOKEN=%s
API=%s/api/governance/permissions

# What can alice read?
curl -sS -H "Authorization: Bearer $TOKEN" "$API/accessible-objects"

# May erin run the agent? Not yet.
curl -sS -H "Authorization: Bearer $TOKEN" "$API/check" \
  -d '{"user_id":"erin","action":"execute","resource_type":"agent","resource_id":"indexer"}'

# Make her an operator of its project.
curl -sS -H "Authorization: Bearer $TOKEN" "$API/grant" \
  -d '{"user_or_group":"erin","relation":"operator","resource_type":"project","resource_id":"search"}'

# Now she may, and this says why.
curl -sS -H "Authorization: Bearer $TOKEN" "$API/explain" \
  -d '{"user_id":"erin","action":"execute","resource_type":"agent","resource_id":"indexer"}'

# Take the role back.
curl -sS -H "Authorization: Bearer $TOKEN" "$API/revoke" \
  -d '{"user_or_group":"erin","relation":"operator","resource_type":"project","resource_id":"search"}'

`

// PrintTour writes a link to the console and calls to paste, both as the demo's owner,
// for the server at baseURL. Since they hold a token, w must not be a log.
func PrintTour(w io.Writer, key *auth.LocalKey, baseURL string, consoleLink func(baseURL, token string) string) error {
	token, err := key.Mint(auth.Caller{ID: "alice"}, 12*time.Hour)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, tour, consoleLink(baseURL, token), token, baseURL)
	return err
}
