package certificates

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// decodeCertificate accepts only JSON that every reader understands in the same way. On its own, encoding/json
// takes the last of two equal keys, ignores the case of keys, and reads null as "absent".
func decodeCertificate(content []byte) (*Certificate, error) {
	if !utf8.Valid(content) {
		return nil, errors.New("not UTF-8")
	}
	// The version comes first: another one may have other keys.
	var members map[string]json.RawMessage
	if err := json.Unmarshal(content, &members); err != nil {
		return nil, fmt.Errorf("not a JSON object: %w", err)
	}
	version, present := members["format"]
	if !present {
		return nil, errors.New(`the key "format" is missing`)
	}
	if n, _ := strconv.Atoi(string(version)); n < 1 || n > FormatVersion { // n is 0 if it is no integer
		return nil, fmt.Errorf("unknown format version %.20q: this program reads versions 1 to %d", []byte(version), FormatVersion)
	}
	tokens := json.NewDecoder(bytes.NewReader(content))
	if err := checkValue(tokens, reflect.TypeFor[Certificate](), "the certificate"); err != nil {
		return nil, err
	}
	var certificate Certificate
	if err := json.Unmarshal(content, &certificate); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(certificate.Claims)) {
		if _, _, err := certificate.Claims[name].Rats(); err != nil {
			return nil, fmt.Errorf("claim %.80q: %w", name, err)
		}
	}
	return &certificate, nil
}

// checkValue reads one value, which must have the shape of the Go type. The type bounds the depth of the recursion.
func checkValue(tokens *json.Decoder, shape reflect.Type, where string) error {
	token, err := tokens.Token()
	if err != nil {
		return err
	}
	text, isString := token.(string)
	_, isNumber := token.(float64)
	switch kind := shape.Kind(); {
	case token == nil:
		return fmt.Errorf("%s is null", where)
	case isString && kind == reflect.String:
		return checkText(text, where)
	case isNumber && (kind == reflect.Int || kind == reflect.Int64):
		return nil
	case token == json.Delim('[') && kind == reflect.Slice:
		for err == nil && tokens.More() {
			err = checkValue(tokens, shape.Elem(), where)
		}
	case token == json.Delim('{') && (kind == reflect.Map || kind == reflect.Struct):
		err = checkMembers(tokens, shape, where)
	default:
		return fmt.Errorf("%s has the wrong JSON type", where)
	}
	if err == nil {
		_, err = tokens.Token() // the closing bracket
	}
	return err
}

func checkMembers(tokens *json.Decoder, shape reflect.Type, where string) error {
	seen := map[string]bool{}
	for tokens.More() {
		token, err := tokens.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		member, known := memberShape(shape, key)
		switch {
		case !known:
			return fmt.Errorf("unknown key %.80q in %s", key, where)
		case seen[key]:
			return fmt.Errorf("duplicate key %.80q in %s", key, where)
		}
		seen[key] = true
		if err := checkText(key, "a key in "+where); err != nil {
			return err
		}
		if err := checkValue(tokens, member, fmt.Sprintf("%.80q", key)); err != nil {
			return err
		}
	}
	return nil
}

func memberShape(shape reflect.Type, key string) (_ reflect.Type, known bool) {
	if shape.Kind() == reflect.Map {
		return shape.Elem(), true
	}
	for field := range shape.Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name == key {
			return field.Type, true
		}
	}
	return nil, false
}

// checkText refuses text that could pass for a line of the verifier's own output when it is printed.
func checkText(text, where string) error {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return fmt.Errorf("%s holds a control character", where)
	}
	return nil
}
