package main

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// marshalJSON encodes value as encoding/json does, except that NaN is null, the
// infinities are "inf" and "-inf", a complex number is {"re", "im"}, a class is
// its word, and a nil slice is [].
func marshalJSON(value any) ([]byte, error) {
	return json.MarshalIndent(encodable(reflect.ValueOf(value)), "", "  ")
}

// encodable rebuilds v from values that encoding/json accepts.
func encodable(v reflect.Value) any {
	if !v.IsValid() {
		return nil
	}
	switch x := v.Interface().(type) {
	case orbit.Class:
		return x.String()
	case object:
		members := slices.Clone(x)
		for i := range members {
			members[i].value = encodable(reflect.ValueOf(members[i].value))
		}
		return members
	case json.Marshaler, encoding.TextMarshaler:
		return x
	}
	switch v.Kind() {
	case reflect.Float32, reflect.Float64:
		return encodableFloat(v.Float())
	case reflect.Complex64, reflect.Complex128:
		return object{{"re", encodableFloat(real(v.Complex()))}, {"im", encodableFloat(imag(v.Complex()))}}
	case reflect.Pointer, reflect.Interface:
		return encodable(v.Elem())
	case reflect.Slice, reflect.Array:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = encodable(v.Index(i))
		}
		return list
	case reflect.Map:
		members := map[string]any{}
		for key, value := range v.Seq2() {
			members[fmt.Sprint(key)] = encodable(value)
		}
		return members
	case reflect.Struct:
		return encodableFields(v)
	}
	return v.Interface()
}

func encodableFloat(x float64) any {
	switch {
	case math.IsNaN(x):
		return nil
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	}
	return x
}

// encodableFields honours a tag's name and omitempty or omitzero, and flattens embedded structs.
func encodableFields(v reflect.Value) object {
	members := object{}
	for field, value := range v.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		empty := value.IsZero() || (value.Kind() == reflect.Slice || value.Kind() == reflect.Map) && value.Len() == 0
		switch {
		case field.Anonymous && name == "":
			if embedded := reflect.Indirect(value); embedded.IsValid() {
				members = append(members, encodableFields(embedded)...)
			}
		case !field.IsExported() || name == "-":
		case options == "omitempty" && empty, options == "omitzero" && value.IsZero():
		case name == "":
			members = append(members, member{field.Name, encodable(value)})
		default:
			members = append(members, member{name, encodable(value)})
		}
	}
	return members
}

// An object is a JSON object whose keys keep their order.
type object []member

type member struct {
	key   string
	value any
}

// MarshalJSON implements json.Marshaler.
func (o object) MarshalJSON() ([]byte, error) {
	parts := make([][]byte, len(o))
	for i, m := range o {
		key, err := json.Marshal(m.key)
		if err != nil {
			return nil, err
		}
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		parts[i] = fmt.Appendf(nil, "%s:%s", key, value)
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(parts, []byte(","))), nil
}
