package job

import (
	"reflect"
	"strconv"
)

// FurtherInputs is a request's field for the files after its main input, when it takes any number.
// Their flags are given by InputFlag.
type FurtherInputs []Input

// InputFlag is the flag of a command's k-th FILE, from 0: "input", "input2", "input3" and so on.
func InputFlag(k int) string {
	if k == 0 {
		return MainInput
	}
	return MainInput + strconv.Itoa(k+1)
}

// FurtherFields describes files 2 to n and their reading options. It is nil for a command of one file.
func (c Command) FurtherFields(n int) (fields []Field) {
	if _, takes := c.furtherMember(); !takes {
		return nil
	}
	for k := 1; k < n; k++ {
		file := Field{Flag: InputFlag(k), Kind: FileField, Hidden: true, further: k}
		fields = append(fields, file)
		for _, option := range readFields(file) {
			option.further = k
			fields = append(fields, option)
		}
	}
	return fields
}

func (c Command) furtherMember() (index []int, found bool) {
	for i := range c.request.NumField() {
		if member := c.request.Field(i); member.Type == reflect.TypeFor[FurtherInputs]() {
			return member.Index, true
		}
	}
	return nil, false
}

// withFurther makes room in a request for the call's further files, and returns their fields.
func (c Command) withFurther(request reflect.Value, call Call) []Field {
	n := 1
	for call.Files[InputFlag(n)].Name != "" {
		n++
	}
	if index, takes := c.furtherMember(); takes {
		request.Elem().FieldByIndex(index).Set(reflect.ValueOf(make(FurtherInputs, n-1)))
	}
	return c.FurtherFields(n)
}

// target is where a field's value goes in a request.
func (c Command) target(request reflect.Value, field Field) reflect.Value {
	holder := request.Elem()
	if field.further > 0 {
		index, _ := c.furtherMember()
		holder = holder.FieldByIndex(index).Index(field.further - 1)
	}
	return holder.FieldByIndex(field.index)
}
