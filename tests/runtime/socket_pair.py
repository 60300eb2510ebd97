"""A Unix datagram socket pair in the place of a raw CAN socket, for kernels that have none."""

import socket
from contextlib import closing, contextmanager
from types import SimpleNamespace
from unittest.mock import patch

from can.interfaces.socketcan.constants import SO_TIMESTAMPNS

from acsf_ctrl.runtime.link import Link


@contextmanager
def stand_in():
    """Makes `socketcan` open the near end. Gives both ends, each with kernel time stamps."""
    near, far = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
    for end in (near, far):
        end.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    with (
        near,
        far,
        patch("acsf_ctrl.runtime.socketcan.check_interface"),
        patch("can.Bus", return_value=SimpleNamespace(socket=near, shutdown=lambda: None)),
    ):
        yield near, far


@contextmanager
def paired_link(warn=print):
    """A `Link`, and the socket at its far end."""
    with stand_in() as (_, far), closing(Link("socketcan", "pair", {}, warn)) as link:
        yield link, far
