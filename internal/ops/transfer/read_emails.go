package transfer

import (
	"strings"
	"unicode"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// mergingEmails passes the lines of an export on. An earlier version kept the composed and
// the decomposed form of an email apart, so one export may grant the same to both. Only the
// grant that lasts longer is passed on.
func mergingEmails(yield func(line) bool) func(line) bool {
	type sameGrant struct {
		name     subject.Name
		relation string
		on       address
	}
	var waiting []line
	at := map[sameGrant]int{}
	return func(l line) bool {
		if l.Grant == nil {
			// The grants on one object stand together, so none of these can have a twin to come.
			for _, grant := range waiting {
				if !yield(grant) {
					return false
				}
			}
			waiting = nil
			clear(at)
			return yield(l)
		}
		grant := l.Grant
		key := sameGrant{subject.Parse(grant.Subject), grant.Relation, address{grant.Object, grant.ProjectID}}
		subjectType, text := key.name.Split()
		if subjectType != model.EmailType || !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
			return yield(l)
		}
		if i, seen := at[key]; !seen || waiting[i].Grant.Subject == grant.Subject {
			at[key], waiting = len(waiting), append(waiting, l)
		} else if rules.Expiry(grant.ExpiresAt) > rules.Expiry(waiting[i].Grant.ExpiresAt) {
			waiting[i] = l
		}
		return true
	}
}
