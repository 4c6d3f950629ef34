"""What the studies' descriptions of a structure have in common."""

import dataclasses
from typing import Any, Self


class Description:
    """Base of a frozen dataclass that describes a structure, its ground or its loads."""

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, which is checked as the original was."""
        return dataclasses.replace(self, **changes)  # type: ignore[type-var]
