package governance

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/text/textfile"
	"github.com/remit-authz/remit/model"
)

// ValidateText accepts an id or a name: text with no control characters, within
// the limit. The error names the field.
func ValidateText(field, text string) error {
	switch {
	case text == "":
		return api.CodeInvalid.Problemf("%s is required", field)
	case len(text) > api.MaxIDBytes:
		return api.CodeTooLarge.Problemf("%s has %d bytes: use at most %d", field, len(text), api.MaxIDBytes)
	case !utf8.ValidString(text):
		return api.CodeInvalid.Problemf("%s is not valid UTF-8: encode it as UTF-8", field)
	case strings.ContainsFunc(text, unicode.IsControl):
		return api.CodeInvalid.Problemf("%s holds a control character: remove it", field)
	}
	return nil
}

// ValidateOptional is ValidateText for a field that may be left out.
func ValidateOptional(field, text string) error {
	if text == "" {
		return nil
	}
	return ValidateText(field, text)
}

func validateObject(o api.Object) error {
	return cmp.Or(ValidateText("resource_type", o.Type), ValidateText("resource_id", o.ID))
}

func (c Call) validate() error { return ValidateOptional("X-Project-ID", c.ProjectID) }

// ParseSubject reads a field that names a user, an email or a group.
func ParseSubject(field, text string) (subject.Name, error) {
	name := subject.Parse(text)
	_, bare := name.Split()
	if bare == "" && text != "" {
		return "", api.CodeInvalid.Problemf("%s has nothing after %q: add the id or the group's name", field, text)
	}
	return name, ValidateText(field, bare)
}

// ParseGrantee is ParseSubject for a new grant. It refuses a subject that can only be a
// slip, and describes one that may be.
func ParseGrantee(field, text string) (_ subject.Name, doubt string, _ error) {
	name, err := ParseSubject(field, text)
	if err != nil {
		return "", "", err
	}
	if slip := subject.Slip(text); slip != "" {
		return "", "", api.CodeInvalid.Problemf("%s: %s", field, slip)
	}
	if doubt = subject.Doubt(text); doubt != "" {
		doubt = field + ": " + doubt
	}
	return name, doubt, nil
}

// slipWarnings explains why a revocation may have found nothing under these names.
func slipWarnings(texts ...string) *api.List[string] {
	var warnings []string
	for _, text := range texts {
		if warning := cmp.Or(subject.Slip(text), subject.Doubt(text)); warning != "" {
			warnings = append(warnings, "nothing was held under this name: "+warning)
		}
	}
	return api.ListOf(warnings...)
}

// maxListedNames keeps a message about an unknown name readable.
const maxListedNames = 60

// UnknownName says that a field's value is none of the valid ones, and lists them.
func UnknownName(field, value, what string, valid []string) *api.Problem {
	advice := "there is none"
	if len(valid) > 0 {
		advice = "use one of: " + strings.Join(valid[:min(len(valid), maxListedNames)], ", ")
	}
	if len(valid) > maxListedNames {
		advice += ", …"
	}
	if nearest := model.Suggest(value, valid); nearest != "" {
		advice = "did you mean '" + nearest + "'? Otherwise " + advice
	}
	return api.CodeUnknownName.Problemf("%s: '%s' is not %s; %s", field, textfile.Visible(value), what, advice)
}

func mapped[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func kindName(k *model.Kind) string { return k.Name }

func roleName(r *model.Role) string { return r.Name }

func actionName(p model.Permission) string { return p.Action }

func isText(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}
