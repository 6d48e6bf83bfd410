// Package program runs the user's code in other processes: schemes, as Python files or any
// executable that speaks the line protocol, and Python files that make recordings. It keeps a pool
// of workers for each. Its subpackages have one job each: [naming] a program, supervising a
// [process], the line [protocol], [serve], and the library's side of a [hosted] run.
//
// # How Go and Python talk
//
// There are four ways, and the first three start a process.
//
//  1. Python starts the command. handoffsim.run and its like pass flags, and read the results as JSON
//     lines from standard output (command/caller.go and calling.py).
//  2. The command starts a worker for a scheme file, and sends it the Python package's source. They
//     then speak the line protocol of docs/protocol.md, with a round trip for each decision
//     (package protocol, and host.py with link.py). With debug=True, the caller of 1 is that worker.
//  3. An environment that cannot load the library starts "handoffsim serve --episodes", and
//     copies the memory of 4 over the pipe (package episodes and server.py).
//  4. Python loads the engine as a C library (cmd/python/engine and library.py), and the two share an
//     array of numbers. An environment steps its episodes so (package episodes and batch.py). A worker
//     that has the library gets whole runs as orders, and steps them so (package hosted and hosted.py).
//     A batched scheme's worker gets whole batches so (episodes.Runs and batched.py). If it lacks the
//     library, the command simulates the batch, and sends that memory in a message for each step.
//
// The numbers of the commands in 4 stand in both languages, and a test holds them equal.
//
// In 1, Python also saves a snapshot of the user's own modules (snapshots.py). A worker compares each
// module with it on import, and replaces what differs (restoring.py). The command only learns a digest
// of each such module, by which stored runs count.
package program
