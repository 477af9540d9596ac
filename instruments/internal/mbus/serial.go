package mbus

import (
	"bytes"
	"fmt"

	"sheddaq/instruments/internal/wire"
)

// serialTransport carries the framings whose replies do not name their request.
type serialTransport struct {
	// exchange takes and gives RTU frames, whatever travels on the line.
	exchange               func(line *wire.Line, request []byte) ([]byte, error)
	line                   *wire.Line
	lastRequest, lastReply []byte
	// behind is set once a reply may have been a copy of the one before. Each answer since may then be one request old.
	behind bool
}

// Send implements modbus.Transporter.
//
// A reply does not say which registers it holds, so a duplicate of one reply could be taken for the next. After two equal
// replies, the next different read is therefore sent twice if the duplicate could answer it.
func (t *serialTransport) Send(request []byte) ([]byte, error) {
	reply, err := t.exchange(t.line, request)
	if err != nil {
		return nil, err
	}
	t.behind = t.behind || bytes.Equal(reply, t.lastReply)
	sameShape := len(reply) == len(t.lastReply) && bytes.Equal(reply[:2], t.lastReply[:2]) // the unit id and the function
	t.lastReply = append(t.lastReply[:0], reply...)
	if !bytes.Equal(request, t.lastRequest) {
		isRead := request[1] <= ReadInput
		if t.behind && sameShape && isRead {
			if reply, err = t.confirm(request); err != nil {
				return nil, err
			}
		}
		t.lastRequest, t.behind = append(t.lastRequest[:0], request...), false
	}
	isException := reply[1]&0x80 != 0
	if isException && !Exception(reply[2]).Absent() {
		t.line.Distrust(request[0]) // an exception fits any request, so it may be stale, with the real reply still to come
	}
	return reply, nil
}

// confirm sends a read again, and fails unless the second reply equals the first.
func (t *serialTransport) confirm(request []byte) ([]byte, error) {
	reply, err := t.exchange(t.line, request)
	if err == nil && !bytes.Equal(reply, t.lastReply) {
		t.line.Distrust(request[0]) // a copy of this reply may be on its way too
		return nil, fmt.Errorf("%w that can be trusted: two answers to one request differ", wire.ErrNoReply)
	}
	return reply, err
}
