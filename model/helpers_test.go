package model_test

import (
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

// folder holds catalogue files by path.
type folder map[string]string

func (f folder) read(path string) ([]byte, error) {
	text, found := f[filepath.ToSlash(path)]
	if !found {
		return nil, fs.ErrNotExist
	}
	return []byte(text), nil
}

func shippedCatalog(t *testing.T, name string) *model.Catalog {
	t.Helper()
	catalog, err := model.Load(name, nil)
	require.NoError(t, err)
	return catalog
}

// compiled loads main.yaml.
func (f folder) compiled(t *testing.T) *model.Catalog {
	t.Helper()
	catalog, err := model.Load("main.yaml", f.read)
	require.NoError(t, err)
	return catalog
}

// problems loads main.yaml, which must be refused.
func (f folder) problems(t *testing.T) []model.Problem {
	t.Helper()
	catalog, err := model.Load("main.yaml", f.read)
	require.Nil(t, catalog)
	var refusal *model.Error
	require.ErrorAs(t, err, &refusal)
	return refusal.Problems
}

func permissionNamed(text string) model.Permission {
	resource, action, _ := model.CutPermission(text)
	return model.NewPermission(resource, action)
}

// heldBy lists what a role allows on its kind without a condition.
func heldBy(kind *model.Kind, role string) []string {
	var held []string
	for _, permission := range kind.Answers {
		if kind.Role(role).Holds(permission) == model.Held {
			held = append(held, permission.String())
		}
	}
	return held
}

// assignableBy lists the roles of a kind that the holder of a role may assign.
func assignableBy(catalog *model.Catalog, holder *model.Role, on *model.Kind) []string {
	var rights model.Rights
	rights.Add(holder)
	var names []string
	for _, role := range on.Roles {
		if catalog.Shortfall(&rights, role, on).IsEmpty() {
			names = append(names, role.Name)
		}
	}
	return names
}
