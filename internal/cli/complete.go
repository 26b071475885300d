package cli

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/text/textfile"
)

// completionTimeout is as long as a shell may be kept waiting.
const completionTimeout = 2 * time.Second

// Complete returns the words that start with prefix and could follow args, from the
// server's catalogue. If partial, they are the "type:" of an object and an id is to follow.
func (c Command) Complete(ctx context.Context, cfg config.Config, args []string, prefix string) (words []string, partial bool) {
	arguments := c.arguments()
	if len(args) >= len(arguments) || arguments[len(args)] == argSubject {
		return nil, false
	}
	client, err := connect(cfg, 1)
	if err != nil {
		return nil, false
	}
	ctx, cancel := context.WithTimeout(ctx, completionTimeout)
	defer cancel()
	catalog, err := client.Catalog(ctx)
	if err != nil {
		return nil, false
	}
	next := arguments[len(args)]
	for _, t := range catalog.Types {
		for _, word := range candidates(next, t, args) {
			if strings.HasPrefix(word, prefix) {
				words = append(words, textfile.Visible(word))
			}
		}
	}
	slices.Sort(words)
	return slices.Compact(words), next == argObject || next == argScope || next == argParent
}

// candidates returns the words that one type offers for an argument.
func candidates(next argument, t api.Type, args []string) (words []string) {
	switch {
	case next == argRole:
		return t.Roles
	case next == argAction:
		for _, action := range t.Actions {
			words = append(words, action, t.Name+":"+action)
		}
	case next == argType:
		words = append(words, t.Name)
	case next == argObject, next == argScope && t.Scope:
		words = append(words, t.Name+":")
	case next == argParent && strings.HasPrefix(args[len(args)-1], t.Name+":"):
		for _, parent := range t.Parents {
			words = append(words, parent+":")
		}
	}
	return words
}
