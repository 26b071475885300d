package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/ops"
	"github.com/remit-authz/remit/internal/text/textfile"
)

// errDiffers ends a comparison that has said what it found.
var errDiffers = errors.New("the store differs from the tables")

func verifyCommand(s settings) *cobra.Command {
	command := s.command("verify", "Compare the tables with OpenFGA's tuples; works beside a running server", verify,
		config.DataDir, config.Storage, config.Verifying)
	command.Long += "\n\nIt exits with 0 if they agree or have been repaired, with 1 if they differ, and with 2 on any other failure."
	command.Annotations = map[string]string{verdictAnnotation: "true"}
	return command
}

func verify(command *cobra.Command, cfg config.Config) error {
	how := bootstrap.Verification{Shared: cfg.IsStoreShared(), Repair: cfg.Repair, KeepUnknown: cfg.KeepUnknown}
	found, err := bootstrap.Verify(command.Context(), ops.Storage(cfg, nil), how)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(command.OutOrStdout())
	say := func(label, text string) { fmt.Fprintf(out, "%-8s %s\n", label, textfile.Visible(text)) }
	faults := len(found.Differences)
	if found.Fault != nil {
		faults++
		say("store", found.Fault.Error())
	}
	for _, d := range found.Differences {
		switch {
		case d.Stored == nil:
			say("missing", d.String())
		case d.Wanted == nil:
			say("extra", d.String())
		default:
			say("differs", fmt.Sprintf("%s has %s, and should have %s", d.Key, describeCondition(d.Stored), describeCondition(d.Wanted)))
		}
	}
	for _, d := range found.Foreign {
		if d.Author == openfga.ByUnknown {
			say("unknown", d.String())
		} else {
			say("foreign", d.String())
		}
	}
	fmt.Fprintf(out, "Tuples that the tables call for: %d. Differences: %d.", found.Wanted, faults)
	if len(found.Foreign) > 0 {
		fmt.Fprintf(out, " Tuples of other writers, left alone: %d.", len(found.Foreign))
	}
	switch {
	case faults > 0 && cfg.Repair:
		fmt.Fprint(out, "\nAll differences are mended.")
	case faults > 0:
		fmt.Fprint(out, "\nTo mend them, run this again with --repair.")
		err = errDiffers
	}
	fmt.Fprintln(out)
	return cmp.Or(out.Flush(), err)
}

func describeCondition(tuple *openfga.Tuple) string {
	switch {
	case tuple.OtherCondition != "":
		return fmt.Sprintf("a condition %q that Remit did not write", tuple.OtherCondition)
	case tuple.ExpiresAt.IsZero():
		return "no expiry"
	}
	return "the expiry " + tuple.ExpiresAt.UTC().Format(time.RFC3339Nano)
}
