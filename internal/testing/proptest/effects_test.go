package proptest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/model"
)

const (
	trialsPerCatalog = 6
	stepsPerTrial    = 60
	ploysPerTrial    = 8
)

// relatedProfiles are the shipped catalogues that have relationships.
var relatedProfiles = []profile{{
	catalog:     "platform-teams",
	scopes:      platform.scopes,
	resources:   []string{"team", "agent", "api-key"},
	permissions: append([]string{"team:read", "team:manage"}, platform.permissions...),
	patterns:    append([]string{"team:*"}, platform.patterns...),
}, {
	catalog:     "collaboration",
	scopes:      []string{"workspace", "folder"},
	resources:   []string{"team", "document", "document"},
	permissions: []string{"document:read", "document:write", "document:delete", "folder:create", "folder:share", "team:read", "workspace:delete"},
	patterns:    []string{"*", "*:read", "document:*", "folder:*"},
	conditions:  slices.Concat(attributeConditions, scopeConditions("workspace", "folder")),
}}

// TestNoCallGivesMoreThanItsCallerCouldGrant predicts nothing. Everybody tries each call, and
// whatever the server accepts is judged by what it stored before and after.
func TestNoCallGivesMoreThanItsCallerCouldGrant(t *testing.T) {
	var judged []string
	for _, p := range slices.Concat(profiles, relatedProfiles) {
		judged = append(judged, p.catalog)
	}
	assert.Subset(t, judged, model.Shipped())
	for _, p := range profiles {
		t.Run(p.catalog, func(t *testing.T) {
			t.Parallel()
			catalog := loadCatalog(t, p)
			reached := newTally(t, "accepted grant", "accepted move", "accepted delete-all", "accepted define", "owner's last word")
			for number := range trialsPerCatalog {
				t.Run(fmt.Sprint(number), func(t *testing.T) { newTrial(t, catalog, p, reached.add).play() })
			}
		})
	}
}

// featureEffects are what the trials of a catalogue with one feature alone must reach.
var featureEffects = map[feature][]string{
	withSets:          {"somebody gains through a set", "a set gains", "a maintainer gives what they could not grant"},
	withNesting:       {"a scope moves without its owner"},
	withAllowHere:     {"somebody gains only here"},
	withPublic:        {"anyone gains", "a refusal stands with what is public"},
	withPrerequisites: {"somebody gains under a prerequisite"},
	withAttributes:    {"attributes change"},
}

// combinedEffects must each be reached on some catalogue.
var combinedEffects = []string{
	"somebody gains through two sets", "somebody gains through a set for a while", "an edit gives to a set",
	"a new right fills a set", "a new right does not fill a set", "a set changes its tenant", "attributes change their tenant",
	"a set is shared across tenants",
	"a hidden set is like none", "a refusal keeps another tenant's secret", "a set's id is reused", "an id with attributes is reused",
	"an export has a set", "an export has a public grant", "an export has attributes", "an export has nested scopes",
	"a tenant's export leaves a set out", "owner's last word",
}

// TestNoRelationshipGivesMoreThanItsCallerCouldGrant is the same, with ploys among the random calls.
func TestNoRelationshipGivesMoreThanItsCallerCouldGrant(t *testing.T) {
	wanted := slices.Clone(combinedEffects)
	for _, p := range ploys {
		wanted = append(wanted, p.name+": accepted", p.name+": refused")
	}
	reached := newTally(t, wanted...)
	try := func(name string, trials int, choose func(*testing.T) profile, wanted ...string) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			own := newTally(t, wanted...)
			for number := range trials {
				t.Run(fmt.Sprint(number), func(t *testing.T) {
					p := choose(t)
					newTrial(t, loadCatalog(t, p), p, func(event string) { own.add(event); reached.add(event) }).playRelationships()
				})
			}
		})
	}
	for _, p := range relatedProfiles {
		try(p.catalog, 2, func(*testing.T) profile { return p }, featureEffects[withSets]...)
	}
	for _, f := range allFeatures {
		try("only "+string(f), 1, func(t *testing.T) profile { return randomProfile(t, f) }, featureEffects[f]...)
	}
	try("mixed", 3, func(t *testing.T) profile { return randomProfile(t, someFeatures(t)...) })
	try("all", 5, func(t *testing.T) profile { return randomProfile(t, allFeatures...) })
}

func (r *trial) play() {
	r.plantRivals(r.arrange)
	for range stepsPerTrial {
		r.step(hostileMoves)
	}
	r.server.RequireInStep()
	r.ownersHaveTheLastWord()
}

func (r *trial) playRelationships() {
	r.plantWorkspaces(r.arrange)
	moves := r.relationshipMoves()
	chosen := r.somePloys(ploysPerTrial)
	for round := range ploysPerTrial {
		if round < len(chosen) {
			r.tryPloy(chosen[round])
		}
		for range 3 {
			r.step(moves)
		}
	}
	r.server.RequireInStep()
	r.exportsCarryAll()
	r.ownersHaveTheLastWord()
}
