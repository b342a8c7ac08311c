"""The shell of `vsubdevd exec` has a terminal like any other, and gives it back."""

import fcntl
import os
import pty
import struct
import termios

shell, terminal = pty.fork()
if shell == 0:
    os.execvpe("bash", ["bash", "--norc", "--noediting", "-i"], {**os.environ, "PS1": "outer> "})
unread = b""


def expect(text, after=""):
    global unread
    os.write(terminal, after.encode())
    while text.encode() not in unread:
        more = os.read(terminal, 4096)
        os.write(2, more)
        unread += more
    unread = unread.partition(text.encode())[2]


def resize(rows, columns):
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))


expect("outer> ")
resize(31, 97)
settings = termios.tcgetattr(terminal)
expect("inner> ", "PS1=inn'er> ' SHELL=/bin/sh vsubdevd exec --socket board.sock\n")
expect("31 97", "stty size\n")
resize(42, 120)
expect("resized", "until stty size | grep -qx '42 120'; do sleep 0.05; done; echo re''sized\n")
expect("imx219", "media-ctl -p >/dev/tty\n")
for key, status in ("\x03", 130), ("\x1a", 148):
    expect("reading", "echo read''ing >word; cat word -\n")
    expect("inner> ", key)
    expect(f"status {status}", "echo status $?\n")
expect("\r\n20000\r\n", "exec sh -c 'seq 20000; exit 7'\n")
expect("outer> ")
expect("status 7", "echo status $?\n")
assert termios.tcgetattr(terminal) == settings
os.write(terminal, b"exit\n")
os.waitpid(shell, 0)
