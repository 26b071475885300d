package governance

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
)

// A field that is added to a call, a caller or a check fails this test until spellOut has it.
func TestChecksThatDifferInAnyFieldShareNoAnswer(t *testing.T) {
	decideNothing := []string{"Call.RequestID", "Call.as", "Call.Caller.Warnings", "Call.Caller.Gaps"}
	var check struct {
		Call    Call
		Request api.CheckRequest
	}
	check.Call.Caller = &auth.Caller{}
	seen := map[string]string{spellOut(check.Call, check.Request): "nothing"}
	require.NotContains(t, seen, "")

	var vary func(path string, field reflect.Value)
	vary = func(path string, field reflect.Value) {
		if slices.Contains(decideNothing, path) {
			return
		}
		field = reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem() // It may be unexported.
		switch field.Kind() {
		case reflect.Pointer:
			vary(path, field.Elem())
			return
		case reflect.Struct:
			for about, inner := range field.Fields() {
				vary(strings.TrimPrefix(path+"."+about.Name, "."), inner)
			}
			return
		case reflect.Bool:
			field.SetBool(true)
		case reflect.String:
			field.SetString("x")
		case reflect.Slice:
			field.Set(reflect.ValueOf([]string{"x"}))
		default:
			field.Set(reflect.ValueOf(api.Attributes{"x": true}))
		}
		if question := spellOut(check.Call, check.Request); question != "" {
			assert.Empty(t, seen[question], "is not told from %s", path)
			seen[question] = path
		}
		field.SetZero()
	}
	vary("", reflect.ValueOf(&check).Elem())
	assert.Len(t, seen, 19)
}
