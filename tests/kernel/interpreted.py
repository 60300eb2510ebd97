"""For tests that call a part of the step by itself, which compiled code has no entry to."""

import pytest

from acsf_ctrl.jit import COMPILING

interpreted_only = pytest.mark.skipif(COMPILING, reason="runs in `make test-kernel`")
