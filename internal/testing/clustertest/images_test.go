//go:build cluster

package clustertest

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	localImagesVariable = "REMIT_TEST_LOCAL_IMAGES"
	openfgaModule       = "github.com/openfga/openfga"
	hostCertificates    = "/etc/ssl/certs/ca-certificates.crt"
)

// images is set before any test runs.
var images struct{ remit, openfga, postgres string }

func prepareImages() (err error) {
	if images.remit, err = buildImage("remit", stageRemit); err != nil {
		return err
	}
	if os.Getenv(localImagesVariable) == "" {
		version, err := output(command("go", "list", "-m", "-f", "{{.Version}}", openfgaModule))
		images.openfga, images.postgres = "openfga/openfga:"+version, "postgres:17"
		return err
	}
	// Ryuk, which cleans up for testcontainers, is an image too. sweep does its work.
	if err := os.Setenv("TESTCONTAINERS_RYUK_DISABLED", "true"); err != nil {
		return err
	}
	if images.openfga, err = buildImage("openfga", stageOpenFGA); err != nil {
		return err
	}
	images.postgres, err = buildImage("postgres", stagePostgres)
	return err
}

// buildImage builds from a directory that holds "empty" and whatever stage adds.
func buildImage(name string, stage func(dir string) (flags []string, err error)) (string, error) {
	dir, err := os.MkdirTemp("", "remit-image-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	if err := os.Mkdir(filepath.Join(dir, "empty"), 0o755); err != nil {
		return "", err
	}
	flags, err := stage(dir)
	if err != nil {
		return "", err
	}
	tag := "remit-clustertest/" + name + ":" + runID
	build := []string{"build", "--force-rm", "--tag", tag, "--label", runLabel + "=" + runID, dir}
	_, err = output(command("docker", append(build, flags...)...))
	return tag, err
}

// stageRemit keeps the shipped Dockerfile's final stage, and replaces the one that compiles.
func stageRemit(dir string) ([]string, error) {
	shipped, err := os.ReadFile("../../../bootstrap/Dockerfile")
	if err != nil {
		return nil, err
	}
	stages := strings.Split(string(shipped), "\nFROM ")
	if len(stages) != 3 {
		return nil, errors.New("bootstrap/Dockerfile no longer has two stages")
	}
	stages[1] = fmt.Sprintf("scratch AS build\nCOPY . /out\nLABEL %s=%s", runLabel, runID)
	certificates, err := os.ReadFile(hostCertificates)
	if errors.Is(err, os.ErrNotExist) {
		err = nil // No test uses TLS, and not every host keeps them there.
	}
	return nil, errors.Join(err,
		os.WriteFile(filepath.Join(dir, "ca-certificates.crt"), certificates, 0o644),
		os.WriteFile(filepath.Join(dir, "Dockerfile"), []byte(strings.Join(stages, "\nFROM ")), 0o644),
		compile("../../../cmd/remit", dir))
}

func stageOpenFGA(dir string) ([]string, error) {
	return nil, errors.Join(os.CopyFS(dir, os.DirFS("testdata/openfga")), compile(openfgaModule+"/cmd/openfga", dir))
}

// compile takes no flag that would keep it from using the build cache.
func compile(program, dir string) error {
	build := command("go", "build", "-ldflags=-s -w", "-o", dir, program)
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux")
	_, err := output(build)
	return err
}

var sharedLibrary = regexp.MustCompile(`(/\S+) \(0x`)

func stagePostgres(dir string) ([]string, error) {
	servers, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(servers) == 0 {
		return nil, fmt.Errorf("%s needs Debian's package postgresql", localImagesVariable)
	}
	bin := filepath.Dir(slices.Max(servers))
	home := filepath.Dir(bin)
	programs := []string{
		"/bin/sh", bin + "/initdb", bin + "/postgres", bin + "/pg_isready", home + "/lib/plpgsql.so", home + "/lib/dict_snowball.so",
	}
	linked, err := output(command("ldd", programs...))
	if err != nil {
		return nil, err
	}
	files := append([]string{"/usr/share/postgresql/" + filepath.Base(home), "/usr/share/zoneinfo/UTC"}, programs...)
	for _, match := range sharedLibrary.FindAllStringSubmatch(linked, -1) {
		files = append(files, match[1])
	}
	slices.Sort(files)
	root := filepath.Join(dir, "root")
	if err := errors.Join(os.Mkdir(root, 0o755), os.CopyFS(dir, os.DirFS("testdata/postgres"))); err != nil {
		return nil, err
	}
	_, err = output(command("cp", append([]string{"--recursive", "--dereference", "--parents", "--target-directory", root}, slices.Compact(files)...)...))
	return []string{"--build-arg", "BIN=" + bin}, err
}
