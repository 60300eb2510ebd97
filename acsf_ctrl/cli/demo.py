"""`acsf demo`"""

from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

from acsf_ctrl.cli.common import announce_compiling, load_setup
from acsf_ctrl.cli.replay import print_replay
from acsf_ctrl.recordings.recorder import Recorder
from acsf_ctrl.runtime.tour import SCENES


@announce_compiling()
def main(arguments: Namespace) -> int:
    setup = load_setup(arguments)
    with TemporaryDirectory() as scratch:
        folder = arguments.out or Path(scratch)
        for scene in SCENES:
            recorder = Recorder(folder / f"{scene.name}.log", "can0")
            recorder.write(scene.frames())
            recorder.close()
            print(f"\n{scene.story}")
            print_replay(recorder.path, setup, arguments.out and folder / f"{scene.name}.csv")
    return 0
