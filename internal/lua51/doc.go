// Package lua51 mends gopher-lua from outside, so that it computes what Lua 5.1
// computes. The compiler is fed only constructs that it gets right, and the
// faulty parts of its library are replaced. docs/lua.md lists the differences
// that remain.
//
// A program makes a [VM], takes its lock with [VM.Locked], compiles a chunk
// with [VM.Load] and runs it with [VM.Call].
//
// # Files
//
// vm.go has the VM and its lock. Source becomes a function in these steps:
//
//   - load.go parses and compiles a chunk, and words its syntax errors.
//   - lexer.go respells the tokens that the lexer refuses.
//   - rewrite.go steers the syntax tree around the compiler's faults, with the
//     nodes that nodes.go makes.
//   - operators.go, power.go and length.go are what rewritten code calls in
//     place of the operators .., %, ^ and #.
//
// Functions run through:
//
//   - protect.go, which gives each protected call a thread of its own,
//   - coroutine.go, whose coroutines are protected calls that can pause,
//   - raise.go, which raises errors and finds their lines, and exit.go, which
//     ends a script in a way that it cannot catch.
//
// A script's values get into another VM through:
//
//   - catalogue.go, which pairs the libraries of the two,
//   - replica.go, which copies, and snapshot.go, which puts a copy back as it was,
//   - standin.go, which replaces what cannot be copied, and budget.go, which counts the memory,
//   - private.go, which reads what gopher-lua keeps to itself.
//
// The rest is the standard library: base.go, loaders.go and table.go; math.go
// with elementary.go; os.go with date.go; strings.go with format.go, search.go
// and pattern.go; io.go with file.go and read.go. They all read their arguments
// through arguments.go and number.go, and ask memory.go for room.
//
// # What must not change
//
// A stored sweep is recognised by a fingerprint of the bytecode of its function
// and of the names of the library functions that it reaches. Any change to the
// tree that the rewriter makes, or to the set of library functions, makes users
// recompute their results. frozen_test.go holds both still.
package lua51
