package governance

import (
	"context"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// scimActor makes SCIM's changes. An issuer's prefix follows it after a colon.
const scimActor = "remit:scim"

// Directory is the users and groups that one issuer provisions, for one request. It reaches only
// those with the issuer's prefix. Its methods take and give every name without it.
type Directory struct {
	service *Service
	client  *auth.SCIMClient
	call    Call
}

// DirectoryFilter selects users or groups.
type DirectoryFilter = state.DirectoryFilter

// Window is a part of a sorted list.
type Window = state.Window

// Directory returns that of a client which has shown its secret.
func (s *Service) Directory(client *auth.SCIMClient, requestID string) Directory {
	actor := scimActor
	if client.Prefix != "" {
		actor += ":" + client.Prefix
	}
	return Directory{service: s, client: client, call: ownCall(actor, requestID)}
}

// Actor is who makes the directory's changes, in the audit trail.
func (d Directory) Actor() string { return d.call.Caller.ID }

// AcceptSCIMTenants gives each client's tenants the catalogue's own spelling.
func (s *Service) AcceptSCIMTenants(clients auth.SCIMClients) (err error) {
	for _, client := range clients {
		if client.Tenants, err = rules.ParseTenants(s.journal.Deployment().Catalog, "--scim-tenant", client.Tenants); err != nil {
			return err
		}
	}
	return nil
}

// full returns a name as it is stored. No name stays no name, since a prefix alone may be an id.
func (d Directory) full(name string) string {
	if name == "" {
		return ""
	}
	return d.client.Prefix + name
}

// bare undoes full.
func (d Directory) bare(name string) string { return strings.TrimPrefix(name, d.client.Prefix) }

func (d Directory) owns(name string) bool {
	return len(name) > len(d.client.Prefix) && strings.HasPrefix(name, d.client.Prefix)
}

// shows reports whether the issuer sees a record, which may be nil.
func (d Directory) shows(u *rules.User) bool { return u != nil && d.owns(u.ID) && !u.SCIM.Deleted }

func (d Directory) ownGroups(u *rules.User) []string {
	return slices.DeleteFunc(slices.Clone(u.Groups), func(group string) bool { return !d.owns(group) })
}

// store writes a record with the issuer's tenants, and returns it with any warnings.
func (d Directory) store(w *write, old *rules.User, next rules.Record) (*rules.User, []string, error) {
	if len(d.client.Tenants) > 0 {
		next.Tenants = d.client.Tenants
	}
	response, err := w.storeUser(old, next)
	next.StoredUser = response.StoredUser
	return rules.UserOf(next), response.Warnings.All(), err
}

// changeIn is change for a directory. No provider shows a warning, so those of decide are logged.
func changeIn[Reply any](ctx context.Context, d Directory, event api.Event, decide func(*write) (Reply, []string, error)) (Reply, error) {
	var warnings []string
	reply, err := change(ctx, d.service, d.call, edit[Reply]{event: event, decide: func(w *write) (reply Reply, err error) {
		reply, warnings, err = decide(w)
		return reply, err
	}})
	if err != nil {
		return reply, err
	}
	for _, warning := range warnings {
		d.service.options.Logger.WarnContext(ctx, "SCIM change needs attention", "request_id", d.call.RequestID, "subject", event.Subject, "warning", warning)
	}
	return reply, nil
}

// listed is a window of a list, and the length of all of it.
type listed[T any] struct {
	window []T
	total  int
}
