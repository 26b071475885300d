package state

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// This file reads users' records. They have no tuples: they only say which names to ask about.

const usersTable = "remit_users"

// userBytes is what a record weighs beside its texts.
const userBytes = 320

// userBody is a stored format: the part of a record that no query looks at.
type userBody struct {
	Name         string               `json:"name,omitempty"`
	Metadata     api.StoredAttributes `json:"metadata,omitempty"`
	FormerEmails []string             `json:"former_emails,omitempty"`
	SCIM         api.SCIMUser         `json:"scim,omitzero"`
	Profile      json.RawMessage      `json:"scim_profile,omitempty"`
}

// users runs a query from its WHERE on. The table is called u.
func (v *View) users(where string, args ...any) ([]*rules.User, error) {
	v.depend(usersTopic)
	users, _, err := v.readUsers(where, args...)
	return users, err
}

func (v *View) readUsers(where string, args ...any) (_ []*rules.User, bytes int, _ error) {
	scan := func(row database.Row) (*rules.User, error) {
		var r rules.Record
		var text, groups, tenants string
		var body userBody
		if err := row.Scan(&r.ID, &r.Email, &r.Active, &text, &groups, &tenants); err != nil {
			return nil, err
		}
		err := json.Unmarshal([]byte(text), &body)
		r.Name, r.Metadata, r.FormerEmails, r.SCIM, r.Profile = body.Name, body.Metadata, body.FormerEmails, body.SCIM, body.Profile
		r.Tenants, r.Groups = sortedLines(tenants), rules.Map(sortedLines(groups), func(name string) string {
			_, group := subject.Name(name).Split()
			return group
		})
		if bytes += userBytes + 2*(len(r.ID)+len(r.Email)+len(text)+len(tenants)) + 4*len(groups); len(r.Metadata) > 0 {
			bytes += bytesPerAttributeByte * (len(text) - len(r.Profile))
		}
		return rules.UserOf(r), err
	}
	const namesIn = `(SELECT COALESCE(string_agg(name, '` + "\n" + `'), '') FROM `
	users, err := database.Collect(v.ctx, v.from, scan, `SELECT u.id, u.email, u.active, u.body, `+
		namesIn+`remit_user_groups WHERE member = u.id), `+namesIn+`remit_user_tenants WHERE member = u.id) FROM remit_users u WHERE `+where, args...)
	return users, bytes, err
}

func sortedLines(text string) []string {
	if text == "" {
		return []string{}
	}
	return slices.Sorted(strings.SplitSeq(text, "\n"))
}

// hasUsers spares an installation that stores none from looking each one up.
func (v *View) hasUsers() (bool, error) {
	return cached(v, "users", func() (bool, int, error) {
		if kept, err := v.hasTable(usersTable); !kept {
			return false, 0, err
		}
		_, found, err := database.First(v.ctx, v.from, database.Value[string], `SELECT id FROM remit_users ORDER BY id LIMIT 1`)
		if !found { // A true that is out of date only costs time.
			v.depend(usersTopic)
		}
		return found, 0, err
	})
}

// User returns the record that has an id or an email, or nil. No other name has one.
func (v *View) User(name subject.Name) (*rules.User, error) {
	if b := v.batch; b != nil {
		u, err := b.stored.User(name)
		if u != nil && len(b.rows.unlisted) > 0 {
			r := u.Record
			r.Tenants = without(r.Tenants, b.rows.unlisted)
			u = rules.UserOf(r)
		}
		return u, err
	}
	if some, err := v.hasUsers(); !some || !name.IsPerson() {
		return nil, err
	}
	return cached(v, "user "+string(name), func() (*rules.User, int, error) {
		v.depend(userTopic(name))
		where := `u.id = ?`
		id, isID := name.ID()
		if !isID {
			where = `u.email <> '' AND u.email = ?`
		}
		defer v.briefly()()
		found, bytes, err := v.readUsers(where, id)
		if len(found) == 0 {
			return nil, 0, err
		}
		v.depend(rules.Map(found[0].Tenants, listedTopic)...)
		return found[0], bytes, nil
	})
}

