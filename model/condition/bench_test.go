package condition_test

import (
	"testing"
	"time"

	"github.com/remit-authz/remit/model/condition"
)

func BenchmarkEval(b *testing.B) {
	facts := condition.Facts{
		UserID:   "u1",
		Resource: attributes(b, `{"createdBy":"u1","amount":250.5,"editors":["u0","u1","u2"]}`),
		Request:  attributes(b, `{"ip":"10.1.2.3"}`), Now: time.Date(2029, 1, 1, 0, 0, 0, 0, time.UTC),
	}
	for _, test := range []struct{ name, source string }{
		{"text", `{"StringEquals":{"resource.createdBy":"{{user.id}}"}}`},
		{"number", `{"NumericLessThan":{"resource.amount":500}}`},
		{"array", `{"In":{"user.id":"{{resource.editors}}"}}`},
		{"address", `{"IpAddress":{"request.ip":["10.0.0.0/8","2001:db8::/32"]}}`},
		{"time", `{"DateLessThan":{"request.time":"2030-01-01T00:00:00Z"}}`},
	} {
		b.Run(test.name, func(b *testing.B) {
			parsed := parse(b, test.source)
			b.ReportAllocs()
			for b.Loop() {
				if parsed.Eval(facts).Truth != yes {
					b.Fatal("it does not hold")
				}
			}
		})
	}
}
