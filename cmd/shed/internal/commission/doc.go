// Package commission has the commands with which an engineer sets a cell up.
package commission