// UsersNamed is User for many names at once, past the cache. A name with no record has no entry.
func (v *View) UsersNamed(names []subject.Name) (map[subject.Name]*rules.User, error) {
	named := map[subject.Name]*rules.User{}
	if some, err := v.hasUsers(); !some {
		return named, err
	}
	var ids, emails []string
	for _, name := range names {
		if id, isID := name.ID(); isID {
			ids = append(ids, id)
		} else if name.IsPerson() {
			emails = append(emails, string(name))
		}
	}
	for where, keys := range map[string][]string{`u.id IN EACH ?`: ids, `u.email <> '' AND u.email IN EACH ?`: emails} {
		if len(keys) == 0 {
			continue
		}
		found, err := v.users(where, keys)
		if err != nil {
			return nil, err
		}
		for _, u := range found {
			for _, name := range u.OwnNames() {
				named[name] = u
			}
		}
	}
	return named, nil
}

// ListedTenant returns the tenant that an entry of a record's tenants names, or nil if there is none.
func (v *View) ListedTenant(name string) (*rules.Object, error) {
	kindName, id, _ := strings.Cut(name, ":")
	if kind := v.Catalog().Kind(kindName); kind != nil && kind.Scope && rules.MayBeTenant(kind) {
		if tenant, err := v.Object(kind, id); err != nil || tenant.Exists() && tenant.Tenant() == tenant {
			return tenant, err
		}
	}
	return nil, nil //nolint:nilnil // none is an answer
}

// UserFilter selects records. A zero field selects all.
type UserFilter struct {
	// Tenant is one that they must list, by itself or among every tenant.
	Tenant        rules.Ref
	Search, Group string
	Active        *bool
	// SCIMNames lets the search look in SCIM's user name too.
	SCIMNames bool
}

// NextUsers pages by id through the records that a filter selects.
func (v *View) NextUsers(filter UserFilter, after string, limit int) ([]*rules.User, error) {
	if kept, err := v.hasTable(usersTable); !kept {
		return nil, err
	}
	query, args := `u.id > ?`, []any{after}
	where := func(wanted bool, clause string, arg any) {
		if wanted {
			query, args = query+" AND "+clause, append(args, arg)
		}
	}
	words := `u.words`
	if filter.SCIMNames {
		words += ` || '` + "\n" + `' || u.login`
	}
	where(filter.Search != "", v.journal.db.Dialect(`instr(`, `strpos(`)+words+`, ?) > 0`, subject.Fold(filter.Search))
	where(filter.Active != nil, `u.active = ?`, filter.Active != nil && *filter.Active)
	where(filter.Group != "", `EXISTS (SELECT 1 FROM remit_user_groups WHERE member = u.id AND name = ?)`, subject.Group(filter.Group))
	where(filter.Tenant != rules.Ref{}, `EXISTS (SELECT 1 FROM remit_user_tenants WHERE member = u.id AND name IN ('*', ?))`, rules.TenantName(filter.Tenant))
	return v.users(query+` ORDER BY u.id LIMIT ?`, append(args, limit)...)
}

// scimGroups runs a query from its WHERE on.
func (v *View) scimGroups(where string, args ...any) ([]api.SCIMGroup, error) {
	v.depend(usersTopic)
	scan := func(row database.Row) (g api.SCIMGroup, err error) {
		err = row.Scan(&g.Name, &g.DisplayName, &g.ExternalID)
		return g, err
	}
	return database.Collect(v.ctx, v.from, scan, `SELECT name, display_name, external_id FROM remit_scim_groups WHERE `+where, args...)
}

// SCIMGroup returns the group that SCIM has created under a name, or nil.
func (v *View) SCIMGroup(name string) (*api.SCIMGroup, error) {
	if kept, err := v.hasTable(usersTable); !kept {
		return nil, err
	}
	found, err := v.scimGroups(`name = ?`, name)
	if len(found) == 0 {
		return nil, err
	}
	return &found[0], nil
}

// NextSCIMGroups pages through them by name.
func (v *View) NextSCIMGroups(after string, limit int) ([]api.SCIMGroup, error) {
	if kept, err := v.hasTable(usersTable); !kept {
		return nil, err
	}
	return v.scimGroups(`name > ? ORDER BY name LIMIT ?`, after, limit)
}
