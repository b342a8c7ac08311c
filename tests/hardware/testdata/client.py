"""Calls that no stock tool makes: client.py CHECK NODE ARGUMENT..."""
import ctypes, errno, glob, os, select, signal, struct, subprocess, sys, threading, time

G_FMT, S_FMT, S_CTRL, G_CTRL = 0xc0585604, 0xc0585605, 0xc008561c, 0xc008561b
G_EXT, S_EXT, SUBSCRIBE, DQEVENT = 0xc0205647, 0xc0205648, 0x4020565a, 0x80885659
BRIGHTNESS, TABLE, LABEL, TRY, ACTIVE, CTRL_EVENT = 0x980900, 0x981901, 0x981902, 0, 1, 3
libc = ctypes.CDLL(None, use_errno=True)


def call(fd, request, data=b''):
    arg = ctypes.create_string_buffer(data, max(request >> 16 & 0x3fff, len(data), 1))
    failed = libc.ioctl(fd, ctypes.c_ulong(request), arg)
    return ctypes.get_errno() if failed else 0, arg.raw


def expect(got, want):
    assert got == want, f'got {got}, want {want}'


def width(fd, request, which, want=0):
    code, arg = call(fd, request, struct.pack('4I', which, 0, want, 240))
    return struct.unpack_from('I', arg, 8)[0] if code == 0 else -code


def subscribed(node, flags=0):
    fd = os.open(node, os.O_RDWR | flags)
    expect(call(fd, SUBSCRIBE, struct.pack('2I', CTRL_EVENT, BRIGHTNESS))[0], 0)
    return fd


def blocked(fd, request, data=b''):
    """Returns once another thread is asleep in the call."""
    result = []
    thread = threading.Thread(target=lambda: result.append(call(fd, request, data)))
    thread.start()
    while hex(request) not in open(f'/proc/self/task/{thread.native_id}/syscall').read():
        time.sleep(0.01)
    return thread, result


def interrupt(thread, result):
    signal.signal(signal.SIGUSR1, lambda *_: None)
    signal.pthread_kill(thread.ident, signal.SIGUSR1)
    thread.join()
    expect(result[0][0], errno.EINTR)


def files(node, daemon, real):
    def await_files(count):
        def leads_there(link):
            try:
                return os.readlink(link) == real
            except OSError:
                return False
        deadline = time.time() + 60
        while (found := sum(map(leads_there, glob.glob(f'/proc/{daemon}/fd/*')))) != count and time.time() < deadline:
            time.sleep(0.05)
        expect(found, count)
    await_files(0)
    a, b = subscribed(node, os.O_NONBLOCK), os.open(node, os.O_RDWR | os.O_NONBLOCK)
    await_files(2)
    expect([width(a, S_FMT, TRY, 320), width(a, G_FMT, TRY), width(b, G_FMT, TRY), width(b, G_FMT, ACTIVE)], [320, 320, 640, 640])
    expect(call(b, S_CTRL, struct.pack('2I', BRIGHTNESS, 1))[0], 0)
    expect([call(b, DQEVENT)[0], call(a, DQEVENT)[0], call(a, DQEVENT)[0]], [errno.ENOENT, 0, errno.ENOENT])
    os.close(a)
    await_files(1)


def waits(node):
    a, b = subscribed(node), os.open(node, os.O_RDWR)
    interrupt(*blocked(a, DQEVENT))
    thread, result = blocked(a, DQEVENT)
    expect(call(b, S_CTRL, struct.pack('2I', BRIGHTNESS, 2))[0], 0)
    thread.join()
    expect((result[0][0], struct.unpack_from('i', result[0][1], 16)[0]), (0, 2))
    poller = select.poll()
    poller.register(a, select.POLLPRI)
    expect(poller.poll(0), [])
    threading.Timer(0.2, call, (b, S_CTRL, struct.pack('2I', BRIGHTNESS, 3))).start()
    expect(poller.poll(), [(a, select.POLLPRI)])


