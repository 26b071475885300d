package state

import (
	"maps"
	"slices"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// This file adds to a list of subjects the stored users behind its groups and its emails.

// Person is a candidate of a list of subjects, which may also be a group or a set.
type Person struct {
	Name subject.Name
	// User is the record of an id or an email, or nil.
	User *rules.User
	// ByRecord says that only their record makes them a candidate.
	ByRecord bool
}

// NextPeople is NextSubjects with the stored users behind those names. It also reads what it takes to judge them.
func (v *View) NextPeople(o *rules.Object, chosen Chosen, reader Reader, after string, limit int) ([]Person, error) {
	holders, err := v.holdersOn(o, chosen)
	if err != nil {
		return nil, err
	}
	people, err := v.peopleAmong(holders, reader, after, limit)
	if err != nil {
		return nil, err
	}
	return people, v.prefetchPeople(people, o, holders)
}

// NextMembers finds who may be in a set, at any depth, or in a group.
func (v *View) NextMembers(name subject.Name, reader Reader, after string, limit int) ([]Person, error) {
	if name.IsGroup() {
		if some, err := v.hasUsers(); !some {
			return nil, err
		}
		ids, err := v.idsInGroups([]string{string(name)}, reader, after, limit)
		return v.people(nil, ids, limit, err)
	}
	holders := holderRanges{}
	if err := v.addMembers(holders, []subject.Name{name}); err != nil {
		return nil, err
	}
	return v.peopleAmong(holders, reader, after, limit)
}

func (v *View) peopleAmong(holders holderRanges, reader Reader, after string, limit int) ([]Person, error) {
	direct, err := holders.first(v, after, limit)
	if err != nil {
		return nil, err
	}
	upTo := subject.AfterAllIDs
	if len(direct) == limit {
		upTo = min(upTo, direct[limit-1])
	}
	var ids []string
	some, err := v.hasUsers()
	if some && after < subject.AfterAllIDs && upTo > string(subject.User("")) {
		ids, err = v.idsBehind(holders, reader, after, upTo, limit)
	}
	return v.people(direct, ids, limit, err)
}

// people merges sorted names with the ids that are behind some, and reads their records.
func (v *View) people(direct, ids []string, limit int, err error) ([]Person, error) {
	if err != nil {
		return nil, err
	}
	behind := texts(rules.Map(ids, subject.User))
	names := rules.Map(lowest(limit, direct, behind), func(text string) subject.Name { return subject.Name(text) })
	users, err := v.UsersNamed(names)
	return rules.Map(names, func(name subject.Name) Person {
		_, isDirect := slices.BinarySearch(direct, string(name))
		return Person{name, users[name], !isDirect}
	}), err
}

// idAfter returns the id after which a list goes on from a name. It is "" for a name before all ids.
func idAfter(name string) string {
	if id, isID := subject.Name(name).ID(); isID {
		return id
	}
	return ""
}

func (v *View) idsInGroups(groups []string, reader Reader, after string, limit int) ([]string, error) {
	if len(groups) == 0 {
		return nil, nil
	}
	v.depend(usersTopic)
	isNear, args, err := v.nearTo(reader, "t.member")
	if err != nil {
		return nil, err
	}
	return ranges[string]{groups, "member", "remit_user_groups t", isNear + "t.name", args}.first(v, idAfter(after), limit)
}

// idsBehind returns the lowest ids, after one name and at least up to another, of the users whose
// groups or emails are among the holders. It looks up a few emails one by one. If there are many, it goes
// through the users instead, so that all the pages of a list together read each user once.
func (v *View) idsBehind(holders holderRanges, reader Reader, after, upTo string, limit int) ([]string, error) {
	few := 2*limit + 256
	groups, emails, err := holders.groupsAndEmails(v, few)
	if err != nil {
		return nil, err
	}
	inGroups, err := v.idsInGroups(groups, reader, after, limit)
	if err != nil || len(emails) == 0 {
		return inGroups, err
	}
	if len(emails) <= few {
		ids, err := database.Collect(v.ctx, v.from, database.Value[string], `SELECT id FROM remit_users WHERE email <> '' AND email IN EACH ? AND id > ?`, emails, idAfter(after))
		return lowest(limit, inGroups, ids), err
	}
	last, isID := subject.Name(upTo).ID()
	if len(inGroups) == limit && (!isID || inGroups[limit-1] < last) {
		last, isID = inGroups[limit-1], true
	}
	bound, args := ``, []any{idAfter(after)}
	if isID {
		bound, args = `AND u.id <= ? `, append(args, last)
	}
	ids, err := database.Collect(v.ctx, v.from, database.Value[string], `SELECT u.id FROM remit_users u WHERE u.id > ? `+bound+`AND EXISTS (
		SELECT 1 FROM remit_assignments a`+v.by("by_subject")+` WHERE a.subject = u.email AND a.object + 0 IN ? LIMIT 1 OFFSET 0) ORDER BY u.id LIMIT ?`,
		append(args, slices.Concat(slices.Collect(maps.Values(holders))...), limit)...)
	return lowest(limit, inGroups, ids), err
}

// groupsAndEmails returns every group among the holders, and every email unless there are more
// than a few. It steps over the ids.
func (holders holderRanges) groupsAndEmails(v *View, few int) (groups, emails []string, _ error) {
	firstGroup := string(subject.Group(""))
	for after := ""; ; {
		names, err := holders.first(v, after, few)
		for _, text := range names {
			name := subject.Name(text)
			if _, isID := name.ID(); name.IsGroup() {
				groups = append(groups, text)
			} else if name.IsPerson() && !isID {
				emails = append(emails, text)
			}
		}
		if len(names) < few {
			return groups, emails, err
		}
		after = names[few-1]
		switch _, isID := subject.Name(after).ID(); {
		case len(emails) > few && after < firstGroup:
			after = firstGroup
		case len(emails) > few && !subject.Name(after).IsGroup():
			return groups, emails, nil
		case isID:
			after = subject.AfterAllIDs
		}
	}
}
