// Package scripts embeds the studies. The first line of each is a comment that sums it up.
package scripts

import "embed"

// Files holds the Lua sources.
//
//go:embed *.lua
var Files embed.FS
