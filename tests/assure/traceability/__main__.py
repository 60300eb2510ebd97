"""Rewrites docs/traceability.md, unless it would be untrue."""

import argparse
import sys

from tests.assure.traceability.checks import faults
from tests.assure.traceability.page import PAGE, page
from tests.assure.traceability.registries import live
from tests.assure.traceability.table import entries

if __name__ == "__main__":
    argparse.ArgumentParser("python -m tests.assure.traceability", description=__doc__).parse_args()
    table, registries = entries(), live()
    if found := faults(table, registries):
        sys.exit("\n".join(found))
    PAGE.write_text(page(table, registries), "utf-8")
