// Package checkpoint saves the state of a long solver, and takes it up again.
//
// A file is the line "csplua checkpoint <format>\n", the SHA-256 of the rest,
// and the solver's state in Go's gob encoding.
package checkpoint

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"csplua/internal/textio"
)

const header = "csplua checkpoint 1\n"

// Keeper looks after the checkpoint of one computation. A nil Keeper keeps nothing.
type Keeper struct {
	// Path must be different for any two computations that could differ.
	Path  string
	Every time.Duration
	// Notify hears that a checkpoint was taken up, is damaged, or cannot be written.
	Notify func(message string)

	last time.Time
}

type key struct{}

// With makes the solver that runs under ctx use a keeper.
func With(ctx context.Context, k *Keeper) context.Context { return context.WithValue(ctx, key{}, k) }

// From returns the keeper of ctx. With a part, it is a new keeper for that part of the computation.
func From(ctx context.Context, part ...any) *Keeper {
	k, _ := ctx.Value(key{}).(*Keeper)
	if k == nil || len(part) == 0 {
		return k
	}
	return &Keeper{Path: k.Path + "-" + fmt.Sprint(part...), Every: k.Every, Notify: k.Notify}
}

// Load fills a state from the checkpoint, and reports whether there was a sound one.
func (k *Keeper) Load(state any) bool {
	if k == nil {
		return false
	}
	k.last = time.Now()
	data, err := os.ReadFile(k.Path)
	if errors.Is(err, os.ErrNotExist) {
		return false
	}
	if err == nil {
		err = decode(data, state)
	}
	if err != nil {
		k.Notify(fmt.Sprintf("warning: the checkpoint %s is damaged (%v); starting again", k.Path, err))
		return false
	}
	k.Notify("resuming from the checkpoint " + k.Path)
	return true
}

func decode(data []byte, state any) error {
	body, known := bytes.CutPrefix(data, []byte(header))
	if !known || len(body) < sha256.Size {
		return errors.New("it is cut short, or of an unknown format")
	}
	if [sha256.Size]byte(body) != sha256.Sum256(body[sha256.Size:]) {
		return errors.New("its checksum is wrong")
	}
	return gob.NewDecoder(bytes.NewReader(body[sha256.Size:])).Decode(state)
}

// Poll saves the state if a checkpoint is due or ctx has ended, and returns the error of ctx.
// A checkpoint that cannot be written is reported, and does not stop the solver.
func (k *Keeper) Poll(ctx context.Context, state any) error {
	ended := context.Cause(ctx)
	if k == nil || (ended == nil && time.Since(k.last) < k.Every) {
		return ended
	}
	var body bytes.Buffer
	err := gob.NewEncoder(&body).Encode(state)
	if sum := sha256.Sum256(body.Bytes()); err == nil {
		err = textio.WriteBytes(k.Path, slices.Concat([]byte(header), sum[:], body.Bytes()))
	}
	if err != nil {
		k.Notify(fmt.Sprintf("warning: no checkpoint was written: %v", err))
	}
	k.last = time.Now()
	return ended
}

// Discard removes the checkpoints of a computation that has finished.
func (k *Keeper) Discard() {
	folder, name := filepath.Split(k.Path)
	entries, _ := os.ReadDir(folder) // there is usually no folder
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), name) {
			_ = os.Remove(filepath.Join(folder, entry.Name())) // a stale checkpoint is harmless
		}
	}
}
