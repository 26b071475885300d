package governance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// Explain gives the verdict of Check, with the paths that allow it or else the
// reasons that none does.
func (s *Service) Explain(ctx context.Context, call Call, req api.CheckRequest) (api.ExplainResponse, error) {
	return read(ctx, s, call, func(r *request) (response api.ExplainResponse, err error) {
		if response.Allowed, err = r.check(req); err != nil {
			return response, err
		}
		q, outside, err := r.resolveCheck(req)
		if err != nil && !errors.Is(err, errConcealed) {
			return response, err
		}
		holdings, err := r.view.Holdings(q.who.names, q.on)
		if err != nil {
			return response, err
		}
		outsider, err := r.isOutsider(q.on)
		switch {
		case err != nil:
			return response, err
		case outsider && !response.Allowed:
			return r.explainToOutsider(q, req.Action, holdings)
		case outside != "":
			response.Reasons = []api.Reason{{Code: api.ReasonOutsideScope, Detail: outside}}
			return response, nil
		}
		paths, reasons, err := r.trace(q, holdings)
		if response.Allowed {
			response.Paths = paths
			return response, err
		}
		if err != nil {
			return response, err
		}
		return r.deny(q, q.permission.String(), reasons)
	})
}

// explainToOutsider says what it would of an object that does not exist. Only the
// caller's own expired assignments tell the two apart.
func (r *request) explainToOutsider(q question, action string, expired []graph.Holding) (api.ExplainResponse, error) {
	var reasons []api.Reason
	if !q.permission.IsZero() {
		var err error
		if _, reasons, err = r.trace(q, expired); err != nil {
			return api.ExplainResponse{}, err
		}
	}
	vacancy := graph.Vacancy(q.on.Kind, q.on.Ref)
	if !vacancy.Kind.AnswersFor(q.permission) {
		q.permission = model.Permission{}
	}
	return r.deny(ask(q.who, q.permission, vacancy), action, reasons)
}

func (r *request) deny(q question, asked string, reasons []api.Reason) (response api.ExplainResponse, err error) {
	if response.Reasons = reasons; len(reasons) == 0 {
		detail := fmt.Sprintf("no role or grant held on %s or above it gives %s", q.on, asked)
		response.Reasons = []api.Reason{{Code: api.ReasonNoRole, Detail: detail}}
	}
	if !q.permission.IsZero() {
		response.Roles, err = r.smallestRoles(q)
	}
	return response, err
}

// trace follows each holding to the permission. It returns the paths that hold, and
// a reason for each that does not.
func (r *request) trace(q question, holdings []graph.Holding) (paths []api.Path, reasons []api.Reason, err error) {
	seen := map[string]bool{}
	for _, h := range holdings {
		for _, entry := range h.Role.Allow {
			if !entry.Matches(q.permission) {
				continue
			}
			path, err := newPath(q, h, entry)
			if err != nil {
				return nil, nil, err
			}
			if seen[path.Text] {
				continue
			}
			seen[path.Text] = true
			if reason, blocked := r.obstacle(q, h, entry); blocked {
				reason.Path = &path
				reasons = append(reasons, reason)
			} else if held, err := r.view.Confirm(h); err != nil {
				return nil, nil, err
			} else if held {
				paths = append(paths, path)
			}
		}
	}
	return paths, reasons, nil
}

func (r *request) obstacle(q question, h graph.Holding, entry model.Entry) (api.Reason, bool) {
	if !h.LiveAt(r.view.Instant()) {
		detail := fmt.Sprintf("%s on %s expired at %s", h.Relation, h.On, describeInstant(h.Expires))
		return api.Reason{Code: api.ReasonExpired, Detail: detail}, true
	}
	gives := fmt.Sprintf("%s on %s gives %s only under the condition of '%s'", h.Relation, h.On, q.permission, entry.Source)
	switch verdict := entry.Condition.Eval(q.facts()); {
	case verdict.Truth == condition.True:
		return api.Reason{}, false
	case len(verdict.Missing) > 0:
		detail := gives + ", which needs " + strings.Join(verdict.Missing, ", ")
		return api.Reason{Code: api.ReasonMissingAttribute, Detail: detail, Attributes: verdict.Missing}, true
	}
	attributes := entry.Condition.Paths()
	detail := gives + ", which does not hold for " + strings.Join(attributes, ", ")
	return api.Reason{Code: api.ReasonConditionFalse, Detail: detail, Attributes: attributes}, true
}

func newPath(q question, h graph.Holding, entry model.Entry) (path api.Path, err error) {
	path = api.Path{Grant: graph.AsGrant(h.Assignment), Group: entry.Group, Permission: q.permission.String()}
	if q.who.id != "" && h.Subject != subject.User(q.who.id) {
		path.Steps = append(path.Steps, q.who.id)
	}
	subjectType, name := h.Subject.Split()
	if subjectType != model.UserType {
		name = subjectType + " " + name
	}
	held := h.Relation
	if h.Form == store.PlainPermission || h.Form == store.NamedPermission {
		held = "direct grant"
	}
	path.Steps = append(path.Steps, name, held+" on "+h.On.Ref.Kind+" "+h.On.ID, entry.Group)
	if entry.Condition != nil || !entry.Pattern.IsExact() {
		path.Steps = append(path.Steps, entry.Source)
	}
	path.Steps = append(slices.DeleteFunc(path.Steps, func(step string) bool { return step == "" }), path.Permission)
	path.Text = strings.Join(path.Steps, " → ")
	if entry.Condition != nil {
		path.Condition, err = entry.Condition.MarshalJSON()
	}
	return path, err
}
