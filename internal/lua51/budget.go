package lua51

import (
	"context"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/system"
)

// The bytes that the parts of a Replica take.
const (
	bytesPerValue  = 16  // a slot in a list
	bytesPerObject = 200 // a twin with its entry among the twins, or its entry in a snapshot
	bytesPerMaps   = 500 // the two smallest maps, which any table with a key has
	bytesPerKey    = 130 // an entry in both
)

// checkEvery is the bytes that a budget lets pass unchecked.
const checkEvery = 1 << 20

// budget counts the memory of a Replica, each piece just before it is taken.
type budget struct{ spent, unchecked float64 }

// spend asks for some room, and answers an interrupt.
func (b *budget) spend(ctx context.Context, bytes float64) error {
	b.spent += bytes
	b.unchecked += bytes
	if b.unchecked < checkEvery {
		return nil
	}
	piece := b.unchecked
	b.unchecked = 0
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err := system.CheckMemory("their next piece", piece); err != nil {
		return fmt.Errorf("the script's tables are too large for isolate, which copies them but shares arrays: %w", err)
	}
	return nil
}

func bytesToCopy(object any) float64 {
	slots, keys := sizesOf(object)
	return float64(bytesPerObject + bytesPerValue*slots + bytesPerMaps*min(keys, 1) + bytesPerKey*keys)
}

// bytesToSave is what a snapshot takes for an object.
func bytesToSave(object any) float64 {
	slots, keys := sizesOf(object)
	return float64(bytesPerObject + bytesPerValue*(slots+keys))
}

// sizesOf counts the list part and the other keys of a table. Any other object has neither.
func sizesOf(object any) (slots, keys int) {
	t, isTable := object.(*lua.LTable)
	if !isTable {
		return 0, 0
	}
	return len(fieldsOf(t).array), len(fieldsOf(t).keys)
}
