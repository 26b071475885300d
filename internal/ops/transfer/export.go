package transfer

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
)

// pageSize bounds the rows that an export or an import holds at once.
const pageSize = 2000

// Export writes a frozen view as JSON Lines: everything, or one scope with what is
// below it and what it inherits. Each line needs only earlier ones, and the same data
// gives the same bytes in any database. It calls progress now and then.
func Export(view *state.View, tenant *api.Object, to io.Writer, progress func(Counts)) (Counts, error) {
	buffered := bufio.NewWriter(to)
	e := &exporter{view: view, encoder: json.NewEncoder(buffered), progress: progress, scopes: map[rules.UID]api.Object{}, tenants: map[rules.Ref]bool{}}
	e.encoder.SetEscapeHTML(false)
	if tenant != nil {
		if err := e.narrowTo(*tenant); err != nil {
			return e.counts, err
		}
	}
	e.write(record{Header: &header{Version: Version, Catalog: view.Catalog().Snapshot()}}, nil)
	for _, part := range []func() error{e.liveObjects, e.deletedObjects, e.events} {
		if err := cmp.Or(part(), e.err); err != nil {
			return e.counts, err
		}
	}
	e.write(record{End: true}, nil)
	return e.counts, cmp.Or(e.err, buffered.Flush())
}

type exporter struct {
	view     *state.View
	encoder  *json.Encoder
	progress func(Counts)
	counts   Counts
	// err is the first failure to write.
	err error

	// root is nil in an export of everything.
	root *rules.Object
	// scopes are those written so far, and tenants those of them at or below the root.
	scopes  map[rules.UID]api.Object
	tenants map[rules.Ref]bool
}

func (e *exporter) narrowTo(tenant api.Object) (err error) {
	kind := e.view.Catalog().Kind(tenant.Type)
	if kind == nil || !kind.Scope {
		return fmt.Errorf("%q is not a type of scope in catalogue %q", tenant.Type, e.view.Catalog().Name)
	}
	if e.root, err = e.view.Object(kind, tenant.ID); err == nil && !e.root.Exists() {
		err = fmt.Errorf("there is no %s", e.root)
	}
	return err
}

func (e *exporter) write(r record, count *int) {
	if e.err == nil {
		e.err = e.encoder.Encode(r)
	}
	if count != nil {
		if *count++; e.counts.Total()%pageSize == 0 {
			e.progress(e.counts)
		}
	}
}

// parentsFirst returns the catalogue's kinds, each after all that it can sit under.
func (e *exporter) parentsFirst() []*model.Kind {
	return slices.SortedStableFunc(slices.Values(e.view.Catalog().Kinds), func(a, b *model.Kind) int {
		return len(a.Above()) - len(b.Above())
	})
}

// eachRow pages through rows by id.
func (e *exporter) eachRow(page func(after string) ([]state.ObjectRow, error), do func(row state.ObjectRow, origin string) error) error {
	for after := ""; e.err == nil; e.view.FreeMemory() {
		rows, err := page(after)
		if err != nil || len(rows) == 0 {
			return err
		}
		imported, err := e.view.Origins(rules.Map(rows, func(row state.ObjectRow) rules.UID { return row.UID })...)
		if err != nil {
			return err
		}
		for _, row := range rows {
			if err := do(row, originOf(e.view, imported[row.UID].Origin, row.UID)); err != nil {
				return err
			}
			after = row.ID
		}
	}
	return e.err
}

func (e *exporter) liveObjects() error {
	for _, kind := range e.parentsFirst() {
		page := func(after string) ([]state.ObjectRow, error) {
			if e.root == nil {
				return e.view.RowsOfKind(0, kind.Name, false, after, pageSize)
			}
			return e.view.RowsAround(e.root, kind, after, pageSize)
		}
		if err := e.eachRow(page, func(row state.ObjectRow, origin string) error { return e.object(row, origin, kind.Scope, "") }); err != nil {
			return err
		}
	}
	return nil
}

// object writes an object with its definitions, its grants and its custom objects.
func (e *exporter) object(row state.ObjectRow, origin string, isScope bool, projectID string) error {
	at := address{row.Address(), projectID}
	object := objectRecord{address: at, Origin: origin, Parent: optional(row.ParentRef), CreatedBy: row.Creator, Orphaned: row.State == rules.Orphaned}
	if _, written := e.tenants[row.ReservedFor]; written && object.Orphaned {
		object.Keeper = optional(row.ReservedFor)
	}
	inherited := e.root != nil && slices.Contains(e.root.Above().Trails(), row.UID)
	e.write(record{Object: &object, Inherited: inherited}, &e.counts.Objects)

	var definitions []rules.Definition
	if isScope {
		e.scopes[row.UID] = at.Object
		e.tenants[row.Ref] = !inherited
		var err error
		if definitions, err = e.view.DefinitionsIn(row.UID); err != nil {
			return err
		}
	}
	slices.SortStableFunc(definitions, func(a, b rules.Definition) int {
		return slices.Index(rules.DefinitionKinds, a.Kind) - slices.Index(rules.DefinitionKinds, b.Kind)
	})
	for _, d := range definitions {
		e.write(record{Definition: &definitionRecord{Scope: at.Object, Kind: d.Kind, Name: d.Name, Body: d.Body}, Inherited: inherited}, &e.counts.Definitions)
	}
	if row.HasGrants {
		if err := e.grants(row.UID, projectID, inherited); err != nil {
			return err
		}
	}
	for _, d := range definitions {
		if d.Kind != api.Resources || inherited {
			continue
		}
		page := func(after string) ([]state.ObjectRow, error) {
			return e.view.RowsOfKind(row.UID, d.Name, false, after, pageSize)
		}
		if err := e.eachRow(page, func(custom state.ObjectRow, origin string) error { return e.object(custom, origin, false, row.ID) }); err != nil {
			return err
		}
	}
	return nil
}

func (e *exporter) grants(object rules.UID, projectID string, inherited bool) error {
	for after := (rules.Assignment{}); ; {
		page, err := e.view.NextAssignments([]rules.UID{object}, after, pageSize)
		for _, after = range page {
			e.write(record{Grant: &grantRecord{Grant: after.AsAPI(), ProjectID: projectID, Swept: after.Swept}, Inherited: inherited}, &e.counts.Grants)
		}
		if err != nil || len(page) < pageSize {
			return err
		}
	}
}

// deletedObjects writes the ids that stay reserved.
func (e *exporter) deletedObjects() error {
	for _, kind := range e.parentsFirst() {
		page := func(after string) ([]state.ObjectRow, error) {
			return e.view.RowsOfKind(0, kind.Name, true, after, pageSize)
		}
		err := e.eachRow(page, func(row state.ObjectRow, _ string) error {
			if e.root != nil && !e.tenants[row.ReservedFor] {
				return nil
			}
			if kind.Scope {
				e.scopes[row.UID], e.tenants[row.Ref] = row.Address(), true
			}
			deleted := objectRecord{address: address{Object: row.Address()}, Deleted: true, ReservedFor: optional(row.ReservedFor)}
			e.write(record{Object: &deleted}, &e.counts.Objects)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func optional(ref rules.Ref) *api.Object {
	if ref.Type == "" {
		return nil
	}
	return new(ref.Address())
}
