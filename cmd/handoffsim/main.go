// Handoffsim simulates spectrum handoff in cognitive radio ad hoc networks.
//
// Run "handoffsim --help" for its commands, and see the docs folder for the manual.
package main

import "handoffsim/cmd/handoffsim/command"

func main() { command.Main() }
