package textfile

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
)

// IsHidden reports whether a terminal would obey a character, or show it as nothing or
// as a plain space: controls, joiners, the marks that reorder text, and special spaces.
func IsHidden(r rune) bool {
	const ideographicSpace = '\u3000' // It is plainly wider, and usual in names.
	return r != ' ' && r != ideographicSpace && (!unicode.IsPrint(r) || unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector))
}

// Visible writes each hidden character as \uXXXX. In JSON that is the same character.
func Visible(text string) string {
	var shown strings.Builder
	var previous rune
	for _, r := range text {
		shapesEmoji := previous > unicode.MaxASCII && unicode.Is(unicode.Variation_Selector, r)
		if previous = r; shapesEmoji || !IsHidden(r) {
			shown.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&shown, `\u%04x`, unit)
		}
	}
	return shown.String()
}

// VisibleLines is Visible for a message of several lines, which may be indented.
func VisibleLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		rest := strings.TrimLeft(line, "\t")
		lines[i] = line[:len(line)-len(rest)] + Visible(rest)
	}
	return strings.Join(lines, "\n")
}

// WithoutStrays drops the hidden characters that came in by copying. It keeps a joiner or a
// variation selector after a character outside ASCII, where some scripts and emoji need one.
func WithoutStrays(text string) string {
	var previous rune
	return strings.Map(func(r rune) rune {
		needed := previous > unicode.MaxASCII && unicode.In(r, unicode.Join_Control, unicode.Variation_Selector)
		previous = r
		switch {
		case needed || !IsHidden(r):
			return r
		case unicode.IsSpace(r):
			return ' '
		}
		return -1
	}, text)
}
