package xsd

import (
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	noZone        = math.MinInt16
	maxZone       = 14 * 60
	maxYearDigits = 9
	secondsPerDay = 24 * 60 * 60
	// maxSeconds bounds durations, and lies beyond every year of maxYearDigits.
	maxSeconds = 1e17
)

// layout spells the lexical form of a temporal kind, less its zone: each letter
// but T is a field, and any other character stands for itself.
func (k Kind) layout() string {
	return [...]string{"Y-M-DTh:m:s", "Y-M-D", "h:m:s", "Y-M", "Y", "--M-D", "--M", "---D"}[k-DateTime]
}

// A Moment is the fields of a date or a time, in its own time zone.
type Moment struct {
	Year, Month, Day, Hour, Minute int
	Second                         Value // a Decimal
}

// referenceMoment fills the fields that a kind lacks. Its year is a leap year
// and its month a long one, so that every gMonthDay and gDay exists.
func referenceMoment() Moment { return Moment{Year: 1972, Month: 1, Day: 1} }

func (m *Moment) field(letter byte) *int {
	switch letter {
	case 'Y':
		return &m.Year
	case 'M':
		return &m.Month
	case 'D':
		return &m.Day
	case 'h':
		return &m.Hour
	case 'm':
		return &m.Minute
	}
	return nil
}

func (m *Moment) valid() bool {
	endOfDay := m.Hour == 24 && m.Minute == 0 && m.Second.number.sign() == 0
	return 1 <= m.Month && m.Month <= 12 && 1 <= m.Day && (m.Day <= 28 || m.Day <= daysIn(m.Year, m.Month)) &&
		(m.Hour < 24 || endOfDay) && m.Minute < 60 && m.Second.number.compare(exact{n: 60}) < 0
}

func daysIn(year, month int) int {
	return time.Date(year, time.Month(month+1), 0, 0, 0, 0, 0, time.UTC).Day()
}

func (m *Moment) value(kind Kind, zone int16) Value {
	minute := time.Date(m.Year, time.Month(m.Month), m.Day, m.Hour, m.Minute, 0, 0, time.UTC).Unix()
	v := m.Second.number.add(exact{n: minute}).value(kind)
	v.zone = zone
	return v
}

// Moment returns the fields of a date or a time. Those that its kind lacks are
// the ones of 1972-01-01T00:00:00.
func (v Value) Moment() (Moment, bool) {
	if !v.kind.isTemporal() {
		return Moment{}, false
	}
	whole, fraction := v.number.floor()
	seconds, _ := whole.int64()
	t := time.Unix(seconds, 0).UTC()
	year, month, day := t.Date()
	second := fraction.add(exact{n: int64(t.Second())}).value(Decimal)
	return Moment{Year: year, Month: int(month), Day: day, Hour: t.Hour(), Minute: t.Minute(), Second: second}, true
}

// Zone returns the time zone of a date or a time as a DayTimeDuration.
func (v Value) Zone() Value {
	if !v.kind.isTemporal() || v.zone == noZone {
		return Value{}
	}
	return exact{n: int64(v.zone) * 60}.value(DayTimeDuration)
}

// instant returns seconds since 1970 in UTC, which stands in for a missing zone.
func (v Value) instant() exact {
	if v.zone == noZone {
		return v.number
	}
	return v.number.add(exact{n: -60 * int64(v.zone)})
}

// only drops the fields that a kind lacks.
func (v Value) only(kind Kind) Value {
	all, _ := v.Moment()
	kept := referenceMoment()
	for _, letter := range []byte(kind.layout()) {
		if letter == 's' {
			kept.Second = all.Second
		} else if field := kept.field(letter); field != nil {
			*field = *all.field(letter)
		}
	}
	return kept.value(kind, v.zone)
}

