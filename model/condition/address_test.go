package condition_test

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/remit-authz/remit/internal/testing/testinfra"
	"github.com/remit-authz/remit/model/condition"
)

func TestAnAddressIsInARangeHoweverEitherIsSpelled(t *testing.T) {
	for _, test := range []struct {
		addresses, ranges string
		want              condition.Truth
	}{
		{"10.0.0.0 10.255.255.255 ::ffff:10.1.2.3 ::FFFF:a01:203 ::ffff:10.1.2.3%eth0", "10.0.0.0/8 10.9.9.9/8 ::ffff:10.0.0.0/104 0.0.0.0/0 ::ffff:0:0/96", yes},
		{"9.255.255.255 11.0.0.0 ::ffff:11.0.0.0 ::10.1.2.3 a01:203::", "10.0.0.0/8 ::ffff:10.0.0.0/104", no},
		{"10.1.2.3 ::ffff:10.1.2.3", "10.1.2.3 10.1.2.3/32 ::ffff:10.1.2.3", yes},
		{"10.1.2.3 ::ffff:10.1.2.3", "10.1.2.2 ::/0", no},
		{"fe80::1 FE80:0:0:0:0:0:0:1 fe80::1%eth0", "fe80::/10 fe80::1 ::/0", yes},
		{"fe80::1 fe80::1%eth0", "fe80::2 2001:db8::/32 0.0.0.0/0", no},
	} {
		for address := range strings.FieldsSeq(test.addresses) {
			for within := range strings.FieldsSeq(test.ranges) {
				resource := fmt.Sprintf(`{"ip":%q,"range":%q}`, address, within)
				for _, right := range []string{`"` + within + `"`, `"{{resource.range}}"`} {
					assert.Equal(t, test.want, eval(t, `{"IpAddress":{"resource.ip":`+right+`}}`, resource).Truth, resource)
					assert.Equal(t, opposite[test.want], eval(t, `{"NotIpAddress":{"resource.ip":[`+right+`]}}`, resource).Truth, resource)
				}
			}
		}
	}
}

func TestWhatIsNotAnAddressIsUnknown(t *testing.T) {
	for _, address := range []string{
		`""`, `"office"`, `" 10.1.2.3"`, `"10.1.2"`, `"010.1.2.3"`, `"10.1.2.3:80"`, `"10.1.2.3/32"`, `"10.1.2.3%eth0"`,
		`"10.1.2.3, 10.1.2.4"`, `"[::1]"`, `167838211`, `true`, `["10.1.2.3"]`, `[null]`, `{}`,
	} {
		for _, source := range []string{
			`{"IpAddress":{"resource.ip":"0.0.0.0/0"}}`, `{"NotIpAddress":{"resource.ip":[]}}`, `{"Not":{"IpAddress":{"resource.ip":"::1"}}}`,
		} {
			assert.Equal(t, lacks("resource.ip"), eval(t, source, `{"ip":`+address+`}`), "%s on %s", source, address)
		}
	}
}

func TestWhatIsNotARangeIsRefusedOrUnknown(t *testing.T) {
	for _, within := range []string{
		`""`, `"10.0.0.0/"`, `"10.0.0.0/33"`, `"10.0.0.0/-1"`, `"10.0/8"`, `"::/129"`, `"fe80::1%eth0"`, `"fe80::%eth0/10"`,
		`"::ffff:10.0.0.0/8"`, `"::ffff:10.0.0.0/95"`, `8`, `null`, `{}`,
	} {
		assert.Contains(t, refusal(t, `{"IpAddress":{"resource.ip":`+within+`}}`).Message, "expected an address")
		for _, ranges := range []string{within, `["10.0.0.0/8",` + within + `]`} {
			verdict := eval(t, `{"NotIpAddress":{"resource.ip":"{{resource.ranges}}"}}`, `{"ip":"fe80::1","ranges":`+ranges+`}`)
			assert.Equal(t, lacks("resource.ranges"), verdict, ranges)
		}
	}
}

func TestAListOfRangesMayHoldReferences(t *testing.T) {
	const source = `{"IpAddress":{"resource.ip":["::1","{{resource.vpn}}",{"$ref":"resource.offices"}]}}`
	for resource, want := range map[string]condition.Verdict{
		`{"ip":"::1"}`:                                     {Truth: yes},
		`{"ip":"::2","vpn":"::2"}`:                         {Truth: yes},
		`{"ip":"::2","offices":["bad","::/64"]}`:           {Truth: yes},
		`{"ip":"::2","vpn":"::3","offices":[]}`:            {Truth: no},
		`{"ip":"::2","vpn":"::3","offices":["bad","::4"]}`: lacks("resource.offices"),
		`{"ip":"::2","vpn":"::3","offices":[["::2"]]}`:     lacks("resource.offices"),
		`{"ip":"::2"}`:                                     lacks("resource.offices", "resource.vpn"),
		`{"vpn":"::3","offices":[]}`:                       lacks("resource.ip"),
	} {
		assert.Equal(t, want, eval(t, source, resource), resource)
	}
}

// The addresses are few, so that ranges repeat, touch and nest.
func TestAListOfRangesAgreesWithPackageNet(t *testing.T) {
	parsed := parse(t, `{"IpAddress":{"request.ip":"{{resource.ranges}}"}}`)
	draw := func(t *rapid.T) (address string, bits int) {
		form := rapid.SampledFrom([]string{"10.0.0.%d", "::ffff:10.0.0.%d", "::10.0.0.%d"}).Draw(t, "form")
		if bits = 32; strings.Contains(form, ":") {
			bits = 128
		}
		return fmt.Sprintf(form, rapid.IntRange(0, 31).Draw(t, "host")), bits
	}
	testinfra.SeedRapid(t)
	rapid.Check(t, func(t *rapid.T) {
		var ranges []any
		var networks []*net.IPNet
		for range rapid.IntRange(0, 12).Draw(t, "ranges") {
			address, bits := draw(t)
			text := fmt.Sprintf("%s/%d", address, bits-rapid.IntRange(0, 4).Draw(t, "width"))
			_, network, err := net.ParseCIDR(text)
			require.NoError(t, err)
			ranges, networks = append(ranges, text), append(networks, network)
		}
		for range 20 {
			address, _ := draw(t)
			want := no
			for _, network := range networks {
				if network.Contains(net.ParseIP(address)) {
					want = yes
				}
			}
			facts := condition.Facts{Request: condition.Attributes{"ip": address}, Resource: condition.Attributes{"ranges": ranges}}
			require.Equal(t, want, parsed.Eval(facts).Truth, "%s in %s", address, ranges)
		}
	})
}
