"""What `check` finds, as tests ask for it."""

import asmdsl
from asmdsl import Severity


def errors(product, **options):
    return [
        found for found in asmdsl.check(product, **options) if found.severity != Severity.WARNING
    ]
