package cli

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const progressSteps = 1000

// progressBar shows one step of an import at a time, and only on a terminal.
type progressBar struct {
	terminal io.Writer
	step     string
	bar      *progressbar.ProgressBar
}

func newProgressBar(out io.Writer) *progressBar {
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &progressBar{terminal: out}
	}
	return &progressBar{}
}

// show drops the terminal's errors, which are no reason to stop an import.
func (p *progressBar) show(step string, done, total int64) {
	if p.terminal == nil {
		return
	}
	if done >= total {
		p.clear()
		return
	}
	if step != p.step {
		p.clear()
		p.step, p.bar = step, progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetDescription(step),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetRenderBlankState(true))
	}
	_ = p.bar.Set64(done * progressSteps / total)
}

func (p *progressBar) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	p.step, p.bar = "", nil
}
