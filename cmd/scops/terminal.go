package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// printable keeps text from a file or a server from driving the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// tell writes a line that is not data, and so goes to standard error.
func tell(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintln(cmd.ErrOrStderr(), printable(fmt.Sprintf(format, args...)))
}

func warn(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		tell(cmd, "warning: %s", warning)
	}
}

// printText writes text to standard output, ended by one line break.
func printText(cmd *cobra.Command, text string) error {
	if text == "" {
		return nil
	}
	_, err := io.WriteString(cmd.OutOrStdout(), strings.TrimSuffix(text, "\n")+"\n")
	return err
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

func writeFile(path string, write func(*os.File) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if err := errors.Join(write(file), file.Close()); err != nil {
		os.Remove(path) // half a file would pass for a whole one
		return err
	}
	return nil
}

// grouped spells 1234567 as 1,234,567.
func grouped(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func plural(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

// A progressBar shows how far a job is, on a terminal. A nil one shows nothing.
type progressBar struct {
	display *mpb.Progress
	bar     *mpb.Bar
}

// barSteps is the bar's total. It is reached only by close, as a job has work
// left when its input is at an end.
const barSteps = 1000

// newProgressBar returns nil unless standard error is a terminal. status is
// called from another goroutine.
func newProgressBar(cmd *cobra.Command, status func() string) *progressBar {
	if !isTerminal(cmd.ErrOrStderr()) {
		return nil
	}
	display := mpb.New(mpb.WithOutput(cmd.ErrOrStderr()), mpb.WithWidth(32))
	return &progressBar{display, display.AddBar(barSteps,
		mpb.AppendDecorators(
			decor.Percentage(decor.WCSyncSpace),
			decor.Elapsed(decor.ET_STYLE_GO, decor.WCSyncSpace),
			decor.Any(func(decor.Statistics) string { return "  " + status() }),
		))}
}

func (p *progressBar) set(done, total int64) {
	if p != nil && total > 0 {
		p.bar.SetCurrent(min(done*barSteps/total, barSteps-1))
	}
}

// close takes the bar off the screen.
func (p *progressBar) close() {
	if p != nil {
		p.bar.Abort(true)
		p.display.Wait()
	}
}
