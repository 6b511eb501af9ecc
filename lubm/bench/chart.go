package bench

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
)

// The chart's measures, in pixels.
const (
	labelWidth = 58
	plotWidth  = 330
	panelWidth = labelWidth + plotWidth + 62
	plotTop    = 84
	barHeight  = 11
	groupGap   = 9
)

// colours can be told apart with any common kind of colour blindness.
var colours = [...]string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"}

type chart struct {
	strings.Builder
	report    *Report
	low, high int // the axis runs between these powers of ten
	bottom    int
}

// SVG returns a bar chart of the warm medians, on a logarithmic scale.
func (r *Report) SVG() string {
	c := chart{report: r, low: -1, high: 1}
	for _, s := range r.Stores {
		for _, result := range s.Results {
			if result.Verdict.passed() {
				c.low = min(c.low, int(math.Floor(math.Log10(min(result.All.Median, result.Count.Median)))))
				c.high = max(c.high, int(math.Ceil(math.Log10(max(result.All.Median, result.Count.Median)))))
			}
		}
	}
	c.bottom = c.groupTop(len(r.Stores[0].Results) + 1)
	title := fmt.Sprintf("LUBM(%d): warm median in ms, logarithmic; shorter is faster", r.Universities)
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="11" fill="#222">
<title>%s</title>
<rect width="100%%" height="100%%" fill="#fff"/>
<text x="12" y="22" font-size="15" font-weight="bold">%[3]s</text>
`, len(views)*panelWidth, c.bottom+26, title)
	x := 12
	for i, s := range r.Stores {
		fmt.Fprintf(&c, `<rect x="%d" y="35" width="11" height="11" fill="%s"/><text x="%d" y="45" font-size="12">%s</text>`+"\n",
			x, colours[i%len(colours)], x+16, html.EscapeString(s.Name))
		x += 36 + 7*len(s.Name)
	}
	for i, v := range views {
		fmt.Fprintf(&c, `<g transform="translate(%d)">`+"\n", i*panelWidth+labelWidth)
		c.panel(v)
		c.WriteString("</g>\n")
	}
	return c.String() + "</svg>\n"
}

func (c *chart) groupTop(group int) int {
	return plotTop + group*(len(c.report.Stores)*barHeight+groupGap)
}

func (c *chart) x(ms float64) float64 {
	return plotWidth * (math.Log10(ms) - float64(c.low)) / float64(c.high-c.low)
}

func (c *chart) panel(v view) {
	fmt.Fprintf(c, `<text y="%d" font-size="13" font-weight="bold">%s</text>`+"\n", plotTop-14, v.title)
	for power := c.low; power <= c.high; power++ {
		tick := math.Pow10(power)
		fmt.Fprintf(c, `<path d="M%.1f %dV%d" stroke="#ddd"/><text x="%.1[1]f" y="%[4]d" text-anchor="middle">%s</text>`+"\n",
			c.x(tick), plotTop-6, c.bottom, c.bottom+14, strconv.FormatFloat(tick, 'f', -1, 64))
	}
	queries := c.report.Stores[0].Results
	for q := range queries {
		c.label(q, queries[q].Query)
		for i, s := range c.report.Stores {
			if result := s.Results[q]; result.Verdict.passed() {
				c.bar(q, i, v.timing(result).Median)
			} else {
				c.note(q, i, 0, string(result.Verdict))
			}
		}
	}
	if means, n := c.report.geometricMeans(v); n > 0 {
		c.label(len(queries), "g. mean")
		for i, mean := range means {
			c.bar(len(queries), i, mean)
		}
	}
}

func (c *chart) label(group int, text string) {
	fmt.Fprintf(c, `<text x="-5" y="%d" text-anchor="end">%s</text>`+"\n",
		c.groupTop(group)+len(c.report.Stores)*barHeight/2+3, html.EscapeString(text))
}

func (c *chart) bar(group, store int, ms float64) {
	fmt.Fprintf(c, `<rect y="%d" width="%.1f" height="%d" fill="%s"/>`,
		c.groupTop(group)+store*barHeight, c.x(ms), barHeight-1, colours[store%len(colours)])
	c.note(group, store, c.x(ms), figure(ms))
}

func (c *chart) note(group, store int, x float64, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%d" font-size="10">%s</text>`+"\n", x+4, c.groupTop(group)+(store+1)*barHeight-2, text)
}
