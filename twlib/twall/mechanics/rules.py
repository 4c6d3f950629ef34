"""Where the numbers of TR-21-1 depart from its own statics."""

import dataclasses
from dataclasses import dataclass

from twlib.errors import InputError, keyword_hints
from twlib.results import Result


@keyword_hints
@dataclass(frozen=True)
class Rules(Result):
    """Six rules that reproduce the published numbers. The first five are inferred from those numbers.

    All are off by default. ``as_published=True`` turns them all on; pass a `Rules` to choose among them.
    """

    omit_pool_thrust: bool = False
    """Leave the pool's thrust above the ground (the first term of Eq. 2.48) out of H_L and its moment."""
    stem_pool_twice: bool = False
    """Subtract a hydrostatic triangle from the stem's load, on top of the pool-side water of Eq. B.75."""
    stem_at_mean_factor: bool = False
    """As `stem_at_sliding_factor`, but at the factor of safety of the mean soils, not at each sample's own."""
    published_stem_capacities: bool = False
    """Take the stem capacities of Table 5-4, unless the wall gives its own."""
    bearing_ultimate_passive: bool = False
    """Reduce the bearing load by the ultimate X_L, where Eq. 3.14 has the mobilised one."""
    stem_at_sliding_factor: bool = False
    """Load the stem with the wedges at the wall's sliding FS, and check its foot alone (TR-21-1 3.6).

    A wider base or a stronger foundation then loads the stem more. Without this rule the soils are at rest.
    """

    @property
    def stem_follows_sliding(self) -> bool:
        """Whether either rule ties the stem's load to the sliding FS."""
        return self.stem_at_sliding_factor or self.stem_at_mean_factor

    @classmethod
    def of(cls, as_published: "bool | Rules") -> "Rules":
        """The rules that an `as_published` argument stands for."""
        if isinstance(as_published, Rules):
            return as_published
        if as_published not in (True, False):
            raise InputError(f"as_published must be True, False or a twall.Rules, got {as_published!r}.")
        return cls(*[bool(as_published)] * len(dataclasses.fields(cls)))