def slow(node):
    """The real device takes an hour over VIDIOC_G_CTRL."""
    a, b = os.open(node, os.O_RDWR), os.open(node, os.O_RDWR)
    thread, result = blocked(a, G_CTRL, struct.pack('I', BRIGHTNESS))
    expect(width(b, G_FMT, ACTIVE), 640)
    interrupt(thread, result)


def unknown(node):
    fd = os.open(node, os.O_RDWR)
    expect({call(fd, 0xc00456c0 + n % 60)[0] for n in range(300)}, {errno.ENOTTY})


def arrays(node):
    fd = os.open(node, os.O_RDWR)

    def control(request, cid, size, address):
        item = ctypes.create_string_buffer(struct.pack('<3IQ', cid, size, 0, address), 20)
        code, arg = call(fd, request, struct.pack('6IQ', 0, 1, 0, 0, 0, 0, ctypes.addressof(item)))
        _, size, _, returned = struct.unpack('<3IQ', item.raw)
        expect((returned, struct.unpack_from('Q', arg, 24)[0]), (address, ctypes.addressof(item)))
        return code, size
    memory = ctypes.create_string_buffer(bytes(range(1, 65)), 64)
    at = ctypes.addressof(memory)
    expect(control(S_EXT, TABLE, 64, at), (0, 6))
    ctypes.memset(at, 0, 64)
    expect((control(G_EXT, TABLE, 6, at), memory.raw[:7]), ((0, 6), bytes([1, 2, 3, 4, 5, 6, 0])))
    expect([control(G_EXT, TABLE, 0, at), control(G_EXT, TABLE, 5, at)], [(errno.ENOSPC, 6)] * 2)
    expect([control(G_EXT, TABLE, 6, bad)[0] for bad in (0, 4096)], [errno.EFAULT] * 2)
    memory.value = b'left'
    expect([control(S_EXT, LABEL, 64, at), control(G_EXT, LABEL, 64, at), memory.value], [(0, 64), (0, 64), b'left'])
    expect(control(G_EXT, 0x98199f, 64, at)[0], errno.EINVAL)


def shielded(node, video):
    fd = os.open(node, os.O_RDWR)
    expect([width(fd, S_FMT, TRY, 320), width(fd, S_FMT, ACTIVE, 320), width(fd, S_FMT, 7, 320)], [320, -errno.EPERM, -errno.EPERM])
    # Without the client capability, a TRY interval is an ACTIVE one.
    writes = [0xc0305616, S_CTRL, S_EXT, 0xc0285629, 0xc0845657, 0x40085618]
    expect([call(fd, request)[0] for request in writes], [errno.EPERM] * len(writes))
    writes = [0xc038563c, 0xc040563e, 0xc0405627]
    expect([call(fd, request, struct.pack('I', ACTIVE))[0] for request in writes], [errno.EPERM] * len(writes))
    fd = os.open(video, os.O_RDWR)
    writes = [0xc0d05605, 0xc0145608, 0x40045612, 0x40045644, 0xc0045627]
    expect([call(fd, request, struct.pack('3I', 1, 1, 1))[0] for request in writes], [errno.EPERM] * len(writes))


def gone(node, media, command):
    a, m = subscribed(node), os.open(media, os.O_RDWR)
    thread, result = blocked(a, DQEVENT)
    subprocess.run(command, shell=True, check=True)
    thread.join()
    expect([result[0][0], -width(a, G_FMT, ACTIVE), call(m, 0xc1007c00)[0]], [errno.ENODEV] * 3)
    expect((libc.open(node.encode(), os.O_RDWR), ctypes.get_errno()), (-1, errno.ENODEV))


def event(node, kind, cid, ready):
    """Makes the file ready once it listens, and ends when the event has come."""
    fd = os.open(node, os.O_RDWR)
    expect(call(fd, SUBSCRIBE, struct.pack('2I', int(kind), int(cid, 0)))[0], 0)
    open(ready, 'w').close()
    expect(call(fd, DQEVENT)[0], 0)


globals()[sys.argv[1]](*sys.argv[2:])
