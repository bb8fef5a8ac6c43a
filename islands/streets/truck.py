"""The size of the truck, against which limits are held."""

from typing import NamedTuple, Self

from islands.streets.options import Options

_USUAL_SIZES = {3.5: (2.0, 5.5), 7.5: (2.3, 7.0), 18: (2.5, 9.0), float("inf"): (2.55, 10.5)}
"""The width and length of a rigid truck of up to so many tonnes."""

_AXLE_SHARE, _HEAVIEST_AXLE = 0.6, 11.5
"""Unless it is given, an axle bears this share of the weight, up to so many tonnes."""

_LORRY_WEIGHT, _LORRY_HEIGHT = 18.0, 3.6
"""Tonnes and metres. A limit that stops this lorry but not the default truck is warned of."""

_WORDINGS = ("{} t", "{} m high", "{} m wide", "{} m long", "{} t an axle")


class Truck(NamedTuple):
    """In tonnes and metres."""

    weight: float
    height: float
    width: float
    length: float
    axle_load: float

    @classmethod
    def of(cls, options: Options) -> Self:
        """The truck that was asked for. What was not given is as suits its weight."""
        return cls._sized(options, options.truck_weight, options.truck_height)

    @classmethod
    def lorry(cls, options: Options) -> Self:
        """The truck that the planner may really have: a gritter, but for the sizes given."""
        weight = options.truck_weight if "truck_weight" in options.given else _LORRY_WEIGHT
        height = options.truck_height if "truck_height" in options.given else _LORRY_HEIGHT
        return cls._sized(options, weight, height)

    @classmethod
    def _sized(cls, options: Options, weight: float, height: float) -> Self:
        width, length = next(size for most, size in _USUAL_SIZES.items() if weight <= most)
        axle_load = options.truck_axle_load or min(_AXLE_SHARE * weight, _HEAVIEST_AXLE)
        return cls(
            weight, height, options.truck_width or width, options.truck_length or length, axle_load
        )

    def describe(self, options: Options) -> str:
        """Its sizes, with those that were not given set apart."""
        sizes = {
            f"truck_{size}": wording.format(f"{value:.3g}")
            for size, value, wording in zip(self._fields, self, _WORDINGS, strict=True)
        }
        given = ", ".join(text for name, text in sizes.items() if name in options.given)
        assumed = ", ".join(text for name, text in sizes.items() if name not in options.given)
        return "; ".join(filter(None, [given, assumed and f"assumed {assumed}"]))
