package wire

// repeats is how often a lost request is made again within a conversation.
const repeats = 5

// conversation tracks the requests of one poll of one device, so that a lost one can be repeated. A poll can take twenty
// replies, and on a lossy line it would never finish if each loss restarted it.
type conversation struct {
	open, alive, lossy bool
	// answered holds every read that has ever had a reply. Only these are repeated, since some devices ignore unknown
	// reads.
	answered map[string]bool
}

// Converse runs a poll, and reports whether any request was repeated. A lost request is repeated only after the device
// has replied in this poll, so a dead device costs one request.
func (l *Line) Converse(poll func()) (lossy bool) {
	if l.talk.answered == nil {
		l.talk.answered = map[string]bool{}
	}
	l.talk.open, l.talk.alive, l.talk.lossy = true, false, false
	defer func() { l.talk.open = false }()
	poll()
	return l.talk.lossy
}

// question is a request without the transaction number that begins a tagged one.
func (l *Line) question(request []byte) []byte {
	if l.Tagged {
		return request[min(2, len(request)):]
	}
	return request
}

func (c *conversation) heard(question []byte) {
	c.alive = true
	if c.open && !c.answered[string(question)] {
		c.answered[string(question)] = true
	}
}

func (c *conversation) worthRepeating(question []byte) bool {
	return c.open && c.alive && c.answered[string(question)]
}
