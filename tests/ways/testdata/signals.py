"""Signals and the terminal reach the command of `vsubdevd run`, once each."""

import os
import pty
import signal
import subprocess
import sys

PASSED_ON = "SIGHUP SIGINT SIGQUIT SIGTERM SIGUSR1 SIGUSR2 SIGALRM SIGWINCH".split()
COMMAND = ["vsubdevd", "run", "--", "python3", "-u", __file__, "command"]


def command():
    signals = [signal.Signals[name] for name in PASSED_ON]
    signal.pthread_sigmask(signal.SIG_BLOCK, signals)
    print("ready", os.ttyname(0) if os.isatty(0) else "")
    while True:
        got = signal.Signals(signal.sigwaitinfo(signals).si_signo)
        os.stat("/dev/v4l-subdev0")
        print("got", got.name)
        if got == signal.SIGTERM:
            sys.exit(3)


def by_kill():
    run = subprocess.Popen(COMMAND, stdout=subprocess.PIPE, text=True, process_group=0)
    assert run.stdout.readline().startswith("ready")
    for name in PASSED_ON:
        for send in (os.kill, os.killpg) if name != "SIGTERM" else ():
            # A repeat of the first would come before the second, which is passed on after it.
            send(run.pid, signal.Signals[name])
            assert (line := run.stdout.readline()) == f"got {name}\n", (name, send, line)
            fence = signal.SIGWINCH if name != "SIGWINCH" else signal.SIGUSR1
            os.kill(run.pid, fence)
            assert (line := run.stdout.readline()) == f"got {fence.name}\n", (name, send, line)
    run.terminate()
    assert run.stdout.read() == "got SIGTERM\n" and run.wait() == 3


def by_terminal():
    shell, terminal = pty.fork()
    if shell == 0:
        os.execvpe("bash", ["bash", "--norc", "--noediting", "-i"], {**os.environ, "PS1": "prompt> "})
    unread = b""

    def expect(text, after=""):
        nonlocal unread
        os.write(terminal, after.encode())
        while text.encode() not in unread:
            more = os.read(terminal, 4096)
            sys.stderr.buffer.write(more)
            sys.stderr.flush()
            unread += more
        before, _, unread = unread.partition(text.encode())
        return before.decode()

    expect("prompt> ")
    name = expect("prompt> ", "tty\n").split()[-1]
    expect("ready " + name, " ".join(COMMAND) + "\n")
    expect("got SIGINT", "\x03")
    assert "got" not in expect("got SIGQUIT", "\x1c")
    assert "got" not in expect("Stopped", "\x1a")
    expect("prompt> ")
    expect("prompt> ", "bg\n")
    expect("got SIGUSR1", "kill -USR1 %1\n")
    expect("status 3", "kill %1; wait %1; echo status $?\n")

    # With no command, run gives a shell that has job control of its own.
    expect("inner> ", "PS1=inn'er> ' SHELL=/bin/sh vsubdevd run\n")
    expect("sleeping", "sh -c 'echo sleep''ing; exec sleep 300'\n")
    expect("inner> ", "\x03")
    expect("imx219", "media-ctl -p >/dev/tty; exit\n")
    expect("prompt> ")
    expect("status 0", "echo status $?; exit\n")
    os.waitpid(shell, 0)


if sys.argv[1:]:
    command()
else:
    by_kill()
    by_terminal()
