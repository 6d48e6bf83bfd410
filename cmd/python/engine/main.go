// Command engine is the simulator as a C library, which the Python package calls through ctypes.
//
//	go build -buildmode=c-shared ./cmd/python/engine
//
// A session is a scheme's run or a batch of episodes, known by a number. Replies are JSON,
// which the caller frees. No panic leaves the library.
package main

// #include <stdint.h>
// #include <stdlib.h>
import "C"

import "unsafe"

func main() {}

//export handoffsim_call
func handoffsim_call(session C.int, message *C.char) *C.char {
	return C.CString(string(call(int32(session), []byte(C.GoString(message)))))
}

//export handoffsim_free
func handoffsim_free(reply *C.char) { C.free(unsafe.Pointer(reply)) }

//export handoffsim_share
func handoffsim_share(session C.int, memory unsafe.Pointer, size C.size_t) C.int {
	return C.int(share(int32(session), unsafe.Slice((*byte)(memory), size)))
}

//export handoffsim_step
func handoffsim_step(session C.int) C.int { return C.int(step(int32(session))) }
