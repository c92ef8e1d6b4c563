package bindings

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"csplua/core/value"
)

// A point's inputs are what it reads as it runs: files, environment variables
// and queries. Each is stored with a digest, and checked before the point is reused.

func (s *Session) noteInput(ctx context.Context, kind, name string) {
	if t := taskOf(ctx); t.isPoint() && t.inputs[kind+":"+name] == "" {
		t.inputs[kind+":"+name] = s.digestInput(ctx, kind+":"+name)
	}
}

func shortDigest(data []byte) string {
	sum := sha256.Sum256(data)
	return fmt.Sprintf("%x", sum[:10])
}

func (s *Session) digestInput(ctx context.Context, input string) string {
	kind, name, _ := strings.Cut(input, ":")
	switch kind {
	case "env":
		return shortDigest(fmt.Append(nil, fmt.Sprint(os.LookupEnv(name))))
	case "sql":
		decoded, _ := value.Decode([]byte(name))
		if request, ok := decoded.([]any); ok {
			answer, err := s.config.DB.Query(ctx, fmt.Sprint(request[0]), request[1:]...)
			return shortDigest(fmt.Append(nil, answer, err))
		}
	case "lua":
		if s.vm.Locate != nil {
			name = s.vm.Locate(name)
		}
	}
	return s.digestFile(name)
}

func (s *Session) digestFile(path string) string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return "none"
	}
	state := fmt.Sprint(path, info.Size(), info.ModTime())
	if known, ok := s.digests.Load(state); ok {
		return known.(string)
	}
	file, err := os.Open(path)
	if err != nil {
		return "unreadable"
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "unreadable"
	}
	digest := shortDigest(hash.Sum(nil))
	s.digests.Store(state, digest)
	return digest
}

func (t *task) encodeInputs() string {
	if len(t.inputs) == 0 {
		return ""
	}
	var record value.Record
	for _, input := range slices.Sorted(maps.Keys(t.inputs)) {
		record = append(record, value.Field{Name: input, Value: t.inputs[input]})
	}
	return string(value.Encode(record))
}

// inputsUnchanged reports whether stored inputs still read the same. They become inputs of the current task too.
func (s *Session) inputsUnchanged(ctx context.Context, encoded string) bool {
	if encoded == "" {
		return true
	}
	decoded, _ := value.Decode([]byte(encoded))
	record, ok := decoded.(value.Record)
	for _, field := range record {
		digest := s.digestInput(ctx, field.Name)
		if ok = ok && field.Value == digest; taskOf(ctx).isPoint() {
			taskOf(ctx).inputs[field.Name] = digest
		}
	}
	return ok
}
