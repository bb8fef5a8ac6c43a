"""A made-up city of any size, as GeoJSON, and a job for it with shifts, dump sites and turns.

    python -m benchmarks.city 100000 FOLDER
    islands solve FOLDER/city.toml -t 600 -w 2 -o city.html

Its streets are a crooked grid with gaps. Every tenth is a main road, and some of the others are
one-way, in pairs.
"""

import json
import math
import random
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import click

BLOCK, CROOKED, GAPS = 100, 25, 0.12
"""Metres between junctions and by which one may be out of line, and the share of missing blocks."""

METRES_A_DEGREE = 71_696, 111_229

JOB = """version = 1
map = "city.geojson"
depot = "{}"
dump = ["{}", "{}", "{}", "{}"]
dump_time = "15min"
capacity = "20km"
shift = "8h"
serve_speed = "10km/h"
"""


def position(x: float, y: float) -> tuple[float, float]:
    return round(10 + x / METRES_A_DEGREE[0], 6), round(50 + y / METRES_A_DEGREE[1], 6)


def streets(side: int, rng: random.Random) -> Iterator[dict[str, Any]]:
    junctions = {
        at: position(*(BLOCK * each + rng.uniform(-CROOKED, CROOKED) for each in at))
        for at in product(range(side), repeat=2)
    }
    for (x, y), start in junctions.items():
        for end, line, name in (
            ((x + 1, y), y, f"Street {y}-{x // 10}"),
            ((x, y + 1), x, f"Avenue {x}-{y // 10}"),
        ):
            is_main = line % 10 == 0
            if end not in junctions or (not is_main and rng.random() < GAPS):
                continue
            properties = {
                "name": name,
                "highway": "secondary" if is_main else "residential",
                "oneway": {4: "yes", 5: "-1"}.get(line % 20, "no"),
            }
            geometry = {"type": "LineString", "coordinates": [start, junctions[end]]}
            yield {"type": "Feature", "properties": properties, "geometry": geometry}


@click.command()
@click.argument("count", type=click.IntRange(min=1000))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def main(count: int, folder: Path) -> None:
    side = 1 + math.ceil(math.sqrt(count / 2 / (1 - 0.9 * GAPS)))
    features = list(streets(side, random.Random(0)))
    shares = [(0.5, 0.4), *product((0.25, 0.75), repeat=2)]
    sites = (position(*(BLOCK * round(share * side, -1) for share in at)) for at in shares)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "city.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    (folder / "city.toml").write_text(JOB.format(*(f"{lat},{lon}" for lon, lat in sites)))
    click.echo(f"{len(features):,} streets")


if __name__ == "__main__":
    main()
