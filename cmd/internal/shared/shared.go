// Package shared reads memory that Python also sees as numbers.
package shared

import (
	"unsafe"

	"handoffsim/mac"
)

// A Number is a type that NumPy lays out as Go does.
type Number interface {
	int8 | int64 | uint64 | float32 | float64 | bool
}

// Size returns the bytes of a number.
func Size[T Number]() int { return int(unsafe.Sizeof(*new(T))) }

// Slice returns the memory as numbers. It must start at a multiple of 8 bytes.
func Slice[T Number](memory []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/Size[T]())
}

// OutcomeNames returns the name of each outcome, at the number that stands for it in the memory.
func OutcomeNames() (names []string) {
	for outcome := range mac.Crowded + 1 {
		names = append(names, outcome.Name())
	}
	return names
}
