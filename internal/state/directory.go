package state

import (
	"regexp"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// This file has SCIM's queries. Each keeps to the ids and group names that go on from one prefix.

// DirectoryFilter selects users or groups, by names without the prefix. A zero field selects all.
type DirectoryFilter struct {
	// ID is a user's id or a group's name.
	ID string
	// Name is a user's userName or a group's displayName, in any letter case.
	Name       string
	ExternalID string
	// Email selects the users who have it anywhere in their record, and perhaps others. It has no index.
	Email string
	// Member is the id of a user in the group.
	Member string
}

// Window is a part of a sorted list.
type Window struct{ Offset, Limit int }

// selection is a WHERE clause with its parameters.
type selection struct {
	prefix string
	where  string
	args   []any
}

// prefixed selects the texts of a column that go on from a prefix. It reads no index, so that the
// planner takes that of another condition.
func prefixed(column, prefix string) *selection {
	return &selection{prefix, `substr(` + column + `, 1, ?) = ? AND ` + column + ` <> ?`, []any{utf8.RuneCountInString(prefix), prefix, prefix}}
}

func (s *selection) and(wanted bool, clause string, args ...any) {
	if wanted {
		s.where, s.args = s.where+" AND "+clause, append(s.args, args...)
	}
}

// keys returns a window of a table's keys, and how many there are in all.
func (s *selection) keys(v *View, table, key string, filter DirectoryFilter, window Window) ([]string, int, error) {
	if v.depend(usersTopic); filter == (DirectoryFilter{}) {
		return s.allKeys(v, table, key, window)
	}
	from := ` FROM ` + table + ` WHERE ` + s.where
	keys, err := database.Collect(v.ctx, v.from, database.Value[string], `SELECT `+key+from+` ORDER BY 1 LIMIT ? OFFSET ?`,
		append(slices.Clone(s.args), window.Limit, window.Offset)...)
	if isLast := len(keys) < window.Limit && (len(keys) > 0 || window.Offset == 0); isLast || err != nil {
		return keys, window.Offset + len(keys), err
	}
	total, _, err := database.First(v.ctx, v.from, database.Value[int64], `SELECT COUNT(*)`+from, s.args...)
	return keys, int(total), err
}

// allKeys is keys for a list with no filter, which providers read page by page. Until the next change
// it remembers the total and the key before each next page, so that no page reads the earlier ones.
func (s *selection) allKeys(v *View, table, key string, window Window) ([]string, int, error) {
	from, list := ` FROM `+table+` WHERE `+s.where+` AND `+key+` > ?`, "directory "+table+"\n"+s.prefix+"\n"
	total, err := cached(v, list+"total", func() (int, int, error) {
		v.depend(usersTopic)
		count, _, err := database.First(v.ctx, v.from, database.Value[int64], `SELECT COUNT(*)`+from, append(slices.Clone(s.args), s.prefix)...)
		return int(count), 0, err
	})
	if err != nil || window.Offset >= total {
		return nil, total, err
	}
	after, skip := s.prefix, window.Offset
	if known := v.find(list+strconv.Itoa(window.Offset), false); known != nil {
		after, _ = known.value.(string)
		skip = 0
	}
	keys, err := database.Collect(v.ctx, v.from, database.Value[string], `SELECT `+key+from+` ORDER BY 1 LIMIT ? OFFSET ?`,
		append(slices.Clone(s.args), after, window.Limit, skip)...)
	if len(keys) == 0 || err != nil {
		return nil, total, err
	}
	_, err = cached(v, list+strconv.Itoa(window.Offset+len(keys)), func() (string, int, error) {
		v.depend(usersTopic)
		last := keys[len(keys)-1]
		return last, len(last), nil
	})
	return keys, total, err
}

// notDeleted selects the users u whom SCIM has not deleted. PostgreSQL would refuse a \u0000
// anywhere in the body, so each \u becomes another escape.
func (v *View) notDeleted() string {
	return `(u.active OR ` + v.journal.db.Dialect(`u.body`, `CAST(replace(u.body, '\u', '\/') AS JSON)`) + ` -> 'scim' ->> 'deleted' IS NULL)`
}

// unsure matches what JSON, letter case or Unicode may spell in another way.
var unsure = regexp.MustCompile(`[^a-z0-9@._+-]+`)

// DirectoryUsers returns a window of the records that SCIM shows, by id, and how many there are in all.
func (v *View) DirectoryUsers(prefix string, filter DirectoryFilter, window Window) ([]*rules.User, int, error) {
	s, email := prefixed("u.id", prefix), subject.Fold(filter.Email)
	s.and(filter.ID != "", `u.id = ?`, prefix+filter.ID)
	s.and(filter.Name != "", `u.login = ?`, subject.Fold(prefix+filter.Name))
	s.and(filter.ExternalID != "", `u.external_id <> '' AND u.external_id = ?`, filter.ExternalID)
	s.and(email != "", `(u.email = ? OR `+v.journal.db.Dialect(`u.body`, `lower(u.body COLLATE "C")`)+` LIKE ?)`,
		email, `%"`+unsure.ReplaceAllString(email, "%")+`"%`)
	s.and(true, v.notDeleted())
	ids, total, err := s.keys(v, "remit_users u", "u.id", filter, window)
	if len(ids) == 0 || err != nil {
		return nil, total, err
	}
	names := rules.Map(ids, subject.User)
	found, err := v.UsersNamed(names)
	// A record that is missing was forgotten meanwhile, and then the read is made again.
	users := rules.Map(names, func(name subject.Name) *rules.User { return found[name] })
	return slices.DeleteFunc(users, func(u *rules.User) bool { return u == nil }), total, err
}

// UsersCalled returns the records that have a userName in any letter case, deleted ones too.
func (v *View) UsersCalled(prefix, userName string) ([]*rules.User, error) {
	s := prefixed("u.id", prefix)
	s.and(true, `u.login = ?`, subject.Fold(prefix+userName))
	return v.users(s.where, s.args...)
}

// DirectoryGroups returns a window of SCIM's groups, by name, and how many there are in all.
func (v *View) DirectoryGroups(prefix string, filter DirectoryFilter, window Window) ([]api.SCIMGroup, int, error) {
	s := prefixed("g.name", prefix)
	s.and(filter.ID != "", `g.name = ?`, prefix+filter.ID)
	s.and(filter.Name != "", `g.folded = ?`, subject.Fold(prefix+filter.Name))
	s.and(filter.ExternalID != "", `g.external_id <> '' AND g.external_id = ?`, filter.ExternalID)
	s.and(filter.Member != "", `g.name IN (SELECT substr(m.name, ?) FROM remit_user_groups m JOIN remit_users u ON u.id = m.member
		WHERE m.member = ? AND `+v.notDeleted()+`)`, len(subject.Group(""))+1, prefix+filter.Member)
	names, total, err := s.keys(v, "remit_scim_groups g", "g.name", filter, window)
	if err != nil {
		return nil, 0, err
	}
	groups, err := v.SCIMGroupsNamed(names)
	return groups, total, err
}

// SCIMGroupsNamed returns those of some groups that SCIM has created, by name.
func (v *View) SCIMGroupsNamed(names []string) ([]api.SCIMGroup, error) {
	if len(names) == 0 {
		return nil, nil
	}
	return v.scimGroups(`name IN ? ORDER BY name`, names)
}

// DirectoryMembers returns the ids in a group that SCIM shows, sorted.
func (v *View) DirectoryMembers(prefix, group string) ([]string, error) {
	v.depend(usersTopic)
	s := prefixed("m.member", prefix)
	s.and(true, `m.name = ? AND (SELECT `+v.notDeleted()+` FROM remit_users u WHERE u.id = m.member)`, subject.Group(group))
	return database.Collect(v.ctx, v.from, database.Value[string], `SELECT m.member FROM remit_user_groups m WHERE `+s.where+` ORDER BY 1`, s.args...)
}
