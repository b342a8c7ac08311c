"""Drive the control socket with the standard library alone.

    vsubdevd run -p imx219 -- python3 -m unittest    (or pytest)
"""

import errno
import fcntl
import http.client
import json
import os
import socket
import struct
import unittest

LENS = "dw9714 1-000c"
VIDIOC_S_CTRL = 0xC008561C
V4L2_CID_FOCUS_ABSOLUTE = 0x009A090A


def request(method, route, **body):
    connection = http.client.HTTPConnection("vsubdevd")
    connection.sock = socket.socket(socket.AF_UNIX)
    connection.sock.connect(os.environ["VSUBDEVD_SOCKET"])
    connection.request(method, "/v1/" + route, json.dumps(body), {"Connection": "close"})
    response = connection.getresponse()
    if response.status != 200:
        raise RuntimeError(json.load(response)["error"])
    return response


def call(method, route, **body):
    with request(method, route, **body) as response:
        return json.load(response)


def entity(name):
    return next(e for e in call("GET", "status")["boards"][0]["entities"] if e["name"] == name)


def focus(lens, position):
    fcntl.ioctl(lens, VIDIOC_S_CTRL, struct.pack("Ii", V4L2_CID_FOCUS_ABSOLUTE, position))


class LensTest(unittest.TestCase):
    def setUp(self):
        call("POST", "reset")
        self.lens = os.open(entity(LENS)["node"], os.O_RDWR)
        self.addCleanup(os.close, self.lens)

    def assertFocusFails(self, number):
        with self.assertRaises(OSError) as failure:
            focus(self.lens, 300)
        self.assertEqual(failure.exception.errno, number)

    def test_no_acknowledgement(self):
        call("POST", "faults", entity=LENS, control="focus_absolute", errno="EREMOTEIO", times=1)
        self.assertFocusFails(errno.EREMOTEIO)
        focus(self.lens, 300)
        self.assertEqual(entity(LENS)["controls"]["focus_absolute"], "300")

    def test_unplugged(self):
        call("POST", "unplug", entity=LENS)
        self.assertFocusFails(errno.ENODEV)

    def test_trace(self):
        with request("GET", "trace") as trace:
            focus(self.lens, 7)
            line = next(line for line in map(json.loads, trace) if line["type"] == "ioctl")
        self.assertEqual(line["arg"], {"id": "focus_absolute", "value": 7})
        self.assertEqual(line["pid"], os.getpid())
