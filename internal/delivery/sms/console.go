package sms

import (
	"context"
	"fmt"
	"io"
	"strings"
)

// Console names the sender that prints messages and sends nothing.
const Console = "console"

type console struct{ out io.Writer }

func (c console) Send(_ context.Context, m Message) (string, error) {
	_, err := fmt.Fprintf(c.out, "SMS to %s: %s\n", m.To, strings.Join(strings.Fields(m.Text), " "))
	return "", err
}
