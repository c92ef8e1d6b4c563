//go:build !amd64 || purego

package anneal

import "unsafe"

func vectorUnits() []vectorUnit { return []vectorUnit{plainUnit} }

func prefetch(unsafe.Pointer, int) {}
