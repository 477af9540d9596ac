package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

// Failure is the body of each reply that is not a success.
type Failure struct {
	Error string `json:"error"`
	// Field is the JSON key or query parameter that is wrong, if one is.
	Field    string        `json:"field,omitempty"`
	Problems []daq.Problem `json:"problems,omitempty"`
}

type statusError struct {
	status int
	text   string
}

func (e *statusError) Error() string { return e.text }

func fail(w http.ResponseWriter, err error, log zerolog.Logger) {
	f, status := Failure{Error: err.Error()}, http.StatusInternalServerError
	if e, ok := errors.AsType[*statusError](err); ok {
		status = e.status
	} else if e, ok := errors.AsType[*diurnal.FieldError](err); ok {
		status, f.Field = http.StatusBadRequest, e.Field
	} else if e, ok := errors.AsType[*daq.NotReadyError](err); ok {
		status, f.Problems = http.StatusConflict, e.Problems
	} else if errors.As(err, new(daq.StateError)) || errors.As(err, new(*storage.DamageError)) ||
		errors.As(err, new(storage.Refusal)) ||
		errors.Is(err, storage.ErrNewerFormat) {
		status = http.StatusConflict
	} else if errors.Is(err, daq.ErrNoCell) || errors.Is(err, storage.ErrNotFound) {
		status = http.StatusNotFound
	} else {
		log.Error().Err(err).Msg("a request failed")
	}
	if status == http.StatusUnauthorized && !errors.Is(err, errSignedOut) {
		w.Header().Set("WWW-Authenticate", `Basic realm="shed", charset="UTF-8"`)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(f) // fails only if the client has gone
}

func reply[T any](w http.ResponseWriter, body T, err error) error {
	if err != nil {
		return err
	}
	text, err := json.Marshal(body)
	if err == nil {
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(append(text, '\n')) // fails only if the client has gone
	}
	return err
}

// decode reads a request's body strictly. An empty body is an empty object.
func decode[T any](r *request) (body T, err error) {
	d := json.NewDecoder(r.Body)
	d.DisallowUnknownFields()
	err = d.Decode(&body)
	if errors.Is(err, io.EOF) || (err == nil && !d.More()) {
		return body, nil
	} else if err == nil {
		err = errors.New("there is more after the object")
	}
	wrongType, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	unknown, isUnknown := strings.CutPrefix(err.Error(), "json: unknown field ")
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return body, &statusError{http.StatusRequestEntityTooLarge, fmt.Sprintf("a body holds %d KiB at most", maxBody>>10)}
	case isWrongType && wrongType.Field != "":
		field := wrongType.Field[strings.LastIndexByte(wrongType.Field, '.')+1:]
		problem := fmt.Sprintf("found %s; expected %s", wrongType.Value, wrongType.Type.Kind())
		return body, &diurnal.FieldError{Field: field, Problem: problem}
	case isUnknown:
		return body, &diurnal.FieldError{Field: strings.Trim(unknown, `"`), Problem: "unknown field"}
	case errors.As(err, new(*time.ParseError)):
		return body, &diurnal.FieldError{Field: "not_before", Problem: "expected a time such as 2026-12-21T17:00:00Z"}
	}
	return body, &diurnal.FieldError{Field: "body", Problem: "expected one JSON object: " + err.Error()}
}
