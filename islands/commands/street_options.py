"""The options that say how to read a map. Each is named as its keyword of `read_streets` is."""

import click


def _option(flag: str, metavar: str, text: str, *, multiple: bool = False) -> click.Option:
    return click.Option([flag], metavar=metavar, help=text, multiple=multiple)


def _choice(flag: str, choices: list[str], text: str) -> click.Option:
    return click.Option([flag], type=click.Choice(choices), help=text)


OPTION_GROUPS: dict[str, list[click.Option]] = {
    "Streets to serve": [
        _option("--depot", "PLACE", "LAT,LON or a name. Repeatable.", multiple=True),
        _option("--end", "PLACE|anywhere", "Where routes end. Default: the depot."),
        _option("--area", "FILE|CORNERS", "Serve only inside these polygons."),
        _option("--area-where", "COLUMN=VALUE", "Use these features of the area.", multiple=True),
        _option("--serve", "CLASS|COLUMN=VALUE", "Serve these streets only.", multiple=True),
        _option("--avoid", "COLUMN=VALUE", "Keep off these streets.", multiple=True),
        click.Option(["--both-sides"], is_flag=True, help="Serve two-way streets once each way."),
        click.Option(["--both-kerbs"], is_flag=True, help="That, and one-way streets twice."),
        _option("--passes", "[CLASS=]N", "How often a street is served.", multiple=True),
        _choice("--traffic", ["right", "left"], "The side that trucks drive on. Default: right."),
    ],
    "Vehicles and shifts": [
        _option("--capacity", "AMOUNT", "Length served (25km) or demand per load."),
        click.Option(
            ["--vehicles"], type=click.IntRange(min=1), metavar="N", help="The most routes allowed."
        ),
        click.Option(["--balance"], is_flag=True, help="Minimise the longest route first."),
        _choice("--balance-by", ["distance", "time"], "What to even out."),
        _option("--compactness", "X", "0 is cheapest. Default on maps: 1."),
        _option("--shift", "TIME", "The longest a route may take (8h)."),
        _option("--dump", "PLACE", "A place to empty. Repeatable.", multiple=True),
        _option("--refill", "PLACE", "The same, but not on the way home.", multiple=True),
        _option("--dump-time", "TIME", "Time per visit. Default: 10min."),
        _option("--drive-speed", "[CLASS=]SPEED", "When passing (40km/h).", multiple=True),
        _option("--serve-speed", "[CLASS=]SPEED", "When serving (8mph).", multiple=True),
        _option("--truck-weight", "WEIGHT", "For weight limits. Default: 3.5t."),
        _option("--truck-height", "HEIGHT", "For height limits. Default: 2.5m."),
        _option("--truck-width", "WIDTH", "Default: as suits the weight."),
        _option("--truck-length", "LENGTH", "Default: as suits the weight."),
        _option("--truck-axle-load", "WEIGHT", "Default: as suits the weight."),
    ],
    "Loads and points": [
        _option(
            "--rate", "[CLASS=]RATE", "What is spread or swept (20g/m2, 150kg/km).", multiple=True
        ),
        _option(
            "--spread-width", "[CLASS=]WIDTH", "Of one pass, for a rate by area.", multiple=True
        ),
        _option("--points", "FILE", "Addresses or bins. Serve only their kerbs."),
        _option("--point-demand", "AMOUNT|COLUMN", "Of each (15kg). Default: a column, or 1."),
        _option("--point-time", "TIME|COLUMN", "At each (30s). Default: a column, or 0."),
        _option("--point-reach", "LENGTH", "The farthest from a street. Default: 100m."),
        _option("--point-crs", "CRS", "Their coordinate system."),
    ],
    "Turns": [
        _option("--u-turn-penalty", "PRICE", "Length or time. Default: 500m, or 2min."),
        _option("--left-turn-penalty", "PRICE", "Length or time. Default: 0."),
        _option("--right-turn-penalty", "PRICE", "Length or time. Default: 0."),
    ],
    "Today's routes, and edits. A STREET is NAME, NAME from ROAD to ROAD, or NAME @ LAT,LON": [
        _option("--today", "COLUMN|FILE", "Each street's route now. Kept, unless --redraw."),
        _option("--today-column", "COLUMN", "That names the polygons of the file."),
        click.Option(["--redraw"], is_flag=True, help="Set them free, and report the saving."),
        _option("--close", "STREET", "Keep off it. All edits are repeatable.", multiple=True),
        _option("--open", "STREET", "Drive it, though the map closes it.", multiple=True),
        _option("--skip", "STREET", "Do not serve it.", multiple=True),
        _option("--add", "STREET", "Serve it too.", multiple=True),
        _option("--reverse", "STREET", "Turn its one-way round.", multiple=True),
        _option("--two-way", "STREET", "Drive it both ways.", multiple=True),
        _option("--no-turn", "'STREET > STREET'", "Forbid a turn.", multiple=True),
        _option("--pin", "ROUTE=STREET", "Keep it on that route.", multiple=True),
        _option("--lock", "ROUTE", "Keep that route of --warm-start as it is.", multiple=True),
    ],
    "Reading a map": [
        _option("--column", "ROLE=COLUMN", "Name a column, as in name=LABEL.", multiple=True),
        _option("--one-way-values", "ALONG,AGAINST", "The one-way column's codes."),
        _option("--length-unit", "UNIT", "Of a length column: m, km, ft or mi."),
        _choice("--decimal", ["point", "comma"], "A table's decimal mark."),
        _option("--encoding", "NAME", "The code page, such as cp1250."),
        _option("--layer", "NAME", "The layer or sheet that holds the streets."),
        _option("--junctions", "FILE", "A table of the junctions' coordinates."),
        _option("--crs", "CRS", "Coordinate system, such as EPSG:27700."),
        _option("--tolerance", "LENGTH", "Join ends this close. Default: 2m."),
        _choice("--units", ["km", "mi"], "Units of the outputs."),
    ],
}
