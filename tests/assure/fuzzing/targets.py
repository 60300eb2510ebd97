"""Every target, by its name."""

from tests.assure.fuzzing import descriptions, recordings

TARGETS = {target.name: target for target in [*recordings.TARGETS, *descriptions.TARGETS]}
