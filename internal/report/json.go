package report

import (
	"bytes"
	"cmp"
	"encoding"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// JSON encodes value as encoding/json does, with these exceptions. NaN is null, the
// infinities are "inf" and "-inf", a complex number is {"re", "im"}, a class is its
// word, and a nil slice is []. Integer keys are in numerical order. The tag report:"null"
// writes a zero value as null, and the option "inline" makes a key of each pair in a slice.
func JSON(value any) ([]byte, error) {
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
		members := object{}
		for _, key := range slices.SortedFunc(v.Seq(), compareKeys) {
			members = append(members, member{fmt.Sprint(key), encodable(v.MapIndex(key))})
		}
		return members
	case reflect.Struct:
		return encodableFields(v)
	}
	return v.Interface()
}

func compareKeys(a, b reflect.Value) int {
	switch {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	}
	return cmp.Compare(a.String(), b.String())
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

// encodableFields honours a tag's name and one option, and flattens embedded structs.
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
		case field.Tag.Get("report") == "null" && empty:
			members = append(members, member{name, nil})
		case options == "inline":
			for _, pair := range value.Seq2() {
				members = append(members, member{pair.Field(0).String(), encodable(pair.Field(1))})
			}
		default:
			members = append(members, member{cmp.Or(name, field.Name), encodable(value)})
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
