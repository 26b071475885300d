package config

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

// The types in this file are pflag.Values. Each checks what it is given, so a
// setting is held to the same rule whichever source it comes from.

var errEmpty = errors.New("it cannot be empty")

// required is text that cannot be empty.
type required struct{ value *string }

func (required) Type() string     { return "string" }
func (r required) String() string { return *r.value }

func (r required) Set(text string) error {
	if text == "" {
		return errEmpty
	}
	*r.value = text
	return nil
}

// choice is one of a few words, in any letter case.
type choice struct {
	value *string
	words []string
}

func (choice) Type() string     { return "string" }
func (c choice) String() string { return *c.value }

func (c choice) Set(text string) error {
	word := strings.ToLower(text)
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("use %s", strings.Join(c.words, " or "))
	}
	*c.value = word
	return nil
}

type address struct{ value *string }

func (address) Type() string     { return "address" }
func (a address) String() string { return *a.value }

func (a address) Set(text string) error {
	_, port, _ := net.SplitHostPort(text)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return errors.New("use a host and port such as 127.0.0.1:8080, or :8080 for every interface")
	}
	*a.value = text
	return nil
}

type level struct{ value *slog.Level }

func (level) Type() string     { return "level" }
func (l level) String() string { return strings.ToLower(l.value.String()) }

func (l level) Set(text string) error {
	if l.value.UnmarshalText([]byte(text)) != nil {
		return errors.New("use debug, info, warn or error")
	}
	return nil
}

// size is a number of bytes with an optional unit.
type size struct{ value *int64 }

func (size) Type() string     { return "size" }
func (s size) String() string { return humanize.IBytes(uint64(max(*s.value, 0))) }

func (s size) Set(text string) error {
	bytes, err := humanize.ParseBytes(text)
	// The parser drops commas, and would read "1,5GiB" as fifteen.
	if err != nil || bytes > math.MaxInt64 || strings.Contains(text, ",") {
		return errors.New("use a size such as 256MiB or 1.5GB")
	}
	*s.value = int64(bytes)
	return nil
}

// duration is a Go duration, or a whole number of days such as "90d".
type duration struct {
	value  *time.Duration
	signed bool
}

func (duration) Type() string     { return "duration" }
func (d duration) String() string { return d.value.String() }

func (d duration) Set(text string) error {
	spelled := text
	if count, inDays := strings.CutSuffix(text, "d"); inDays {
		if days, err := strconv.ParseInt(count, 10, 32); err == nil {
			spelled = fmt.Sprintf("%dh", days*24)
		}
	}
	parsed, err := time.ParseDuration(spelled)
	switch {
	case err != nil:
		return errors.New("use a duration with its unit, such as 30s, 15m, 12h or 90d")
	case parsed < 0 && !d.signed:
		return errors.New("it cannot be negative")
	}
	*d.value = parsed
	return nil
}

// count is a whole number from least.
type count struct {
	value *int
	least int
}

func (count) Type() string     { return "number" }
func (c count) String() string { return strconv.Itoa(*c.value) }

func (c count) Set(text string) error {
	parsed, err := strconv.Atoi(text)
	if err != nil || parsed < c.least {
		return fmt.Errorf("use a whole number from %d", c.least)
	}
	*c.value = parsed
	return nil
}

// ratio is a number from 0 to 1.
type ratio struct{ value *float64 }

func (ratio) Type() string     { return "number" }
func (r ratio) String() string { return strconv.FormatFloat(*r.value, 'g', -1, 64) }

func (r ratio) Set(text string) error {
	parsed, err := strconv.ParseFloat(text, 64)
	if inRange := 0 <= parsed && parsed <= 1; err != nil || !inRange {
		return errors.New("use a number from 0 to 1, such as 0.05")
	}
	*r.value = parsed
	return nil
}
