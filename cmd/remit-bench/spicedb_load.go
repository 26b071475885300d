package main

import (
	"context"
	"regexp"
	"strings"

	spice "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/grpc"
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

// loadSpiceDB writes the schema and the data to a migrated, empty database.
func loadSpiceDB(ctx context.Context, s side, d dataset) error {
	p := &process{side: s, address: freeAddress(ctx)}
	p.cmd = program(ctx, s.command(p.address)...)
	if err := p.cmd.Start(); err != nil {
		return err
	}
	defer p.stop()
	connected, err := p.dial()
	if err != nil {
		return err
	}
	defer connected.Close()
	c := connected.(spicedbClient)

	starting, cancel := context.WithTimeout(c.ctx, startTimeout)
	defer cancel()
	schema := &spice.WriteSchemaRequest{Schema: spicedbSchema(c.catalog.DSL)}
	if _, err := spice.NewSchemaServiceClient(c).WriteSchema(starting, schema, grpc.WaitForReady(true)); err != nil { //nolint:contextcheck // ctx with the token
		return err
	}
	stream, err := c.permissions.ImportBulkRelationships(c.ctx) //nolint:contextcheck // ctx with the token
	if err != nil {
		return err
	}
	message := &spice.ImportBulkRelationshipsRequest{}
	for f := range d.facts() {
		if len(message.Relationships) == relationshipsPerMessage {
			if stream.Send(message) != nil {
				break // CloseAndRecv has the cause.
			}
			message = &spice.ImportBulkRelationshipsRequest{}
		}
		if f.parent != nil || f.subject != "" {
			message.Relationships = append(message.Relationships, spiceRelationship(c.of(f)))
		}
	}
	_ = stream.Send(message)
	_, err = stream.CloseAndRecv()
	return err
}
