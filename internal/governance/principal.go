package governance

import (
	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// principal is whom a question is about.
type principal struct {
	names subject.Names
	// id is empty if the subject is known only by an email or as a group.
	id       string
	metadata api.Attributes
}

func callerAsPrincipal(caller *auth.Caller) principal {
	names := append(make([]subject.Name, 0, 2+len(caller.Groups)), subject.User(caller.ID))
	// No grant can name an email or a group that is not valid text.
	if email, ok := subject.Email(caller.Email); ok && ValidateText("email", caller.Email) == nil {
		names = append(names, email)
	}
	for _, group := range caller.Groups {
		if ValidateText("groups", group) == nil {
			names = append(names, subject.Group(group))
		}
	}
	return principal{names: subject.NamesOf(names...), id: caller.ID, metadata: caller.Metadata}
}

func namedPrincipal(name subject.Name, others ...subject.Name) principal {
	who := principal{names: subject.NamesOf(append(others, name)...)}
	if subjectType, id := name.Split(); subjectType == model.UserType {
		who.id = id
	}
	return who
}

// IsOwnName reports whether a name is the caller's id or email.
func (c Call) IsOwnName(name subject.Name) bool {
	email, _ := subject.Email(c.Caller.Email)
	return name == subject.User(c.Caller.ID) || name == email
}

// subjectOf returns whom a question about a node is about: the caller, or somebody
// else if the caller may inspect the node. The node may be nil.
func (r *request) subjectOf(behalf api.OnBehalf, metadata api.Attributes, node *graph.Node) (principal, error) {
	if behalf.User == "" && behalf.UserID == "" {
		if behalf.Email != "" || len(behalf.Groups) > 0 {
			return principal{}, api.CodeInvalid.Problemf("email and groups describe another user: send user or user_id with them")
		}
		return r.self, nil
	}
	who, err := parseOnBehalf(behalf)
	if err != nil {
		return principal{}, err
	}
	who.metadata = metadata
	return who, r.requireInspector(node, "ask on behalf of others about")
}

func parseUser(behalf api.OnBehalf) (subject.Name, error) {
	switch {
	case behalf.UserID == "":
		return ParseSubject("user", behalf.User)
	case behalf.User != "":
		return "", api.CodeInvalid.Problemf("user and user_id both name the subject: send one of them")
	}
	return subject.User(behalf.UserID), ValidateText("user_id", behalf.UserID)
}

func parseOnBehalf(behalf api.OnBehalf) (principal, error) {
	name, err := parseUser(behalf)
	if err != nil {
		return principal{}, err
	}
	if len(behalf.Groups) > api.MaxGroups {
		return principal{}, api.CodeTooLarge.Problemf("groups has %d entries: send at most %d", len(behalf.Groups), api.MaxGroups)
	}
	var others []subject.Name
	for _, group := range behalf.Groups {
		if err := ValidateText("each of groups", group); err != nil {
			return principal{}, err
		}
		others = append(others, subject.Group(group))
	}
	if behalf.Email != "" {
		if err := ValidateText("email", behalf.Email); err != nil {
			return principal{}, err
		}
		email, ok := subject.Email(behalf.Email)
		if !ok {
			return principal{}, api.CodeInvalid.Problemf("email: '%s' is not an address: write name@domain", behalf.Email)
		}
		others = append(others, email)
	}
	return namedPrincipal(name, others...), nil
}
