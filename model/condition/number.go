package condition

import (
	"cmp"
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

const (
	// maxExactFloat is where a float64 begins to stand for several integers.
	maxExactFloat = 1 << 53
	// maxPadding bounds the zeros that writing a number without an exponent may add.
	maxPadding = 400
)

// number is the decimal sign × 0.digits × 10^point. Its digits neither begin nor
// end with a zero, so equal numbers are equal structs.
type number struct {
	sign   int
	digits string
	point  int64
}

// numberOf reads a JSON number or a numeric string.
func numberOf(attribute any) (number, bool) {
	switch v := attribute.(type) {
	case string:
		return parseNumber(v)
	case json.Number:
		return parseNumber(string(v))
	case float64:
		if math.Abs(v) < maxExactFloat {
			return parseNumber(strconv.FormatFloat(v, 'e', -1, 64))
		}
	}
	return number{}, false
}

// parseNumber reads [sign] digits [. digits] [e [sign] digits].
func parseNumber(text string) (number, bool) {
	if text == "" || len(text) > MaxTextBytes {
		return number{}, false
	}
	n := number{sign: 1}
	switch text[0] {
	case '-':
		n.sign, text = -1, text[1:]
	case '+':
		text = text[1:]
	}
	whole, text := cutDigits(text)
	if whole == "" {
		return number{}, false
	}
	var fraction string
	if rest, found := strings.CutPrefix(text, "."); found {
		if fraction, text = cutDigits(rest); fraction == "" {
			return number{}, false
		}
	}
	if text != "" {
		if text[0] != 'e' && text[0] != 'E' {
			return number{}, false
		}
		var err error
		if n.point, err = strconv.ParseInt(text[1:], 10, 32); err != nil {
			return number{}, false
		}
	}
	significant := strings.TrimLeft(whole+fraction, "0")
	if significant == "" {
		return number{}, true
	}
	n.point += int64(len(significant) - len(fraction))
	n.digits = strings.TrimRight(significant, "0")
	return n, true
}

func cutDigits(text string) (digits, rest string) {
	end := 0
	for end < len(text) && '0' <= text[end] && text[end] <= '9' {
		end++
	}
	return text[:end], text[end:]
}

func (n number) compare(other number) int {
	if n.sign != other.sign {
		return cmp.Compare(n.sign, other.sign)
	}
	return n.sign * cmp.Or(cmp.Compare(n.point, other.point), strings.Compare(n.digits, other.digits))
}

// text returns the shortest form without an exponent, unless that is too long.
func (n number) text() (string, bool) {
	var text string
	switch length := int64(len(n.digits)); {
	case n.sign == 0:
		return "0", true
	case n.point < -maxPadding || n.point > length+maxPadding:
		return "", false
	case n.point <= 0:
		text = "0." + strings.Repeat("0", int(-n.point)) + n.digits
	case n.point < length:
		text = n.digits[:n.point] + "." + n.digits[n.point:]
	default:
		text = n.digits + strings.Repeat("0", int(n.point-length))
	}
	if n.sign < 0 {
		text = "-" + text
	}
	return text, true
}
