"""Two ways to put a mutant into this process. The files on disk never change."""

import gc
import importlib.machinery
import sys
from collections import Counter, defaultdict
from types import CodeType, FunctionType


def functions_by_file():
    found = defaultdict(list)
    for each in gc.get_objects():
        if type(each) is FunctionType:
            found[each.__code__.co_filename].append(each)
    return found


def swap_code(path, mutant, functions):
    """Give the loaded functions their mutated code. False if it does not fit their closures."""
    old = _codes(compile(mutant.original, path, "exec", dont_inherit=True))
    new = _codes(compile(mutant.source, path, "exec", dont_inherit=True))
    keys = {code: key for key, code in old.items()}
    swaps = [(function, new.get(keys.get(function.__code__))) for function in functions]
    if any(code is None or code.co_freevars != each.__code__.co_freevars for each, code in swaps):
        return False
    for function, code in swaps:
        function.__code__ = code
    return True


def import_afresh(path, mutant, packages):
    """Forget these packages, so that importing them again runs the mutated file."""
    for name in [name for name in sys.modules if name.partition(".")[0] in packages]:
        del sys.modules[name]
    if numba := sys.modules.get("numba"):
        numba.config.DISABLE_JIT = True  # its cache would give the code of the file on disk
    loader = importlib.machinery.SourceFileLoader
    get_code = loader.get_code

    def get_mutated_code(self, name):
        if self.path == path:
            return compile(mutant.source, path, "exec", dont_inherit=True)
        return get_code(self, name)

    loader.get_code = get_mutated_code


def _codes(module):
    found, seen, waiting = {}, Counter(), [module]
    while waiting:
        code = waiting.pop()
        seen[code.co_qualname] += 1
        found[code.co_qualname, seen[code.co_qualname]] = code
        waiting += [each for each in code.co_consts if isinstance(each, CodeType)]
    return found
