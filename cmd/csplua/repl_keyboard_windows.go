package main

import "github.com/peterh/liner"

// attach does nothing: here the editor reads the console's events, in which a paste looks like typing.
func (k *keyboard) attach(*liner.State) (canMark bool) { return false }
