package expr

import (
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

// timeFunction compiles the functions on dateTimes. Each also takes the other
// temporal datatypes that have its field.
func (c *compiler) timeFunction(f algebra.Func, args []node) (node, bool) {
	field := func(get func(xsd.Moment) xsd.Value, kinds ...xsd.Kind) node {
		accepted := uint32(1) << xsd.DateTime
		for _, kind := range kinds {
			accepted |= 1 << kind
		}
		return node{values: map1(args[0].asValues(), func(v xsd.Value) xsd.Value {
			if accepted>>v.Kind()&1 == 0 {
				return xsd.Value{}
			}
			moment, _ := v.Moment()
			return get(moment)
		})}
	}
	switch f {
	case algebra.Now:
		return c.constant(rdf.Literal(c.env.now.UTC().Format("2006-01-02T15:04:05.999999Z"), vocab.XSD+"dateTime")), true
	case algebra.Year:
		return field(func(m xsd.Moment) xsd.Value { return integer(m.Year) }, xsd.Date, xsd.GYearMonth, xsd.GYear), true
	case algebra.Month:
		return field(func(m xsd.Moment) xsd.Value { return integer(m.Month) }, xsd.Date, xsd.GYearMonth, xsd.GMonthDay, xsd.GMonth), true
	case algebra.Day:
		return field(func(m xsd.Moment) xsd.Value { return integer(m.Day) }, xsd.Date, xsd.GMonthDay, xsd.GDay), true
	case algebra.Hours:
		return field(func(m xsd.Moment) xsd.Value { return integer(m.Hour) }, xsd.Time), true
	case algebra.Minutes:
		return field(func(m xsd.Moment) xsd.Value { return integer(m.Minute) }, xsd.Time), true
	case algebra.Seconds:
		return withoutPoint(field(func(m xsd.Moment) xsd.Value { return m.Second }, xsd.Time)), true
	case algebra.Timezone:
		return node{values: map1(args[0].asValues(), xsd.Value.Zone)}, true
	case algebra.TZ:
		return node{values: map1(args[0].asTerms(), zoneText)}, true
	}
	return node{}, false
}

func integer(n int) xsd.Value { return xsd.Int(int64(n)) }

// zoneText returns the zone as the literal spells it.
func zoneText(term rdf.Term) xsd.Value {
	v, text := xsd.Of(term), term.Value()
	switch _, ok := v.Moment(); {
	case !ok:
		return xsd.Value{}
	case !v.Zone().Known():
		return xsd.Text("")
	case text[len(text)-1] == 'Z':
		return xsd.Text("Z")
	}
	return xsd.Text(text[len(text)-len("+00:00"):])
}
