//go:build !purego

package anneal

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// vectorUnits lists what this CPU can run, fastest first.
func vectorUnits() (units []vectorUnit) {
	if cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL && cpu.X86.HasBMI2 {
		units = append(units, vectorUnit{"avx512", gatherAVX512, screenAVX512, commitAVX512, drawAVX512})
	}
	if cpu.X86.HasAVX2 {
		units = append(units, vectorUnit{"avx2", gatherAVX2, screenAVX2, commitPlain, drawPlain})
	}
	return append(units, plainUnit)
}

//go:noescape
func gatherAVX512(l *lanes, list []uint32, others int, words []uint64, table *changes, next *uint32)

//go:noescape
func gatherAVX2(l *lanes, list []uint32, others int, words []uint64, table *changes, next *uint32)

//go:noescape
func screenAVX512(l *lanes, spins uint64) (possible, sure uint64)

//go:noescape
func screenAVX2(l *lanes, spins uint64) (possible, sure uint64)

//go:noescape
func commitAVX512(l *lanes, spins, flips uint64) (solved uint64)

//go:noescape
func drawAVX512(p *plan, words []int32, moves int) int

// prefetch asks the cache for some bytes. It changes no result.
//
//go:noescape
func prefetch(first unsafe.Pointer, count int)
