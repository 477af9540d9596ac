//go:build !linux

package child

func giveWay() {}
