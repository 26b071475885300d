package config_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/config"
)

func TestMoments(t *testing.T) {
	now, want := time.Date(2030, 1, 29, 0, 0, 0, 0, time.UTC), time.Date(2030, 1, 31, 0, 0, 0, 0, time.UTC)
	for _, text := range []string{"2030-01-31", "2030-01-31T00:00:00Z", "2030-01-31t00:00:00z", "2030-01-31 02:00:00+02:00", "2d", "48h"} {
		for _, source := range []string{"REMIT_EXPIRES=" + text, "REMIT_CONFIG=" + file(t, "remit.yaml", "expires: "+text)} {
			cfg, err := load(t, nil, source)
			require.NoError(t, err)
			assert.Equal(t, want, cfg.Client.Expires.After(now).UTC(), text)
		}
	}
	for _, text := range []string{"", "0", "-1h", "8", "01/02/2030", "2030-01-31T09:00:00", "2030-02-30"} {
		assert.Error(t, new(config.Moment).Set(text), text)
	}
}
