// Package finding is the fourth stage of an evaluation. It looks at the shape of a test's traces, and at the cell's
// history, for signs that a mass is wrong. A sign is never proof: no clause of the regulation judges a curve.
//
// Each finding is a function in a file of its own, and is listed in signs.go. evidence.go has the data that those
// functions get. Times are in seconds, and concentrations in ppmC. Masses are in grams as the FID measures them, before
// any ethanol factor.
package finding
