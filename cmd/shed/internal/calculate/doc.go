// Package calculate has the commands that need no cell: they work on files and stored runs.
package calculate
