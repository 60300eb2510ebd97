"""The same tasks on a Dask cluster, which redoes those of a worker that dies."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from typing import Any

from acsf_ctrl.batch.fingerprint import source_digest
from acsf_ctrl.batch.workers import DIED, Outcomes, Result
from acsf_ctrl.errors import InputError, Warn

_CONNECT_S = 10


def on_cluster(tasks: Sequence[Callable[[], Result]], address: str, warn: Warn) -> Outcomes[Result]:
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError as error:
        raise InputError("--dask needs the extra: pip install 'acsf-ctrl[dask]'") from error
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, ImportError) as error:
        raise InputError(f"--dask {address}: no scheduler answers there: {error}") from error
    with client:
        if not client.nthreads():
            warn(f"the cluster at {address} has no worker yet; waiting for one")
        futures: dict[Any, int] = {
            client.submit(_if_same_code, source_digest(), task, pure=False): index
            for index, task in enumerate(tasks)
        }
        try:
            for future in as_completed(futures, loop=client.loop):
                index = futures.pop(future)
                try:
                    yield index, future.result()
                except KilledWorker:
                    yield index, DIED
        except (CancelledError, OSError) as error:
            raise InputError(f"--dask {address}: the scheduler has gone") from error
        except ModuleNotFoundError as error:
            raise InputError(f"--dask {address}: a worker lacks {error.name}") from error


def _if_same_code(digest: str, task: Callable[[], Result]) -> Result:
    if digest != source_digest():
        raise InputError("a Dask worker runs another version of acsf-ctrl than this command")
    return task()
