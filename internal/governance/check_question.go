package governance

import (
	"encoding/binary"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/state"
)

// spellOut returns a text that two checks share only if they ask the same, and for callers who are
// the same. It is empty for one that has attributes, which seldom comes twice.
func spellOut(call Call, req api.CheckRequest) string {
	c, sent := call.Caller, req.Context
	if len(c.Metadata) > 0 || sent.Resource != nil || sent.User.Metadata != nil || sent.Request != nil || sent.Action != nil {
		return ""
	}
	var flags byte
	for i, isSet := range [...]bool{c.Admin, c.Checker, c.Registrar, c.Provisioner, call.OnlyInProject, call.isRemits} {
		if isSet {
			flags |= 1 << i
		}
	}
	question := append(make([]byte, 0, state.MaxQuestionBytes), flags)
	fields := [...]string{c.ID, c.Email, c.OtherEmail, call.ProjectID, req.Action, req.Type, req.ID, req.User, req.UserID, req.Email}
	for _, texts := range [...][]string{fields[:], c.Groups, req.Groups} {
		question = binary.AppendUvarint(question, uint64(len(texts)))
		for _, text := range texts {
			if len(question)+len(text) > state.MaxQuestionBytes {
				return ""
			}
			question = append(binary.AppendUvarint(question, uint64(len(text))), text...)
		}
	}
	return string(question)
}
