// Package finding is the fourth stage of an evaluation. It looks at the shape of a test's traces, and at the cell's
// history, for signs that a mass is wrong. A sign is never proof: no clause of the regulation judges a curve.
//
// Each finding has one file, and a line in signs.go. Times are in seconds, concentrations in ppmC, and masses in the
// FID's own grams.
package finding
