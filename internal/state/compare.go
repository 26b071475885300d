package state

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
)

// rowsPerPage bounds the rows that one query of a comparison reads.
const rowsPerPage = 5000

// Comparison is how a store differs from the tables.
type Comparison struct {
	// Wanted counts the tuples that the tables call for.
	Wanted int
	// Fault is what is wrong with the store as a whole, or nil.
	Fault error
	// Differences are Remit's to mend. Foreign are the tuples that others wrote to a shared store.
	// Both are sorted.
	Differences, Foreign []openfga.Difference
}

// Compare holds the store against the tables as they are at one moment. It changes nothing, and
// holds no change up.
func (j *Journal) Compare(ctx context.Context) (found Comparison, err error) {
	fault, err := j.storeFault(ctx)
	if err != nil {
		return found, err
	}
	err = j.inSnapshot(ctx, time.Now(), func(v *View) (err error) {
		found, err = v.compare()
		return err
	})
	found.Fault = fault
	return found, err
}

// storeFault tells a store that a repair can mend from one that is not there, or does not answer.
func (j *Journal) storeFault(ctx context.Context) (fault, err error) {
	deployed := j.Deployment()
	if deployed.Catalog == nil {
		return nil, ErrNoTables
	}
	if _, err := j.server.LatestModel(ctx, deployed.StoreID, deployed.Catalog.DSL); err != nil {
		return nil, err
	}
	if err = j.Verify(ctx); errors.Is(err, openfga.ErrMismatch) || errors.Is(err, openfga.ErrBehind) || errors.Is(err, openfga.ErrNotFound) {
		return err, nil
	}
	return nil, err
}

func (v *View) compare() (found Comparison, _ error) {
	wanted := map[openfga.Key]time.Time{}
	if err := cmp.Or(v.wantLinks(wanted), v.wantGrants(wanted)); err != nil {
		return found, err
	}
	found.Wanted = len(wanted)
	tx, _ := v.from.(*database.Tx)
	differences, err := v.Deployment().Engine.Compare(v.ctx, tx, wanted)
	slices.SortFunc(differences, func(a, b openfga.Difference) int {
		return cmp.Or(strings.Compare(a.Object, b.Object), strings.Compare(a.Relation, b.Relation), strings.Compare(a.User, b.User))
	})
	for _, d := range differences {
		if d.Author != openfga.ByRemit && v.IsStoreShared() {
			found.Foreign = append(found.Foreign, d)
		} else {
			found.Differences = append(found.Differences, d)
		}
	}
	return found, err
}

func (v *View) wantLinks(wanted map[openfga.Key]time.Time) error {
	for after := rules.UID(0); ; {
		rows, err := v.objectRows(`o.uid > ? AND o.parent <> 0 ORDER BY o.uid LIMIT ?`, after, rowsPerPage)
		for _, row := range rows {
			if !v.isOfKnownKind(row.Ref) || !v.isOfKnownKind(row.ParentRef) {
				return fmt.Errorf("the tables are damaged: %s %q or its parent is of no known kind", row.Type, row.ID)
			}
			wanted[openfga.Link(v.Catalog(), row.Ref, row.ParentRef)], after = time.Time{}, row.UID
		}
		if len(rows) < rowsPerPage {
			return err
		}
	}
}

func (v *View) wantGrants(wanted map[openfga.Key]time.Time) error {
	for last := (rules.Assignment{}); ; {
		rows, err := v.assignments(`(object, subject, relation) > (?, ?, ?) AND NOT swept ORDER BY object, subject, relation LIMIT ?`,
			last.Object, last.Subject, last.Relation, rowsPerPage)
		for _, last = range rows {
			if kind := v.Catalog().Kind(last.Type); last.Form == rules.BuiltinRole && (kind == nil || kind.Role(last.Relation) == nil) {
				return fmt.Errorf("the tables are damaged: %q on %s %q is no known role", last.Relation, last.Type, last.ID)
			}
			tuple := openfga.GrantTuple(v.Catalog(), last)
			wanted[tuple.Key] = tuple.ExpiresAt
		}
		if len(rows) < rowsPerPage {
			return err
		}
	}
}

func (v *View) isOfKnownKind(ref rules.Ref) bool {
	return ref.Space != 0 || v.Catalog().Kind(ref.Type) != nil
}
