import pytest

from transitplan.schemas.errors import InputError


def faults_of(action, *arguments, **options):
    with pytest.raises(InputError) as refusal:
        action(*arguments, **options)
    return refusal.value.faults
