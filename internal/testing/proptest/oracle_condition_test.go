package proptest

import (
	"encoding/json"
	"strconv"
	"strings"
)

// condition names one of the few conditions that the test uses.
type condition string

const (
	always     condition = ""
	isSelf     condition = "self"
	isCreator  condition = "creator"
	ownSession condition = "session"
	isSmall    condition = "small"
	notFrozen  condition = "not frozen"
	// sameTier reads its role's metadata. A role holds it with that tier appended, since
	// metadata counts as part of the condition.
	sameTier condition = "tier="
)

var conditionJSON = map[condition]json.RawMessage{
	isCreator: []byte(`{"StringEquals":{"resource.createdBy":"{{user.id}}"}}`),
	isSmall:   []byte(`{"NumericLessThan":{"resource.amount":100}}`),
	notFrozen: []byte(`{"Not":{"StringEquals":{"resource.state":"frozen"}}}`),
	sameTier:  []byte(`{"StringEquals":{"resource.tier":"{{role.metadata.tier}}"}}`),
}

// builtInPermissions are the named permissions of the platform catalogue.
var builtInPermissions = map[string]definition{
	"update-own-user":                 {permission: "user:update", when: isSelf},
	"upload-own-picture":              {permission: "user:upload-picture", when: isSelf},
	"delete-own-api-key":              {permission: "api-key:delete", when: isCreator},
	"revoke-own-api-key":              {permission: "api-key:revoke", when: isCreator},
	"read-own-session":                {permission: "user-session:read", when: ownSession},
	"query-own-session":               {permission: "user-session:query", when: ownSession},
	"read-own-authentication-method":  {permission: "user-authentication-method:read", when: ownSession},
	"query-own-authentication-method": {permission: "user-authentication-method:query", when: ownSession},
}

// facts are the attributes of a resource. A missing one is "".
type facts map[string]string

func (c condition) holds(user string, resource facts) bool {
	equal := func(a, b string) bool { return a != "" && a == b }
	switch c {
	case always:
		return true
	case isSelf:
		return equal(resource["id"], user)
	case isCreator:
		return equal(resource["createdBy"], user)
	case ownSession:
		return equal(resource["userId"], user) || equal(resource["createdBy"], user)
	case isSmall:
		amount, err := strconv.Atoi(resource["amount"])
		return err == nil && amount < 100
	case notFrozen:
		return resource["state"] != "" && resource["state"] != "frozen"
	default:
		return equal(resource["tier"], strings.TrimPrefix(string(c), string(sameTier)))
	}
}
