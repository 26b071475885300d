package condition

import (
	"cmp"
	"regexp"
	"strings"
	"time"
)

// instant is a time, exact to any fraction of a second.
type instant struct {
	// minute is the Unix time at which its minute began.
	minute int64
	// second is two digits and then those of the fraction, which do not end with a zero.
	second string
}

// rfc3339 has the minute, the second, the fraction and the offset. time.Parse alone
// takes other forms as well, refuses a leap second and cuts a fraction short.
var rfc3339 = regexp.MustCompile(`^(\d{4}-\d\d-\d\d[Tt]\d\d:\d\d):([0-5]\d|60)(?:\.(\d+))?([Zz]|[+-](?:[01]\d|2[0-3]):[0-5]\d)$`)

func parseInstant(text string) (instant, bool) {
	parts := rfc3339.FindStringSubmatch(text)
	if parts == nil {
		return instant{}, false
	}
	second, fraction := parts[2], parts[3]
	minute, err := time.Parse("2006-01-02T15:04Z07:00", strings.ToUpper(parts[1]+parts[4]))
	if err != nil || (second == "60" && minute.UTC().Format("15:04") != "23:59") {
		return instant{}, false
	}
	return instant{minute: minute.Unix(), second: second + strings.TrimRight(fraction, "0")}, true
}

func (i instant) compare(other instant) int {
	return cmp.Or(cmp.Compare(i.minute, other.minute), strings.Compare(i.second, other.second))
}
