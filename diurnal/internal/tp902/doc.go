// Package tp902 is the third stage of an evaluation. It compares a run with each limit of the regulation, and with each
// direct measurement of the cell. Only these checks can make a test invalid.
//
// A file is named for its clause: 5.1-temperature.go has TP-902 5.1's tolerances. The files named lab-… have the
// software's own limits. checklist.go lists every check, and diurnal/procedures/tp-902.yaml has the numbers.
package tp902
