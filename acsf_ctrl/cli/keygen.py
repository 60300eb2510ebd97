"""`acsf keygen`"""

from argparse import Namespace

from acsf_ctrl.access.key import write_new_key
from acsf_ctrl.errors import plain


def main(arguments: Namespace) -> int:
    write_new_key(arguments.file)
    print(f"A new key, which only you can read: {plain(str(arguments.file))}")
    return 0
