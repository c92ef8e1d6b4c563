package lua51

import (
	"runtime"
	"testing"
	"time"
	"weak"

	"csplua/internal/expect"
)

func newCopyableVM() *VM {
	vm := New()
	vm.NoteLibrary(nil)
	return vm
}

// allocatedBytes only grows, so the garbage of other tests does not disturb it.
func allocatedBytes() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.TotalAlloc)
}

func TestAReplicaKnowsItsSize(t *testing.T) {
	expect.Slow(t)
	for _, item := range []string{"i", "{i, i}", "{x = i}", "function() return i end"} {
		for _, key := range []string{"i", "'k' .. i"} {
			vm, target := newCopyableVM(), newCopyableVM()
			expect.Must(runOn(t.Context(), vm, "T = {} for i = 1, 3000 do T["+key+"] = "+item+" end"))
			before := allocatedBytes()
			r := expect.Must(vm.CopyTo(t.Context(), target, Plan{Everything: true}))
			if ratio := r.Bytes() / (allocatedBytes() - before); ratio < 0.5 || ratio > 2 {
				t.Errorf("T[%s] = %s: the estimate is %.2f times the memory taken", key, item, ratio)
			}
		}
	}
}

func TestCoroutinesThatHoldThemselvesDoNotKeepAReplica(t *testing.T) {
	const source = `for _, action in ipairs{coroutine.yield, type} do
		local co
		co = coroutine.create(function() return action(co) and co end)
		coroutine.resume(co)
	end`
	target := newCopyableVM()
	r := expect.Must(newCopyableVM().CopyTo(t.Context(), target, Plan{}))
	expect.Must(runOn(t.Context(), target, source))
	target.Locked(r.Reset)
	left := weak.Make(target)
	for try := 0; left.Value() != nil; try++ {
		if try == 100 {
			t.Fatal("the VM is never collected")
		}
		runtime.GC()
		time.Sleep(time.Millisecond) // for the cleanups
	}
}
