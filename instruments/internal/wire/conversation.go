package wire

// repeats is how often a lost request is made again within a conversation.
const repeats = 5

// conversation is the reads that make one poll of one device. A poll can take twenty replies, so on a line that
// loses a few it would never get through if each loss began it afresh.
type conversation struct {
	open, alive, lossy bool
	// answered is every read that has ever had a reply. Some devices meet one that they do not know with silence.
	answered map[string]bool
}

// Converse does a poll. Once the device has replied in it, a request that is lost is made again; so a dead device
// costs no more than one request. It reports whether any was.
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
	if c.alive = true; c.open && !c.answered[string(question)] {
		c.answered[string(question)] = true
	}
}

func (c *conversation) worthRepeating(question []byte) bool {
	return c.open && c.alive && c.answered[string(question)]
}
