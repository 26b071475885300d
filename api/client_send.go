package api

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	headerRequestID = "X-Request-Id"
	headerProjectID = "X-Project-Id"
)

// effect decides a call's time limit, and when it may be sent again.
type effect int

const (
	changing effect = iota
	asking
	listing
	probing // needs no token, and wants the present state rather than a retry
)

// call is one request to the server.
type call struct {
	effect effect
	method string
	// target is the path and the query, encoded.
	target string
	body   []byte
	// field is one that every answer has.
	field string
}

// get sends a call that has no body.
func get[Answer any](ctx context.Context, c *Client, e effect, target, field string) (Answer, error) {
	answer, _, err := send[Answer](ctx, c, call{effect: e, method: http.MethodGet, target: target, field: field})
	return answer, err
}

// post sends a request to a route of the permissions.
func post[Answer, Request any](ctx context.Context, c *Client, e effect, route string, request Request, field string) (answer Answer, err error) {
	body, err := encode(request)
	if err != nil {
		return answer, err
	}
	answer, _, err = send[Answer](ctx, c, call{e, http.MethodPost, permissionsPath + route, body, field})
	return answer, err
}

// send makes attempts until one settles the call. With an error, the answer is zero.
func send[Answer any](ctx context.Context, c *Client, call call) (_ Answer, status int, _ error) {
	var none Answer
	id := cmp.Or(requestID(ctx), rand.Text())
	for attempts := 1; ; attempts++ {
		request, err := c.newRequest(ctx, call, id)
		if err != nil {
			return none, 0, err
		}
		answer, status, err := attempt[Answer](c, call, request)
		switch {
		case err == nil:
			return answer, status, nil
		case call.effect == changing && mayHaveApplied(err):
			return none, 0, fmt.Errorf("%w (request %s): %w", ErrOutcomeUnknown, id, err)
		case call.effect == probing || attempts == c.options.Attempts || !mayPass(err):
			return none, 0, err
		}
		if err := pause(ctx, attempts, err); err != nil {
			return none, 0, err
		}
	}
}

func attempt[Answer any](c *Client, call call, request *http.Request) (answer Answer, status int, err error) {
	limit := c.options.QuestionTimeout
	if call.effect == changing || call.effect == listing {
		limit = c.options.LongTimeout
	}
	ctx, cancel := context.WithTimeout(request.Context(), limit)
	defer cancel()
	response, err := c.http.Do(request.WithContext(ctx)) //nolint:gosec // the host is the one that NewClient was given
	if err != nil {
		return answer, 0, err
	}
	defer response.Body.Close()
	err = readReply(response, call.field, &answer)
	return answer, response.StatusCode, err
}

func (c *Client) newRequest(ctx context.Context, call call, id string) (*http.Request, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, call.method, c.base+call.target, bytes.NewReader(call.body)) //nolint:gosec // as in attempt
	if err != nil {
		return nil, err
	}
	if call.body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if fitsHeader(id) { // if not, the server chooses one
		request.Header.Set(headerRequestID, id)
	}
	if call.effect == probing {
		return request, nil
	}
	if c.project != "" {
		if !fitsHeader(c.project) {
			return nil, CodeInvalid.Problemf("The project id %q has a control character or a space at one end, which a header cannot carry.", c.project)
		}
		request.Header.Set(headerProjectID, c.project)
	}
	var token string
	if c.options.Token != nil {
		if token, err = c.options.Token(ctx); err != nil {
			return nil, fmt.Errorf("get a token: %w", err)
		}
	}
	if token = strings.TrimSpace(token); token == "" || !fitsHeader(token) {
		return nil, CodeUnauthenticated.Problemf("The client's token is missing, or is not one line of text.")
	}
	request.Header.Set("Authorization", "Bearer "+token)
	return request, nil
}

// fitsHeader reports whether a header would deliver the text unchanged.
func fitsHeader(text string) bool {
	return text == strings.Trim(text, " ") && !strings.ContainsFunc(text, unicode.IsControl)
}

// encode refuses text that is not UTF-8. encoding/json would put U+FFFD in its place,
// and so name another object or user.
func encode[Request any](request Request) ([]byte, error) {
	body, err := json.Marshal(request)
	switch {
	case err != nil:
		return nil, CodeInvalid.Problemf("The request cannot be written as JSON: %v.", err)
	case !isUTF8(reflect.ValueOf(request)):
		return nil, CodeInvalid.Problemf("The request holds text that is not UTF-8.")
	}
	return body, nil
}

func isUTF8(value reflect.Value) bool {
	valid := true
	switch value.Kind() {
	case reflect.String:
		return utf8.ValidString(value.String())
	case reflect.Pointer, reflect.Interface:
		return isUTF8(value.Elem())
	case reflect.Struct:
		for i := range value.NumField() {
			field := value.Type().Field(i)
			skipped := !field.IsExported() && !field.Anonymous || field.Tag.Get("json") == "-"
			valid = valid && (skipped || isUTF8(value.Field(i)))
		}
	case reflect.Slice, reflect.Array:
		for i := range value.Len() {
			valid = valid && isUTF8(value.Index(i))
		}
	case reflect.Map:
		for key, item := range value.Seq2() {
			valid = valid && isUTF8(key) && isUTF8(item)
		}
	}
	return valid
}
