package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"github.com/remit-authz/remit/internal/openfga"
)

// presharedKey is the token of the sides that take no JWT.
const presharedKey = "benchmark"

// stockStore is the very store and model that Remit's import wrote.
type stockStore struct {
	tuples
	engine, uri      string
	storeID, modelID string
}

func (s stockStore) side(ctx context.Context, name, binary string, caches bool) side {
	return side{
		name: name, caches: caches, stores: true,
		command: func(address string) []string {
			on := strconv.FormatBool(caches)
			return []string{
				binary, "run", "--http-addr", address, "--grpc-addr", freeAddress(ctx), "--log-level", "none",
				"--datastore-engine", s.engine, "--datastore-uri", s.uri, "--datastore-max-idle-conns", "30",
				"--authn-method", "preshared", "--authn-preshared-keys", presharedKey, "--request-timeout", "30s",
				"--playground-enabled=false", "--metrics-enabled=false",
				"--check-query-cache-enabled=" + on, "--check-iterator-cache-enabled=" + on, "--check-cache-limit", "1000000",
			}
		},
		connect: func(address string) (client, error) {
			conn, err := dial(address, presharedKey)
			return openfgaClient{conn, s}, err
		},
	}
}

type openfgaClient struct {
	*connection
	stockStore
}

func (c openfgaClient) post(route, fields string) ([]byte, error) {
	return c.call(http.MethodPost, "/stores/"+c.storeID+"/"+route, fmt.Appendf(nil, `{"authorization_model_id":"%s",%s}`, c.modelID, fields))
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

func (c openfgaClient) change(ch change) error {
	field := "writes"
	if ch.revoke {
		field = "deletes"
	}
	_, err := c.post("write", `"`+field+`":{"tuple_keys":[`+tupleKey(c.changed(ch))+`]}`)
	return err
}
