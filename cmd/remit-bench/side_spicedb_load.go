package main

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"time"

	spice "github.com/authzed/authzed-go/proto/authzed/api/v1"
)

const relationshipsPerMessage = 1000

var (
	dslType     = regexp.MustCompile(`^type (\w+)$`)
	dslDirect   = regexp.MustCompile(`^\s+define (\w+): \[(.*?)(, \w+ with .*)?\]$`)
	dslComputed = regexp.MustCompile(`^\s+define (\w+): (.*)$`)
	dslHop      = regexp.MustCompile(`(\w+) from (\w+)`)
)

// spicedbSchema rewrites Remit's compiled model, less its expiry, which the data does
// not use.
func spicedbSchema(dsl string) string {
	var definitions []string
	for line := range strings.SplitSeq(dsl, "\n") {
		last := len(definitions) - 1
		if found := dslType.FindStringSubmatch(line); found != nil {
			// One type is named as one of SpiceDB's keywords. The data has none of it.
			definitions = append(definitions, "definition "+strings.Replace(found[1], "permission", "permission_record", 1)+" {\n")
		} else if found := dslDirect.FindStringSubmatch(line); found != nil {
			definitions[last] += "relation " + found[1] + ": " + strings.ReplaceAll(found[2], ",", " |") + "\n"
		} else if found := dslComputed.FindStringSubmatch(line); found != nil {
			definitions[last] += "permission " + found[1] + " = " + strings.ReplaceAll(dslHop.ReplaceAllString(found[2], "$2->$1"), " or ", " + ") + "\n"
		}
	}
	return strings.Join(definitions, "}\n") + "}\n"
}

func (b *bench) spicedbStore(binary string) store {
	database := b.databaseURL(spicedbDatabase)
	return store{
		side: spiceDB,
		clear: func(ctx context.Context) error {
			if err := b.createDatabase(ctx, spicedbDatabase, ""); err != nil {
				return err
			}
			return program(ctx, binary, "datastore", "migrate", "head", "--log-level", "fatal", "--skip-release-check",
				"--datastore-engine", "postgres", "--datastore-conn-uri", database).Run()
		},
		fill: func(ctx context.Context) (time.Duration, error) {
			return loadSpiceDB(ctx, spicedbSide(ctx, binary, database, b.tuples), b.data)
		},
		settle: func(ctx context.Context) error { return b.settleDatabase(ctx, spicedbDatabase) },
		sides: func(ctx context.Context) ([]side, error) {
			return []side{spicedbSide(ctx, binary, database, b.tuples)}, nil
		},
	}
}

// loadSpiceDB writes the schema and the data to a migrated, empty database. Only the stream is timed.
func loadSpiceDB(ctx context.Context, s side, d dataset) (time.Duration, error) {
	p, err := s.start(ctx)
	if err != nil {
		return 0, err
	}
	defer p.stop()
	connected, err := p.dial()
	if err != nil {
		return 0, err
	}
	defer connected.Close()
	c := connected.(spicedbClient)

	schema := &spice.WriteSchemaRequest{Schema: cmp.Or(c.spicedb, spicedbSchema(c.catalog.DSL))}
	if _, err := spice.NewSchemaServiceClient(c).WriteSchema(c.ctx, schema); err != nil { //nolint:contextcheck // ctx with the token
		return 0, err
	}
	var relationships []*spice.Relationship
	for f := range d.facts() {
		if f.parent != nil || f.subject != "" {
			relationships = append(relationships, spiceRelationship(c.of(f)))
		}
	}
	began := time.Now()
	stream, err := c.permissions.ImportBulkRelationships(c.ctx) //nolint:contextcheck // ctx with the token
	if err != nil {
		return 0, err
	}
	for part := range slices.Chunk(relationships, relationshipsPerMessage) {
		if stream.Send(&spice.ImportBulkRelationshipsRequest{Relationships: part}) != nil {
			break // CloseAndRecv has the cause.
		}
	}
	_, err = stream.CloseAndRecv()
	return time.Since(began), err
}