func parseTemporal(kind Kind, text string) Value {
	m, beyondLimits := referenceMoment(), false
	for _, letter := range []byte(kind.layout()) {
		n := 0 // the length of the field, if it is well formed
		switch field := m.field(letter); {
		case letter == 'Y':
			m.Year, n, beyondLimits = scanYear(text)
		case letter == 's':
			m.Second, n = scanSecond(text)
			beyondLimits = beyondLimits || m.Second.kind == Unknown
		case field != nil && leadingDigits(text) == 2:
			*field, n = twoDigits(text), 2
		case field == nil && text != "" && text[0] == letter:
			n = 1
		}
		if n == 0 {
			return Value{}
		}
		text = text[n:]
	}
	zone, ok := parseZone(text)
	switch {
	case !ok || !m.valid():
		return Value{}
	case beyondLimits:
		return Value{kind: Unknown}
	case kind == Time:
		m.Hour %= 24
	}
	return m.value(kind, zone)
}

func twoDigits(text string) int { return int(text[0]-'0')*10 + int(text[1]-'0') }

// scanYear keeps the last digits of a year that is too long: they tell whether
// it is a leap year.
func scanYear(text string) (year, length int, tooLong bool) {
	unsigned := strings.TrimPrefix(text, "-")
	digits := leadingDigits(unsigned)
	if digits < 4 || digits > 4 && unsigned[0] == '0' {
		return 0, 0, false
	}
	year, _ = strconv.Atoi(unsigned[max(digits-maxYearDigits, 0):digits])
	if len(unsigned) < len(text) {
		year = -year
	}
	return year, len(text) - len(unsigned) + digits, digits > maxYearDigits
}

func scanSecond(text string) (second Value, length int) {
	if leadingDigits(text) != 2 {
		return Value{}, 0
	}
	length = 2
	if len(text) > 3 && text[2] == '.' && leadingDigits(text[3:4]) == 1 {
		length = 3 + leadingDigits(text[3:])
	}
	return parseExact(Decimal, text[:length]), length
}

func parseZone(text string) (minutes int16, ok bool) {
	switch {
	case text == "":
		return noZone, true
	case text == "Z":
		return 0, true
	case len(text) != 6 || trimSign(text) == text || !allDigits(text[1:3]) || text[3] != ':' || !allDigits(text[4:]):
		return 0, false
	}
	minutes = int16(twoDigits(text[1:])*60 + twoDigits(text[4:]))
	ok = minutes <= maxZone && twoDigits(text[4:]) < 60
	if text[0] == '-' {
		minutes = -minutes
	}
	return minutes, ok
}

func (v Value) appendTemporal(dst []byte) []byte {
	m, _ := v.Moment()
	for _, letter := range []byte(v.kind.layout()) {
		switch field := m.field(letter); {
		case letter == 'Y':
			dst = appendPadded(dst, m.Year, 4)
		case letter == 's':
			if m.Second.number.compare(exact{n: 10}) < 0 {
				dst = append(dst, '0')
			}
			dst = m.Second.number.append(dst)
		case field != nil:
			dst = appendPadded(dst, *field, 2)
		default:
			dst = append(dst, letter)
		}
	}
	sign, zone := byte('+'), int(v.zone)
	switch {
	case zone == noZone:
		return dst
	case zone == 0:
		return append(dst, 'Z')
	case zone < 0:
		sign, zone = '-', -zone
	}
	return appendPadded(append(appendPadded(append(dst, sign), zone/60, 2), ':'), zone%60, 2)
}

func appendPadded(dst []byte, n, width int) []byte {
	if n < 0 {
		dst, n = append(dst, '-'), -n
	}
	for ; width > 1 && int64(n) < powersOfTen[width-1]; width-- {
		dst = append(dst, '0')
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

// shifted adds a duration: first the months, keeping the day within its month,
// then the seconds.
func (v Value) shifted(by Value) Value {
	m, _ := v.Moment()
	first := time.Date(m.Year, time.Month(m.Month+int(by.months)), 1, 0, 0, 0, 0, time.UTC)
	m.Year, m.Month = first.Year(), int(first.Month())
	m.Day = min(m.Day, daysIn(m.Year, m.Month))
	v = m.value(v.kind, v.zone)
	if v.number = v.number.add(by.number); v.number.overflowed() {
		return Value{}
	}
	v = v.only(v.kind)
	if m, _ = v.Moment(); magnitude(int64(m.Year)) >= uint64(powersOfTen[maxYearDigits]) {
		return Value{}
	}
	return v
}
