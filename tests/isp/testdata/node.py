"""A video node's queue, for scripts that do what no tool does. For 64-bit machines."""

import collections
import ctypes
import errno
import fcntl
import mmap
import os
import select
import struct
import subprocess

CAPTURE, OUTPUT, CAPTURE_MPLANE, OUTPUT_MPLANE, META_CAPTURE, META_OUTPUT = 1, 2, 9, 10, 13, 14
MMAP, USERPTR, DMABUF = 1, 2, 4
FLAG_ERROR = 0x40

REQBUFS, QUERYBUF, QBUF, DQBUF = 0xC0145608, 0xC0585609, 0xC058560F, 0xC0585611
G_FMT, STREAMON, STREAMOFF, HEAP_ALLOC = 0xC0D05604, 0x40045612, 0x40045613, 0xC0184800
SUBSCRIBE_EVENT, DQEVENT, FRAME_SYNC = 0x4020565A, 0x80885659, 4

# index, type, bytesused, flags, field, seconds, microseconds, sequence, memory, m, length
BUFFER = struct.Struct("5I4x2q16x2IQI12x")
# bytesused, length, m
PLANE = struct.Struct("2IQ48x")

Done = collections.namedtuple("Done", "index used failed sequence time m length")


def open_entity(name):
    path = subprocess.check_output(["media-ctl", "-e", name], text=True).strip()
    return os.open(path, os.O_RDWR)


def address(memory):
    return ctypes.addressof(ctypes.c_char.from_buffer(memory))


def refusal(call, *arguments, **named):
    """Returns the name of a call's errno, or "accepted"."""
    try:
        call(*arguments, **named)
    except OSError as error:
        return errno.errorcode[error.errno]
    return "accepted"


class Queue:
    """Buffers of one plane each, whose bytes are in data."""

    def __init__(self, entity, kind, memory=MMAP, count=2):
        self.fd, self.kind, self.memory = open_entity(entity), kind, memory
        self.planar = kind in (CAPTURE_MPLANE, OUTPUT_MPLANE)
        form = fcntl.ioctl(self.fd, G_FMT, struct.pack("I204x", kind))
        self.size = struct.unpack_from("I", form, 12 if kind >= META_CAPTURE else 28)[0]
        made = fcntl.ioctl(self.fd, REQBUFS, struct.pack("3I8x", count, kind, memory))
        self.data, self.places = zip(*map(self.allocate, range(struct.unpack_from("I", made)[0])))

    def allocate(self, index):
        if self.memory == MMAP:
            offset = self.call(QUERYBUF, index).m
            return mmap.mmap(self.fd, self.size, offset=offset), offset
        if self.memory == USERPTR:
            data = mmap.mmap(-1, self.size)
            return data, address(data)
        with open("/dev/dma_heap/system") as heap:
            made = fcntl.ioctl(heap, HEAP_ALLOC, struct.pack("Q2IQ", self.size, 0, os.O_RDWR, 0))
        fd = struct.unpack_from("I", made, 8)[0]
        return mmap.mmap(fd, self.size), fd

    def call(self, request, index=0, used=0, m=0, field=0):
        plane = bytearray(PLANE.pack(used, self.size, m))
        m, length = (address(plane), 1) if self.planar else (m, self.size)
        buffer = bytearray(BUFFER.pack(index, self.kind, used, 0, field, 0, 0, 0, self.memory, m, length))
        fcntl.ioctl(self.fd, request, buffer)
        index, _, used, flags, _, seconds, micro, sequence, _, m, length = BUFFER.unpack(buffer)
        if self.planar:
            used, length, m = PLANE.unpack(plane)
        return Done(index, used, bool(flags & FLAG_ERROR), sequence, seconds + micro / 1e6, m, length)

    def put(self, index=0, data=b"", used=None, field=0):
        if data:
            self.data[index][: len(data)] = data
        return self.call(QBUF, index, len(data) if used is None else used, self.places[index], field)

    def take(self):
        return self.call(DQBUF)

    def ready(self):
        poll = select.poll()
        poll.register(self.fd, select.POLLIN | select.POLLOUT)
        return bool(poll.poll(0))

    def start(self):
        fcntl.ioctl(self.fd, STREAMON, struct.pack("I", self.kind))

    def stop(self):
        fcntl.ioctl(self.fd, STREAMOFF, struct.pack("I", self.kind))


class FrameStarts:
    def __init__(self, entity):
        self.fd = open_entity(entity)
        fcntl.ioctl(self.fd, SUBSCRIBE_EVENT, struct.pack("I28x", FRAME_SYNC))

    def take(self):
        return struct.unpack_from("I", fcntl.ioctl(self.fd, DQEVENT, bytes(136)), 8)[0]
