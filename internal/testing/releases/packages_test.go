package releases_test

import (
	"go/token"
	"go/types"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

const module = "github.com/remit-authz/remit"

func TestExportedPackagesStayCompatible(t *testing.T) {
	eachRelease(t, func(t *testing.T, recording string) {
		require.NoError(t, watchSources())
		was, now := &apidiff.Module{Path: module}, &apidiff.Module{Path: module, Packages: exportedPackages(t, moduleRoot)}
		dir := unpack(t, recording, "packages.zip")
		for _, name := range glob(t, dir, "*") {
			path, err := url.PathUnescape(name)
			require.NoError(t, err)
			pkg, err := gcexportdata.Read(strings.NewReader(readFile(t, dir, name)), token.NewFileSet(), map[string]*types.Package{}, path)
			require.NoError(t, err)
			was.Packages = append(was.Packages, pkg)
		}
		for _, change := range apidiff.ModuleChanges(was, now).Changes {
			assert.True(t, change.Compatible || namesAnotherInternalType(change.Message), change.Message)
		}
	})
}

var (
	// A caller cannot name the internal types of these members, so they may move.
	// reachable_test.go holds what a caller can do with them.
	movable      = regexp.MustCompile(`^\./bootstrap\.(?:Config\.OpenFGA|\(\*Deployment\)\.Journal|Inspect): changed from (.+) to (.+)$`)
	internalType = regexp.MustCompile(regexp.QuoteMeta(module) + `/internal/[\w/]+\.\w+`)
)

func namesAnotherInternalType(change string) bool {
	sides := movable.FindStringSubmatch(internalType.ReplaceAllString(change, "internal"))
	return sides != nil && sides[1] == sides[2]
}

// exportedPackages loads each package of a source tree that another module can import.
func exportedPackages(t *testing.T, source string) (exported []*types.Package) {
	t.Helper()
	importable := program("go").run(t, source, "list", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	paths := slices.DeleteFunc(strings.Fields(importable), func(path string) bool { return strings.Contains(path+"/", "/internal/") })
	loaded, err := packages.Load(&packages.Config{Context: t.Context(), Dir: source, Mode: packages.NeedName | packages.NeedTypes}, paths...)
	require.NoError(t, err)
	for _, pkg := range loaded {
		require.Empty(t, pkg.Errors)
		exported = append(exported, pkg.Types)
	}
	return exported
}

func recordPackages(t *testing.T, source, recording string) {
	dir := t.TempDir()
	for _, pkg := range exportedPackages(t, source) {
		var data strings.Builder
		// An empty file set leaves out the positions, which name this machine's directories.
		require.NoError(t, gcexportdata.Write(&data, token.NewFileSet(), pkg))
		writeFile(t, dir, url.PathEscape(pkg.Path()), data.String())
	}
	pack(t, recording, "packages.zip", dir)
}
