//go:build !linux

package safety

// birth is not known. Windows gives a file that replaces another the creation time of that one.
func birth(string) int64 { return 0 }
