package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"github.com/openfga/language/pkg/go/transformer"

	"github.com/remit-authz/remit/internal/openfga"
)

// presharedKey is the token of the sides that take no JWT.
const presharedKey = "benchmark"

// stockStore is a copy of the store that Remit's import wrote.
type stockStore struct {
	tuples
	binary, engine, uri string
	storeID, modelID    string
}

// loadModel puts the peers' own model in place of Remit's, if the data has one.
func (s *stockStore) loadModel(ctx context.Context) error {
	if s.openfga == "" {
		return nil
	}
	body, err := transformer.TransformDSLToJSON(s.openfga)
	if err != nil {
		return err
	}
	p, err := s.side(stockCold, false).start(ctx)
	if err != nil {
		return err
	}
	defer p.stop()
	conn, err := dial(p.address, presharedKey)
	if err != nil {
		return err
	}
	defer conn.Close()
	reply, err := conn.call(http.MethodPost, "/stores/"+s.storeID+"/authorization-models", []byte(body))
	if err != nil {
		return err
	}
	return json.Unmarshal(reply, &struct {
		ID *string `json:"authorization_model_id"`
	}{&s.modelID})
}

func (s stockStore) side(name string, caches bool) side {
	return side{
		name: name, stores: true,
		isNoisy: true, // It logs each stream that a first page hangs up on.
		command: func(address string) []string { return s.command(address, freeAddress(), caches) },
		connect: func(address string) (client, error) {
			conn, err := dial(address, presharedKey)
			return openfgaClient{conn, s}, err
		},
	}
}

// command lifts the limits on lists, which would else cut them short without saying so.
func (s stockStore) command(address, grpcAddress string, caches bool) []string {
	on := strconv.FormatBool(caches)
	return []string{
		s.binary, "run", "--http-addr", address, "--grpc-addr", grpcAddress, "--log-level", "none",
		"--listObjects-max-results", "0", "--listObjects-deadline", callTimeout.String(),
		"--datastore-engine", s.engine, "--datastore-uri", s.uri, "--datastore-max-idle-conns", "30",
		"--authn-method", "preshared", "--authn-preshared-keys", presharedKey, "--request-timeout", callTimeout.String(),
		"--playground-enabled=false", "--metrics-enabled=false", "--check-cache-limit", "1000000",
		"--check-query-cache-enabled=" + on, "--check-iterator-cache-enabled=" + on,
		"--list-objects-iterator-cache-enabled=" + on, "--shared-iterator-enabled=" + on,
	}
}

type openfgaClient struct {
	*connection
	stockStore
}

func (c openfgaClient) post(route, fields string) ([]byte, error) {
	return c.call(http.MethodPost, "/stores/"+c.storeID+"/"+route, c.withModel(fields))
}

func (c openfgaClient) withModel(fields string) []byte {
	return fmt.Appendf(nil, `{"authorization_model_id":"%s",%s}`, c.modelID, fields)
}

func tupleKey(key openfga.Key) string {
	return fmt.Sprintf(`{"object":"%s","relation":"%s","user":"%s"}`, key.Object, key.Relation, key.User)
}

func (c openfgaClient) check(questions []question) ([]bool, error) {
	return c.answer(questions, c.probe)
}

func (c openfgaClient) probe(keys []openfga.Key) ([]bool, error) {
	if len(keys) == 1 {
		return allowed(c.post("check", `"tuple_key":`+tupleKey(keys[0])))
	}
	var checks []byte
	for i, key := range keys {
		checks = fmt.Appendf(checks, `,{"correlation_id":"%d","tuple_key":%s}`, i, tupleKey(key))
	}
	reply, err := c.post("batch-check", `"checks":[`+string(checks[1:])+`]`)
	if err != nil {
		return nil, err
	}
	var batch struct {
		Result map[int]struct{ Allowed *bool }
	}
	if err := json.Unmarshal(reply, &batch); err != nil {
		return nil, err
	}
	held := make([]bool, len(keys))
	for i := range keys {
		if batch.Result[i].Allowed == nil {
			return nil, fmt.Errorf("a batch failed: %s", reply)
		}
		held[i] = *batch.Result[i].Allowed
	}
	return held, nil
}

func (c openfgaClient) change(grant fact, revoke bool) error {
	field := "writes"
	if revoke {
		field = "deletes"
	}
	_, err := c.post("write", `"`+field+`":{"tuple_keys":[`+tupleKey(c.of(grant))+`]}`)
	return err
}

func (c openfgaClient) list(q question, limit int) ([]string, error) {
	key := c.own(q)
	fields := fmt.Sprintf(`"type":"%s","relation":"%s","user":"%s"`, q.object.Type, key.Relation, key.User)
	if limit > 0 {
		return c.firstStreamed(fields, limit)
	}
	reply, err := c.post("list-objects", fields)
	if err != nil {
		return nil, err
	}
	var list struct{ Objects []string }
	err = json.Unmarshal(reply, &list)
	return list.Objects, err
}

// firstStreamed hangs up after so many objects, since OpenFGA has no pages.
func (c openfgaClient) firstStreamed(fields string, limit int) (objects []string, _ error) {
	conn, err := dial(c.RemoteAddr().String(), presharedKey)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	reply, err := conn.send(http.MethodPost, "/stores/"+c.storeID+"/streamed-list-objects", c.withModel(fields)) //nolint:bodyclose // that would read it all
	if err != nil {
		return nil, err
	}
	for stream := json.NewDecoder(reply.Body); len(objects) < limit && stream.More(); {
		var next struct{ Result struct{ Object string } }
		if err := stream.Decode(&next); err != nil || next.Result.Object == "" {
			return nil, cmp.Or(err, errors.New("a streamed list failed"))
		}
		objects = append(objects, next.Result.Object)
	}
	return objects, nil
}
