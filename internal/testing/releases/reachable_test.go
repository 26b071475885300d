package releases_test

import (
	"context"
	"time"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/model"
)

// is compiles only for an argument that can be assigned to a T.
func is[T any](T) {}

// This function compiles as long as a caller of 75f112c does. It uses what bootstrap
// offers through internal types, into which apidiff does not look.
func _(config bootstrap.Config, deployment *bootstrap.Deployment) {
	remote := &config.OpenFGA
	is[*string](&remote.URL)
	is[*string](&remote.APIToken)
	is[*string](&remote.ClientID)
	is[*string](&remote.ClientSecret)
	is[*string](&remote.TokenURL)
	is[*string](&remote.Audience)
	is[*[]string](&remote.Scopes)
	is[*string](&remote.CAFile)
	is[*time.Duration](&remote.Timeout)
	is[func() error](remote.Validate)

	journal := deployment.Journal()
	is[func()](journal.Close)
	is[func(int64)](journal.EnableCache)
	is[func(context.Context) error](journal.Finish)
	is[func(context.Context) error](journal.Trim)
	is[func(context.Context) error](journal.Verify)

	deployed := journal.Deployment()
	is[string](deployed.StoreID)
	is[string](deployed.ModelID)
	is[string](deployed.DatabaseID)
	is[int](deployed.Layout)
	is[int64](deployed.Seq)
	is[*model.Catalog](deployed.Catalog)

	stats := journal.Stats()
	is[int64](stats.Change)
	is[int64](stats.Unfinished)
	is[int64](stats.CacheBytes)
	is[uint64](stats.CacheLoads)
}
