package releases_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCatalogueFilesCompileToTheSameModel(t *testing.T) {
	eachRelease(t, func(t *testing.T, recording string) {
		dir := unpack(t, recording, "catalogs.zip")
		for _, name := range glob(t, dir, "*.yaml") {
			was, now := decode(t, readFile(t, dir, name+".json")), decode(t, compile(t, today(t), dir, name))
			assert.Empty(t, lost(name, was, now))
			assert.Empty(t, lost(name, now, was), "from today's model back to the release's")
		}
	})
}

func recordCatalogs(t *testing.T, remit program, source, recording string) {
	shipped, dir := filepath.Join(source, "model", "catalogs"), t.TempDir()
	for _, name := range glob(t, shipped, "*.yaml") {
		writeFile(t, dir, name, readFile(t, shipped, name))
		writeFile(t, dir, name+".json", compile(t, remit, dir, name))
	}
	pack(t, recording, "catalogs.zip", dir)
}

func compile(t *testing.T, remit program, dir, name string) string {
	return remit.run(t, dir, "model", "compile", "--format", "json", "--catalog", "./"+name)
}
