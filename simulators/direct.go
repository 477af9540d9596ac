package simulators

// gatewayNoReply is the Modbus exception for a unit that is not there.
const gatewayNoReply = 11

// ReadRegisters answers a Modbus read with no frames, and so with none of the line's faults. It fills words, with
// 0 and 1 for bits, or else returns an exception code.
func (l *Line) ReadRegisters(unit, function byte, address uint16, words []uint16) (exception byte) {
	l.cell.mu.Lock()
	defer l.cell.mu.Unlock()
	for i := range l.stations {
		if s := &l.stations[i]; s.UnitID == int(unit) && s.registers != nil {
			s.registers.Heard()
			return s.registers.Read(int(function), int(address), words)
		}
	}
	return gatewayNoReply
}

// LineFault is the kind of a fault that strikes a line, now or later. It is empty if there is none.
func (c *Cell) LineFault() FaultKind {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, f := range c.scenario.Faults {
		if f.Kind.OnLine() {
			return f.Kind
		}
	}
	return ""
}
