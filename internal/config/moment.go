package config

import (
	"errors"
	"strings"
	"time"
)

// Moment is a setting that is an instant, or a distance from the present.
type Moment struct {
	text     string
	instant  time.Time
	distance time.Duration
}

// IsSet reports whether the setting was given.
func (m *Moment) IsSet() bool { return m.text != "" }

// After returns the moment, with a distance counted on from now.
func (m *Moment) After(now time.Time) time.Time { return m.from(now, m.distance) }

// Before returns the moment, with a distance counted back from now.
func (m *Moment) Before(now time.Time) time.Time { return m.from(now, -m.distance) }

func (m *Moment) from(now time.Time, distance time.Duration) time.Time {
	if m.distance == 0 {
		return m.instant
	}
	return now.Add(distance)
}

// Type implements pflag.Value.
func (*Moment) Type() string { return "time" }

func (m *Moment) String() string { return m.text }

// yamlTime is how a time that YAML has already parsed reaches Set.
const yamlTime = "2006-01-02 15:04:05 -0700 MST"

// Set takes RFC 3339, a date (at midnight UTC), or a duration above zero.
func (m *Moment) Set(text string) error {
	spelled := strings.TrimSpace(text)
	for _, layout := range []string{time.RFC3339, "2006-01-02 15:04:05Z07:00", time.DateOnly, yamlTime, "2006-01-02 15:04:05 -0700 -0700"} {
		if instant, err := time.Parse(layout, strings.ToUpper(spelled)); err == nil {
			*m = Moment{text: text, instant: instant}
			return nil
		}
	}
	var distance time.Duration
	if (duration{value: &distance}).Set(spelled) != nil || distance == 0 {
		return errors.New("use a time with its zone (2030-01-31T09:00:00Z), a date (2030-01-31), or a duration such as 8h or 90d")
	}
	*m = Moment{text: text, distance: distance}
	return nil
}
