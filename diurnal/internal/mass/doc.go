// Package mass is the second stage of an evaluation. It solves the mass equation of TP-902 5.2.3 for each period of a
// test, and works out the other figures that the checks compare with their limits. It judges nothing.
package mass
