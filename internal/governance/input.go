package governance

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/subject"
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

func validateOptional(field, text string) error {
	if text == "" {
		return nil
	}
	return ValidateText(field, text)
}

func validateObject(o api.Object) error {
	return cmp.Or(ValidateText("resource_type", o.Type), ValidateText("resource_id", o.ID))
}

func (c Call) validate() error { return validateOptional("X-Project-ID", c.ProjectID) }

// ParseSubject reads a field that names a user, an email or a group.
func ParseSubject(field, text string) (subject.Name, error) {
	name := subject.Parse(text)
	_, bare := name.Split()
	if bare == "" && text != "" {
		return "", api.CodeInvalid.Problemf("%s has nothing after %q: add the id or the group's name", field, text)
	}
	return name, ValidateText(field, bare)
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
	return api.CodeUnknownName.Problemf("%s: '%s' is not %s; %s", field, value, what, advice)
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
