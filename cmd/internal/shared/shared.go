// Package shared treats memory that Go shares with Python as arrays of numbers.
package shared

import (
	"unsafe"

	"handoffsim/mac"
)

// A Number is a type that NumPy lays out as Go does.
type Number interface {
	int8 | int64 | uint64 | float32 | float64 | bool
}

// Size returns how many bytes a number of the type takes.
func Size[T Number]() int { return int(unsafe.Sizeof(*new(T))) }

// Slice returns the memory as a slice of numbers, without copying it. Its address must be a multiple of 8.
func Slice[T Number](memory []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/Size[T]())
}

// Bytes returns the memory of a slice of numbers, without copying it.
func Bytes[T Number](numbers []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(numbers))), len(numbers)*Size[T]())
}

// OutcomeNames returns the names of the outcomes. The shared memory holds an outcome as its index in this list.
func OutcomeNames() (names []string) {
	for outcome := range mac.Crowded + 1 {
		names = append(names, outcome.Name())
	}
	return names
}
