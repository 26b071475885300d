package subject_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/text/unicode/norm"

	"github.com/remit-authz/remit/internal/rules/subject"
)

func TestEverySpellingOfAnEmailIsOneName(t *testing.T) {
	for _, email := range []string{"Zoë@Example.com", "ÅSA@bücher.example", "\u212bsa@example.com", "J\u030cin@example.com", "한글@example.com", "İz@example.com"} {
		name := subject.Parse(email)
		assert.Equal(t, name, subject.Parse(norm.NFD.String(email)), email)
		assert.Equal(t, name, subject.Parse(norm.NFC.String(email)), email)
		assert.Equal(t, name, subject.Parse(string(name)), email)
		assert.True(t, norm.NFC.IsNormalString(string(name)), email)
	}
	assert.NotEqual(t, subject.Parse("kate@example.com"), subject.Parse("\u212aate@example.com"), "the Kelvin sign does not pass for a K")
	assert.NotEqual(t, subject.Parse("Zoë"), subject.Parse(norm.NFD.String("Zoë")), "an id is its bytes")
}

func TestASlipIsNamedWithWhatWasMeant(t *testing.T) {
	for _, text := range []string{
		" mira@x.example", "mira@x.example ", "\u00a0mira@x.example", "mira@x.example\u200e", "mi\u200bra@x.example",
		"Mira Voss <mira@x.example>", `"Voss, Mira" <mira@x.example>`, "<mira@x.example>", "Mira <mira@x.example>;",
		"mailto:mira@x.example", "MAILTO:mira@x.example?subject=hi", "<mailto:mira@x.example>",
		"mira@x.example,", "mira@x.example.", `"mira@x.example"`, "'mira@x.example'", "(mira@x.example)",
		"“mira@x.example”", "‘mira@x.example’", "«mira@x.example»", "[mira@x.example]", "`mira@x.example`", "mira@x.example\u3000",
		`"m@y.example" <mira@x.example>`,
		"mira@x.example, teo@x.example", "mira@x.example;teo@x.example", "mira@x.example teo@x.example", "M <mira@x.example>; T <teo@x.example>",
	} {
		assert.Contains(t, subject.Slip(text), " 'mira@x.example'", "%q", text)
		assert.Empty(t, subject.Slip("user:"+text)+subject.Doubt("user:"+text), "%q", text)
	}
}

func TestADoubtfulSubjectIsNoSlip(t *testing.T) {
	for text, want := range map[string]string{
		"Group:/x": "'group:/x'", "group: /x": "'group:/x'", "group:/x ": "'group:/x'", "USER:mira": "'user:mira'", "email:a@b": "'a@b'",
		" mira": "'mira'", "mira\u200b": `'mira\u200b'`, "1.23E+11": "rounded", "4,56e+12": "rounded", "#N/A": "spreadsheet",
		"mira; teo": "one user's id", "Mira mira@x.example": "one user's id", "group:/a; group:/b": "several groups",
		"a@x,com": "an address", "a@x.com,bob": "an address", "John<j@x.com": "an address", "a@x.com/b@x.com": "an address", "a＠x.com": "an address",
		"SMTP:a@x.com": "'a@x.com'",
	} {
		assert.Empty(t, subject.Slip(text), "%q", text)
		assert.Contains(t, subject.Doubt(text), want, "%q", text)
	}
}

func TestRealNamesRaiseNoDoubt(t *testing.T) {
	for _, text := range []string{
		"alice", "Alice@Example.com", "o'brien+tag@example.com", "'tis@example.com", "auth0|42", "samlp|corp|a@b.example", "Zoë Q", "*",
		"agent:acme:p1:bot", "s3://b/k#v2", "corp:mira@x.example", "cn=a@b,ou=c@d", "cn=mira, ou=eng", "1e10", "12345678901234567890",
		"group:/eng/platform", "group:Sales, EMEA", "group:team@x.example", "group:می\u200cخواهم", "👩\u200d💻", "@mira",
		"group:営業\u3000部", "山田\u3000太郎", "bounce=a@x.example",
	} {
		assert.Empty(t, subject.Slip(text)+subject.Doubt(text), "%q", text)
	}
}
