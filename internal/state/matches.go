package state

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model/condition"
)

// remit_matches repeats each row of remit_ancestry for each match of the object's stored attributes.
// So the published documents of a folder are one range, however many drafts are among them.

// digestOf is part of the stored format. Two matches that share one only give a list more candidates.
func digestOf(match condition.Match) int64 {
	sum := sha256.Sum256([]byte(match.Key + "\x00" + match.Text))
	return int64(binary.BigEndian.Uint64(sum[:]) >> 1)
}

// digests returns those of encoded attributes, as a JSON array.
func (t transaction) digests(encoded string) string {
	var attributes api.StoredAttributes
	t.Fail(json.Unmarshal([]byte(encoded), &attributes))
	digests := rules.Map(condition.MatchesOf(attributes), digestOf)
	slices.Sort(digests)
	return t.json(slices.Compact(digests))
}

// renewMatches comes after the changes to remit_ancestry and remit_attributes.
func (t transaction) renewMatches(rows *rows) {
	attributed := rules.Map(rows.attributed, func(a attributed) rules.UID { return a.object })
	t.queueEach(`DELETE FROM remit_matches WHERE object IN ?`, slices.Concat(rows.cleared, rows.unattributed, attributed))
	insert := `INSERT INTO remit_matches SELECT r.object, r.ancestor, CAST(d.value AS BIGINT), r.kind, r.id
		FROM remit_attributes a CROSS JOIN ` + t.Dialect(`remit_ancestry r CROSS JOIN json_each(a.digests)`,
		`LATERAL (SELECT * FROM remit_ancestry WHERE object = a.object OFFSET 0) r CROSS JOIN json_array_elements_text(CAST(a.digests AS JSON))`) + ` d
		WHERE r.object = a.object AND `
	for objects := range slices.Chunk(attributed, uidsPerStatement) {
		t.QueueSearch(insert+`a.object IN ?`, objects)
	}
	for ancestor, objects := range rows.attached {
		t.queueEach(insert+`r.ancestor + 0 = ? AND a.object IN ? ON CONFLICT DO NOTHING`, objects, ancestor)
	}
}
