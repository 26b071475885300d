package main

import (
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestVerifyNamesEachDifferenceAndRepairMendsIt(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t, remittest.Remote, remittest.Catalog("documents"))
	verify := func(flags ...string) (int, string) {
		var output bytes.Buffer
		args := append([]string{"verify", "--data-dir", server.Config.DataDir, "--openfga-url", server.Config.OpenFGA.URL}, flags...)
		return run(t.Context(), args, nil, &output, &output), output.String()
	}
	expect := func(status int, output string, flags ...string) {
		t.Helper()
		gotStatus, got := verify(flags...)
		assert.Equal(t, output, got)
		assert.Equal(t, status, gotStatus)
	}
	admin := func(user string) openfga.Key {
		return openfga.Key{Object: "repository:r", Relation: "admin", User: "user:" + user}
	}
	server.Admin().Grant("ada", "admin", "repository:r").OK()
	server.Admin().Grant("bob", "admin", "repository:r").OK()
	expect(0, "Tuples that the tables call for: 2. Differences: 0.\n")

	time.Sleep(2 * time.Millisecond) // OpenFGA's history is to the millisecond.
	require.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{{Key: admin("guest\u202e")}}, []openfga.Key{admin("ada"), admin("bob")}))
	require.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{{Key: admin("bob"), ExpiresAt: time.Unix(0, 0)}}, nil))
	const (
		guest = `repository:r#admin@user:guest\u202e` + "\n"
		found = "missing  repository:r#admin@user:ada\n" +
			"differs  repository:r#admin@user:bob has the expiry 1970-01-01T00:00:00Z, and should have no expiry\n" +
			"foreign  " + guest + "Tuples that the tables call for: 2. Differences: 2. Tuples of other writers, left alone: 1.\n"
	)
	expect(1, found+"To mend them, run this again with --repair.\n")
	expect(0, found+"All differences are mended.\n", "--repair")
	expect(0, "foreign  "+guest+"Tuples that the tables call for: 2. Differences: 0. Tuples of other writers, left alone: 1.\n")
	expect(0, "extra    "+guest+"Tuples that the tables call for: 2. Differences: 1.\nAll differences are mended.\n", "--repair", "--openfga-only-writer")
	server.RequireInStep()

	// A comparison that could not be made is not one that found a difference.
	for cause, flags := range map[string][]string{
		"nothing is deployed here":             {"--data-dir", t.TempDir()},
		"point Remit at the OpenFGA that this": {"--openfga-url=", "--repair"},
		"use a whole number from 2":            {"--database-max-connections", "1"},
	} {
		status, output := verify(flags...)
		assert.Equal(t, 2, status)
		assert.Contains(t, output, cause)
	}
	server.RequireInStep()
}
