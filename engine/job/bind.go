package job

import (
	"cmp"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
)

// Everywhere lists the flags that every command accepts, whether or not it has a use for them.
func Everywhere() []string { return []string{"x", "y", "crs", "seed", "conf"} }

// bind fills a new request from the call, and returns a pointer to it.
func (c Command) bind(call Call, ctx *Context) (reflect.Value, error) {
	request := reflect.New(c.request)
	fields := append(c.Fields(), c.withFurther(request, call)...)
	if err := c.refuseUnknown(call, fields); err != nil {
		return request, err
	}
	values := Options{}
	for _, field := range fields {
		values[field.Flag] = cmp.Or(strings.Trim(call.Options[field.Flag], " "), field.Default)
		if field.Kind == FileField {
			values[field.Flag] = call.Files[field.Flag].Name
		}
	}
	for _, field := range fields {
		text, applies := values[field.Flag], field.Applies(func(flag string) string { return values[flag] })
		if !applies && text != field.Default {
			ctx.Say(say.Warning("setting-not-used",
				"The setting %q was not used: it does not go with the other settings.", say.Text(field.Flag)))
			text = field.Default
		}
		target := c.target(request, field)
		switch {
		case text == "" && field.Required && applies:
			return request, missing(field)
		case text == "":
		case field.Kind == FileField:
			target.Set(reflect.ValueOf(Input{File: call.Files[field.Flag], flag: field.Flag}))
		default:
			if err := field.set(target, text); err != nil {
				return request, err.For(field.Flag)
			}
		}
	}
	return request, nil
}

func (c Command) refuseUnknown(call Call, fields []Field) error {
	files, settings := []string{}, append(Everywhere(), "study", "table")
	for _, field := range fields {
		if field.Kind == FileField {
			files = append(files, field.Flag)
		} else {
			settings = append(settings, field.Flag)
		}
	}
	for _, flag := range slices.Sorted(maps.Keys(call.Options)) {
		if slices.Contains(files, flag) {
			return problem.New("%q must be a file, not text", flag).For(flag).Fix("Pass the file itself.")
		}
		if !slices.Contains(settings, flag) {
			return problem.New("%s has no setting %q", c.Name, flag).Fix("Check its spelling against the command's help.")
		}
	}
	for _, flag := range slices.Sorted(maps.Keys(call.Files)) {
		if !slices.Contains(files, flag) {
			return problem.New("%s takes no file as %q", c.Name, flag).Fix("Leave it out.")
		}
	}
	return nil
}

func missing(field Field) error {
	if field.Kind == FileField {
		return problem.New("no file was given for “%s”", cmp.Or(field.Label, field.Flag)).For(field.Flag).Fix("Choose a file.")
	}
	return problem.New("“%s” is needed", cmp.Or(field.Label, field.Flag)).For(field.Flag).Fix(field.Help)
}

func (f Field) set(target reflect.Value, text string) *problem.Error {
	switch target.Kind() {
	case reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		return f.setItem(target.Elem(), text)
	case reflect.Slice:
		items := SplitList(text)
		target.Set(reflect.MakeSlice(target.Type(), len(items), len(items)))
		for i, item := range items {
			if err := f.setItem(target.Index(i), item); err != nil {
				return err
			}
		}
		return nil
	}
	return f.setItem(target, text)
}

func (f Field) setItem(target reflect.Value, text string) *problem.Error {
	if len(f.Choices) > 0 {
		at := slices.IndexFunc(f.Choices, func(c Choice) bool { return strings.EqualFold(c.Value, text) })
		if at < 0 {
			return problem.New("%q is not a choice of %s", text, f.Flag).Fix("Choose one of " + strings.Join(f.Values(), ", ") + ".")
		}
		text = f.Choices[at].Value
	}
	switch target.Kind() {
	case reflect.String:
		target.SetString(text)
	case reflect.Bool:
		on, err := strconv.ParseBool(text)
		if err != nil {
			return problem.New("%q is neither true nor false", text).Fix("Give true or false.")
		}
		target.SetBool(on)
	case reflect.Uint64:
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return problem.New("%q is not a whole number of zero or more", text).Fix("Type digits only.")
		}
		target.SetUint(n)
	default:
		return f.setNumber(target, text)
	}
	return nil
}

// Values lists the values of the field's choices.
func (f Field) Values() []string {
	values := make([]string, len(f.Choices))
	for i, choice := range f.Choices {
		values[i] = choice.Value
	}
	return values
}

func (f Field) setNumber(target reflect.Value, text string) *problem.Error {
	if strings.HasSuffix(f.Label, "(%)") {
		text = strings.TrimSpace(strings.TrimSuffix(text, "%"))
	}
	// In 1,500 the comma may be a decimal mark, but not in a sum of money, which has no three decimals.
	whole, _, _ := strings.Cut(text, ".")
	if n, err := strconv.Atoi(strings.ReplaceAll(whole, ",", "")); err == nil && n >= 1000 && words.Int(n) == whole {
		plain := strings.ReplaceAll(text, ",", "")
		if f.Flag != "budget" && !strings.HasSuffix(f.Flag, "-cost") {
			return problem.New("%q is not a number", text).Fix("Type " + plain + ", or use a point for decimals.")
		}
		text = plain
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return problem.New("%q is not a number", text).Fix("Type digits, with a point for decimals and no thousands separators.")
	}
	if low, err := strconv.ParseFloat(f.Min, 64); err == nil && v < low {
		return problem.New("%s is too small for “%s”", text, cmp.Or(f.Label, f.Flag)).Fix("Give at least " + words.Digits(low, 8) + ".")
	}
	if high, err := strconv.ParseFloat(f.Max, 64); err == nil && v > high {
		return problem.New("%s is too large for “%s”", text, cmp.Or(f.Label, f.Flag)).Fix("Give at most " + words.Digits(high, 8) + ".")
	}
	if target.Kind() == reflect.Float64 {
		target.SetFloat(v)
		return nil
	}
	if v != math.Trunc(v) || math.Abs(v) > math.MaxInt32 {
		return problem.New("%s is not a whole number of a usable size", text).Fix("Give a whole number.")
	}
	target.SetInt(int64(v))
	return nil
}
