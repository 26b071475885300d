package protocol

import (
	"fmt"
	"slices"
	"strings"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
)

// canonical writes out what a model decides by. It leaves out the id, modules and
// source positions, and any order that has no effect.
func canonical(model *openfgav1.AuthorizationModel) string {
	facts := []string{"schema " + model.GetSchemaVersion()}
	for _, kind := range model.GetTypeDefinitions() {
		facts = append(facts, "type "+kind.GetType())
		for name, rewrite := range kind.GetRelations() {
			admitted := kind.GetMetadata().GetRelations()[name].GetDirectlyRelatedUserTypes()
			facts = append(facts, fmt.Sprintf("relation %s#%s %s %s",
				kind.GetType(), name, setOf(admitted, canonicalReference), canonicalRewrite(rewrite)))
		}
	}
	for name, condition := range model.GetConditions() {
		facts = append(facts, fmt.Sprintf("condition %s %q", name, strings.TrimSpace(condition.GetExpression())))
		for parameter, kind := range condition.GetParameters() {
			facts = append(facts, fmt.Sprintf("parameter %s %s %s", name, parameter, canonicalParameter(kind)))
		}
	}
	slices.Sort(facts)
	return strings.Join(facts, "\n")
}

func canonicalReference(r *openfgav1.RelationReference) string {
	return fmt.Sprintf("%q %q %t %q", r.GetType(), r.GetRelation(), r.GetWildcard() != nil, r.GetCondition())
}

func canonicalRewrite(rewrite *openfgav1.Userset) string {
	switch r := rewrite.GetUserset().(type) {
	case *openfgav1.Userset_This:
		return "this"
	case *openfgav1.Userset_ComputedUserset:
		return fmt.Sprintf("%q", r.ComputedUserset.GetRelation())
	case *openfgav1.Userset_TupleToUserset:
		return fmt.Sprintf("%q from %q", r.TupleToUserset.GetComputedUserset().GetRelation(), r.TupleToUserset.GetTupleset().GetRelation())
	case *openfgav1.Userset_Union:
		return "or" + setOf(r.Union.GetChild(), canonicalRewrite)
	case *openfgav1.Userset_Intersection:
		return "and" + setOf(r.Intersection.GetChild(), canonicalRewrite)
	case *openfgav1.Userset_Difference:
		return fmt.Sprintf("(%s but not %s)", canonicalRewrite(r.Difference.GetBase()), canonicalRewrite(r.Difference.GetSubtract()))
	}
	return "unknown"
}

func canonicalParameter(kind *openfgav1.ConditionParamTypeRef) string {
	text := kind.GetTypeName().String()
	for _, generic := range kind.GetGenericTypes() {
		text += "<" + canonicalParameter(generic) + ">"
	}
	return text
}

func setOf[T any](items []T, describe func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = describe(item)
	}
	slices.Sort(texts)
	return "(" + strings.Join(texts, ", ") + ")"
}
