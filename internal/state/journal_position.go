package state

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/model"
)

// ErrStoreMismatch reports an OpenFGA store that does not hold what the database
// says was written to it.
var ErrStoreMismatch = errors.New("the OpenFGA store and the database are out of step")

// position is the one tuple that says which batch a store has reached. Every write
// deletes it and writes the next, so OpenFGA itself refuses a write that is
// repeated or arrives late.
type position struct {
	databaseID string
	batch      int64
	// repair tells apart the positions that repairs pass through within one batch.
	repair string
}

func (p position) key() openfga.Key {
	user := model.PositionType + ":" + strconv.FormatInt(p.batch, 10)
	if p.repair != "" {
		user += "." + p.repair
	}
	return openfga.Key{Object: model.JournalType + ":" + p.databaseID, Relation: model.AppliedRelation, User: user}
}

// readPosition returns a store's position, or ErrStoreMismatch if it has none.
func readPosition(ctx context.Context, tuples openfga.Store, databaseID string) (position, error) {
	at := position{databaseID: databaseID}
	found, err := tuples.Read(ctx, openfga.Key{Object: at.key().Object})
	if err != nil {
		return at, err
	}
	if len(found) == 1 {
		var number string
		number, at.repair, _ = strings.Cut(strings.TrimPrefix(found[0].User, model.PositionType+":"), ".")
		if at.batch, err = strconv.ParseInt(number, 10, 64); err == nil {
			return at, nil
		}
	}
	return at, fmt.Errorf("%w: the store has no journal position for this database", ErrStoreMismatch)
}

// Claim marks an empty store as this database's. It reports false if the store
// holds tuples and is not this database's already. It calls prepare, for the store
// under a model, only once it has found the store empty.
func Claim(ctx context.Context, tuples openfga.Store, databaseID string, prepare func() (openfga.Store, error)) (bool, error) {
	if _, err := readPosition(ctx, tuples, databaseID); !errors.Is(err, ErrStoreMismatch) {
		return err == nil, err
	}
	if held, err := tuples.Read(ctx, openfga.Key{}); err != nil || len(held) > 0 {
		return false, err
	}
	tuples, err := prepare()
	if err != nil {
		return false, err
	}
	return true, tuples.Write(ctx, []openfga.Tuple{{Key: position{databaseID: databaseID}.key()}}, nil)
}

// Verify confirms that the database and OpenFGA both answer, and that the store
// holds every settled change and nothing that the database has lost. Once it has
// found otherwise, reads and writes fail until it next passes.
func (j *Journal) Verify(ctx context.Context) error {
	err := j.compare(ctx)
	if err == nil || errors.Is(err, ErrStoreMismatch) {
		j.outOfStep.Store(err != nil)
	}
	return err
}

func (j *Journal) compare(ctx context.Context) error {
	before := j.known.Load()
	at, err := readPosition(ctx, before.deployment.Engine, before.deployment.DatabaseID)
	if err != nil {
		return err
	}
	if err := j.catchUp(ctx); err != nil {
		return err
	}
	last := j.known.Load().head.LastBatch
	if at.batch > last || before.settled == before.head.Seq && at.batch < before.head.LastBatch {
		return fmt.Errorf("%w: the store is at write %d and the database at write %d", ErrStoreMismatch, at.batch, last)
	}
	return nil
}
