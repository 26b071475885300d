package scenario

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
)

func entries[Response any](of func(Response) []string) func([]byte) ([]string, error) {
	return func(body []byte) ([]string, error) {
		var response Response
		err := json.Unmarshal(body, &response)
		return of(response), err
	}
}

func describeObjects(response api.ObjectsResponse) []string { return response.ObjectIDs }

func describeSubjects(response api.SubjectsResponse) []string {
	return withAnyone(response.Subjects, response.Anyone)
}

func describeConditionalSubjects(response api.SubjectsResponse) []string {
	return withAnyone(response.Conditional, response.AnyoneConditional)
}

func withAnyone(subjects []string, anyone bool) []string {
	if anyone {
		return append(subjects, api.AnyoneEntry)
	}
	return subjects
}

func describePaths(response api.ExplainResponse) (lines []string) {
	for _, path := range response.Paths {
		lines = append(lines, path.Text)
	}
	return lines
}

func describeReasons(response api.ExplainResponse) (lines []string) {
	for _, reason := range response.Reasons {
		lines = append(lines, strings.TrimSpace(string(reason.Code)+" "+reason.Prerequisite))
	}
	return lines
}

func describeGrants(grants []api.Grant) (lines []string) {
	for _, grant := range grants {
		lines = append(lines, either(grant.Anyone, api.AnyoneEntry, grant.Subject)+" "+grant.Relation+" "+named(grant.Object))
	}
	return lines
}

func describeChildren(response api.ChildrenResponse) (lines []string) {
	for _, child := range response.Objects {
		lines = append(lines, named(child)+either(slices.Contains(response.Orphans, child), " (orphan)", ""))
	}
	return lines
}

func describeEvents(response api.AuditResponse) (lines []string) {
	for _, event := range response.Events {
		lines = append(lines, event.Actor+" "+event.Operation+" "+string(event.Outcome))
	}
	return lines
}

func describeDefinitions(response api.DefinitionsResponse) (lines []string) {
	for _, definition := range response.Definitions {
		lines = append(lines, definition.Name+either(definition.System, " (system)", ""))
	}
	return lines
}
