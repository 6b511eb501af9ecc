package main

import (
	"bytes"
	"fmt"
	"math"
)

const (
	panelWidth, panelHeight = 220, 150
	marginLeft, marginTop   = 60, 50
)

// plot draws time and memory against size: a column for each program, and a
// line for each system. The vertical scales are logarithmic, and shared by a row.
func plot(sizes []int, all []series) []byte {
	colours := []string{"#0072b2", "#009e73", "#e69f00", "#666666"}
	var svg bytes.Buffer
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="11">
<title>Time and memory on the three programs of the magic-sets paper</title>
<rect width="100%%" height="100%%" fill="white"/>
`, len(all)*(panelWidth+marginLeft)+20, 2*(panelHeight+marginTop)+45)
	for i, system := range systems() {
		fmt.Fprintf(&svg, `<text x="%d" y="18" fill="%s" font-size="13">● %s</text>`+"\n", marginLeft+90*i, colours[i], system)
	}
	for row, quantity := range []quantity{
		{"seconds", func(m measurement) float64 { return m.seconds }},
		{"peak MiB", func(m measurement) float64 { return m.mebibytes }},
	} {
		p := panel{svg: &svg, sizes: sizes, quantity: quantity}
		p.fit(all)
		for column, s := range all {
			fmt.Fprintf(&svg, `<g transform="translate(%d %d)">`+"\n",
				marginLeft+column*(panelWidth+marginLeft), marginTop+row*(panelHeight+marginTop))
			p.axes(s.program, row == 1)
			for system, colour := range colours {
				p.line(s, system, colour)
			}
			svg.WriteString("</g>\n")
		}
	}
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}

type quantity struct {
	unit string
	of   func(measurement) float64
}

type panel struct {
	quantity
	svg       *bytes.Buffer
	sizes     []int
	low, high float64 // powers of ten
}

func (p *panel) fit(all []series) {
	p.low, p.high = math.Inf(1), math.Inf(-1)
	for _, s := range all {
		for _, runs := range s.runs {
			for _, m := range runs {
				if value := p.of(m); value > 0 {
					power := math.Floor(math.Log10(value))
					p.low, p.high = min(p.low, power), max(p.high, power+1)
				}
			}
		}
	}
}

func (p *panel) x(size int) float64 {
	return panelWidth * float64(size) / float64(p.sizes[len(p.sizes)-1])
}

func (p *panel) y(power float64) float64 { return panelHeight * (p.high - power) / (p.high - p.low) }

func (p *panel) axes(program string, labelled bool) {
	fmt.Fprintf(p.svg, `<text y="-8" font-weight="bold">%s: %s</text>`+"\n", program, p.unit)
	for power := p.low; power <= p.high; power++ {
		fmt.Fprintf(p.svg, `<path d="M0 %.1[1]fh%[2]d" stroke="#ddd"/><text x="-6" y="%.1[1]f" dy="4" text-anchor="end">%[3]g</text>`+"\n",
			p.y(power), panelWidth, math.Pow10(int(power)))
	}
	for _, size := range p.sizes {
		fmt.Fprintf(p.svg, `<text x="%.1f" y="%d" text-anchor="middle">%g</text>`+"\n", p.x(size), panelHeight+15, float64(size)/1e6)
	}
	if labelled {
		fmt.Fprintf(p.svg, `<text x="%d" y="%d" text-anchor="middle">million facts</text>`+"\n", panelWidth/2, panelHeight+32)
	}
}

func (p *panel) line(s series, system int, colour string) {
	var points []byte
	for i, runs := range s.runs {
		if value := p.of(runs[system]); value > 0 {
			x, y := p.x(p.sizes[i]), p.y(math.Log10(value))
			points = fmt.Appendf(points, "%.1f,%.1f ", x, y)
			fmt.Fprintf(p.svg, `<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`+"\n", x, y, colour)
		}
	}
	if len(points) > 0 {
		fmt.Fprintf(p.svg, `<polyline points="%s" fill="none" stroke="%s" stroke-width="1.5"/>`+"\n", points, colour)
	} else if s.runs[0][system].refused {
		fmt.Fprintf(p.svg, `<text x="%d" y="-8" text-anchor="end" fill="%s">%s refuses</text>`+"\n", panelWidth, colour, systems()[system])
	}
}
