package state

import (
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// This file packs the facts of which there are millions.

// pack leaves out the address, which is in the key.
func (row *ObjectRow) pack() string {
	return string(make(packer, 0, 128).number(row.UID).text(string(row.State)).text(row.Creator).flag(row.HasGrants).
		text(row.ReservedFor.Type).text(row.ReservedFor.ID).text(row.ParentRef.Type).text(row.ParentRef.ID))
}

func unpackRow(ref rules.Ref, text string) (row ObjectRow) {
	u := unpacker(text)
	row.Ref, row.UID, row.State, row.Creator, row.HasGrants = ref, u.number(), rules.ObjectState(u.text()), u.text(), u.flag()
	row.ReservedFor.Type, row.ReservedFor.ID, row.ParentRef.Type, row.ParentRef.ID = u.text(), u.text(), u.text(), u.text()
	return row
}

// packAssignments puts each one's subject apart, so that those of other subjects are quick to pass over.
func packAssignments(assignments []rules.Assignment) string {
	var all, one packer
	for _, a := range assignments {
		one = one[:0].number(a.Object).number(a.Space).text(a.Type).text(a.ID).
			text(a.Relation).text(string(a.Form)).number(a.DefinedIn).number(int64(rules.Never - a.Expires)).flag(a.Swept).
			text(a.Source.By).number(int64(a.Source.At))
		all = all.text(string(a.Subject)).text(string(one))
	}
	return string(all)
}

// unpackAssignments returns those that any of the names holds.
func unpackAssignments(text string, names subject.Names) (held []rules.Assignment) {
	for all := unpacker(text); all != ""; {
		if name, u := subject.Name(all.text()), unpacker(all.text()); names.Has(name) {
			held = append(held, rules.Assignment{
				Subject: name, Object: u.number(), Ref: rules.Ref{Space: u.number(), Type: u.text(), ID: u.text()},
				Relation: u.text(), Form: rules.Form(u.text()), DefinedIn: u.number(), Expires: rules.Never - rules.Instant(u.number()), Swept: u.flag(),
				Source: rules.Source{By: u.text(), At: rules.Instant(u.number())},
			})
		}
	}
	return held
}
