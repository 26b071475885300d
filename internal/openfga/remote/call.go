package remote

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	sdk "github.com/openfga/go-sdk"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
)

// service carries OpenFGA's messages over its HTTP API, which is their JSON form.
type service struct {
	reads, writes sdk.APIExecutor
	credentials   *credentials
	timeout       time.Duration
}

// call sends the request, with the body unless that is nil, and fills in the reply.
func (s *service) call(ctx context.Context, executor sdk.APIExecutor, request sdk.APIExecutorRequest, body, reply proto.Message) error {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	if body != nil {
		encoded, err := protojson.Marshal(body)
		if err != nil {
			return err
		}
		request.Body = encoded
	}
	bearer, err := s.credentials.bearer(ctx)
	if err != nil {
		return err
	}
	if bearer != "" {
		request.Headers = map[string]string{"Authorization": "Bearer " + bearer}
	}
	response, err := executor.Execute(ctx, request)
	switch {
	case response == nil, err != nil && response.StatusCode < http.StatusMultipleChoices:
		return err
	case response.StatusCode == http.StatusUnauthorized:
		s.credentials.refused(bearer)
	}
	if err != nil {
		return refusal(response, bearer)
	}
	if (protojson.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(response.Body, reply) != nil {
		return fmt.Errorf("the server answered %d with a body that is not OpenFGA's", response.StatusCode)
	}
	return nil
}

// refusal turns an error response back into the gRPC status that it was made from.
// A proxy's own 404 or 409 has none of OpenFGA's codes, and so is not mistaken for one.
func refusal(response *sdk.APIExecutorResponse, bearer string) error {
	var body struct{ Code, Message string }
	if json.Unmarshal(response.Body, &body) != nil || body.Code == "" {
		return fmt.Errorf("the server answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	message := redact(fmt.Sprintf("the server answered %d %s: %s", response.StatusCode, body.Code, body.Message), bearer)
	if response.StatusCode == http.StatusConflict && body.Code == codes.Aborted.String() {
		return status.Error(codes.Aborted, message)
	}
	if code := cmp.Or(openfgav1.ErrorCode_value[body.Code], openfgav1.NotFoundErrorCode_value[body.Code]); code > 0 {
		return status.Error(codes.Code(code), message)
	}
	return errors.New(message)
}
