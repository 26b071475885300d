package subject

import "strings"

// Anyone is the name of everybody. The id "*" is "user:*".
const Anyone Name = "*"

// Set is those who hold a role on an object.
type Set struct{ Type, ID, Role string }

// Name returns "TYPE:ID#ROLE".
func (s Set) Name() Name { return Name(s.Type + ":" + s.ID + "#" + s.Role) }

// CutSet splits text at its first ":" and its last "#", unless it starts as an id or a group does.
// Whether there is such a set is for a catalogue to say.
func CutSet(text string) (_ Set, hasTheShape bool) {
	if strings.HasPrefix(text, userPrefix) || strings.HasPrefix(text, groupPrefix) {
		return Set{}, false
	}
	kind, rest, _ := strings.Cut(text, ":")
	at := strings.LastIndexByte(rest, '#')
	if at < 0 {
		return Set{}, false
	}
	return Set{kind, rest[:at], rest[at+1:]}, true
}

// Set returns the parts of a set's name. It is zero for any other.
func (n Name) Set() Set {
	set, _ := CutSet(string(n))
	return set
}

// IsSet reports whether the name is a set's.
func (n Name) IsSet() bool {
	_, isSet := CutSet(string(n))
	return isSet
}
