package httpapi

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/text/jsonbody"
	"github.com/remit-authz/remit/internal/text/textfile"
)

var errBodyTooLarge = api.CodeTooLarge.Problemf("The body is over the limit of %d bytes.", api.MaxBodyBytes)

// readBody decodes the JSON object in the body, whatever its Content-Type.
func readBody[Request any](c echo.Context, request *Request) error {
	if err := refuseQuery(c); err != nil {
		return err
	}
	text, err := readText(c)
	if err != nil {
		return err
	}
	return decodeBody(text, request)
}

func decodeBody[Request any](text []byte, request *Request) error {
	if !bytes.HasPrefix(bytes.TrimLeft(text, " \t\r\n"), []byte("{")) {
		return api.CodeInvalid.Problemf(`The body must be a JSON object, such as {"name":"value"}.`)
	}
	if err := json.Unmarshal(text, request, jsonbody.Options); err != nil {
		return jsonbody.Describe(err)
	}
	return nil
}

func readText(c echo.Context) ([]byte, error) {
	request := c.Request()
	if request.ContentLength > api.MaxBodyBytes {
		return nil, errBodyTooLarge
	}
	body, err := readAll(c)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, errBodyTooLarge
	}
	if err != nil {
		return nil, api.CodeInvalid.Problemf("The body did not arrive whole; send the request again.")
	}
	// JSON starts with ASCII, so anything else is a byte-order mark or a wider encoding.
	if len(body) >= 2 && (body[0] >= utf8.RuneSelf || body[0] == 0 || body[1] == 0) {
		if body, err = textfile.Decode(body); err != nil {
			return nil, api.CodeInvalid.Problemf("The body is not text (%v).", err)
		}
	}
	return body, nil
}

// smallBody is the most memory that a Content-Length is given before the body has arrived.
const smallBody = 4096

func readAll(c echo.Context) ([]byte, error) {
	request := c.Request()
	if length := request.ContentLength; length <= 0 || length > smallBody {
		return io.ReadAll(http.MaxBytesReader(c.Response().Writer, request.Body, api.MaxBodyBytes))
	}
	body := make([]byte, request.ContentLength)
	_, err := io.ReadFull(request.Body, body)
	return body, err
}
