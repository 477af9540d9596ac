// Package series is the first stage of an evaluation. It reads a record as channels over time: its phases and readings,
// its data gaps, and each channel's resolution, noise and slope.
package series
