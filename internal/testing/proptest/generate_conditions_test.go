package proptest

import (
	"encoding/json"
	"fmt"
	"strings"
)

var (
	isCreator = condition{test: `{"StringEquals":{"resource.createdBy":"{{user.id}}"}}`}
	isSmall   = condition{test: `{"NumericLessThan":{"resource.amount":100}}`}
	notFrozen = condition{test: `{"Not":{"StringEquals":{"resource.state":"frozen"}}}`}
	sameTier  = condition{test: `{"StringEquals":{"resource.tier":"{{role.metadata.tier}}"}}`}

	// basicConditions go into the definitions of every catalogue.
	basicConditions = []condition{isCreator, isSmall, notFrozen, sameTier}

	attributeConditions = []condition{
		{test: `{"StringEquals":{"resource.status":"published"}}`},
		{test: `{"StringEquals":{"resource.assignee":"{{user.email}}"}}`},
		{test: `{"Exists":{"resource.lock":false}}`},
		{test: `{"Or":[{"Exists":{"request.ticket":true}},{"StringEquals":{"action.mode":"dry"}}]}`},
		{test: `{"And":[{"IpAddress":{"request.ip":"10.0.0.0/8"}},{"DateGreaterThan":{"request.time":"2020-01-01T00:00:00Z"}}]}`},
	}

	// conditionJSON has the form in which an export gives each basic condition.
	conditionJSON = func() map[condition]json.RawMessage {
		texts := map[condition]json.RawMessage{}
		for _, when := range basicConditions {
			texts[when] = json.RawMessage(when.test)
		}
		return texts
	}()
)

// scopeConditions read two kinds of scope.
func scopeConditions(tenant, inner string) []condition {
	return []condition{
		{test: fmt.Sprintf(`{"StringEquals":{"scope.%s.plan":"pro"}}`, tenant)},
		{test: fmt.Sprintf(`{"NumericLessThan":{"request.amount":"{{scope.%s.amount}}"}}`, tenant)},
		{test: fmt.Sprintf(`{"Not":{"StringEquals":{"scope.%s.state":"frozen"}}}`, inner)},
		{test: fmt.Sprintf(`{"Or":[{"StringEquals":{"scope.%[1]s.createdBy":"{{user.id}}"}},{"Exists":{"scope.%[1]s.lock":true}}]}`, inner)},
	}
}

// someAttributes has values on both sides of each condition on a resource or a scope, and leaves some out.
func (g *generator) someAttributes() facts {
	return g.someFacts([][2]string{
		{"amount", "99 100"}, {"state", "open frozen"}, {"status", "published published draft " + null}, {"plan", "pro pro free"},
		{"lock", "held " + null}, {"assignee", strings.ToLower(g.people[0].email + " " + g.people[2].email)},
	})
}

// requestFacts has a time that the server must ignore.
func (g *generator) requestFacts() facts {
	return g.someFacts([][2]string{
		{"request.ip", "10.1.2.3 10.1.2.3 192.0.2.1"}, {"request.amount", "1 99"}, {"request.ticket", "t1 " + null},
		{"request.time", "2001-01-01T00:00:00Z"}, {"action.mode", "dry wet"},
	})
}

// someFacts takes pairs of a name and its values.
func (g *generator) someFacts(choices [][2]string) facts {
	chosen := facts{}
	for _, choice := range choices {
		if g.percent(65) {
			chosen[choice[0]] = pick(g, strings.Fields(choice[1]))
		}
	}
	return chosen
}

// bestContexts meet all the conditions that a context can meet, for one tier each.
func bestContexts(who caller) (contexts []facts) {
	for _, tier := range tiers {
		contexts = append(contexts, facts{
			"id": who.id, "createdBy": who.id, "userId": who.id, "amount": "1", "state": "open", "tier": tier, "status": "published",
			"assignee": strings.ToLower(who.email), "request.ip": "10.0.0.1", "request.amount": "1", "request.ticket": "t1",
		})
	}
	return contexts
}
