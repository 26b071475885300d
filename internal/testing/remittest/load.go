package remittest

import (
	"bytes"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
)

// Loader sets up thousands of new objects and grants in one change, past the rules.
type Loader struct {
	t      TB
	change *state.Change
}

// Load makes the change that fill describes.
func (s *Server) Load(fill func(*Loader)) {
	s.t.Helper()
	err := s.Journal().Write(s.t.Context(), s.Now, func(change *state.Change) error {
		fill(&Loader{t: s.t, change: change})
		return nil
	})
	require.NoError(s.t, err)
}

// Find returns an object that existed before the change.
func (l *Loader) Find(object string) *rules.Object {
	o := Object(object)
	found, err := l.change.Object(l.change.Catalog().Kind(o.Type), o.ID)
	require.NoError(l.t, err)
	require.True(l.t, found.Exists(), object)
	return found
}

// Register adds an object whose id has never been used.
func (l *Loader) Register(object string, parent *rules.Object) *rules.Object {
	o := Object(object)
	return l.change.Create(&rules.Object{Ref: rules.Ref{Type: o.Type, ID: o.ID}, Kind: l.change.Catalog().Kind(o.Type)}, parent, "")
}

// Grant adds an assignment.
func (l *Loader) Grant(name, relation string, on *rules.Object, expires rules.Instant) {
	holder, err := rules.ParseHolder(l.change.Catalog(), "name", name, false)
	require.NoError(l.t, err)
	l.GrantAsStored(holder, relation, on, expires)
}

// GrantAsStored is Grant to a name exactly as it is given.
func (l *Loader) GrantAsStored(name subject.Name, relation string, on *rules.Object, expires rules.Instant) {
	resolved, err := l.change.Resolver().Relation(on, relation)
	require.NoError(l.t, err)
	require.NotNil(l.t, resolved, relation)
	l.change.Assign(rules.NewAssignment(on, name, resolved, expires), nil)
}

// Define gives a scope a definition.
func (l *Loader) Define(scope *rules.Object, kind api.DefinitionKind, name string, body api.DefinitionBody) {
	l.change.Define(rules.Definition{Scope: scope.UID, Kind: kind, Name: name, Body: body})
}

// SetAttributes gives an object attributes.
func (l *Loader) SetAttributes(on *rules.Object, attributes api.StoredAttributes) {
	encoded, err := rules.EncodeAttributes(attributes)
	require.NoError(l.t, err)
	l.change.SetAttributes(on, encoded)
}

// Export returns all that the server has stored, as remit export writes it.
func (s *Server) Export() []byte {
	s.t.Helper()
	var file bytes.Buffer
	require.NoError(s.t, s.Journal().Read(s.t.Context(), s.Now(), func(view *state.View) error {
		file.Reset()
		_, err := transfer.Export(view, nil, &file, func(transfer.Counts) {})
		return err
	}))
	return file.Bytes()
}

// Store returns the server's OpenFGA store.
func (s *Server) Store() openfga.Mirror { return s.Journal().Deployment().Engine }

// Tuples returns all that is in OpenFGA but the journal's position.
func (s *Server) Tuples() []openfga.Tuple {
	s.t.Helper()
	tuples, err := s.Store().Read(s.t.Context(), openfga.Key{})
	require.NoError(s.t, err)
	return slices.DeleteFunc(tuples, func(t openfga.Tuple) bool { return strings.HasPrefix(t.Object, model.JournalType+":") })
}
