package protocol

import (
	"fmt"
	"time"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/remit-authz/remit/model"
)

// expiryCondition gives one instant one spelling, as OpenFGA compares a repeated
// write by its text. It rounds down, so that a tuple never outlasts its expiry.
func expiryCondition(expiresAt time.Time) (*openfgav1.RelationshipCondition, error) {
	if expiresAt.IsZero() {
		return nil, nil
	}
	expiresAt = expiresAt.UTC().Truncate(time.Microsecond)
	if !expiresAt.After(time.Time{}) || expiresAt.Year() > 9999 {
		return nil, fmt.Errorf("the expiry %s is outside the years 1 to 9999", expiresAt)
	}
	return &openfgav1.RelationshipCondition{
		Name:    model.ExpiryCondition,
		Context: timeParameter(model.ExpiresAtParameter, expiresAt),
	}, nil
}

func expiryOf(condition *openfgav1.RelationshipCondition) (time.Time, error) {
	switch condition.GetName() {
	case "":
		return time.Time{}, nil
	case model.ExpiryCondition:
		return time.Parse(time.RFC3339, condition.GetContext().GetFields()[model.ExpiresAtParameter].GetStringValue())
	}
	return time.Time{}, fmt.Errorf("the condition %q is not Remit's", condition.GetName())
}

func timeParameter(name string, instant time.Time) *structpb.Struct {
	return &structpb.Struct{Fields: map[string]*structpb.Value{
		name: structpb.NewStringValue(instant.UTC().Format(time.RFC3339Nano)),
	}}
}
