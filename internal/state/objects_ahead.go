package state

import (
	"slices"

	"github.com/remit-authz/remit/internal/rules"
)

// This file reads rows together that would else be read one by one.

// readAhead reads the rows at some addresses of built-in kinds, and those of the scopes above them,
// unless they are known. It takes a query for each kind on each level.
func (v *View) readAhead(refs []rules.Ref) error {
	for len(refs) > 0 {
		missing := map[string][]string{}
		for _, ref := range refs {
			if _, read := v.ahead[ref]; !read && v.Catalog().Kind(ref.Type) != nil && v.find(rowKey(ref), true) == nil {
				v.noteAhead(ObjectRow{Object: rules.Object{Ref: ref}})
				missing[ref.Type] = append(missing[ref.Type], ref.ID)
			}
		}
		refs = nil
		for kind, ids := range missing {
			found, err := v.rowsNamed(0, v.Catalog().Kind(kind), ids, nil)
			if err != nil {
				v.ahead = nil
				return err
			}
			v.noteAhead(found...)
			refs = append(refs, parentsOf(found)...)
		}
	}
	return nil
}

func (v *View) noteAhead(rows ...ObjectRow) {
	if v.ahead == nil {
		v.ahead = make(map[rules.Ref]ObjectRow, len(rows))
	}
	for _, row := range rows {
		v.ahead[row.Ref] = row
	}
}

// parentsOf may repeat some.
func parentsOf(rows []ObjectRow) []rules.Ref {
	refs := slices.Compact(rules.Map(rows, func(row ObjectRow) rules.Ref { return row.ParentRef }))
	return slices.DeleteFunc(refs, func(ref rules.Ref) bool { return ref.Type == "" })
}
