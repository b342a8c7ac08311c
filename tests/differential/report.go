package differential

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

// Report is the outcome of one replay.
type Report struct {
	Plan Plan
	// Calls counts the calls that were compared.
	Calls int
	// Differences has those that docs/parity.md does not accept, in order.
	Differences []Difference
	// Accepted counts the others, by their names there.
	Accepted map[string]int
	// Agreed counts the calls without a difference.
	Agreed map[Outcome]int
}

// Outcome is how a call on some kind of node ended.
type Outcome struct {
	Class tape.Class
	// Call is the name of an ioctl or of another system call.
	Call  string
	Errno unix.Errno
}

// Difference is a call that was not answered as the driver answered it.
type Difference struct {
	// Number counts calls from 0.
	Number int
	// Call is the name of an ioctl or of another system call.
	Call string
	// Fields has names such as "errno", "Format.Width" and "Controls[].Union".
	Fields []string
	// Text describes the call and both answers.
	Text string
}

// A mismatch is a field with two values.
type mismatch struct {
	// field has its array indexes left out.
	field              string
	sent, driver, ours value
	text               string
}

// A pair is one call with both its answers.
type pair struct {
	*tape.Call
	setting
	driver, ours *tape.Step
}

// setting is how a replay reached vsubdevd, and what it may differ in.
type setting struct {
	served, paced, strict bool
	// tolerated names the differences that are accepted of one sensor.
	tolerated []string
	// codes holds those that the driver has listed so far.
	codes []uapi.BusCode
}

func compare(plan Plan, s setting, recording, answers string) (*Report, error) {
	r := &Report{Plan: plan, Accepted: map[string]int{}, Agreed: map[Outcome]int{}}
	next, stop := iter.Pull2(tape.Steps(answers, plan.Calls))
	defer stop()
	for driver, err := range tape.Steps(recording, plan.Calls) {
		ours, oursErr, ok := next()
		if err := errors.Join(err, oursErr); err != nil {
			return r, err
		} else if !ok {
			return r, fmt.Errorf("seed %d: there is no answer to call %d, %s", plan.Seed, r.Calls, describe(&driver.Call))
		}
		ours.Call = driver.Call
		if driver.Call.Request == uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE && driver.Answer.Errno == 0 && s.tolerated != nil {
			if code := returned[uapi.SubdevMbusCodeEnum](driver).Code; !slices.Contains(s.codes, code) {
				s.codes = append(s.codes, code)
			}
		}
		r.add(&pair{Call: &driver.Call, setting: s, driver: driver, ours: ours})
	}
	return r, nil
}

func (r *Report) add(p *pair) {
	d := Difference{Number: r.Calls, Call: p.Name()}
	r.Calls++
	for _, m := range p.mismatches() {
		if name := accepts(p, m); name != "" {
			r.Accepted[name]++
			continue
		}
		const shown = 12
		if d.Fields = append(d.Fields, m.field); len(d.Fields) <= shown {
			d.Text += "\n\t" + m.text
		}
	}
	if d.Fields == nil {
		r.Agreed[Outcome{p.Node.Class, d.Call, p.driver.Answer.Errno}]++
		return
	}
	d.Text = fmt.Sprintf("seed %d, call %d: %s; the driver gave %s%s", r.Plan.Seed, d.Number, describe(p.Call), errnoName(p.driver.Answer.Errno), d.Text)
	r.Differences = append(r.Differences, d)
}

var indexes = regexp.MustCompile(`\[\d+\]`)

// mismatches leaves out the memory of calls that ended differently.
func (p *pair) mismatches() (all []mismatch) {
	add := func(name string, sent, driver, ours value) {
		if !bytes.Equal(driver.bytes, ours.bytes) {
			all = append(all, mismatch{indexes.ReplaceAllString(name, "[]"), sent, driver, ours, fmt.Sprintf("%s: driver %v, ours %v", name, driver, ours)})
		}
	}
	driver, ours := p.driver.Answer, p.ours.Answer
	if driver.Errno != ours.Errno {
		return []mismatch{{field: "errno", text: fmt.Sprintf("errno: driver %s, ours %s", errnoName(driver.Errno), errnoName(ours.Errno))}}
	}
	if driver.Result != ours.Result {
		add("result", valueOf(0), valueOf(uint64(driver.Result)), valueOf(uint64(ours.Result)))
	}
	for n, region := range p.Memory {
		if driver, ours := p.driver.After(n), p.ours.After(n); !bytes.Equal(driver, ours) {
			for _, f := range fieldsOf(p.Call, n) {
				add(f.name, f.of(region.Data), f.of(driver), f.of(ours))
			}
		}
	}
	return all
}

func errnoName(errno unix.Errno) string {
	if errno == 0 {
		return "success"
	}
	return unix.ErrnoName(errno)
}

// describe writes a call with the fields that are not zero.
func describe(c *tape.Call) string {
	const longest = 40
	var sent []string
	for n, region := range c.Memory {
		fields := fieldsOf(c, n)
		for _, f := range fields[1 : len(fields)-1] {
			filler := strings.Contains(f.name, "Reserved") || strings.HasSuffix(f.name, "_") || f.kind == bytesType
			output := n > 0 && c.Node.Class == tape.Media
			if v := f.of(region.Data); !v.isZero() && !filler && !output && len(sent) < longest {
				sent = append(sent, f.name+"="+v.String())
			}
		}
	}
	return fmt.Sprintf("%s(%#x) on file %d of %s {%s}", c.Name(), c.Argument, c.File, c.Node.Name, strings.Join(sent, " "))
}

// Check fails the test if anything differed. It shows the first difference of
// each kind; the first of all may be the cause of the others.
func (r *Report) Check(t *testing.T) {
	t.Helper()
	const shown = 25
	var kinds []string
	for _, d := range r.Differences {
		if kind := d.Call + " " + d.Fields[0]; len(kinds) < shown && !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
			t.Error(d.Text)
		}
	}
	t.Logf("seed %d: %d of %d calls differ; accepted fields: %v", r.Plan.Seed, len(r.Differences), r.Calls, r.Accepted)
}
