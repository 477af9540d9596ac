package notify

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"sheddaq/configs"
)

const (
	// ntfy turns a message of over 4,096 bytes into an attachment, or refuses it.
	ntfyBytes = 4000
	// Teams takes 28 KB, which must hold the card's markup too.
	teamsBytes = 8000
)

// ntfyPriority is by severity. Any other message has ntfy's default, which is one below these.
var ntfyPriority = map[string]string{critical: "urgent", warning: "high"}

type object = map[string]any // the services' own JSON shapes

// payload formats a message for a service, in a way that keeps a user's text from becoming markup or a mention.
func payload(format string, m Message) any {
	switch format {
	case "slack":
		escaper := strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
		return object{"text": escaper.Replace(m.title() + "\n" + m.body()), "mrkdwn": false}
	case "teams":
		m = m.within(teamsBytes)
		var blocks []object
		for line := range strings.Lines(m.title() + "\n" + m.body()) {
			run := object{"type": "TextRun", "text": strings.TrimSpace(line)}
			blocks = append(blocks, object{"type": "RichTextBlock", "inlines": []object{run}})
		}
		return object{"type": "message", "attachments": []object{{"contentType": "application/vnd.microsoft.card.adaptive",
			"content": object{"type": "AdaptiveCard", "version": "1.2", "body": blocks}}}}
	}
	return struct {
		Message
		Whole string `json:"text"`
	}{m, m.title() + "\n" + m.body()}
}

func post(ctx context.Context, w *configs.Webhook, m Message) error {
	if w.Format == "ntfy" {
		header := http.Header{"Content-Type": {"text/plain; charset=utf-8"}, "Title": {mime.BEncoding.Encode("utf-8", m.title())}}
		if priority, raised := ntfyPriority[m.Severity]; raised {
			header.Set("Priority", priority)
		}
		return request(ctx, http.MethodPost, w.URL, header, []byte(m.within(ntfyBytes).body()))
	}
	body, err := json.Marshal(payload(w.Format, m))
	if err != nil {
		return err
	}
	return request(ctx, http.MethodPost, w.URL, http.Header{"Content-Type": {"application/json"}}, body)
}

// client follows no redirect, which would turn a POST into a GET and lose the message with no error.
var client = &http.Client{Timeout: sendTimeout,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// request keeps the address out of its errors, because it is a secret.
func request(ctx context.Context, method string, secret configs.Secret, header http.Header, body []byte) error {
	address, err := secret.URL()
	if err != nil {
		return failure{error: err, cause: unreachable}
	}
	var connected atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }})
	r, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return failure{error: errors.New("the address cannot be used"), cause: unreachable}
	}
	r.Header, r.Close = header, true
	response, err := client.Do(r)
	if err != nil {
		if withAddress, ok := errors.AsType[*url.Error](err); ok {
			err = errors.New(strings.ReplaceAll(withAddress.Err.Error(), r.URL.Hostname(), "the server"))
		}
		if !connected.Load() {
			return failure{error: err, cause: unreachable}
		}
		return err
	}
	defer func() { _ = response.Body.Close() }()
	answer, _ := io.ReadAll(io.LimitReader(response.Body, 1<<10)) // if it is cut short, the status still stands
	return responseError(response, strings.TrimSpace(string(answer)), address)
}

var (
	// Healthchecks.io, and the connectors of Teams, answer 200 to a request that they have dropped.
	dropped = regexp.MustCompile(`^OK \((not found|rate limited)\)|` +
		`^(Webhook message delivery failed with error: )?Microsoft Teams endpoint returned HTTP error \d+`)
	// Slack gives its reason as a word such as channel_is_archived. A longer answer might quote the address.
	reason = regexp.MustCompile(`^[a-z]+(_[a-z]+){1,5}$`)
)

func responseError(response *http.Response, answer, address string) error {
	status := response.StatusCode
	if status/100 == 2 {
		if answered := dropped.FindString(answer); answered != "" {
			return fmt.Errorf("the server dropped it, and answered %q", answered)
		}
		return nil
	}
	text := fmt.Sprintf("the server answered %d %s", status, http.StatusText(status))
	if reason.MatchString(answer) && !strings.Contains(address, answer) {
		text += " (" + answer + ")"
	}
	f := failure{error: errors.New(text), wait: retryAfter(response.Header)}
	switch status { // any other status may be corrected at the server or in the secret, so its message is kept
	case http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity:
		f.cause = refused
	}
	return f
}

// retryAfter reads a number of seconds or a date (RFC 9110, 10.2.3). A date is by the server's clock.
func retryAfter(h http.Header) time.Duration {
	if seconds, err := strconv.ParseUint(h.Get("Retry-After"), 10, 64); err == nil {
		return time.Duration(min(seconds, uint64(longestAsked.Seconds()))) * time.Second
	}
	then, err := http.ParseTime(h.Get("Retry-After"))
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(h.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return min(max(0, then.Sub(now)), longestAsked)
}
