package transfer

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// pageSize bounds the rows that an export or an import holds at once.
const pageSize = 2000

// definitionOrder puts each kind of definition after those that it can mention.
var definitionOrder = []api.DefinitionKind{api.Resources, api.Permissions, api.Groups, api.Roles}

// Export writes a frozen view as JSON Lines: everything, or one scope with what is
// below it and what it inherits. Each line needs only earlier ones, and the same data
// gives the same bytes in any database. It calls progress now and then.
func Export(view *graph.View, tenant *api.Object, to io.Writer, progress func(Counts)) (Counts, error) {
	buffered := bufio.NewWriter(to)
	e := &exporter{view: view, encoder: json.NewEncoder(buffered), progress: progress, scopes: map[store.UID]api.Object{}, tenants: map[store.Ref]bool{}}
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
	view     *graph.View
	encoder  *json.Encoder
	progress func(Counts)
	counts   Counts
	// err is the first failure to write.
	err error

	// root is nil in an export of everything.
	root *graph.Node
	// scopes are those written so far, and tenants those of them at or below the root.
	scopes  map[store.UID]api.Object
	tenants map[store.Ref]bool
}

func (e *exporter) narrowTo(tenant api.Object) (err error) {
	kind := e.view.Catalog().Kind(tenant.Type)
	if kind == nil || !kind.Scope {
		return fmt.Errorf("%q is not a type of scope in catalogue %q", tenant.Type, e.view.Catalog().Name)
	}
	if e.root, err = e.view.Node(kind, tenant.ID); err == nil && !e.root.Exists() {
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
		return len(graph.KindsAbove(a)) - len(graph.KindsAbove(b))
	})
}

// eachRow pages through rows by id.
func (e *exporter) eachRow(page func(after string) ([]store.PlacedObject, error), do func(row store.PlacedObject, origin string) error) error {
	for after := ""; e.err == nil; e.view.Shed() {
		rows, err := page(after)
		if err != nil || len(rows) == 0 {
			return err
		}
		uids := make([]store.UID, len(rows))
		for i, row := range rows {
			uids[i] = row.UID
		}
		imported, err := e.view.Tables().Origins(e.view.Context(), uids)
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
	ctx, tables := e.view.Context(), e.view.Tables()
	for _, kind := range e.parentsFirst() {
		page := func(after string) ([]store.PlacedObject, error) {
			if e.root == nil {
				return tables.ObjectsOfKind(ctx, 0, kind.Name, false, after, pageSize)
			}
			ids, err := tables.IDsBelow(ctx, []store.UID{e.root.UID}, kind.Name, after, pageSize)
			for above := range e.root.Lineage() {
				if above.Kind == kind && after == "" {
					ids = []string{above.ID}
				}
			}
			if err != nil || len(ids) == 0 {
				return nil, err
			}
			return tables.ObjectsNamed(ctx, 0, kind.Name, ids)
		}
		if err := e.eachRow(page, func(row store.PlacedObject, origin string) error { return e.object(row, origin, kind.Scope, "") }); err != nil {
			return err
		}
	}
	return nil
}

// object writes an object with its definitions, its grants and its custom objects.
func (e *exporter) object(row store.PlacedObject, origin string, isScope bool, projectID string) error {
	ctx, tables := e.view.Context(), e.view.Tables()
	at := address{addressOf(row.Ref), projectID}
	object := objectRecord{address: at, Origin: origin, Parent: optional(row.ParentRef), CreatedBy: row.Creator, Orphaned: row.State == store.Orphaned}
	if _, written := e.tenants[row.ReservedFor]; written && object.Orphaned {
		object.Keeper = optional(row.ReservedFor)
	}
	inherited := e.root != nil && slices.Contains(e.root.Above().Trails(), row.UID)
	e.write(record{Object: &object, Inherited: inherited}, &e.counts.Objects)

	var definitions []store.Definition
	if isScope {
		e.scopes[row.UID] = at.Object
		e.tenants[row.Ref] = !inherited
		var err error
		if definitions, err = tables.DefinitionsIn(ctx, []store.UID{row.UID}); err != nil {
			return err
		}
	}
	slices.SortStableFunc(definitions, func(a, b store.Definition) int {
		return slices.Index(definitionOrder, a.Kind) - slices.Index(definitionOrder, b.Kind)
	})
	for _, d := range definitions {
		e.write(record{Definition: &definitionRecord{Scope: at.Object, Kind: d.Kind, Name: d.Name, Body: d.Body}, Inherited: inherited}, &e.counts.Definitions)
	}
	if row.Granted {
		if err := e.grants(row.UID, projectID, inherited); err != nil {
			return err
		}
	}
	for _, d := range definitions {
		if d.Kind != api.Resources || inherited {
			continue
		}
		page := func(after string) ([]store.PlacedObject, error) {
			return tables.ObjectsOfKind(ctx, row.UID, d.Name, false, after, pageSize)
		}
		if err := e.eachRow(page, func(custom store.PlacedObject, origin string) error { return e.object(custom, origin, false, row.ID) }); err != nil {
			return err
		}
	}
	return nil
}

func (e *exporter) grants(object store.UID, projectID string, inherited bool) error {
	for after := (store.Assignment{}); ; {
		page, err := e.view.AssignmentsAfter([]store.UID{object}, after, pageSize)
		for _, after = range page {
			e.write(record{Grant: &grantRecord{Grant: graph.AsGrant(after), ProjectID: projectID, Swept: after.Swept}, Inherited: inherited}, &e.counts.Grants)
		}
		if err != nil || len(page) < pageSize {
			return err
		}
	}
}

// deletedObjects writes the ids that stay reserved.
func (e *exporter) deletedObjects() error {
	for _, kind := range e.parentsFirst() {
		page := func(after string) ([]store.PlacedObject, error) {
			return e.view.Tables().ObjectsOfKind(e.view.Context(), 0, kind.Name, true, after, pageSize)
		}
		err := e.eachRow(page, func(row store.PlacedObject, _ string) error {
			if e.root != nil && !e.tenants[row.ReservedFor] {
				return nil
			}
			if kind.Scope {
				e.scopes[row.UID], e.tenants[row.Ref] = addressOf(row.Ref), true
			}
			grave := objectRecord{address: address{Object: addressOf(row.Ref)}, Deleted: true, ReservedFor: optional(row.ReservedFor)}
			e.write(record{Object: &grave}, &e.counts.Objects)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func addressOf(ref store.Ref) api.Object { return api.Object{Type: ref.Kind, ID: ref.ID} }

func optional(ref store.Ref) *api.Object {
	if ref.Kind == "" {
		return nil
	}
	return new(addressOf(ref))
}
