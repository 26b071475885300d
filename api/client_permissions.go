package api

import (
	"context"
	"fmt"
)

const (
	governancePath  = "/api/governance/"
	permissionsPath = governancePath + "permissions/"
)

// Grant gives a role, or one permission, to a subject or to anyone.
func (c *Client) Grant(ctx context.Context, request GrantRequest) (ChangeResponse, error) {
	return post[ChangeResponse](ctx, c, changing, "grant", request, "changed")
}

// Revoke takes back what Grant gave.
func (c *Client) Revoke(ctx context.Context, request RevokeRequest) (ChangeResponse, error) {
	return post[ChangeResponse](ctx, c, changing, "revoke", request, "changed")
}

// SetParent registers an object under a parent, or moves it there.
func (c *Client) SetParent(ctx context.Context, request SetParentRequest) (ChangeResponse, error) {
	return post[ChangeResponse](ctx, c, changing, "set-parent", request, "changed")
}

// SetAttributes replaces all the attributes that are stored on an object.
func (c *Client) SetAttributes(ctx context.Context, request SetAttributesRequest) (ChangeResponse, error) {
	return post[ChangeResponse](ctx, c, changing, "set-attributes", request, "changed")
}

// DeleteAll removes an object and every tuple that names it.
func (c *Client) DeleteAll(ctx context.Context, request DeleteAllRequest) (DeleteResponse, error) {
	return post[DeleteResponse](ctx, c, changing, "delete-all", request, "deleted_count")
}

// RevokeAll removes all that a subject holds on a scope and below it.
func (c *Client) RevokeAll(ctx context.Context, request RevokeAllRequest) (DeleteResponse, error) {
	return post[DeleteResponse](ctx, c, changing, "revoke-all", request, "deleted_count")
}

// Check reports whether an action is allowed. A deny is not an error, and with an error
// the answer is false. A request with no User and no UserID is about the client's own token.
func (c *Client) Check(ctx context.Context, request CheckRequest) (bool, error) {
	response, err := post[CheckResponse](ctx, c, asking, "check", request, "allowed")
	return response.Allowed, err
}

// BatchCheck answers up to MaxBatchChecks questions from one state.
func (c *Client) BatchCheck(ctx context.Context, request BatchCheckRequest) (BatchCheckResponse, error) {
	response, err := post[BatchCheckResponse](ctx, c, asking, "batch-check", request, "results")
	if err == nil && len(response.Results) != len(request.Checks) {
		return BatchCheckResponse{}, fmt.Errorf("got %d results for %d checks", len(response.Results), len(request.Checks))
	}
	return response, err
}

// Explain gives the verdict of Check with its grounds.
func (c *Client) Explain(ctx context.Context, request CheckRequest) (ExplainResponse, error) {
	return post[ExplainResponse](ctx, c, asking, "explain", request, "allowed")
}

// Effective returns all that a subject may do on an object.
func (c *Client) Effective(ctx context.Context, request EffectiveRequest) (EffectiveResponse, error) {
	target := query{}.object(request.Object).onBehalf(request.OnBehalf).on(permissionsPath + "effective")
	return get[EffectiveResponse](ctx, c, asking, target, "permissions")
}

// Attributes returns those that are stored on an object. Each number is a json.Number.
func (c *Client) Attributes(ctx context.Context, object Object) (StoredAttributes, error) {
	response, err := get[AttributesResponse](ctx, c, asking, query{}.object(object).on(permissionsPath+"attributes"), "attributes")
	return response.Attributes, err
}

// Me returns what the server makes of the client's token.
func (c *Client) Me(ctx context.Context) (Caller, error) {
	return get[Caller](ctx, c, asking, governancePath+"me", "id")
}

// Catalog outlines the catalogue in force.
func (c *Client) Catalog(ctx context.Context) (Catalog, error) {
	return get[Catalog](ctx, c, asking, governancePath+"catalog", "types")
}

// Health returns nil if the server is running. It needs no token, and asks once.
func (c *Client) Health(ctx context.Context) error {
	_, err := get[struct{}](ctx, c, probing, "/healthz", "status")
	return err
}

// Ready is Health, and also requires that the server's store answers.
func (c *Client) Ready(ctx context.Context) error {
	_, err := get[struct{}](ctx, c, probing, "/readyz", "status")
	return err
}
