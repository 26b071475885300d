package condition

import "encoding/json"

// RespelledNumber returns a number that the condition compares as text, and that is not
// written as that text: 3.20 is compared as "3.2". The number may be a literal, or an
// attribute of the role or the group. Both results are empty if there is none.
func (c *Condition) RespelledNumber() (written, compared string) {
	if c == nil {
		return "", ""
	}
	for _, o := range c.asText {
		v := o.literal
		if v == nil {
			v = c.bound[o.path]
		}
		if v != nil && v.respelled != "" {
			compared, _ = textOf(v.respelled)
			return v.respelled.String(), compared
		}
	}
	return "", ""
}

// respelled returns an attribute if it is a number whose text is not how it was written.
func respelled(attribute any, text string) json.Number {
	if written, ok := attribute.(json.Number); ok && written.String() != text {
		return written
	}
	return ""
}
