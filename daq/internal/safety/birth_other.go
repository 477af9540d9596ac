//go:build !linux

package safety

// birth returns 0, for unknown. Windows gives a replacing file the creation time of the file that it replaces.
func birth(string) int64 { return 0 }
