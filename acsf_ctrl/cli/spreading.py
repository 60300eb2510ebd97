"""`--jobs` and `--dask`"""

from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import closing

from acsf_ctrl.batch.cluster import on_cluster
from acsf_ctrl.batch.workers import Outcomes, Result, on_cores, usable_cores
from acsf_ctrl.cli.console import warn


def spread(
    tasks: Sequence[Callable[[], Result]], arguments: Namespace
) -> closing[Outcomes[Result]]:
    if arguments.dask is not None:
        return closing(on_cluster(tasks, arguments.dask, warn))
    return closing(on_cores(tasks, arguments.jobs or usable_cores()))
