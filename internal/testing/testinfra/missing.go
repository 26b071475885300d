package testinfra

import (
	"os"
	"testing"
)

// Missing skips a test for want of something, or fails it if REMIT_TEST_REQUIRE is set.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("REMIT_TEST_REQUIRE") != "" {
		t.Fatalf("REMIT_TEST_REQUIRE is set, and this test needs %s", what)
	}
	t.Skipf("this test needs %s", what)
}
