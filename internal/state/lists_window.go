package state

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
)

// To find even one candidate takes a look under each scope that the subject holds something on.
// So where those are more than a page is long, a list reads as many candidates at once, and
// later pages take theirs from the cache.

// window is a stretch of a list's candidates. It is immutable. No topic covers the objects that
// are made later, so each reader looks for those.
type window struct {
	ids []string
	// isLast says that no candidate comes after these.
	isLast bool
	// It leaves out what had expired at asOf, and may lack the objects with a UID above lastObject.
	asOf       rules.Instant
	lastObject rules.UID
}

// idsByWindow is idsWithinReach at a cost that follows the limit, over the pages of a list.
func (v *View) idsByWindow(l objectList, after string, limit int) ([]string, error) {
	key, size, err := v.planWindows(l, limit)
	if err != nil {
		return nil, err
	} else if size == 0 || len(after) > api.MaxIDBytes { // The cache must not hold a cursor of any length.
		return v.idsWithinReach(l, after, limit)
	}
	starts, _ := cached(v, "starts "+key, func() (*windowStarts, int, error) { return &windowStarts{}, windowStartsBytes, nil })
	for _, start := range []string{starts.before(after), after} {
		w, err := v.window(l, key, start, size)
		if err != nil {
			return nil, err
		}
		if rest := sortedAfter(w.ids, after); w.asOf <= v.Now() && (len(rest) >= limit || w.isLast) {
			starts.add(strings.Clone(start))
			newer, err := v.idsMadeAfter(w.lastObject, l, after, limit)
			return lowest(limit, rest[:min(limit, len(rest))], newer), err
		}
	}
	return v.idsWithinReach(l, after, limit)
}

// planWindows returns a key for all that a list's candidates depend on and no topic covers, and
// the size of its windows. That is zero if it has no use for any.
func (v *View) planWindows(l objectList, limit int) (key string, size int, _ error) {
	size, hasCondition := len(l.names.All()), false
	for _, kind := range l.kind.Above() {
		held, err := v.heldOnKind(l.names, kind)
		if held.readsClock || err != nil {
			return "", 0, err
		}
		size, hasCondition = size+len(held.grants), hasCondition || held.hasCondition
	}
	if size <= limit || !v.caches() {
		return "", 0, nil
	}
	q := l.question
	asked := []any{l.names.Key(), q.Permission.Key(), l.kind.Name, l.project.ChainUIDs()}
	if hasCondition {
		asked = append(asked, q.Subject.ID, q.Subject.Email, q.Subject.Metadata, q.Context, q.HasContext)
	}
	text, err := json.Marshal(asked)
	return fmt.Sprintf("%x", sha256.Sum256(text)), size, err
}

func (v *View) window(l objectList, key, start string, size int) (*window, error) {
	// It is read again once so many objects have been made that to go through them would cost more.
	age := uidText(v.known.LastObject / int64(size))
	return cached(v, "window "+key+" "+age+" "+start, func() (*window, int, error) {
		ids, err := v.idsWithinReach(l, start, size)
		// The copies let go of all else that was read.
		return &window{rules.Map(ids, strings.Clone), len(ids) < size, v.Now(), v.known.LastObject}, weighTexts(ids), err
	})
}

// idsMadeAfter finds the objects of a list's kind, in any tenant, that are newer than one. The
// expressions keep the database from going through the kind by its index.
func (v *View) idsMadeAfter(uid rules.UID, l objectList, after string, limit int) ([]string, error) {
	return database.Collect(v.ctx, v.from, database.Value[string], `
		SELECT id || '' FROM remit_objects WHERE uid > ? AND space + 0 = ? AND kind || '' = ? AND id || '' > ? ORDER BY 1 LIMIT ?`,
		uid, l.space(), l.kind.Name, after, limit)
}

const (
	// mostStarts is how many readers of one list can be at different places, and all find their window.
	mostStarts        = 8
	windowStartsBytes = mostStarts * (api.MaxIDBytes + 16)
)

// windowStarts says where the latest windows of a list start. It only suggests which to try, so
// unlike any other value in the cache it may change, and cannot be wrong.
type windowStarts struct {
	mu     sync.Mutex
	starts []string
}

// before returns the last start that is not after an id, or else that id.
func (w *windowStarts) before(id string) string {
	w.mu.Lock()
	defer w.mu.Unlock()
	if earlier := slices.DeleteFunc(slices.Clone(w.starts), func(start string) bool { return start > id }); len(earlier) > 0 {
		return slices.Max(earlier)
	}
	return id
}

func (w *windowStarts) add(start string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.starts = append(slices.DeleteFunc(w.starts, func(other string) bool { return other == start }), start)
	w.starts = w.starts[max(0, len(w.starts)-mostStarts):]
}
