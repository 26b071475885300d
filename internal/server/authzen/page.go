package authzen

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
)

var errBadToken = api.CodeInvalid.Problemf(
	"page.token is not one of this search's: send back next_token as it came, and change nothing else in the request")

// Limit is the most results that a page may have. Zero is no limit.
type Limit int

// UnmarshalJSON lowers a limit to the size of the largest page.
func (l *Limit) UnmarshalJSON(data []byte) error {
	var limit uint64
	if json.Unmarshal(data, &limit) != nil {
		return api.CodeInvalid.Problemf("page.limit must be a whole number that is not negative")
	}
	*l = Limit(min(limit, api.MaxPageLimit))
	return nil
}

// position is a place in the results of one search. As a token it is
// "limit.digest.cursor". The digest only catches mistakes: every page is authorized anew.
type position struct {
	search []byte
	page   api.Page
}

// position reads the page of a search. A token carries its limit, so that the request
// need not repeat it.
func (s Search) position(call governance.Call, open part) (position, error) {
	question, err := json.Marshal(s.Evaluation)
	at := position{search: fmt.Appendf(question, "%d%q", open, call.ProjectID), page: api.Page{Limit: int(s.Page.Limit)}}
	if err != nil || s.Page.Token == "" {
		return at, err
	}
	parts := strings.SplitN(s.Page.Token, ".", 3)
	if len(parts) != 3 {
		return at, errBadToken
	}
	if at.page.Limit == 0 {
		at.page.Limit, err = strconv.Atoi(parts[0])
	}
	if at.page.Cursor = parts[2]; err != nil || at.token(at.page.Cursor) != s.Page.Token {
		return at, errBadToken
	}
	return at, nil
}

// token returns the token of the page at a cursor, or "" for none.
func (p position) token(cursor string) string {
	if cursor == "" {
		return ""
	}
	digest := sha256.Sum256(fmt.Appendf(nil, "%d.%s.%s", p.page.Limit, cursor, p.search))
	return fmt.Sprintf("%d.%x.%s", p.page.Limit, digest[:8], cursor)
}
