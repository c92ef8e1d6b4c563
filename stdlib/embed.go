// Package stdlib embeds the part of the Lua API that is written in Lua. The
// LuaLS annotations of each `function csp.…` are its declaration.
package stdlib

import "embed"

// Files holds the Lua sources.
//
//go:embed *.lua
var Files embed.FS
